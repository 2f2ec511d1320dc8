#include "io/output/driver.hpp"

#include "io/gdal/gdal.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

bool has(GDALDriverH driver, const char* capability) {
    return GDALGetMetadataItem(driver, capability, nullptr) != nullptr;
}

bool writes(GDALDriverH driver, DataKind kind) {
    if (kind == DataKind::vector) {
        return has(driver, GDAL_DCAP_VECTOR) && has(driver, GDAL_DCAP_CREATE);
    }
    return has(driver, GDAL_DCAP_RASTER) &&
           (has(driver, GDAL_DCAP_CREATE) || has(driver, GDAL_DCAP_CREATECOPY));
}

CPLStringList extensions_of(GDALDriverH driver) {
    return CPLStringList(CSLTokenizeString(
        text_or_empty(GDALGetMetadataItem(driver, GDAL_DMD_EXTENSIONS, nullptr)).c_str()));
}

/// Not a database, nor a dataset that only points at cells in memory.
bool stores_in_a_file(GDALDriverH driver) {
    const std::string name = GDALGetDriverShortName(driver);
    return name == "COG" || name == "ENVI" || (name != "VRT" && !extensions_of(driver).empty());
}

GDALDriverH find_driver(const Output& output, DataKind kind) {
    start_gdal();
    const std::string extension = output.extension();
    std::string name = output.request().format;
    if (name.empty() && kind == DataKind::raster && (extension.empty() || extension == "tif")) {
        name = "GTiff";
    } else if (name.empty() && kind == DataKind::vector &&
               (extension.empty() || extension == "gpkg")) {
        name = "GPKG";
    }
    if (!name.empty()) {
        GDALDriverH driver = GDALGetDriverByName(name.c_str());
        return driver != nullptr && writes(driver, kind) ? driver : nullptr;
    }
    for (int index = 0; index < GDALGetDriverCount(); ++index) {
        GDALDriverH driver = GDALGetDriver(index);
        if (writes(driver, kind) && extensions_of(driver).FindString(extension.c_str()) >= 0) {
            return driver;
        }
    }
    // Without LIBKML, the other driver's file is zipped afterwards.
    return kind == DataKind::vector && extension == "kmz" ? GDALGetDriverByName("KML") : nullptr;
}

[[noreturn]] void refuse_update(const Output& output) {
    throw UsageError(fmt::format("{}: --update changes a layer of a GeoPackage. To replace this "
                                 "file, give --overwrite.",
                                 output.name()));
}

} // namespace

bool wants_landxml(const Output& output) {
    const std::string& format = output.request().format;
    return format.empty() ? output.extension() == "xml" : EQUAL(format.c_str(), landxml_format);
}

Driver choose_driver(const Output& output, DataKind kind) {
    if (kind == DataKind::vector && wants_landxml(output) && !output.request().update) {
        return {landxml_format, "xml"};
    }
    GDALDriverH driver = find_driver(output, kind);
    const bool raster = kind == DataKind::raster;
    if (output.request().update && wants_landxml(output)) {
        refuse_update(output);
    }
    if (driver == nullptr || !stores_in_a_file(driver)) {
        const std::string& format = output.request().format;
        throw UsageError(fmt::format(
            "{}: '{}' is not a file format that {} can be written in. End the name in {}, or name "
            "a driver that `{} --formats` lists, with --of.",
            output.name(), format.empty() ? "." + output.extension() : format,
            raster ? "a raster" : "a map layer", raster ? ".tif" : ".gpkg",
            raster ? "gdalinfo" : "ogrinfo"));
    }
    const CPLStringList extensions = extensions_of(driver);
    Driver chosen{GDALGetDriverShortName(driver), extensions.empty() ? "tif" : extensions[0]};
    if (output.request().update && (raster || chosen.name != "GPKG")) {
        refuse_update(output);
    }
    return chosen;
}

std::vector<std::string> creation_options(const Output& output, const Driver& driver) {
    std::vector<std::string> options = output.request().creation_options;
    if (driver.name == "GPKG" && string_list(options).FetchNameValue("VERSION") == nullptr) {
        options.emplace_back("VERSION=1.2"); // GDAL 3.6 warns of 1.4, the default from 3.11
    }
    return options;
}

std::string write_remedy(const Driver& driver, DataKind kind) {
    const bool raster = kind == DataKind::raster;
    if (driver.name == (raster ? "GTiff" : "GPKG")) {
        return "Check that the disk has room and that the format takes these options.";
    }
    return fmt::format("If the disk has room, {} does not take such data or options: write a {}.",
                       driver.name, raster ? ".tif" : ".gpkg");
}

bool wants_raster(const Output& output) {
    return find_driver(output, DataKind::vector) == nullptr &&
           find_driver(output, DataKind::raster) != nullptr;
}

} // namespace corridor
