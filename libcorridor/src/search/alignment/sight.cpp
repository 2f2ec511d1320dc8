#include "search/alignment/sight.hpp"

#include "plane/capsule.hpp"

namespace corridor {
namespace {

/// Far above the rounding of a slope, and below the difference between any two.
constexpr double slope_tolerance = 1e-12;

/// The slopes, from -1 to 1, of the directions `along + slope * aside` that are in view.
Interval slopes_in(const FieldOfView& view, Cell along, Cell aside) {
    Interval slopes{-1 - slope_tolerance, 1 + slope_tolerance};
    for (const Point side : view.sides) {
        const double ahead = dot(side, as_point(along));
        const double across = dot(side, as_point(aside));
        if (across > 0) {
            slopes.low = std::max(slopes.low, -ahead / across);
        } else if (across < 0) {
            slopes.high = std::min(slopes.high, -ahead / across);
        } else if (ahead < 0) {
            return {};
        }
    }
    return slopes;
}

/// The slopes that pass through the inside of a cell, so many steps along and aside.
Interval shadow_of(int along, int aside) {
    const double low = aside - 0.5;
    const double high = aside + 0.5;
    return {low / (along + (low > 0 ? 0.5 : -0.5)) + slope_tolerance,
            high / (along + (high > 0 ? -0.5 : 0.5)) - slope_tolerance};
}

} // namespace

/// Shadow casting: each quarter is swept outwards, with the ranges of slopes that are still lit.
void for_each_in_sight(const GroundWindow& ground, Cell from, const FieldOfView& view,
                       const std::function<bool(Cell)>& visit) {
    std::vector<Interval> lit;
    std::vector<Interval> still_lit;
    for (const Cell along : {Cell{1, 0}, {0, 1}, {-1, 0}, {0, -1}}) {
        const Cell aside{-along.y, along.x};
        lit.clear();
        if (const Interval slopes = slopes_in(view, along, aside); !slopes.empty()) {
            lit.push_back(slopes);
        }
        for (int steps = 1; steps <= view.reach && !lit.empty(); ++steps) {
            still_lit.clear();
            for (const Interval slopes : lit) {
                Interval rest = slopes;
                const int last = index_of(slopes.high * steps + std::abs(slopes.high) / 2 + 0.5);
                for (int across = index_of(slopes.low * steps - std::abs(slopes.low) / 2 + 0.5);
                     across <= last; ++across) {
                    const Cell cell = from + Cell{along.x * steps + aside.x * across,
                                                  along.y * steps + aside.y * across};
                    if (!ground.is_open(cell)) {
                        const Interval shadow = shadow_of(steps, across);
                        if (const Interval before{rest.low, std::min(rest.high, shadow.low)};
                            !before.empty()) {
                            still_lit.push_back(before);
                        }
                        rest.low = std::max(rest.low, shadow.high);
                    } else if (across >= slopes.low * steps && across <= slopes.high * steps &&
                               !visit(cell)) {
                        return;
                    }
                }
                if (!rest.empty()) {
                    still_lit.push_back(rest);
                }
            }
            lit.swap(still_lit);
        }
    }
}

} // namespace corridor
