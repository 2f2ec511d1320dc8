#pragma once

#include <corridor/grid/error.hpp>
#include <corridor/plan/options.hpp>

#include <functional>
#include <stop_token>

/// One call for each job of the tools, with the same results. A call throws UsageError for options
/// that are wrong, DataError for inputs that are, NoRouteError, and Stopped. Calls may run at the
/// same time, also on one site.
namespace corridor::plan {

/// How a call runs, and who hears of it. Each function may be empty. One call uses them from any of
/// its threads, but from one at a time. A site or a result keeps a copy, to warn of what it reads
/// later.
struct Control {
    int threads = 0; ///< 0 is one for each processor
    std::function<void(const std::string& message)> on_warning{};
    std::function<void(const std::string& message)> on_note{};
    std::function<void(const std::string& stage, double share)> on_progress{};
    std::stop_token stop{};
    bool skip_damaged = false;
    /// What messages call an option or a tool, given "--max-turn" or "corridor-bfs". By default
    /// they name the member or the call: max_turn, plan::fewest_steps.
    std::function<std::string(const std::string& name)> wording{};
};

/// The open inputs that routes are planned on. Rasters are read as they are needed, and once.
/// Copies share them.
class Site {
  public:
    explicit Site(const SiteInputs& inputs, const Control& control = {});

    /// As WKT; empty if it has none.
    const std::string& crs() const;

    /// For the library's own use.
    struct Contents;
    const Contents& contents() const { return *m_contents; }

  private:
    std::shared_ptr<const Contents> m_contents;
};

/// What a tool would write, with the layers and fields that its manual page lists. A raster or a
/// strip is worked out when it is first asked for or written, so that it may be larger than memory:
/// until then, leave its inputs as they are. Copies share a result, and threads may too.
class Result {
  public:
    std::vector<std::string> layer_names() const;
    std::vector<std::string> raster_names() const;
    // These throw UsageError if there is none of that name. What they give lives with the result.
    const Layer& layer(const std::string& name, const Control& control = {}) const;
    /// Its cells are float or double with NaN for no value, or else whole numbers.
    const Raster& raster(const std::string& name, const Control& control = {}) const;
    const Layer& routes() const { return layer("routes"); }

    /// Why some pairs, places or lines were left out. Each was a warning too.
    const std::vector<std::string>& failures() const;

    /// In any format that the tool writes. The file appears whole or not at all.
    void write(const std::string& path, const WriteOptions& options = {},
               const Control& control = {}) const;

    /// For the library's own use.
    struct Contents;
    explicit Result(std::shared_ptr<const Contents> contents) : m_contents(std::move(contents)) {}
    const Contents& contents() const { return *m_contents; }

  private:
    std::shared_ptr<const Contents> m_contents;
};

/// As corridor-costraster: the raster "cost", and the layer "crossing_lines".
Result cost_surface(const CostSurfaceOptions& options, const Control& control = {});

// Each of these gives the layers "routes" and "bends", and those of any facility.

/// As corridor-dijkstra.
Result route(const Site& site, const Places& places, const RouteOptions& options = {},
             const Control& control = {});
/// As corridor-dijkstra --pairs.
Result pairs(const Site& site, const Source& table, const Placing& placing = {},
             const RouteOptions& options = {}, const Control& control = {});
/// As corridor-dijkstra --each.
Result each(const Site& site, const Places& places, Each end, const RouteOptions& options = {},
            const Control& control = {});
/// As corridor-dijkstra --tradeoff.
Result tradeoff(const Site& site, const Places& places, const TradeoffOptions& options,
                const Control& control = {});
/// As corridor-dijkstra --revise. Those of `places` that are given replace the routes' own.
Result revision(const Site& site, const Source& routes, const Places& places = {},
                const RevisionOptions& options = {}, const Control& control = {});
/// As corridor-bfs.
Result fewest_steps(const Site& site, const Places& places, const Search& search = {},
                    const Control& control = {});
/// As corridor-anneal, with the table "trace".
Result alternatives(const Site& site, const Places& places, const AnnealOptions& options = {},
                    const Control& control = {});
/// As corridor-network, with the layer "nodes".
Result network(const Site& site, const Source& places, const NetworkOptions& options = {},
               const Control& control = {});
/// As corridor-profile.
Result profiles(const Site& site, const Source& routes, const ProfileOptions& options = {},
                const Control& control = {});

/// As corridor-dijkstra --accumulated: the raster "accumulated" from `places.from`, and perhaps
/// "allocation".
Result cost_distance(const Site& site, const Places& places,
                     const CostDistanceOptions& options = {}, const Control& control = {});

/// As corridor-buffer --within: the layer and the raster "corridor". It takes its ends from
/// `routes`, or from `places` if that is empty.
Result cost_corridor(const Site& site, const Source& routes, const Places& places,
                     const CorridorOptions& options, const Control& control = {});
/// As corridor-buffer --width: the layer "corridor" and, with `like`, that raster.
Result strip(const Source& routes, const StripOptions& options, const Control& control = {});

/// As corridor-stats: a layer for each of its tables, and for each of its files of points.
Result assessment(const Site& site, const std::vector<Source>& routes,
                  const AssessOptions& options = {}, const Control& control = {});

/// The bytes that this process stays within, as --memory.
void set_memory(std::size_t bytes);

} // namespace corridor::plan
