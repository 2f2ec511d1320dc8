#include "io/vector/csv_layer.hpp"

#include "base/parse.hpp"
#include "io/gdal/text.hpp"
#include "io/table/numerals.hpp"
#include "io/vector/ogr_shape.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>

#include <array>

namespace corridor {
namespace {

struct Axes {
    const char* x;
    const char* y;
    bool degrees;
};

constexpr std::array<Axes, 6> usual_axes{{{"x", "y", false},
                                          {"easting", "northing", false},
                                          {"longitude", "latitude", true},
                                          {"lon", "lat", true},
                                          {"long", "lat", true},
                                          {"lng", "lat", true}}};

std::string_view text_in(OGRFeatureH row, int column) {
    return column < 0 ? "" : without_padding(OGR_F_GetFieldAsString(row, column));
}

} // namespace

void check_csv_text(const std::string& path) {
    const File file(VSIFOpenL(path.c_str(), "rb"));
    std::array<char, 1U << 16U> chunk{};
    while (const std::size_t size =
               file ? VSIFReadL(chunk.data(), 1, chunk.size(), file.get()) : 0) {
        if (std::string_view(chunk.data(), size).find('\0') != std::string_view::npos) {
            throw DataError(
                fmt::format("{} is in UTF-16, or is not text. Save it as CSV in UTF-8.", path));
        }
    }
}

CsvLayer::CsvLayer(OGRLayerH layer, std::string name) : m_name(std::move(name)) {
    const auto column = [&](const char* heading) {
        return OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer), heading);
    };
    if (OGR_L_GetGeomType(layer) != wkbNone) {
        m_wkt = column("WKT");
        return;
    }
    for (const Axes& axes : usual_axes) {
        if (column(axes.x) >= 0 && column(axes.y) >= 0) {
            m_x = column(axes.x);
            m_y = column(axes.y);
            m_names_degrees = axes.degrees;
            return;
        }
    }
    throw DataError(fmt::format("{} has no places. Give it columns named x and y, longitude and "
                                "latitude, or WKT.",
                                m_name));
}

void CsvLayer::refuse(OGRFeatureH row, int column, std::string_view wanted) const {
    throw DataError(fmt::format("{}: the place of feature {} cannot be read: '{:.60}'. Write it as "
                                "{}, or delete the row.",
                                m_name, OGR_F_GetFID(row), text_in(row, column), wanted));
}

double CsvLayer::coordinate(OGRFeatureH row, int column) const {
    try {
        return parse_number(plain_numeral(text_in(row, column), {}));
    } catch (const UsageError&) {
        refuse(row, column, "a number with a decimal point");
    }
}

Shape CsvLayer::place_of(OGRFeatureH row) const {
    if (OGRGeometryH geometry = OGR_F_GetGeometryRef(row)) {
        return shape_of(geometry);
    }
    if (!text_in(row, m_wkt).empty()) {
        refuse(row, m_wkt, "whole WKT");
    }
    if (text_in(row, m_x).empty() && text_in(row, m_y).empty()) {
        return {};
    }
    return {{{coordinate(row, m_x), coordinate(row, m_y)}}, {}, {}};
}

} // namespace corridor
