#pragma once

#include "plane/cell.hpp"

namespace corridor {

/// The numbers from `low` to `high`; empty by default.
struct Interval {
    double low = infinity;
    double high = -infinity;

    bool empty() const { return !(low <= high); }
    void include(double value) { *this = {std::min(low, value), std::max(high, value)}; }
};

/// The t for which `start + t * step` lies within `radius` of the segment from the origin to
/// `along`. `step` is not zero.
Interval inside_capsule(Point start, Point step, Point along, double radius);

/// The distance from `point` to the segment from the origin to `along`.
inline double distance_to_segment(Point point, Point along) {
    const double squared = dot(along, along);
    return norm(point -
                along * (squared > 0 ? std::clamp(dot(point, along) / squared, 0.0, 1.0) : 0));
}

/// Sorts some parts of the range from 0 to 1, and calls add(length) with what each covers anew.
template <typename Add> void for_each_new_cover(std::vector<Interval>& parts, Add add) {
    std::ranges::sort(parts, {}, &Interval::low);
    double reached = 0;
    for (const Interval& part : parts) {
        const double end = std::clamp(part.high, reached, 1.0);
        add(end - std::max(part.low, reached));
        reached = end;
    }
}

} // namespace corridor
