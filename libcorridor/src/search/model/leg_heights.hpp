#pragma once

#include "grid/cached_raster.hpp"
#include "plane/interpolate.hpp"
#include "plane/walk.hpp"
#include "route/leg.hpp"
#include "search/model/stencil.hpp"

namespace corridor {

/// Walks the heights of a leg, in equal steps of at most one column and one row. Between the
/// centres of cells it reads them as a tile's steps do, and far quicker than by interpolating.
class LegHeights {
  public:
    LegHeights(const CachedRaster& heights, const Leg& leg)
        : m_heights(heights), m_first(cell_at(leg.from)), m_samples(cell_at(leg.to) - m_first),
          m_is_on_centres(is_centre(leg.from) && is_centre(leg.to)),
          m_steps(-index_of(
              graze - std::max(std::abs(leg.to.x - leg.from.x), std::abs(leg.to.y - leg.from.y)))),
          m_height(m_is_on_centres ? heights.at(m_first) : height_at(leg.from)) {}

    bool is_on_centres() const { return m_is_on_centres; }
    int steps() const { return m_steps; }
    bool is_in_void() const { return m_height == infinity; }

    /// Takes the next step, which ends at `place`.
    double rise_to(Point place) {
        const double before = m_height;
        if (m_is_on_centres) {
            const HeightSample sample = m_samples.next();
            m_height = sample.height(m_heights.at(m_first + sample.under),
                                     m_heights.at(m_first + sample.other));
        } else {
            m_height = height_at(place);
        }
        return m_height - before;
    }

  private:
    double height_at(Point place) const {
        const Cell corner = cell_at(place - Point{0.5, 0.5});
        const std::array<double, 4> square = m_heights.square_at(corner);
        return interpolate(
            place, [&](Cell cell) { return square[2 * (cell.y - corner.y) + cell.x - corner.x]; });
    }

    const CachedRaster& m_heights;
    Cell m_first;
    HeightSamples m_samples;
    bool m_is_on_centres;
    int m_steps;
    double m_height;
};

} // namespace corridor
