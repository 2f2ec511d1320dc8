#include "io/vector/drawing.hpp"

#include "io/vector/ogr_shape.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <utility>

namespace corridor {
namespace {

bool is_annotation(OGRFeatureH feature) {
    const auto text = [feature](const char* name) {
        const int field = OGR_F_GetFieldIndex(feature, name);
        return std::string_view(field < 0 ? "" : OGR_F_GetFieldAsString(feature, field));
    };
    const std::string_view classes = text("SubClasses");
    return text_or_empty(OGR_F_GetStyleString(feature)).starts_with("LABEL(") ||
           text("PaperSpace") == "1" || classes.find("Dimension") != std::string_view::npos ||
           classes.find("Leader") != std::string_view::npos;
}

/// A draughtsman may have missed the first vertex by a little.
bool is_closed(const Line& line) {
    constexpr double share_of_its_size = 1e-3;
    const Box box = bounds_of({line, {}, {}});
    return line.size() > 3 &&
           norm(line.front() - line.back()) <= share_of_its_size * norm(box.greatest - box.least);
}

} // namespace

bool DrawingHabits::is_drawing(GDALDatasetH dataset) {
    return std::ranges::any_of(std::array{"DXF", "DWG", "CAD", "DGN", "DGNv8"},
                               [&](const char* driver) { return is_driver(dataset, driver); });
}

void DrawingHabits::add(OGRFeatureH feature) {
    if (is_annotation(feature)) {
        ++m_annotations;
        return;
    }
    ++m_others;
    for (const Line& line : shape_of(OGR_F_GetGeometryRef(feature)).lines) {
        ++(is_closed(line) ? m_closed_lines : m_open_lines);
    }
}

void DrawingHabits::settle(bool wants_areas, const Context& context, const std::string& name) {
    if (m_annotations > 0 && m_others > 0) {
        context.warn(fmt::format("{}: its text, dimensions and paper space ({} entities) are left "
                                 "out. To use text as points, pick it alone.",
                                 name, m_annotations));
    }
    m_has_areas = wants_areas && m_open_lines == 0;
    if (wants_areas && m_closed_lines > 0) {
        context.warn(m_has_areas
                         ? fmt::format("{}: its closed polylines ({}) are taken as areas. To keep "
                                       "them as lines, convert it with ogr2ogr to a .gpkg.",
                                       name, m_closed_lines)
                         : fmt::format("{}: its closed polylines ({}) are among open ones, and are "
                                       "taken as outlines and not as areas. For areas, pick them "
                                       "alone, as with the filter Layer = 'NAME'.",
                                       name, m_closed_lines));
    }
}

bool DrawingHabits::keeps(OGRFeatureH feature) const {
    return m_others == 0 || !is_annotation(feature);
}

void DrawingHabits::close_areas(Shape& shape) const {
    for (Line& line : m_has_areas ? std::exchange(shape.lines, {}) : std::vector<Line>()) {
        line.back() = line.front();
        shape.polygons.push_back({std::move(line)});
    }
}

} // namespace corridor
