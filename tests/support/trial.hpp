#pragma once

#include "api/network.hpp"
#include "api/stats.hpp"
#include "support/draw.hpp"

#include <filesystem>

namespace corridor::testing {

/// What came of a draw.
struct Outcome {
    enum class Status { done, refused, no_route };

    Status status = Status::done;
    std::string message{};
    std::vector<Route> routes{};
    std::string warnings{};
    std::vector<std::string> given{}; ///< the options, with their dashes

    bool is_inexact() const { return warnings.find("exact") != std::string::npos; }
};

/// Puts a draw into files, and gives them to the calls that the tools make.
class Trial {
  public:
    explicit Trial(const Draw& draw);
    Trial(const Trial&) = delete;
    Trial& operator=(const Trial&) = delete;
    ~Trial();

    Outcome run(bool writes);
    /// corridor-stats on the routes that were written, under the same options.
    Study study(const std::string& file = "routes.gpkg");
    /// Writes network.gpkg, between the stops and some more cells. Nothing if an option is refused.
    std::optional<Network> network(const Path& more_places);

    /// A route for each two cells of the ends.
    std::vector<Route> each();

    /// Makes the cost corridor, which later runs keep to.
    void confine();

  private:
    std::string write_raster(const std::string& name, const std::vector<double>& values) const;
    PlaceSource place(std::size_t stop) const;
    std::vector<Route> routes(const std::optional<OutputRequest>& output);

    template <typename Request>
    Request routing_request(const DiversityRequest& diversity,
                            const std::optional<OutputRequest>& output) const {
        Request request;
        request.costs = m_costs;
        request.ends = m_ends;
        request.via = m_via;
        request.shape = m_shape;
        request.diversity = diversity;
        request.output = output;
        return request;
    }

    /// Gives an option, unless that is its default.
    template <typename Value>
    void give(Parameter<Value>& option, const std::type_identity_t<Value>& value) {
        if (*option != value) {
            option = value;
            m_outcome.given.push_back(std::string("--") + option.name);
        }
    }

    const Draw& m_draw;
    std::filesystem::path m_folder;
    Outcome m_outcome;
    Context m_context;
    CostRequest m_costs;
    EndsRequest m_ends;
    Parameter<std::vector<PlaceSource>> m_via{"via"};
    ShapeRequest m_shape;
};

} // namespace corridor::testing
