#include "routing/router.hpp"

#include "routing/grid_route.hpp"
#include "search/tiled/totals.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

/// The metres across the raster, or the box of its corridor, from corner to corner.
double longest_diagonal(const CachedRaster& surface) {
    const Grid& grid = surface.grid();
    const Window ground = surface.corridor() ? surface.corridor()->bounds() : grid.window();
    const Point across = as_point({ground.width(), ground.height()});
    double longest = 0;
    for (int row = ground.top; row < (grid.has_one_scale() ? ground.top + 1 : ground.bottom);
         ++row) {
        const CellScale& scale = grid.scale(row);
        longest = std::max({longest, scale.length(across), scale.length({across.x, -across.y})});
    }
    return longest;
}

class Inquiry {
  public:
    Inquiry(const Objective& objective, std::span<const Region> stops, int threads)
        : m_surface(objective.shared_surface()), m_settings(objective.settings()), m_stops(stops),
          m_threads(threads) {}

    std::optional<Path> route(const CachedRasterPtr& surface, const RouteSettings& settings) const {
        return grid_route(Objective(surface, settings), m_stops, {.threads = m_threads}, Context())
            .path;
    }

    std::string blame_ground() const {
        const CachedRasterPtr whole = without_corridor(m_surface);
        if (whole != m_surface && route(whole, plain())) {
            return fmt::format("no route exists in the corridor, which shuts in {}. There is one "
                               "outside it: widen the corridor.",
                               shut_in(m_surface));
        }
        RouteSettings loose = plain();
        loose.neighbours = std::max(loose.neighbours, 8);
        const bool needs_diagonals = plain().neighbours == 4 && route(whole, loose);
        loose.pricing.corners = Corners::none;
        std::string remedy = "Open a crossing in the cost raster, or move that place.";
        if (needs_diagonals) {
            remedy = "The only way out is diagonal: give --neighbours 8.";
        } else if (m_settings.pricing.corners != Corners::none && route(whole, loose)) {
            remedy += " It can be left only past a corner, which --corners none would allow.";
        }
        return fmt::format("no route exists: impassable barriers shut in {}. {}", shut_in(whole),
                           remedy);
    }

    RouteSettings plain() const { return m_settings.without_design(); }

  private:
    std::string shut_in(const CachedRasterPtr& surface) const {
        const Objective objective(surface, plain());
        // Only the cells of a place that can be reached are a way on.
        std::size_t stop = 0;
        Region reached = m_stops[0];
        for (; stop + 2 < m_stops.size(); ++stop) {
            const CachedRaster totals(
                accumulated_cost(objective.model(), Direction::forward, reached, infinity));
            Region::Builder next;
            m_stops[stop + 1].for_each_cell(m_stops[stop + 1].bounds(), [&](Cell cell) {
                if (totals.passable(cell)) {
                    next.add(cell);
                }
            });
            Region cells = next.build();
            if (cells.empty()) {
                break;
            }
            reached = std::move(cells);
        }
        // What has been reached is shut in together with the start.
        stop =
            shut_in_end(objective.model(), reached, m_stops[stop + 1]) == End::end ? stop + 1 : 0;
        std::string name = fmt::format("--via point {}", stop);
        if (stop == 0 || stop + 1 == m_stops.size()) {
            name = stop == 0 ? "the start (--from)" : "the end (--to)";
        }
        return fmt::format("{} at {}", name, surface->grid().describe(m_stops[stop].first()));
    }

    CachedRasterPtr m_surface;
    RouteSettings m_settings;
    std::span<const Region> m_stops;
    int m_threads;
};

} // namespace

bool has_no_room_for_a_leg(const Objective& objective, std::span<const Region> stops) {
    const double min_leg = objective.design().min_leg;
    return min_leg > 0 && stops.front().bounds().clipped(stops.back().bounds()).empty() &&
           min_leg > longest_diagonal(objective.surface());
}

std::string explain_no_route(const Objective& objective, std::span<const Region> stops,
                             const BestRoute& failure, double max_cost, const Context& context) {
    const Inquiry inquiry(objective, stops, context.threads());
    const RouteSettings& settings = objective.settings();
    if (has_no_room_for_a_leg(objective, stops)) {
        return fmt::format("no route keeps to --min-leg {:.9g}: the {} is only {:.0f} m from "
                           "corner to corner. Give a shorter one, and check its unit.",
                           settings.design.min_leg,
                           objective.surface().corridor() ? "corridor" : "raster",
                           longest_diagonal(objective.surface()));
    }
    if (max_cost < infinity) {
        // A search that was capped to stay small is not run again without its cap.
        return fmt::format("no route {}{}{} {:.9g} or less. Raise --max-cost, or leave it out.",
                           has_limits(settings.design) ? "within the limits " : "",
                           failure.is_proved ? "" : "was found that ",
                           objective.has_charges() || settings.design.charges_bends()
                               ? "has an objective of"
                               : "costs",
                           max_cost / (1 + limit_tolerance));
    }
    const auto unlimited = inquiry.route(objective.shared_surface(), inquiry.plain());
    return unlimited ? blame_limits(objective, stops, failure, *unlimited, context)
                     : inquiry.blame_ground();
}

} // namespace corridor
