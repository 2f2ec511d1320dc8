#include "io/raster/raster_classes.hpp"

#include "base/parse.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/gdal.hpp"
#include "io/gdal/subdataset.hpp"
#include "io/raster/mosaic.hpp"

#include <cmath>
#include <filesystem>

namespace corridor {
namespace {

std::vector<RasterClass> classes_in(GDALRasterAttributeTableH table) {
    int low = GDALRATGetColOfUsage(table, GFU_MinMax);
    int high = low;
    if (low < 0) {
        low = GDALRATGetColOfUsage(table, GFU_Min);
        high = GDALRATGetColOfUsage(table, GFU_Max);
    }
    const int columns = GDALRATGetColumnCount(table);
    for (int column = 0; column < columns && std::min(low, high) < 0; ++column) {
        if (lowercase(text_or_empty(GDALRATGetNameOfCol(table, column))) == "value") {
            low = high = column;
        }
    }
    double first = 0;
    double width = 1;
    GDALRATGetLinearBinning(table, &first, &width);
    std::vector<RasterClass> classes;
    for (int row = 0; row < GDALRATGetRowCount(table); ++row) {
        const Interval values =
            std::min(low, high) >= 0
                ? Interval{GDALRATGetValueAsDouble(table, row, low),
                           GDALRATGetValueAsDouble(table, row, high)}
                : Interval{first + row * width,
                           std::nextafter(first + (row + 1) * width, -infinity)};
        for (int column = 0; column < columns; ++column) {
            if (GDALRATGetTypeOfCol(table, column) == GFT_String) {
                classes.push_back(
                    {text_or_empty(GDALRATGetValueAsString(table, row, column)), values});
            }
        }
    }
    return classes;
}

/// ArcGIS keeps the table beside the raster, and older versions of GDAL do not look there.
std::vector<RasterClass> classes_beside(const Context& context, const std::string& path) {
    std::vector<RasterClass> classes;
    std::error_code ignored;
    if (!std::filesystem::exists(path + ".vat.dbf", ignored)) {
        return classes;
    }
    const Dataset table = open_dataset(context, path + ".vat.dbf", GDAL_OF_VECTOR);
    OGRLayerH layer = GDALDatasetGetLayer(table.get(), 0);
    while (const OgrFeature row{layer != nullptr ? OGR_L_GetNextFeature(layer) : nullptr}) {
        const int column = OGR_F_GetFieldIndex(row.get(), "value");
        for (int field = 0; field < OGR_F_GetFieldCount(row.get()) && column >= 0; ++field) {
            if (OGR_Fld_GetType(OGR_F_GetFieldDefnRef(row.get(), field)) == OFTString) {
                const double value = OGR_F_GetFieldAsDouble(row.get(), column);
                classes.push_back({OGR_F_GetFieldAsString(row.get(), field), {value, value}});
            }
        }
    }
    return classes;
}

} // namespace

std::vector<RasterClass> read_classes(const Context& context, const std::string& path) {
    const std::string file = is_tile_folder(path) ? find_tiles(context, path).front().path : path;
    const Dataset dataset = open_raster_dataset(context, file);
    const GdalErrors quiet(file);
    GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
    GDALRasterAttributeTableH table = GDALGetDefaultRAT(band);
    std::vector<RasterClass> classes =
        table != nullptr ? classes_in(table) : classes_beside(context, file);
    char** names = GDALGetRasterCategoryNames(band);
    for (int value = 0; value < CSLCount(names); ++value) {
        classes.push_back({names[value], {1.0 * value, 1.0 * value}});
    }
    std::erase_if(classes, [](const RasterClass& one) { return one.name.empty(); });
    return classes;
}

} // namespace corridor
