#include "io/raster/raster_writer.hpp"

#include "io/gdal/crs.hpp"
#include "io/gdal/gdal.hpp"
#include "io/output/checked_write.hpp"
#include "io/output/driver.hpp"
#include "io/raster/raster_reader.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <condition_variable>
#include <utility>

namespace corridor {
namespace {

constexpr double nodata = -1;

GDALDataType gdal_type(CellType type) {
    switch (type) {
    case CellType::mask:
        return GDT_Byte;
    case CellType::int32:
        return GDT_Int32;
    case CellType::int64:
        return GDT_Int64;
    case CellType::float32:
        return GDT_Float32;
    default:
        return GDT_Float64;
    }
}

CPLStringList tiff_options(const std::vector<std::string>& chosen, int threads) {
    CPLStringList options = string_list(chosen);
    const auto suggest = [&](const char* key, const char* value) {
        if (options.FetchNameValue(key) == nullptr) {
            options.SetNameValue(key, value);
        }
    };
    suggest("TILED", "YES");
    suggest("BIGTIFF", "IF_SAFER");
    // Threads that compress are unsafe in GDAL 3.6 only for a file that is also being read.
    suggest("NUM_THREADS", std::to_string(threads).c_str());
    if (options.FetchNameValue("COMPRESS") == nullptr) {
        // ZSTD is faster and a predictor saves space, but not every GIS reads them.
        suggest("COMPRESS", "DEFLATE");
        suggest("ZLEVEL", "1");
    }
    return options;
}

/// One block as the band stores it.
std::vector<std::byte> encode(const Output& output, const RasterSource& raster,
                              const Window& window, Cell block, CellType type,
                              std::span<const std::int64_t> ids) {
    std::vector<double> values(Window{0, 0, block.x, block.y}.size());
    raster.read(window, {values.data(), block.x});
    const double missing = type == CellType::mask ? 0 : nodata;
    for (double& value : values) {
        value = value < infinity ? value : missing;
    }
    if (const double largest = type == CellType::float32 ? std::ranges::max(values) : 0;
        largest > std::numeric_limits<float>::max()) {
        throw DataError(fmt::format("{}: the value {:g} is too large for Float32. Scale the costs "
                                    "down.",
                                    output.name(), largest));
    }
    const int bytes = GDALGetDataTypeSizeBytes(gdal_type(type));
    std::vector<std::byte> stored(values.size() * static_cast<std::size_t>(bytes));
    if (!ids.empty()) {
        // A double does not hold every id.
        std::vector<std::int64_t> whole(values.size());
        std::transform(values.begin(), values.end(), whole.begin(), [ids](double index) {
            return index < 0 ? -1 : ids[static_cast<std::size_t>(index)];
        });
        GDALCopyWords64(whole.data(), GDT_Int64, sizeof(std::int64_t), stored.data(),
                        gdal_type(type), bytes, static_cast<GPtrDiff_t>(whole.size()));
        return stored;
    }
    GDALCopyWords64(values.data(), GDT_Float64, sizeof(double), stored.data(), gdal_type(type),
                    bytes, static_cast<GPtrDiff_t>(values.size()));
    return stored;
}

/// Blocks are computed in any order but written in order, so the file's bytes repeat.
void write_blocks(const Output& output, const RasterSource& raster, CellType type,
                  std::span<const std::int64_t> ids, GDALRasterBandH band,
                  const std::string& remedy) {
    Cell block;
    GDALGetBlockSize(band, &block.x, &block.y);
    const std::vector<Window> windows = split_window(raster.grid().window(), block);
    std::mutex mutex;
    std::condition_variable room;
    std::map<std::size_t, std::vector<std::byte>> ready;
    std::size_t written = 0;
    bool writing = false;
    bool failed = false;
    const std::size_t backlog = 16 * static_cast<std::size_t>(output.context().threads());
    const auto produce = [&](std::size_t index) {
        std::vector<std::byte> stored = encode(output, raster, windows[index], block, type, ids);
        std::unique_lock lock(mutex);
        ready.emplace(index, std::move(stored));
        room.wait(lock, [&] { return failed || index < written + backlog; });
        if (std::exchange(writing, true)) {
            return;
        }
        while (auto next = ready.extract(written)) {
            const Window& window = windows[written];
            lock.unlock();
            const GdalErrors errors(output.name());
            errors.check(GDALWriteBlock(band, window.left / block.x, window.top / block.y,
                                        next.mapped().data()) == CE_None,
                         "cannot be written", remedy);
            lock.lock();
            ++written;
            room.notify_all();
        }
        writing = false;
    };
    parallel_for(windows.size(), output.context(), "writing " + output.name(),
                 [&](std::size_t index) {
                     try {
                         produce(index);
                     } catch (...) {
                         const std::scoped_lock lock(mutex);
                         failed = true;
                         room.notify_all();
                         throw;
                     }
                 });
}

/// Some formats round the values, resample the grid or have no nodata, and say nothing.
bool holds_the_same_cells(const std::string& copy, const std::string& original) {
    const Context quiet;
    const RasterSourcePtr wanted = open_raster(quiet, {original});
    const auto agree = [](double a, double b) {
        return a == b || std::abs(a - b) <= 1e-6 * std::min(a, b);
    };
    try {
        const RasterSourcePtr kept = open_raster(quiet, {copy});
        const std::vector<Window> blocks =
            split_window(wanted->grid().window(), kept->block_size());
        const Grid& grid = kept->grid();
        return grid.has_cells_of(wanted->grid()) &&
               (grid.crs().empty() || wanted->grid().crs().empty() ||
                gives_same_places(grid.crs(), wanted->grid().crs(), grid)) &&
               std::all_of(blocks.begin(), blocks.end(), [&](const Window& block) {
                   const std::vector<double> values = kept->values(block);
                   return std::equal(values.begin(), values.end(), wanted->values(block).begin(),
                                     agree);
               });
    } catch (const DataError&) {
        return false;
    }
}

void write_band(Output& output, const RasterSource& raster, CellType type,
                std::span<const std::int64_t> ids, const std::function<Metadata()>& metadata) {
    const Driver driver = choose_driver(output, DataKind::raster);
    const std::string path = output.stage(driver.extension);
    // Other formats are copied from a GeoTIFF, since many cannot be written block by block.
    const bool direct = driver.name == "GTiff";
    const std::string tiff = direct ? path : path + ".source.tif";
    const Grid& grid = raster.grid();
    const std::string remedy = write_remedy({"GTiff", "tif"}, DataKind::raster);

    const GdalErrors errors(output.name(), &output.context());
    Dataset dataset(GDALCreate(
        GDALGetDriverByName("GTiff"), tiff.c_str(), grid.columns(), grid.rows(), 1, gdal_type(type),
        tiff_options(direct ? output.request().creation_options : std::vector<std::string>{},
                     output.context().threads())
            .List()));
    errors.check(dataset != nullptr, "cannot be created", remedy);
    Affine affine = grid.affine();
    GDALSetGeoTransform(dataset.get(), affine.data());
    if (const SpatialReference crs = spatial_reference(grid.crs())) {
        GDALSetSpatialRef(dataset.get(), crs.get());
    }
    GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
    if (type == CellType::int64) {
        GDALSetRasterNoDataValueAsInt64(band, -1);
    } else if (type != CellType::mask) {
        GDALSetRasterNoDataValue(band, nodata);
    }
    write_blocks(output, raster, type, ids, band, remedy);

    Metadata items = output.provenance();
    if (metadata) {
        items.merge(metadata());
    }
    for (const auto& [key, value] : items) {
        GDALSetMetadataItem(dataset.get(), key.c_str(), value.c_str(), nullptr);
    }
    dataset.reset();
    errors.check(true, "cannot be written", remedy);

    if (!direct) {
        dataset.reset(GDALOpen(tiff.c_str(), GA_ReadOnly));
        const bool copied =
            dataset && Dataset(GDALCreateCopy(GDALGetDriverByName(driver.name.c_str()),
                                              path.c_str(), dataset.get(), TRUE,
                                              string_list(creation_options(output, driver)).List(),
                                              nullptr, nullptr));
        dataset.reset();
        check_room_beside(path, output.name());
        errors.check(copied, "cannot be written", write_remedy(driver, DataKind::raster));
        if (!holds_the_same_cells(path, tiff)) {
            output.context().warn(
                fmt::format("{}: {} does not keep the cells as they are. Write a .tif "
                            "for any further work.",
                            output.name(), driver.name));
        }
        GDALDeleteDataset(GDALGetDriverByName("GTiff"), tiff.c_str());
    }
}

} // namespace

void write_raster(Output& output, const RasterSource& raster, CellType type,
                  const std::function<Metadata()>& metadata) {
    write_band(output, raster, type, {}, metadata);
}

void write_ids(Output& output, const RasterSource& indices, std::span<const std::int64_t> ids) {
    const bool small = std::ranges::all_of(ids, std::in_range<std::int32_t, std::int64_t>);
    write_band(output, indices, small ? CellType::int32 : CellType::int64, ids, {});
}

} // namespace corridor
