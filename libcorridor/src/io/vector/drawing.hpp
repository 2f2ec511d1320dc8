#pragma once

#include "base/context.hpp"
#include "io/gdal/gdal.hpp"
#include "plane/shape.hpp"

namespace corridor {

/// How the entities of a CAD drawing are meant. It gives text as points, and areas as closed lines.
class DrawingHabits {
  public:
    static bool is_drawing(GDALDatasetH dataset);

    /// Takes note of one of the features that are picked.
    void add(OGRFeatureH feature);
    /// Settles what to make of them all, and warns of it. `name` is the file's.
    void settle(bool wants_areas, const Context& context, const std::string& name);

    /// Text and dimensions are left out, unless there is nothing else.
    bool keeps(OGRFeatureH feature) const;
    /// Closed lines become areas, if those are wanted and no line is open.
    void close_areas(Shape& shape) const;

  private:
    std::size_t m_annotations = 0;
    std::size_t m_others = 0;
    std::size_t m_open_lines = 0;
    std::size_t m_closed_lines = 0;
    bool m_has_areas = false;
};

} // namespace corridor
