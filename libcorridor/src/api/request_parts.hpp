#pragma once

#include "alternatives/diversity.hpp"
#include "api/parameter.hpp"
#include "base/shard.hpp"
#include "files/crossing_file.hpp"
#include "files/place_finder.hpp"
#include "io/raster/raster_reader.hpp"
#include "stats/dem_grade.hpp"

namespace corridor {

// The groups of options that several tools' requests have. The manual defines each.

struct Costs {
    CachedRasterPtr surface{};
    std::string crossing_rules{}; ///< the names of those that it was made with
};

/// The cost raster, and how a route on it is priced.
struct CostRequest {
    std::string path;
    Parameter<int> band{"band"};
    Parameter<std::vector<double>> nodata{"nodata"};
    FileName corridor{"corridor"};
    Parameter<Corners> corners{"corners", Pricing{}.corners};
    Parameter<StepCost> step_cost{"step-cost", Pricing{}.step_cost};
    FileName crossing_lines{"crossing-lines"};
    bool is_blind = false; ///< the tool minds no crossings
    Costs opened{};        ///< if set, it stands for the path, band, nodata and corridor

    Pricing pricing() const { return {*corners, *step_cost}; }
    /// Warns if the raster has crossing rules, and their lines are not given.
    Costs open(const Context& context) const;
    /// A second cost raster, on the grid of the first.
    RasterSourcePtr open_other(const Context& context, const std::string& other,
                               const Grid& grid) const;
    /// Passes on the crossing lines, which are given. Warns if they are not those of the raster.
    void read_lines(const Context& context, const Costs& costs, const CrossingSink& sink) const;
    CrossingRules read_crossings(const Context& context, const Costs& costs) const;
};

struct DemRequest {
    FileName path{"dem"};
    Parameter<double> metres_per_unit{"dem-unit"};

    /// Heights in metres on `grid`, or null if there is no DEM.
    CachedRasterPtr open(const Context& context, const Grid& grid) const;
    /// The same on their own cells; null if those are the grid's.
    std::shared_ptr<const OwnDem> open_own(const Context& context, const Grid& grid) const;
};

struct EndsRequest {
    Parameter<PlaceSource> from{"from"};
    Parameter<PlaceSource> to{"to"};
    Parameter<std::string> points_crs{"points-crs"}; ///< WKT
    Parameter<double> snap{"snap"};
    Parameter<std::string> id_field{"id-field"};

    PlaceFinder finder(const Context& context, const Objective& objective) const;
    /// The start, the via places and the end, as far as they are given.
    std::vector<Place> find(const Context& context, const Objective& objective,
                            const std::vector<PlaceSource>& via = {}) const;
};

struct DesignRequest {
    Parameter<double> max_turn{"max-turn", Limits{}.max_turn};
    Parameter<double> min_leg{"min-leg", Limits{}.min_leg};
    Parameter<double> max_grade{"max-grade", Limits{}.max_grade};
    Parameter<double> row_width{"row-width", Limits{}.row_width};

    Parameter<double> min_radius{"min-radius", Limits{}.min_radius};
    Parameter<BendCost> bend_cost{"bend-cost"};
    Parameter<double> grade_cost{"grade-cost"};
    FileName grade_table{"grade-table"};

    void check_step_cost(const CostRequest& costs) const;
    /// `design`, with what is given here in place of its own.
    Design over(const Context& context, const Design& design = {}) const;
};

struct Neighbours : Parameter<int> {
    Neighbours() : Parameter("neighbours", RouteSettings{}.neighbours) {}
    using Parameter::operator=;
};

inline constexpr double most_effort = 1e4;

struct ShapeRequest : DesignRequest {
    Neighbours neighbours;
    Flag straighten{"straighten"};
    Parameter<double> effort{"effort", RouteSettings{}.effort};
    DemRequest dem;

    void check(const CostRequest& costs) const;
    /// Refuses what `finds_routes` could not keep to.
    Objective open(const Context& context, const CostRequest& costs,
                   bool finds_routes = true) const;
    /// Warns of routes that keep --max-grade on the grid, but not on the DEM's own cells, and of
    /// steps that loop.
    void check_routes(const std::vector<Route>& routes, const Grid& grid,
                      const Context& context) const;
};

/// Everything but the number of routes, which each tool names in its own way.
struct DiversityRequest {
    Parameter<double> separation{"separation"};
    Parameter<double> max_overlap{"max-overlap", Diversity{}.max_overlap};
    Parameter<double> max_stretch{"max-stretch", Diversity{}.max_stretch};

    Diversity of(int count, double max_cost = infinity) const {
        return {count, separation.if_given(), *max_overlap, *max_stretch, max_cost};
    }
};

struct ShardRequest {
    Parameter<Shard> shard{"shard"};
    Flag merge{"merge"};
    std::vector<std::string> files;
    std::string as_typed; ///< the options, for shards of release 0.1.0

    void check() const;
};

} // namespace corridor
