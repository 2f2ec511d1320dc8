#pragma once

#include "io/vector/vector_reader.hpp"
#include "route/route.hpp"

namespace corridor {

/// Brings a layer's lines on to a grid.
class LinePlacer {
  public:
    LinePlacer(const Context& context, const VectorReader& reader, const Grid& grid);

    /// A route with its line, any Z as its levels, and what is known of the line's rounding. Throws
    /// DataError.
    Route route_of(const Feature& feature) const;
    /// Converts to pixel coordinates, and returns whether that could be done.
    bool place(Line& line) const;
    /// Puts back on the centres of cells the vertices that a conversion has taken off them, and
    /// drops those that repeat.
    /// `is_ours` if a search made the route, and `is_anchored` if it put vertices elsewhere too.
    void restore_centres(Route& route, bool is_ours, bool is_anchored) const;
    /// Makes radii that were measured on the layer's map those on the grid's ground.
    void rescale_radii(Route& route, const Feature& feature) const;
    /// Warns if levels have been taken for feet only because the map is in feet.
    void warn_of_z_unit() const;

  private:
    void bring_round(Line& line) const;
    const char* likely_mistake(const Feature& feature) const;

    const Context& m_context;
    const Grid& m_grid;
    std::string m_name;
    std::string m_crs;
    Reprojection m_to_grid;
    double m_period;
    bool m_from_degrees;
    double m_metres_per_z_unit;
};

} // namespace corridor
