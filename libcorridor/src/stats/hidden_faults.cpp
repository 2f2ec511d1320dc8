#include "stats/hidden_faults.hpp"

#include "plane/walk.hpp"
#include "route/overlap.hpp"
#include "route/path.hpp"
#include "route/terraces.hpp"

#include <fmt/core.h>
#include <fmt/format.h>

namespace corridor {
namespace {

/// Halfway along a diagonal step, a line passes between two cells that no sample reads.
constexpr double half_a_step = 0.5;

/// Times the limit. Ordinary ground curves, so half a step of a route that keeps to its limit is
/// often up to 60% over it.
constexpr double most_between_samples = 2;

bool is_on_other_cells(const RasterSource& heights, const Grid& costs) {
    return !heights.grid().has_cells_of(costs) ||
           !Reprojection(costs.crs(), heights.grid().crs()).is_identity();
}

CachedRasterPtr cached(const RasterSourcePtr& raster) {
    const auto already = std::dynamic_pointer_cast<const CachedRaster>(raster);
    return already ? already : std::make_shared<CachedRaster>(raster);
}

/// The grade, in percent, beyond which a design bars the way both up and down.
double steepest_limit(const Design& design) {
    const auto& table = design.grade_table;
    return table ? std::min(design.max_grade, std::max(std::abs(table->rows().front().grade),
                                                       std::abs(table->rows().back().grade)))
                 : design.max_grade;
}

void warn_of_terraces(const RouteSet& set, const OwnDem& dem, const Context& context) {
    for (const Route& route : set.routes) {
        const auto unit = vertices_of(route.line).size() > 2
                              ? terraces_along(dem.cells_under(route.line), dem.heights())
                              : std::nullopt;
        if (const double grade = unit ? 100 * unit->metres / dem.heights().grid().cell_size() : 0;
            grade > gentlest_limit(set.design)) {
            context.warn(fmt::format(
                "the DEM is rounded to whole {}, which makes steps of {:.3g}% of a gentle slope. "
                "That is over the limit on grade, so routes may wind where the ground does not ask "
                "for it. "
                "Give a DEM with fractional heights, or smooth this one.",
                unit->name, grade));
            return;
        }
    }
}

} // namespace

OwnDem::OwnDem(CachedRasterPtr heights, Grid costs)
    : m_heights(std::move(heights)), m_costs(std::move(costs)),
      m_to_dem(m_costs.crs(), m_heights->grid().crs()),
      m_period(longitude_period(m_heights->grid().crs())) {}

std::shared_ptr<const OwnDem> OwnDem::of(const RasterSourcePtr& heights, const Grid& costs) {
    if (!heights || !is_on_other_cells(*heights, costs)) {
        return nullptr;
    }
    return std::make_shared<OwnDem>(std::make_shared<CachedRaster>(heights), costs);
}

void OwnDem::for_each_piece(const Line& line,
                            const std::function<void(const Leg&, const Leg&)>& visit) const {
    const Grid& dem = m_heights->grid();
    // A leg bends a little in another CRS, so it is cut into pieces.
    constexpr double longest = 64;
    Line places{line.front()};
    for (const Point vertex : vertices_of(line)) {
        const Point from = places.back();
        const int pieces = m_to_dem.is_identity() ? 1 : index_of(norm(vertex - from) / longest) + 1;
        for (int piece = 1; piece <= pieces && vertex != from; ++piece) {
            places.push_back(piece == pieces ? vertex
                                             : from + (vertex - from) * (1.0 * piece / pieces));
        }
    }
    Line pixels = m_costs.to_map(places);
    {
        const std::scoped_lock lock(m_mutex);
        m_to_dem.apply(pixels);
    }
    for (Point& pixel : pixels) {
        pixel =
            snap_pixel(dem.to_pixel(m_period > 0 ? wrap_longitude(pixel, dem, m_period) : pixel));
    }
    for (std::size_t at = 1; at < pixels.size(); ++at) {
        const double span = norm(pixels[at] - pixels[at - 1]);
        if (span < 1e7 && !(m_period > 0 && 2 * span * std::abs(dem.affine()[1]) > m_period)) {
            visit({places[at - 1], places[at]}, {pixels[at - 1], pixels[at]});
        }
    }
}

std::optional<Extreme> OwnDem::steepest(const Line& line, double longest_step) const {
    std::optional<Extreme> worst;
    for_each_piece(line, [&](const Leg& on_costs, const Leg& on_dem) {
        const Relief relief = GroundProfile({on_dem.from, on_dem.to}, m_heights->grid(),
                                            m_heights.get(), longest_step)
                                  .relief();
        if (relief.lowest < infinity && (!worst || relief.steepest.value > worst->value)) {
            const double share =
                relief.steepest.value > 0
                    ? norm(relief.steepest.place - on_dem.from) / norm(on_dem.to - on_dem.from)
                    : 0;
            worst = {relief.steepest.value, on_costs.from + (on_costs.to - on_costs.from) * share};
        }
    });
    return worst;
}

Path OwnDem::cells_under(const Line& line) const {
    Path cells;
    for_each_piece(line, [&](const Leg&, const Leg& on_dem) {
        std::ranges::copy(cells_along({on_dem.from, on_dem.to}), std::back_inserter(cells));
    });
    return cells;
}

void warn_of_hidden_grades(std::span<const Route* const> routes, const Design& design,
                           const Grid& grid, const RasterSourcePtr& heights,
                           const Context& context) {
    const double limit = steepest_limit(design);
    if (!heights || limit == infinity) {
        return;
    }
    const bool has_own_cells = is_on_other_cells(*heights, grid);
    const OwnDem dem(cached(heights), grid);
    const std::string option = limit == design.max_grade
                                   ? fmt::format("--max-grade {:g}", limit)
                                   : fmt::format("--grade-table up to {:g}%", limit);
    std::pair<Extreme, std::int64_t> between; // the steepest, and its route
    for (const Route* route : routes) {
        const Extreme at_samples = dem.steepest(route->line).value_or(Extreme());
        if (!is_well_over(at_samples, limit)) {
            const Extreme own = dem.steepest(route->line, half_a_step).value_or(Extreme());
            between = own.value > between.first.value ? std::pair(own, route->id) : between;
        } else if (has_own_cells) {
            context.warn(fmt::format(
                "route {} has a grade of {:.3g}% on the DEM's own cells, at {}, against {}. "
                "The limit is kept between the cost raster's cells; make that on "
                "the DEM's grid to keep it on the ground.",
                route->id, at_samples.value, grid.describe(cell_at(at_samples.place)), option));
        }
    }
    if (between.first.value > most_between_samples * limit + limit_tolerance) {
        context.warn(fmt::format("route {} has a grade of {:.3g}% between two samples of its "
                                 "heights, at {}, against {}. "
                                 "Heights are sampled once a cell, and a narrow ravine or ridge "
                                 "can lie between. Look at the ground there, "
                                 "and bar it or use finer cells.",
                                 between.second, between.first.value,
                                 grid.describe(cell_at(between.first.place)), option));
    }
}

void warn_of_hidden_faults(const RouteSet& set, bool are_legs, const RasterSourcePtr& dem,
                           const Context& context) {
    for (std::size_t index = 0; index < set.routes.size(); ++index) {
        // Only grades and crossings can make a loop pay.
        const Route& route = set.routes[index];
        if (const auto place = !are_legs && (dem || route.crossings)
                                   ? self_crossing(route, set.grid)
                                   : std::nullopt) {
            context.warn(fmt::format(
                "route {} crosses itself near {}, as steps may where a loop eases a grade or "
                "squares a crossing. Give --straighten or --max-turn for one that does not.",
                index + 1, set.grid.describe(*place)));
            break;
        }
    }
    std::vector<const Route*> routes(set.routes.size());
    std::ranges::transform(set.routes, routes.begin(), [](const Route& route) { return &route; });
    warn_of_hidden_grades(routes, set.design, set.grid, dem, context);
    if (dem && set.design.limits_grade()) {
        warn_of_terraces(set, OwnDem(cached(dem), set.grid), context);
    }
}

} // namespace corridor
