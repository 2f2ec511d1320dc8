#pragma once

#include <vector>

namespace corridor {

/// Easting or longitude first, whatever axis order the CRS declares.
struct Point {
    double x = 0;
    double y = 0;

    friend bool operator==(const Point&, const Point&) = default;
};

using Line = std::vector<Point>;

} // namespace corridor
