#pragma once

#include "api/parameter.hpp"
#include "io/output/output.hpp"
#include "io/vector/vector_writer.hpp"
#include "route/route.hpp"
#include "search/model/objective.hpp"

namespace corridor {

/// The files of one call. Ask for them before the work, so that a refusal comes early.
class Outputs {
  public:
    /// Without a `request`, the call only returns its result.
    Outputs(const Context& context, std::optional<OutputRequest> request)
        : m_context(context), m_request(std::move(request)) {}

    bool wanted() const { return m_request.has_value(); }

    /// The output that -o names. It is required, unless there is a `fallback` path.
    Output& primary(const std::string& fallback = "");

    /// Another output, whose extension picks its format; null if it is not given.
    Output* extra(const FileName& path);

    void commit();

  private:
    const Context& m_context;
    std::optional<OutputRequest> m_request;
    std::vector<std::unique_ptr<Output>> m_outputs;
};

/// What the routing tools find.
struct RoutesResult {
    Grid grid;
    std::vector<Route> routes{};
};

/// The routes file and what goes with it.
class RouteOutput {
  public:
    explicit RouteOutput(Outputs& outputs, const FileName& bends = FileName("bends"));

    /// Null if no file is wanted.
    const Output* file() const { return m_routes; }

    void write(const std::vector<Route>& routes, const Objective& objective, Metadata metadata = {},
               const std::vector<Layer>& more_layers = {}) const;

  private:
    Output* m_routes;
    Output* m_bends;
};

} // namespace corridor
