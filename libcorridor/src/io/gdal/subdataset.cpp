#include "io/gdal/subdataset.hpp"

#include "base/parse.hpp"
#include "io/gdal/dataset.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace corridor {
namespace {

struct Subdataset {
    std::string name;
    std::string connection; ///< what GDAL opens; empty for the file itself
};

/// "depth" from NETCDF:"a.nc":depth, and "2" from GTIFF_DIR:2:a.tif.
std::string name_in(const std::string& connection, const std::string& file) {
    const std::size_t prefix = connection.find(':') + 1;
    std::string name = connection.substr(prefix);
    if (const std::size_t at = name.find(file); at != std::string::npos) {
        name.erase(at, file.size());
    }
    constexpr const char* punctuation = ":\"/";
    name.erase(0, name.find_first_not_of(punctuation));
    name.erase(name.find_last_not_of(punctuation) + 1);
    return name;
}

std::vector<Subdataset> rasters_in(GDALDatasetH file) {
    const CPLStringList items = metadata_of(file, "SUBDATASETS");
    std::vector<Subdataset> rasters;
    while (const char* connection = items.FetchNameValue(
               fmt::format("SUBDATASET_{}_NAME", rasters.size() + 1).c_str())) {
        rasters.push_back({name_in(connection, GDALGetDescription(file)), connection});
    }
    if (rasters.empty() && GDALGetRasterCount(file) > 0) {
        // GDAL lists nothing in a file of one table or variable.
        const char* own = is_driver(file, "GPKG") ? GDALGetMetadataItem(file, "IDENTIFIER", nullptr)
                                                  : GDALGetMetadataItem(GDALGetRasterBand(file, 1),
                                                                        "NETCDF_VARNAME", nullptr);
        if (own != nullptr) {
            rasters.push_back({own, ""});
        }
    }
    return rasters;
}

std::string names_of(const std::vector<Subdataset>& rasters) {
    std::vector<std::string> names(rasters.size());
    std::ranges::transform(rasters, names.begin(), &Subdataset::name);
    return fmt::format("{}", fmt::join(names, ", "));
}

/// By its exact name, or else by the only one that differs in case or by a group in front.
const Subdataset* named(const std::vector<Subdataset>& rasters, std::string wanted) {
    wanted.erase(0, wanted.find_first_not_of('/'));
    std::vector<const Subdataset*> alike;
    for (const Subdataset& raster : rasters) {
        if (raster.name == wanted) {
            return &raster;
        }
        if (lowercase('/' + raster.name).ends_with(lowercase('/' + wanted))) {
            alike.push_back(&raster);
        }
    }
    return alike.size() == 1 ? alike.front() : nullptr;
}

} // namespace

bool holds_rasters(GDALDatasetH dataset) {
    return GDALGetRasterCount(dataset) > 0 || !metadata_of(dataset, "SUBDATASETS").empty();
}

Dataset find_raster(const Context& context, Dataset& file, const std::string& wanted) {
    const std::vector<Subdataset> rasters = rasters_in(file.get());
    if (const Subdataset* raster = named(rasters, wanted)) {
        return raster->connection.empty()
                   ? std::move(file)
                   : open_dataset(context, raster->connection, GDAL_OF_RASTER);
    }
    if (!is_driver(file.get(), "GPKG")) {
        return nullptr;
    }
    // A lone table is known above by its title, which need not be its name.
    const GdalErrors quiet(wanted);
    return Dataset(
        GDALOpenEx(fmt::format("GPKG:{}:{}", GDALGetDescription(file.get()), wanted).c_str(),
                   GDAL_OF_RASTER, nullptr, nullptr, nullptr));
}

Dataset open_raster_dataset(const Context& context, const std::string& path) {
    const auto [file, wanted] = split_layer_name(path);
    const std::string name = display_name(file);
    Dataset dataset = open_dataset(context, file, GDAL_OF_RASTER);
    if (wanted.empty() && GDALGetRasterCount(dataset.get()) > 0) {
        return dataset;
    }
    const std::vector<Subdataset> rasters = rasters_in(dataset.get());
    if (!holds_rasters(dataset.get())) {
        throw DataError(fmt::format("{} holds no raster. Check that it is the right file.", name));
    }
    if (wanted.empty() && rasters.size() != 1) {
        throw DataError(fmt::format("{} has several rasters: {}. Choose one as "
                                    "'{}|layername=NAME', or in a rule's layer column.",
                                    name, names_of(rasters), file));
    }
    Dataset raster = find_raster(context, dataset, wanted.empty() ? rasters[0].name : wanted);
    if (!raster || GDALGetRasterCount(raster.get()) == 0) {
        throw DataError(fmt::format("{} has no raster '{}'. {}.", name, wanted,
                                    rasters.empty() ? "It is one raster: leave the name out"
                                                    : "It has: " + names_of(rasters)));
    }
    return raster;
}

bool is_tile_folder(const std::string& path) {
    const std::string folder = split_layer_name(path).first;
    start_gdal();
    const GdalErrors quiet(folder);
    VSIStatBufL status;
    return VSIStatL(folder.c_str(), &status) == 0 && VSI_ISDIR(status.st_mode) &&
           !Dataset(GDALOpenEx(folder.c_str(), GDAL_OF_RASTER, nullptr, nullptr, nullptr));
}

} // namespace corridor
