#include "io/raster/heights.hpp"

#include "base/parse.hpp"
#include "io/gdal/crs.hpp"
#include "io/gdal/gdal.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

constexpr double highest_summit = 8850;

std::optional<double> metres_in(const std::string& unit) {
    const auto has = [&](const char* word) { return unit.find(word) != std::string::npos; };
    if (has("ft") || has("foot") || has("feet")) {
        return has("us") || has("survey") ? 1200.0 / 3937 : 0.3048;
    }
    struct Unit {
        const char* symbol;
        const char* stem;
        double metres;
    };
    for (const Unit known : {Unit{"m", "met", 1},
                             {"dm", "decimet", 0.1},
                             {"cm", "centimet", 0.01},
                             {"mm", "millimet", 0.001},
                             {"km", "kilomet", 1000},
                             {"in", "inch", 0.0254},
                             {"yd", "yard", 0.9144}}) {
        if (unit == known.symbol || unit.starts_with(known.stem)) {
            return known.metres;
        }
    }
    return std::nullopt;
}

/// The stored number, if it is one that software uses for voids.
std::optional<double> void_marker(double stored, double metres) {
    if (std::abs(metres) > 1e6) {
        return stored;
    }
    for (const double usual :
         {-999.0, -9999.0, -9999.9, -32767.0, -32768.0, -99999.0, 9999.0, 32767.0, 65535.0}) {
        if (std::abs(stored - usual) < 1e-2 && (usual < 0 || metres > highest_summit)) {
            return usual;
        }
    }
    return std::nullopt;
}

template <typename Value>
void examine(std::span<const Value> heights, const Decoding& decoding, const Context& context,
             const std::string& name) {
    const auto is_odd = [](Value height) {
        return (height < 0) | ((height > Value{highest_summit}) &
                               (height < std::numeric_limits<Value>::infinity()));
    };
    if (std::count_if(heights.begin(), heights.end(), is_odd) == 0) {
        return;
    }
    for (const Value height : heights) {
        if (!is_odd(height)) {
            continue;
        }
        if (const auto marker = void_marker(decoding.stored_value(height), height)) {
            context.warn(
                fmt::format("{0} has heights of {1}, which probably mark voids but are not "
                            "its nodata value. Declare them with gdal_edit.py -a_nodata {1}.",
                            name, *marker));
            return;
        }
        if (height > highest_summit) {
            context.warn(
                fmt::format("{} has heights above {} m. If they are feet, give --dem-unit ft; "
                            "if they mark voids, declare them with gdal_edit.py -a_nodata.",
                            name, highest_summit));
            return;
        }
    }
}

} // namespace

double metres_per_height_unit(GDALRasterBandH band, const Grid& grid, const Context& context,
                              const std::string& name) {
    if (const auto named = metres_in(lowercase(text_or_empty(GDALGetRasterUnitType(band))))) {
        return *named;
    }
    if (const auto declared = height_unit(grid.crs())) {
        return *declared;
    }
    const SpatialReference crs = spatial_reference(grid.crs());
    if (crs && OSRIsProjected(crs.get()) != 0 && OSRGetLinearUnits(crs.get(), nullptr) != 1) {
        context.warn(
            fmt::format("{}: its CRS is not in metres and it does not say what its heights "
                        "are in. They are taken as metres; if they are feet, give "
                        "--dem-unit ft.",
                        name));
    }
    return 1;
}

void warn_of_odd_heights(std::span<const float> heights, const Decoding& decoding,
                         const Context& context, const std::string& name) {
    examine(heights, decoding, context, name);
}

void warn_of_odd_heights(std::span<const double> heights, const Decoding& decoding,
                         const Context& context, const std::string& name) {
    examine(heights, decoding, context, name);
}

} // namespace corridor
