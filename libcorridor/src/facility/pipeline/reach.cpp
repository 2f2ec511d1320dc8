#include "facility/pipeline/reach.hpp"

#include "base/range.hpp"
#include "plane/walk.hpp"

#include <algorithm>

namespace corridor {
namespace {

/// The figures at the start, the middle and the end of a parabola.
using Parabola = std::array<double, 3>;

/// That at its vertex, or at its end if the vertex is not on it.
double turning_value(const Parabola& values) {
    const double slope = 4 * values[1] - 3 * values[0] - values[2];
    const double bow = 2 * (values[0] + values[2] - 2 * values[1]);
    return slope * (slope + 2 * bow) < 0 ? values[0] - slope * slope / (4 * bow) : values[2];
}

/// Of ground whose heights are a parabola over `run` metres.
HeadProfile head_over(const Parabola& heights, double run, double friction) {
    const double rise = heights[2] - heights[0];
    const double bow = 2 * (heights[0] + heights[2] - 2 * heights[1]);
    const auto length_at = [run](double climb) { return std::sqrt(run * run + climb * climb); };
    // Simpson's rule.
    HeadProfile head{
        friction *
        (bow == 0 ? length_at(rise)
                  : (length_at(rise - bow) + 4 * length_at(rise) + length_at(rise + bow)) / 6)};
    for (const double height : {heights[0], turning_value(heights), heights[2]}) {
        head.ground.include(height);
        head.descent = std::max(head.descent, head.ground.high - height);
    }
    const Parabola lifts{heights[0], heights[1] + head.loss / 2, heights[2] + head.loss};
    for (const double lift : {lifts[0], turning_value(lifts), lifts[2]}) {
        head.lift.include(lift);
    }
    return head;
}

} // namespace

void HeadProfile::extend(const HeadProfile& next) {
    descent = std::max({descent, next.descent, ground.high - next.ground.low});
    ground = {std::min(ground.low, next.ground.low), std::max(ground.high, next.ground.high)};
    lift = {std::min(lift.low, loss + next.lift.low), std::max(lift.high, loss + next.lift.high)};
    loss += next.loss;
}

HeadProfile ReachSurveyor::head_along(const Reach& reach, Point end, double last_height,
                                      bool is_close) const {
    const double friction = pipeline.hydraulics.value().friction;
    const HeadProfile in_void{friction * reach.length};
    if (reach.height + last_height == infinity) {
        return in_void;
    }
    if (!is_close) {
        return head_over({reach.height, (reach.height + last_height) / 2, last_height},
                         reach.length, friction);
    }
    // Between four centres of the DEM's cells, the heights along a straight line are a parabola.
    const Terrain& terrain = ground.terrain;
    const Point half{0.5, 0.5};
    const auto height_at = [&](double share) {
        return terrain.near(reach.start + (end - reach.start) * share);
    };
    HeadProfile head;
    Parabola heights{0, 0, reach.height};
    const bool is_known =
        walk_segment(terrain.own(reach.start) - half, terrain.own(end) - half,
                     [&](Cell /*square*/, double enter, double leave) {
                         heights = {heights[2], height_at((enter + leave) / 2),
                                    leave < 1 ? height_at(leave) : last_height};
                         head.extend(head_over(heights, reach.length * (leave - enter), friction));
                         return heights[1] + heights[2] < infinity;
                     });
    return is_known ? head : in_void;
}

double ReachSurveyor::side_slope_at(Point place, Point leftward) const {
    constexpr double least_offset = 5; // metres, about half of a working strip
    const Terrain& terrain = ground.terrain;
    const double offset = std::max(terrain.cell_size() / 2, least_offset);
    const double left = terrain.at(place + leftward * offset);
    const double right = terrain.at(place - leftward * offset);
    if (left + right < infinity) {
        return 100 * std::abs(left - right) / (2 * offset);
    }
    const double centre = terrain.near(place);
    const double side = std::min(left, right);
    return centre + side < infinity ? 100 * std::abs(side - centre) / offset : infinity;
}

void ReachSurveyor::survey(const Leg& leg, double length, std::span<const double> stations,
                           bool is_close, std::vector<Reach>& reaches) const {
    const Grid& grid = ground.grid;
    const Point onward = (leg.to - leg.from) * (1 / length);
    Point leftward = Pose{leg.from, onward}.leftward(grid);
    const auto may_have_pit = [&](Point place) {
        const Point aside = onward * least_drill_overlap;
        return !ground.footprint || ground.footprint->passable(place - aside) ||
               ground.footprint->passable(place + aside);
    };
    const bool needs_heights = is_close || pipeline.hydraulics;
    Reach reach{.start = leg.from,
                .height = needs_heights ? ground.terrain.near(leg.from) : 0,
                .may_have_pit = may_have_pit(leg.from)};
    double metres = 0;
    for (std::size_t at = 0; at <= stations.size(); ++at) {
        const double next = at < stations.size() ? stations[at] : length;
        const Point end = at < stations.size() ? leg.from + onward * next : leg.to;
        const double height = needs_heights ? ground.terrain.near(end) : 0;
        reach.length = grid.has_one_scale() ? next - metres : grid.distance(reach.start, end);
        if (pipeline.hydraulics) {
            reach.head = head_along(reach, end, height, is_close);
        }
        if (pipeline.minds_side_slope()) {
            if (!grid.has_one_scale()) {
                leftward =
                    Pose{reach.start, (end - reach.start) * (1 / reach.length)}.leftward(grid);
            }
            reach.side_slope = side_slope_at((reach.start + end) * 0.5, leftward);
        }
        reach.footprint = ground.footprint_cost(reach.start, end);
        if (reach.footprint == infinity || at == stations.size() || is_close) {
            reach.may_end_in_pit = may_have_pit(end);
        }
        reach.is_open = !ground.footprint || ground.footprint->passable(reach.start);
        reaches.push_back(reach);
        reach = {.start = end, .height = height, .may_have_pit = reach.may_end_in_pit};
        metres = next;
    }
}

void ReachSurveyor::add_crossings(const Leg& leg, const CrossingRules& rules, Interval paid,
                                  std::span<Reach> reaches) const {
    auto reach = reaches.begin();
    double start = 0; // of that reach
    for (const auto& [place, cost] : rules.charges(leg)) {
        const auto beyond = [&, crossed = place](const Reach& one) {
            return std::copysign(ground.grid.distance(one.start, crossed),
                                 dot(crossed - one.start, leg.to - leg.from));
        };
        while (reach != reaches.end() && beyond(*reach) >= reach->length - least_drill_overlap) {
            start += reach++->length;
        }
        if (reach == reaches.end()) {
            return;
        }
        if (const double metres = beyond(*reach);
            start + metres >= paid.low && start + metres <= paid.high) {
            (metres > least_drill_overlap ? reach->crossings : reach->crossings_at_start) += cost;
        }
    }
}

double ReachSurveyor::breach_of(const Reach& reach) const {
    constexpr double least_share = 0.1; // of its length, if it is too steep at all
    const double excess =
        reach.side_slope - pipeline.max_side_slope * (1 + limit_tolerance) - limit_tolerance;
    return reach.footprint + reach.side_slope == infinity ? reach.length
           : excess > 0 ? reach.length * (least_share + excess / reach.side_slope)
                        : 0;
}

} // namespace corridor
