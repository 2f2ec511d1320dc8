#include "io/raster/height_unit.hpp"

#include "base/parse.hpp"
#include "base/units.hpp"
#include "io/gdal/crs.hpp"
#include "io/raster/virtual_raster.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>

namespace corridor {
namespace {

/// What a raster says of its own values.
struct StatedHeights {
    std::optional<double> metres;
    bool are_depths = false;
    double scale = 1;
    double offset = 0;

    StatedHeights(GDALDatasetH dataset, int number) {
        GDALRasterBandH band =
            GDALGetRasterBand(dataset, std::min(number, GDALGetRasterCount(dataset)));
        // Only a compound CRS bears on heights, and a mosaic may have thousands of tiles.
        OGRSpatialReferenceH reference = GDALGetSpatialRef(dataset);
        const std::string crs =
            reference != nullptr && OSRGetAxesCount(reference) > 2 ? wkt_of(reference) : "";
        metres = metres_in(text_or_empty(GDALGetRasterUnitType(band)));
        metres = metres ? metres : height_unit(crs);
        are_depths =
            has_depths(crs) ||
            lowercase(text_or_empty(GDALGetMetadataItem(band, "positive", nullptr))) == "down";
        scale = GDALGetRasterScale(band, nullptr);
        offset = GDALGetRasterOffset(band, nullptr);
    }
};

/// That of the first tile behind a VRT, which keeps none of it but that tile's scale.
std::optional<StatedHeights> stated_by_tiles(GDALDatasetH dataset, int band,
                                             const std::string& name) {
    constexpr double two_kinds_of_feet = 1e-5;
    std::optional<StatedHeights> first;
    std::string first_path;
    for (const std::string& path : tiles_behind(dataset)) {
        const GdalErrors left_to_the_reader(path);
        const Dataset tile(GDALOpenEx(path.c_str(), GDAL_OF_RASTER, nullptr, nullptr, nullptr));
        if (!tile || GDALGetRasterCount(tile.get()) == 0) {
            continue;
        }
        const StatedHeights own(tile.get(), band);
        if (!first) {
            first = own;
            first_path = path;
        }
        if (std::abs(own.metres.value_or(1) / first->metres.value_or(1) - 1) > two_kinds_of_feet ||
            own.are_depths != first->are_depths || own.scale != first->scale ||
            own.offset != first->offset) {
            throw DataError(
                fmt::format("{}: its tiles {} and {} differ in the unit or the scale of their "
                            "heights, which a VRT does not convert. Give their folder instead.",
                            name, first_path, path));
        }
    }
    return first;
}

} // namespace

double metres_per_height_unit(GDALDatasetH dataset, int band, std::optional<double> given,
                              const Context& context, const std::string& name) {
    StatedHeights stated(dataset, band);
    const bool is_rescaled = rescales(dataset);
    std::optional<StatedHeights> tiles;
    try {
        tiles = stated_by_tiles(dataset, band, name);
    } catch (const DataError&) {
        if (!is_rescaled && !given) { // or else the user has seen to it
            throw;
        }
    }
    if (tiles && !stated.metres && !given && tiles->metres.value_or(1) != 1 &&
        (is_rescaled || stated.scale != tiles->scale)) {
        context.warn(fmt::format("{} rescales tiles whose heights are not in metres, and is taken "
                                 "to give metres. If it does not, give --dem-unit.",
                                 name));
        return 1;
    }
    if (tiles && !is_rescaled) {
        stated.metres = stated.metres ? stated.metres : tiles->metres;
        stated.are_depths = stated.are_depths || tiles->are_depths;
    }
    if (stated.are_depths) {
        context.warn(fmt::format("{} says that its values are depths, so 10 is taken as a height "
                                 "of -10. If they are heights, correct that with gdal_edit.py.",
                                 name));
    }
    OGRSpatialReferenceH crs = GDALGetSpatialRef(dataset);
    if (!given && !stated.metres && crs != nullptr && OSRIsProjected(crs) != 0 &&
        OSRGetLinearUnits(crs, nullptr) != 1) {
        context.warn(
            fmt::format("{}: its CRS is not in metres and it does not say what its heights are in. "
                        "They are taken as metres; if they are feet, give --dem-unit ft.",
                        name));
    }
    return given.value_or(stated.metres.value_or(1)) * (stated.are_depths ? -1 : 1);
}

} // namespace corridor
