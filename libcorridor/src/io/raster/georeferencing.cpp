#include "io/raster/georeferencing.hpp"

#include "base/parse.hpp"
#include "base/units.hpp"
#include "io/gdal/crs.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

using Array = Owner<GDALMDArrayH, GDALMDArrayRelease>;

enum class Axis { other, longitude, latitude, kilometres };

std::string attribute_of(GDALMDArrayH array, const char* name) {
    const Owner<GDALAttributeH, GDALAttributeRelease> attribute(
        GDALMDArrayGetAttribute(array, name));
    return attribute ? lowercase(text_or_empty(GDALAttributeReadAsString(attribute.get()))) : "";
}

/// By the CF conventions, or else by the coordinate's name.
Axis axis_of(GDALDimensionH dimension) {
    const Array values(GDALDimensionGetIndexingVariable(dimension));
    if (!values) {
        return Axis::other;
    }
    const std::string unit = lowercase(text_or_empty(GDALMDArrayGetUnit(values.get())));
    const std::string standard = attribute_of(values.get(), "standard_name");
    if (metres_in(unit) == 1000) {
        return Axis::kilometres;
    }
    if ((!unit.empty() && !unit.starts_with("deg")) || standard.starts_with("grid_")) {
        return Axis::other; // projected, or round a rotated pole
    }
    const auto is = [&](const std::string& word, const std::string& direction) {
        const std::string name = lowercase(GDALMDArrayGetName(values.get()));
        const std::size_t last = std::min(unit.find_first_not_of("s_ ", 6), unit.size());
        const std::string towards = unit == "degreee" ? "e" : unit.substr(last);
        return towards == direction || towards == direction.substr(0, 1) || standard == word ||
               attribute_of(values.get(), "long_name") == word || name == word ||
               name == word.substr(0, 3);
    };
    if (is("longitude", "east")) {
        return Axis::longitude;
    }
    return is("latitude", "north") ? Axis::latitude : Axis::other;
}

/// What a netCDF variable's columns and rows run along. GDAL gives it a CRS only if it also has a
/// grid mapping, which the CF conventions do not ask of longitude and latitude.
std::pair<Axis, Axis> netcdf_axes(GDALDatasetH dataset) {
    std::pair axes{Axis::other, Axis::other};
    const char* variable =
        GDALGetMetadataItem(GDALGetRasterBand(dataset, 1), "NETCDF_VARNAME", nullptr);
    if (variable == nullptr || !is_driver(dataset, "netCDF")) {
        return axes;
    }
    const GdalErrors quiet(variable);
    const CPLStringList files(GDALGetFileList(dataset));
    const Dataset file(
        files.empty() ? nullptr
                      : GDALOpenEx(files[0], GDAL_OF_MULTIDIM_RASTER, nullptr, nullptr, nullptr));
    const Owner<GDALGroupH, GDALGroupRelease> root(file ? GDALDatasetGetRootGroup(file.get())
                                                        : nullptr);
    const Array array(root ? GDALGroupResolveMDArray(root.get(), variable, "/", nullptr) : nullptr);
    if (!array) {
        return axes;
    }
    std::size_t count = 0;
    const auto release = [&count](GDALDimensionH* all) { GDALReleaseDimensions(all, count); };
    const std::unique_ptr<GDALDimensionH, decltype(release)> dimensions(
        GDALMDArrayGetDimensions(array.get(), &count), release);
    if (count >= 2) {
        axes = {axis_of(dimensions.get()[count - 1]), axis_of(dimensions.get()[count - 2])};
    }
    return axes;
}

bool has_geotransform(GDALDatasetH dataset) {
    Affine ignored{};
    return GDALGetGeoTransform(dataset, ignored.data()) == CE_None;
}

/// Opens a netCDF variable anew, with an open option or none.
void reopen(Dataset& dataset, const char* option, const std::string& name) {
    const std::array<const char*, 2> options{option, nullptr};
    const GdalErrors quiet(name);
    Dataset again(GDALOpenEx(GDALGetDescription(dataset.get()), GDAL_OF_RASTER, nullptr,
                             options.data(), nullptr));
    if (again && has_geotransform(again.get())) {
        dataset = std::move(again);
    }
}

/// What the x of a netCDF variable without a CRS is, as far as both its axes agree.
Axis declared_axis(Dataset& dataset, const std::string& name) {
    const auto [across, down] = netcdf_axes(dataset.get());
    if (across == Axis::latitude && down == Axis::longitude) {
        throw DataError(fmt::format("{} has a row for each longitude, which GDAL reads as a map on "
                                    "its side. Reorder it, as with ncpdq -a lat,lon.",
                                    name));
    }
    if (across == Axis::longitude && down == Axis::latitude) {
        if (!has_geotransform(dataset.get())) { // GDAL knows only some of the ways to declare them
            reopen(dataset, "IGNORE_XY_AXIS_NAME_CHECKS=YES", name);
        }
        return across;
    }
    if (is_driver(dataset.get(), "netCDF")) {
        // GDAL takes any x from 180 to 360 for a longitude, and moves it by a turn.
        const CPLConfigOptionSetter unshifted("GDAL_NETCDF_CENTERLONG_180", "NO", false);
        reopen(dataset, nullptr, name);
    }
    return across == Axis::kilometres && down == across ? across : Axis::other;
}

std::string why_unplaced(GDALDatasetH dataset, bool in_degrees) {
    constexpr const char* outcome = "so coordinates are columns and rows, and a cell is 1 wide.";
    if (GDALGetGCPCount(dataset) > 0) {
        return fmt::format("is placed only by control points, {} Make it a grid with gdalwarp.",
                           outcome);
    }
    if (in_degrees || !metadata_of(dataset, "GEOLOCATION").empty()) {
        return fmt::format("is not evenly spaced, {} Make it so with gdalwarp -geoloc.", outcome);
    }
    return fmt::format("has no georeferencing, {}", outcome);
}

} // namespace

Grid grid_of(const Context& context, Dataset& dataset, const std::string& name) {
    const int columns = GDALGetRasterXSize(dataset.get());
    const int rows = GDALGetRasterYSize(dataset.get());
    check_grid_size(columns, rows, name, "Clip or coarsen it with gdal_translate.");
    const GdalErrors errors(name, &context);
    std::string crs = wkt_of(GDALGetSpatialRef(dataset.get()));
    const Axis axis = crs.empty() ? declared_axis(dataset, name) : Axis::other;
    const bool in_degrees = axis == Axis::longitude;
    Affine affine{};
    if (GDALGetGeoTransform(dataset.get(), affine.data()) != CE_None) {
        context.warn(fmt::format("{} {}", name, why_unplaced(dataset.get(), in_degrees)));
        return {columns, rows, {0, 1, 0, 0, 0, 1}};
    }
    if (in_degrees && fits_the_globe({columns, rows, affine})) {
        crs = parse_crs("EPSG:4326");
    }
    if (axis == Axis::kilometres) {
        crs = parse_crs(R"(LOCAL_CS["a grid in kilometres",UNIT["kilometre",1000]])");
    }
    return georeferenced_grid(columns, rows, affine, crs, context, name);
}

} // namespace corridor
