#include "io/cad/cad_routes.hpp"

#include "io/gdal/gdal.hpp"

#include <charconv>

namespace corridor {

std::optional<double> foot_or_metre(double metres) {
    constexpr double same_unit = 1e-9; // the two feet differ by 2e-6
    for (const double unit : {1.0, metres_a_foot, metres_a_survey_foot}) {
        if (std::abs(metres / unit - 1) < same_unit) {
            return unit;
        }
    }
    return std::nullopt;
}

std::string crs_stated_as(std::string_view text) {
    const GdalErrors quiet("a CRS");
    const SpatialReference crs(OSRNewSpatialReference(nullptr));
    const std::string_view digits = text.substr(text.starts_with("EPSG:") ? 5 : 0);
    std::string whole(text);
    char* start = whole.data();
    int code = 0;
    const bool is_code = std::from_chars(digits.data(), digits.data() + digits.size(), code).ptr ==
                         digits.data() + digits.size();
    const OGRErr error = is_code                      ? OSRImportFromEPSG(crs.get(), code)
                         : text.starts_with("+proj=") ? OSRImportFromProj4(crs.get(), start)
                                                      : OSRImportFromWkt(crs.get(), &start);
    return error == OGRERR_NONE ? wkt_of(crs.get()) : "";
}

} // namespace corridor
