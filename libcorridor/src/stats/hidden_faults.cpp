#include "stats/hidden_faults.hpp"

#include "plane/walk.hpp"
#include "route/overlap.hpp"

#include <fmt/core.h>
#include <fmt/format.h>

namespace corridor {

OwnDem::OwnDem(CachedRasterPtr heights, Grid costs)
    : m_heights(std::move(heights)), m_costs(std::move(costs)),
      m_to_dem(m_costs.crs(), m_heights->grid().crs()),
      m_period(longitude_period(m_heights->grid().crs())) {}

std::shared_ptr<const OwnDem> OwnDem::of(const RasterSourcePtr& heights, const Grid& costs) {
    if (!heights || (heights->grid().has_cells_of(costs) &&
                     Reprojection(costs.crs(), heights->grid().crs()).is_identity())) {
        return nullptr;
    }
    return std::make_shared<OwnDem>(std::make_shared<CachedRaster>(heights), costs);
}

std::optional<Extreme> OwnDem::steepest(const Line& line) const {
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
    std::optional<Extreme> worst;
    for (std::size_t at = 1; at < pixels.size(); ++at) {
        const double span = norm(pixels[at] - pixels[at - 1]);
        if (!(span < 1e7) || (m_period > 0 && 2 * span * std::abs(dem.affine()[1]) > m_period)) {
            continue;
        }
        const Relief relief =
            GroundProfile({pixels[at - 1], pixels[at]}, dem, m_heights.get()).relief();
        if (relief.lowest < infinity && (!worst || relief.steepest.value > worst->value)) {
            const double share =
                relief.steepest.value > 0 ? norm(relief.steepest.place - pixels[at - 1]) / span : 0;
            worst = {relief.steepest.value, places[at - 1] + (places[at] - places[at - 1]) * share};
        }
    }
    return worst;
}

void warn_of_grade(std::int64_t route, const Extreme& steepest, double max_grade, const Grid& grid,
                   const Context& context) {
    if (is_well_over(steepest, max_grade)) {
        context.warn(fmt::format("route {} has a grade of {:.3g}% on the DEM's own cells, at {}, "
                                 "against --max-grade {:g}. "
                                 "The limit is kept between the cost raster's cells; make that on "
                                 "the DEM's grid to keep it on the ground.",
                                 route, steepest.value, grid.describe(cell_at(steepest.place)),
                                 max_grade));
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
    const auto own = set.design.max_grade < infinity ? OwnDem::of(dem, set.grid) : nullptr;
    for (std::size_t index = 0; own && index < set.routes.size(); ++index) {
        if (const auto steepest = own->steepest(set.routes[index].line)) {
            warn_of_grade(static_cast<std::int64_t>(index) + 1, *steepest, set.design.max_grade,
                          set.grid, context);
        }
    }
}

} // namespace corridor
