#include "facility/pipeline/reach.hpp"

#include "base/range.hpp"
#include "plane/walk.hpp"

#include <algorithm>

namespace corridor {
namespace {

constexpr double least_side_offset = 5; // metres, about half of a working strip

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

HeadProfile ReachSurveyor::head_along(const PipeReach& reach, Point end, double last_height,
                                      bool is_close) const {
    const double friction = pipeline.hydraulics.value().friction;
    const HeadProfile in_void{friction * reach.length};
    if (reach.height + last_height == infinity) {
        return in_void;
    }
    if (!is_close) {
        const double rise = last_height - reach.height;
        const double loss = friction * std::sqrt(reach.length * reach.length + rise * rise);
        return {loss,
                {std::min(reach.height, last_height), std::max(reach.height, last_height)},
                {std::min(reach.height, last_height + loss),
                 std::max(reach.height, last_height + loss)},
                std::max(-rise, 0.0)};
    }
    // Between four centres of the DEM's cells, the heights along a straight line are a parabola.
    const Terrain& terrain = ground.terrain;
    const Point half{0.5, 0.5};
    const auto height_at = [&](double share) {
        return terrain.near(reach.start + (end - reach.start) * share);
    };
    HeadProfile head;
    Parabola heights{0, 0, reach.height};
    const bool is_known = walk_segment(
        terrain.own(reach.start) - half, terrain.own(end) - half,
        [&](Cell square, double enter, double leave) {
            // Beside a void they are not, so there it is taken in many parts.
            constexpr int parts_beside_void = 24;
            const int parts = std::ranges::max(terrain.raster().square_at(square)) < infinity
                                  ? 1
                                  : parts_beside_void;
            const double share = (leave - enter) / parts;
            for (int part = 1; part <= parts && heights[1] + heights[2] < infinity; ++part) {
                heights = {heights[2], height_at(enter + share * (part - 0.5)),
                           leave < 1 || part < parts ? height_at(enter + share * part)
                                                     : last_height};
                head.extend(head_over(heights, reach.length * share, friction));
            }
            return heights[1] + heights[2] < infinity;
        });
    return is_known ? head : in_void;
}

double ReachSurveyor::side_slope_at(Point place, Point leftward, double offset) const {
    const Terrain& terrain = ground.terrain;
    const double left = terrain.at(place + leftward * offset);
    const double right = terrain.at(place - leftward * offset);
    if (left + right < infinity) {
        return 100 * std::abs(left - right) / (2 * offset);
    }
    const double centre = terrain.near(place);
    const double side = std::min(left, right);
    return centre + side < infinity ? 100 * std::abs(side - centre) / offset : infinity;
}

void ReachSurveyor::add_footprint(const Leg& leg, double length, std::span<const double> stations,
                                  std::span<PipeReach> reaches) const {
    constexpr double least_overlap = 1e-4; // metres, by which a reach is in a barred cell
    const Overlay& footprint = ground.footprint.value();
    std::size_t at = 0;
    bool is_any_barred = false;
    const auto add_cell = [&](Cell cell, Interval metres) {
        const double rate = footprint.raster().at(cell);
        is_any_barred = is_any_barred || rate == infinity;
        while (true) {
            const bool ends_reach = at < stations.size() && stations[at] < metres.high;
            const double inside = (ends_reach ? stations[at] : metres.high) - metres.low;
            reaches[at].footprint += rate < infinity || inside > least_overlap ? rate * inside : 0;
            if (!ends_reach) {
                return true;
            }
            metres.low = stations[at++];
        }
    };
    // In another CRS, a long leg is not straight on the footprint's cells.
    constexpr double longest_walk = 500; // metres
    const int walks = index_of(length / longest_walk) + 1;
    for (int walk = 0; walk < walks; ++walk) {
        const auto place_at = [&](int end) {
            return footprint.own(leg.from + (leg.to - leg.from) * (1.0 * end / walks));
        };
        walk_segment(place_at(walk), place_at(walk + 1),
                     [&](Cell cell, double enter, double leave) {
                         return add_cell(cell, {(walk + enter) * (length / walks),
                                                (walk + leave) * (length / walks)});
                     });
    }
    for (at = 0; at < reaches.size() && !ground.grid.has_one_scale(); ++at) {
        reaches[at].footprint *=
            reaches[at].length /
            ((at < stations.size() ? stations[at] : length) - (at > 0 ? stations[at - 1] : 0));
    }
    const Point aside = (leg.to - leg.from) * (least_drill_overlap / length);
    const auto may_have_pit = [&](Point place) {
        return footprint.passable(place - aside) || footprint.passable(place + aside);
    };
    for (at = 0; at < (is_any_barred ? reaches.size() : 1); ++at) {
        PipeReach& reach = reaches[at];
        reach.is_open = footprint.passable(reach.start);
        if (reach.footprint == infinity) {
            reach.may_have_pit = may_have_pit(reach.start);
            reach.may_end_in_pit =
                may_have_pit(at + 1 < reaches.size() ? reaches[at + 1].start : leg.to);
        }
    }
}

void ReachSurveyor::survey(const Leg& leg, double length, std::span<const double> stations,
                           bool is_close, std::vector<PipeReach>& reaches) const {
    const Grid& grid = ground.grid;
    const Point onward = (leg.to - leg.from) * (1 / length);
    // A trace less, so that a line along the DEM's last cells is not measured on its very edge.
    const double offset = std::max(ground.terrain.cell_size() / 2, least_side_offset) * (1 - 1e-5);
    Point leftward = Pose{leg.from, onward}.leftward(grid);
    const bool needs_heights = is_close || pipeline.hydraulics;
    const std::size_t first = reaches.size();
    Point start = leg.from;
    double height = needs_heights ? ground.terrain.near(start) : 0;
    double metres = 0;
    for (std::size_t at = 0; at <= stations.size(); ++at) {
        const double next = at < stations.size() ? stations[at] : length;
        const Point end = at < stations.size() ? leg.from + onward * next : leg.to;
        PipeReach& reach = reaches.emplace_back(PipeReach{start, height});
        height = needs_heights ? ground.terrain.near(end) : 0;
        reach.length = grid.has_one_scale() ? next - metres : grid.distance(start, end);
        if (pipeline.hydraulics) {
            reach.head = head_along(reach, end, height, is_close);
        }
        if (pipeline.minds_side_slope()) {
            if (!grid.has_one_scale()) {
                leftward = Pose{start, (end - start) * (1 / reach.length)}.leftward(grid);
            }
            reach.side_slope = side_slope_at((start + end) * 0.5, leftward, offset);
        }
        start = end;
        metres = next;
    }
    if (ground.footprint) {
        add_footprint(leg, length, stations, std::span(reaches).subspan(first));
    }
    for (std::size_t at = first + 1; at < reaches.size() && pipeline.max_side_slope < infinity;
         ++at) {
        if (std::min(reaches[at - 1].side_slope, reaches[at].side_slope) > steepest()) {
            reaches[at - 1].may_end_in_pit = reaches[at].may_have_pit = false;
        }
    }
}

void ReachSurveyor::add_crossings(const Leg& leg, const CrossingRules& rules, Interval paid,
                                  std::span<PipeReach> reaches) const {
    auto reach = reaches.begin();
    double start = 0; // of that reach
    for (const auto& [place, cost] : rules.charges(leg)) {
        const auto beyond = [&, crossed = place](const PipeReach& one) {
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

double ReachSurveyor::breach_of(const PipeReach& reach) const {
    constexpr double least_share = 0.1; // of its length, if it is too steep at all
    const double excess = reach.side_slope - steepest();
    return reach.footprint + reach.side_slope == infinity ? reach.length
           : excess > 0 ? reach.length * (least_share + excess / reach.side_slope)
                        : 0;
}

} // namespace corridor
