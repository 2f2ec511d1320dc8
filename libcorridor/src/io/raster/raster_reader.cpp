#include "io/raster/raster_reader.hpp"

#include "base/parse.hpp"
#include "io/gdal/crs.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/gdal.hpp"
#include "io/gdal/subdataset.hpp"
#include "io/raster/georeferencing.hpp"
#include "io/raster/height_unit.hpp"
#include "io/raster/mosaic.hpp"
#include "io/raster/raster_decoding.hpp"
#include "io/raster/raster_handles.hpp"
#include "io/raster/text_grid.hpp"
#include "io/raster/tile_folder.hpp"
#include "io/raster/virtual_raster.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <bit>

namespace corridor {
namespace {

constexpr double highest_summit = 8850;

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

/// Warns if one of these heights in metres is probably an undeclared void, or is in feet.
template <typename Value>
void warn_of_odd_heights(std::span<const Value> heights, const Decoding& decoding,
                         const Context& context, const std::string& name) {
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

bool is_alpha(GDALDatasetH dataset, int band) {
    return GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset, band)) == GCI_AlphaBand;
}

int choose_band(GDALDatasetH dataset, int wanted, const std::string& name) {
    const int count = GDALGetRasterCount(dataset);
    if (wanted > count) {
        throw DataError(
            fmt::format("{} has no band {}. Choose one from 1 to {}.", name, wanted, count));
    }
    if (wanted == 0 && count > (is_alpha(dataset, count) ? 2 : 1)) {
        throw DataError(fmt::format("{} has {} bands. Choose one: with --band for a cost raster, "
                                    "or else with gdal_translate -b.",
                                    name, count));
    }
    return std::max(wanted, 1);
}

void refuse_misread_source(GDALDatasetH source, const std::string& path) {
    if (const auto word = misread_word(source, path)) {
        throw DataError(
            fmt::format("{}: '{}' would be misread through a VRT. Replace it by a "
                        "number that is named as NODATA_value, or give this file alone.",
                        path, *word));
    }
}

class RasterFile : public RasterSource {
  public:
    RasterFile(const Context& context, const RasterRequest& request, Grid cells, Dataset dataset)
        : RasterSource(std::move(cells)), m_context(context), m_name(display_name(request.path)),
          m_band(choose_band(dataset.get(), request.band, m_name)), m_quantity(request.quantity) {
        const GdalErrors errors(m_name, &context);
        for_each_source(dataset.get(), refuse_misread_source);
        if (misread_word(dataset.get(), m_name)) {
            dataset = m_copy.emplace(dataset.get(), m_name).open();
        }
        const double unit = m_quantity == Quantity::height
                                ? metres_per_height_unit(dataset.get(), m_band,
                                                         request.metres_per_unit, context, m_name)
                                : 1;
        mark_inner_gaps(dataset, m_band, context, m_name);
        GDALRasterBandH band = GDALGetRasterBand(dataset.get(), m_band);
        m_type = GDALGetRasterDataType(band);
        if (GDALDataTypeIsComplex(m_type) != 0) {
            throw DataError(fmt::format(
                "{} holds complex numbers. Convert it with gdal_translate -ot Float32.", m_name));
        }
        m_decoding = decoding_of(band, request.nodata, unit);

        const int flags = GDALGetMaskFlags(band);
        m_masked = (flags & (GMF_ALL_VALID | GMF_ALPHA)) == 0 && flags != GMF_NODATA;
        const int last = GDALGetRasterCount(dataset.get());
        m_alpha = last != m_band && is_alpha(dataset.get(), last) ? last : 0;

        GDALGetBlockSize(band, &m_stored_block.x, &m_stored_block.y);
        m_reads_blocks = last == 1 && is_driver(dataset.get(), "GTiff");
        m_handles.emplace(std::move(dataset), m_band, m_name);
    }

    void read(const Window& window, Plane<double> out) const override {
        read_as(window, out, GDT_Float64);
    }

    bool holds_floats() const override { return m_decoding.fits_float; }

    void read_floats(const Window& window, Plane<float> out) const override {
        if (holds_floats()) {
            read_as(window, out, GDT_Float32);
        } else {
            RasterSource::read_floats(window, out);
        }
    }

    Cell block_size() const override {
        const auto fitted = [](int side, unsigned least) {
            return static_cast<int>(
                std::clamp(std::bit_ceil(static_cast<unsigned>(side)), least, 1024U));
        };
        if (m_stored_block.x >= grid().columns()) {
            return {grid().columns(), fitted(m_stored_block.y, 32)};
        }
        return {fitted(m_stored_block.x, 128), fitted(m_stored_block.y, 128)};
    }

  private:
    template <typename Value>
    void read_as(const Window& window, Plane<Value> out, GDALDataType type) const {
        m_handles->lend(window, [&](GDALDatasetH dataset) {
            const GdalErrors errors(m_name, &m_context);
            GDALRasterBandH band = GDALGetRasterBand(dataset, m_band);
            bool sound = covers_whole_blocks(window) ? read_blocks(band, window, out, type)
                                                     : read_cached(band, window, out, type);
            if (m_masked) {
                sound = sound && apply_mask(GDALGetMaskBand(band), window, out);
            }
            if (m_alpha != 0) {
                sound = sound && apply_mask(GDALGetRasterBand(dataset, m_alpha), window, out);
            }
            errors.check(sound, "cannot be read",
                         "It may be cut short or damaged: copy it, or make it, again.");
        });
        if (decode(m_decoding, out, window.width(), window.height()) &&
            m_quantity == Quantity::cost) {
            refuse_negative(window, out);
        }
        for (int y = 0; y < window.height() && m_quantity == Quantity::height; ++y) {
            warn_of_odd_heights<Value>({out.row(y), out.row(y) + window.width()}, m_decoding,
                                       m_context, m_name);
        }
    }

    bool covers_whole_blocks(const Window& window) const {
        const Cell block = m_stored_block;
        return m_reads_blocks && window.left % block.x == 0 && window.top % block.y == 0 &&
               (window.right % block.x == 0 || window.right == grid().columns()) &&
               (window.bottom % block.y == 0 || window.bottom == grid().rows());
    }

    /// Bypasses GDAL's block cache, which would copy everything once more.
    template <typename Value>
    bool read_blocks(GDALRasterBandH band, const Window& window, Plane<Value> out,
                     GDALDataType type) const {
        const Cell size = m_stored_block;
        const int bytes = GDALGetDataTypeSizeBytes(m_type);
        std::vector<std::byte> stored;
        for (const Window& part : split_window(window, size)) {
            const Plane<Value> to = out.from(part.origin() - window.origin());
            const bool in_place = type == m_type && Cell{part.width(), part.height()} == size &&
                                  (to.stride == size.x || size.y == 1);
            if (!in_place) {
                stored.resize(Window{0, 0, size.x, size.y}.size() * static_cast<unsigned>(bytes));
            }
            if (GDALReadBlock(band, part.left / size.x, part.top / size.y,
                              in_place ? static_cast<void*>(to.data) : stored.data()) != CE_None) {
                return false;
            }
            const Plane<std::byte> from{stored.data(), std::ptrdiff_t{size.x} * bytes};
            for (int y = 0; y < part.height() && !in_place; ++y) {
                GDALCopyWords(from.row(y), m_type, bytes, to.row(y), type, sizeof(Value),
                              part.width());
            }
        }
        return true;
    }

    template <typename Value>
    static bool read_cached(GDALRasterBandH band, const Window& window, Plane<Value> out,
                            GDALDataType type) {
        return GDALRasterIOEx(band, GF_Read, window.left, window.top, window.width(),
                              window.height(), out.data, window.width(), window.height(), type,
                              sizeof(Value), out.stride * GSpacing{sizeof(Value)},
                              nullptr) == CE_None;
    }

    template <typename Value>
    static bool apply_mask(GDALRasterBandH mask, const Window& window, Plane<Value> out) {
        std::vector<float> opacity(window.size());
        const Plane<float> in{opacity.data(), window.width()};
        if (!read_cached(mask, window, in, GDT_Float32)) {
            return false;
        }
        for (int y = 0; y < window.height(); ++y) {
            for (int x = 0; x < window.width(); ++x) {
                if (in[{x, y}] == 0) {
                    out[{x, y}] = std::numeric_limits<Value>::quiet_NaN();
                }
            }
        }
        return true;
    }

    template <typename Value> void refuse_negative(const Window& window, Plane<Value> out) const {
        for_each_cell(window, [&](Cell cell) {
            if (const Value value = out[cell - window.origin()]; value < 0) {
                throw DataError(
                    fmt::format("{}: the cell at {} has the negative cost {}. If that value means "
                                "impassable, give --nodata {}; otherwise correct the raster.",
                                m_name, grid().describe(cell), value, value));
            }
        });
    }

    const Context& m_context;
    std::string m_name;
    int m_band;
    Quantity m_quantity;
    GDALDataType m_type = GDT_Unknown;
    Decoding m_decoding;
    bool m_masked = false;
    int m_alpha = 0;
    Cell m_stored_block;
    bool m_reads_blocks = false;
    std::optional<TextGridCopy> m_copy;
    std::optional<RasterHandles> m_handles;
};

} // namespace

RasterSourcePtr open_raster(const Context& context, const RasterRequest& request) {
    if (is_tile_folder(request.path)) {
        const auto open_tile = [&context, request](const RasterTile& tile) {
            RasterRequest own = request;
            own.path = tile.path;
            const Context quiet; // finding the tiles has told of their grids
            Dataset dataset = open_raster_dataset(quiet, tile.path);
            Grid grid = grid_of(quiet, dataset, tile.path);
            return std::make_shared<RasterFile>(context, own, std::move(grid), std::move(dataset));
        };
        return mosaic_of(context, find_tiles(context, request.path), request, open_tile);
    }
    Dataset dataset = open_raster_dataset(context, request.path);
    Grid grid = grid_of(context, dataset, display_name(request.path));
    if (request.metadata != nullptr) {
        *request.metadata = own_metadata(dataset.get());
    }
    return std::make_shared<RasterFile>(context, request, std::move(grid), std::move(dataset));
}

Grid read_grid(const Context& context, const std::string& path) {
    if (is_tile_folder(path)) {
        return mosaic_grid(context, find_tiles(context, path), path);
    }
    Dataset dataset = open_raster_dataset(context, path);
    return grid_of(context, dataset, display_name(path));
}

} // namespace corridor
