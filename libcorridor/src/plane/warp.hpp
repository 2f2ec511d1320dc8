#pragma once

#include "plane/shape.hpp"

#include <array>
#include <functional>
#include <optional>
#include <span>

namespace corridor {

/// Converts points in place, to pixel coordinates; those that it cannot become infinite.
using Conversion = std::function<void(std::span<Point>)>;

/// A cubic that stands in for a reprojection over a small box, at a fiftieth of the price.
class WarpPatch {
  public:
    /// Nothing unless the cubic is true to a ten-thousandth of a cell where it is tested.
    static std::optional<WarpPatch> fit(const Box& box, const Conversion& exact);

    /// The conversion along one horizontal line.
    struct Row {
        double left = 0;
        double thirds_per_unit = 0;
        std::array<Point, 4> terms;

        Point at(double x) const { return evaluate(terms, (x - left) * thirds_per_unit); }
    };

    Row row(double y) const {
        const double thirds = (y - m_origin.y) * m_thirds_per_unit.y;
        return {m_origin.x,
                m_thirds_per_unit.x,
                {evaluate(m_terms[0], thirds), evaluate(m_terms[1], thirds),
                 evaluate(m_terms[2], thirds), evaluate(m_terms[3], thirds)}};
    }
    Point at(Point point) const { return row(point.y).at(point.x); }

  private:
    /// Newton's form, on the nodes 0, 1, 2 and 3.
    static Point evaluate(const std::array<Point, 4>& terms, double at) {
        return terms[0] + (terms[1] + (terms[2] + terms[3] * (at - 2)) * (at - 1)) * at;
    }

    Point m_origin;
    Point m_thirds_per_unit;
    std::array<std::array<Point, 4>, 4> m_terms; // by degree in x, then in y
};

} // namespace corridor
