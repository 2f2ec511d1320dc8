#include "plane/warp.hpp"

namespace corridor {
namespace {

std::array<Point, 4> divided_differences(Point a, Point b, Point c, Point d) {
    const Point bend = (c - b) - (b - a);
    return {a, b - a, bend * 0.5, ((d - c) - (c - b) - bend) * (1.0 / 6)};
}

} // namespace

std::optional<WarpPatch> WarpPatch::fit(const Box& box, const Conversion& exact) {
    constexpr double tolerance = 1e-4;
    constexpr std::size_t nodes = 16;
    const Point third = (box.greatest - box.least) * (1.0 / 3);
    Line places;
    for (const double y : {0, 1, 2, 3}) {
        for (const double x : {0, 1, 2, 3}) {
            places.push_back(box.least + Point{x * third.x, y * third.y});
        }
    }
    // A cubic strays most between its outer nodes.
    for (const Point test : {Point{0.4, 0.4}, {2.6, 0.4}, {1.5, 1.5}, {0.4, 2.6}, {2.6, 2.6}}) {
        places.push_back(box.least + Point{test.x * third.x, test.y * third.y});
    }
    Line images = places;
    exact(images);

    WarpPatch patch;
    patch.m_origin = box.least;
    patch.m_thirds_per_unit = {1 / third.x, 1 / third.y};
    std::array<std::array<Point, 4>, 4> rows;
    for (std::size_t y = 0; y < 4; ++y) {
        const Point* row = &images[4 * y];
        rows[y] = divided_differences(row[0], row[1], row[2], row[3]);
    }
    for (std::size_t degree = 0; degree < 4; ++degree) {
        patch.m_terms[degree] =
            divided_differences(rows[0][degree], rows[1][degree], rows[2][degree], rows[3][degree]);
    }
    for (std::size_t test = nodes; test < places.size(); ++test) {
        if (!(norm(patch.at(places[test]) - images[test]) <= tolerance)) {
            return std::nullopt;
        }
    }
    return patch;
}

} // namespace corridor
