#include "plane/capsule.hpp"

namespace corridor {
namespace {

Interval inside_disc(Point start, Point step, double radius) {
    const double squared = dot(step, step);
    const double miss = cross(start, step);
    const double room = radius * radius * squared - miss * miss;
    if (room < 0) {
        return {};
    }
    const double middle = -dot(start, step) / squared;
    return {middle - std::sqrt(room) / squared, middle + std::sqrt(room) / squared};
}

/// The t for which `least <= start + t * slope <= most`.
Interval between(double start, double slope, double least, double most) {
    if (slope == 0) {
        return start < least || start > most ? Interval{} : Interval{-infinity, infinity};
    }
    const double first = (least - start) / slope;
    const double second = (most - start) / slope;
    return {std::min(first, second), std::max(first, second)};
}

Interval hull(const Interval& a, const Interval& b) {
    return b.empty() ? a : Interval{std::min(a.low, b.low), std::max(a.high, b.high)};
}

} // namespace

Interval inside_capsule(Point start, Point step, Point along, double radius) {
    const Interval ends =
        hull(inside_disc(start, step, radius), inside_disc(start - along, step, radius));
    const double length = norm(along);
    if (length == 0) {
        return ends;
    }
    const Interval level = between(dot(start, along), dot(step, along), 0, length * length);
    const Interval close =
        between(cross(start, along), cross(step, along), -radius * length, radius * length);
    return hull(ends, {std::max(level.low, close.low), std::min(level.high, close.high)});
}

} // namespace corridor
