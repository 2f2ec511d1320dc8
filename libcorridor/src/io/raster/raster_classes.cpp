#include "io/raster/raster_classes.hpp"

#include "base/parse.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/subdataset.hpp"
#include "io/gdal/text.hpp"
#include "io/raster/tile_folder.hpp"
#include "io/raster/virtual_raster.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>

#include <filesystem>
#include <set>

namespace corridor {
namespace {

using AttributeTable = Owner<GDALRasterAttributeTableH, GDALDestroyRasterAttributeTable>;

/// The column of the cells' values in a table that marks none: the one named so, or else the first
/// of distinct whole numbers that does not count or colour its rows. -1 if the rows are the values.
int column_of_values(GDALRasterAttributeTableH table, bool is_binned) {
    const std::set<std::string> others{"count", "histogram", "npixels",  "pixels",  "area", "red",
                                       "green", "blue",      "alpha",    "opacity", "r",    "g",
                                       "b",     "oid",       "objectid", "rowid",   "fid"};
    const std::set<std::string> usual{"value",       "values",     "gridcode", "grid_code",
                                      "pixel_value", "pixelvalue", "dn"};
    int found = -1;
    for (int column = 0; column < GDALRATGetColumnCount(table); ++column) {
        const std::string name = lowercase(text_or_empty(GDALRATGetNameOfCol(table, column)));
        if (usual.contains(name)) {
            return column;
        }
        std::set<double> values;
        for (int row = 0; row < GDALRATGetRowCount(table); ++row) {
            const auto value =
                to_number(text_or_empty(GDALRATGetValueAsString(table, row, column)));
            values.insert(value && *value == std::round(*value) ? *value : infinity);
        }
        const GDALRATFieldUsage usage = GDALRATGetUsageOfCol(table, column);
        if (found < 0 && !is_binned && usage == GFU_Generic && !others.contains(name) &&
            !values.contains(infinity) && std::ssize(values) == GDALRATGetRowCount(table)) {
            found = column;
        }
    }
    return found;
}

std::vector<RasterClass> classes_in(GDALRasterAttributeTableH table) {
    double first = 0;
    double width = 1;
    const bool is_binned = GDALRATGetLinearBinning(table, &first, &width) != 0;
    int low = GDALRATGetColOfUsage(table, GFU_MinMax);
    int high = low;
    if (low < 0) {
        low = GDALRATGetColOfUsage(table, GFU_Min);
        high = GDALRATGetColOfUsage(table, GFU_Max);
    }
    if (std::min(low, high) < 0) {
        low = high = column_of_values(table, is_binned);
    }
    std::vector<RasterClass> classes;
    std::set<double> ends;
    for (int row = 0; row < GDALRATGetRowCount(table); ++row) {
        const Interval values = low >= 0 ? Interval{GDALRATGetValueAsDouble(table, row, low),
                                                    GDALRATGetValueAsDouble(table, row, high)}
                                         : Interval{first + row * width, first + (row + 1) * width};
        const bool is_range = values.low < values.high;
        for (int column = 0; column < GDALRATGetColumnCount(table); ++column) {
            if (GDALRATGetTypeOfCol(table, column) == GFT_String) {
                classes.push_back({text_or_empty(GDALRATGetValueAsString(table, row, column)),
                                   values, is_range && ends.contains(values.low),
                                   low < 0 || (is_range && ends.contains(values.high))});
            }
        }
        if (low >= 0) {
            ends.insert({values.low, values.high});
        }
    }
    return classes;
}

/// ArcGIS keeps the table beside the raster, and older versions of GDAL do not look there.
AttributeTable table_beside(const Context& context, const std::string& path) {
    AttributeTable table(GDALCreateRasterAttributeTable());
    if (VSIStatBufL status; VSIStatL((path + ".vat.dbf").c_str(), &status) != 0) {
        return table;
    }
    const Dataset file = open_dataset(context, path + ".vat.dbf", GDAL_OF_VECTOR);
    OGRLayerH layer = GDALDatasetGetLayer(file.get(), 0);
    for (int row = 0;
         const OgrFeature stored{layer != nullptr ? OGR_L_GetNextFeature(layer) : nullptr}; ++row) {
        for (int field = 0; field < OGR_F_GetFieldCount(stored.get()); ++field) {
            if (OGRFieldDefnH column = OGR_F_GetFieldDefnRef(stored.get(), field); row == 0) {
                GDALRATCreateColumn(table.get(), OGR_Fld_GetNameRef(column),
                                    OGR_Fld_GetType(column) == OFTString ? GFT_String : GFT_Real,
                                    GFU_Generic);
            }
            GDALRATSetValueAsString(table.get(), row, field,
                                    OGR_F_GetFieldAsString(stored.get(), field));
        }
    }
    return table;
}

std::vector<RasterClass> classes_of(const Context& context, GDALDatasetH dataset) {
    const GdalErrors quiet(GDALGetDescription(dataset));
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    GDALRasterAttributeTableH table = GDALGetDefaultRAT(band);
    std::vector<RasterClass> classes = classes_in(
        table != nullptr ? table : table_beside(context, GDALGetDescription(dataset)).get());
    char** names = GDALGetRasterCategoryNames(band);
    for (int value = 0; value < CSLCount(names); ++value) {
        classes.push_back({names[value], {1.0 * value, 1.0 * value}});
    }
    std::erase_if(classes, [](const RasterClass& one) { return one.name.empty(); });
    return classes;
}

} // namespace

std::vector<RasterClass> read_classes(const Context& context, const std::string& path) {
    std::vector<std::string> files;
    if (is_tile_folder(path)) {
        for (const RasterTile& tile : find_tiles(context, path)) {
            files.push_back(tile.path);
        }
    } else {
        const Dataset dataset = open_raster_dataset(context, path);
        files = rescales(dataset.get()) ? files : tiles_behind(dataset.get());
        files.insert(files.begin(), path);
    }
    std::vector<RasterClass> all;
    std::map<std::pair<double, double>, std::pair<std::set<std::string>, std::string>>
        known; // names, and the first file
    for (const std::string& file : files) {
        std::map<std::pair<double, double>, std::set<std::string>> own;
        for (const RasterClass& one :
             classes_of(context, open_raster_dataset(context, file).get())) {
            own[{one.values.low, one.values.high}].insert(folded(one.name));
            if (const auto earlier = known.find({one.values.low, one.values.high});
                earlier == known.end() || !earlier->second.first.contains(folded(one.name))) {
                all.push_back(one);
            }
        }
        for (const auto& [values, names] : own) {
            auto& [earlier, first] = known.try_emplace(values, names, file).first->second;
            if (std::ranges::find_first_of(names, earlier) == names.end()) {
                throw DataError(fmt::format("{}: the value {} is '{}' in {} and '{}' in {}. Give "
                                            "the tiles one set of codes, or a rule each.",
                                            display_name(path), values.first, *earlier.begin(),
                                            first, *names.begin(), file));
            }
            earlier.insert(names.begin(), names.end());
        }
    }
    return all;
}

} // namespace corridor
