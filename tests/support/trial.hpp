#pragma once

#include "network/network.hpp"
#include "shared/tool.hpp"
#include "stats/study.hpp"
#include "support/draw.hpp"

#include <filesystem>
#include <fmt/core.h>

namespace corridor::testing {

/// What came of a draw.
struct Outcome {
    enum class Status { done, refused, no_route };

    Status status = Status::done;
    std::string message{};
    std::vector<Route> routes{};
    std::string warnings{};
    std::vector<std::string> given{}; ///< the options, with their dashes

    /// By the two warnings that withdraw the manual's promise of the optimum.
    bool is_inexact() const {
        return warnings.find("one that does not is not exact") != std::string::npos ||
               warnings.find("and is exact only in there") != std::string::npos;
    }
};

/// Puts a draw into files, and runs the tools on them in this process.
class Trial {
  public:
    /// With a `folder`, the files stay there, and commands.tsv has the words of each command.
    explicit Trial(const Draw& draw, const std::filesystem::path& folder = {});
    Trial(const Trial&) = delete;
    Trial& operator=(const Trial&) = delete;
    ~Trial();

    /// Writes routes.gpkg.
    Outcome run();
    /// Copies those routes to a file of another format, as ogr2ogr does, without their metadata.
    void convert(const std::string& file) const;
    /// Bars a cell, and revises those routes into revised.gpkg. Nothing if there is no way round.
    std::optional<RouteSet> revise(std::optional<Cell> barred, const std::string& file);
    /// Designs the profiles of a file's routes afresh.
    RouteSet profile(const std::string& file);
    /// Assesses the routes that were written, under the design that their file records.
    Study study(const std::string& file = "routes.gpkg");
    /// Writes network.gpkg, between the stops and some more cells. Nothing if an option is refused.
    std::optional<Network> network(const Path& more_places);

    /// A route for each two cells of the ends.
    std::vector<Route> each();

    /// Makes the cost corridor, which later runs keep to.
    void confine();

  private:
    using Words = std::vector<std::string>;

    std::string write_raster(const std::string& name, const std::vector<double>& values) const;
    std::string place(std::size_t stop) const;
    void find_routes();
    /// Runs a tool with some groups of options, and has it write `output`.
    void invoke(tools::ToolMaker tool, const std::vector<Words>& groups, const std::string& output);
    RouteSet read(const std::string& file) const;

    /// The same options, from a file.
    Words as_settings(const Words& options) const;

    /// Gives an option, unless that is its default.
    template <typename Value>
    void give(Words& group, const std::string& option, const Value& value,
              const std::type_identity_t<Value>& usual = {}) {
        if (value != usual) {
            group.push_back(std::is_same_v<Value, bool> ? option
                                                        : fmt::format("{}={}", option, value));
            m_outcome.given.push_back(option);
        }
    }

    const Draw& m_draw;
    bool m_is_kept;
    std::filesystem::path m_folder;
    Outcome m_outcome;
    std::string m_said; // besides warnings
    Context m_context;
    struct {
        std::string costs, corridor, dem, crossing_lines, footprint, obstacles;
    } m_files;
    std::vector<plan::Site> m_sites; // which the studies read from
    Words m_ground;                  // the options of every tool
    Words m_ends;
    Words m_via;
    Words m_lines;
    Words m_grade_table; // with the DEM, which other options may need too
    Words m_shape;
    Words m_heights;
};

} // namespace corridor::testing
