#include "io/raster/mosaic.hpp"

#include "base/parse.hpp"
#include "io/gdal/crs.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/subdataset.hpp"
#include "io/raster/georeferencing.hpp"
#include "io/raster/resample.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <filesystem>
#include <list>

namespace corridor {
namespace {

bool is_finer(const RasterTile& a, const RasterTile& b) {
    const auto area = [](const Affine& t) { return static_cast<float>(std::abs(t[1] * t[5])); };
    return area(a.grid.affine()) < area(b.grid.affine());
}

/// The bounds of each tile. Longitudes run on past 180 degrees if that brings the tiles together.
std::vector<Box> bounds_of(const std::vector<RasterTile>& tiles) {
    const double period = longitude_period(tiles.front().grid.crs());
    std::array<std::vector<Box>, 2> layouts;
    std::array<Box, 2> wholes;
    for (const RasterTile& tile : tiles) {
        const Box box = tile.grid.map_bounds();
        for (const std::size_t moved : {0U, 1U}) {
            const Point by{moved == 1 && box.least.x + box.greatest.x < 0 ? period : 0, 0};
            layouts.at(moved).push_back({box.least + by, box.greatest + by});
            wholes.at(moved).include(box.least + by);
            wholes.at(moved).include(box.greatest + by);
        }
    }
    const auto width = [](const Box& box) { return box.greatest.x - box.least.x; };
    return layouts.at(width(wholes[1]) < width(wholes[0]) - period / 8 ? 1 : 0);
}

/// The first and last corners of the cells that `box` covers.
Box corners_of(const Box& box, const Grid& grid) {
    constexpr double rounding = 1e-3;
    const Point first = grid.to_pixel(Point{box.least.x, box.greatest.y});
    const Point last = grid.to_pixel(Point{box.greatest.x, box.least.y});
    return {{std::floor(first.x + rounding), std::floor(first.y + rounding)},
            {std::ceil(last.x - rounding), std::ceil(last.y - rounding)}};
}

Affine starting_at(Point pixel, const Grid& grid) {
    const Point corner = grid.to_map(pixel);
    return {corner.x, grid.affine()[1], 0, corner.y, 0, grid.affine()[5]};
}

class Mosaic : public RasterSource {
  public:
    Mosaic(const Context& context, std::vector<RasterTile> tiles, const RasterRequest& request,
           TileOpener open)
        : RasterSource(mosaic_grid(context, tiles, request.path)), m_context(context),
          m_tiles(std::move(tiles)), m_open(std::move(open)),
          m_sampling(request.quantity == Quantity::height ? Sampling::bilinear
                                                          : Sampling::nearest) {
        std::stable_sort(m_tiles.begin(), m_tiles.end(), is_finer);
        for (const Box& box : bounds_of(m_tiles)) {
            const Box corners = corners_of(box, grid());
            m_windows.push_back({index_of(corners.least.x), index_of(corners.least.y),
                                 index_of(corners.greatest.x), index_of(corners.greatest.y)});
        }
        opened(0); // what is wrong with every tile is refused before the work
    }

    void read(const Window& window, Plane<double> out) const override {
        out.fill(window.width(), window.height(), infinity);
        for (std::size_t index = 0; index < m_tiles.size(); ++index) {
            const Window& whole = m_windows[index];
            const Window part = window.clipped(whole);
            if (part.empty()) {
                continue;
            }
            const std::vector<double> values =
                opened(index)->values(part.shifted(Cell{} - whole.origin()));
            for_each_cell(part, [&](Cell cell) {
                double& value = out[cell - window.origin()];
                value = value < infinity ? value : values[part.offset(cell)];
            });
        }
    }

  private:
    /// A tile on the mosaic's cells.
    RasterSourcePtr opened(std::size_t index) const {
        const std::scoped_lock lock(m_mutex);
        const auto found = std::find_if(m_recent.begin(), m_recent.end(),
                                        [&](const auto& open) { return open.first == index; });
        if (found != m_recent.end()) {
            m_recent.splice(m_recent.begin(), m_recent, found);
            return found->second;
        }
        const RasterTile& tile = m_tiles[index];
        const Window& window = m_windows[index];
        const Grid cells(window.width(), window.height(),
                         starting_at(as_point(window.origin()), grid()), tile.grid.crs(),
                         {grid().scale(window.top)});
        m_recent.emplace_front(index,
                               resample(m_open(tile), cells, m_sampling, m_context, tile.path));
        // Each thread may open a tile for itself, and a process may usually open 1,024 files.
        if (std::ssize(m_recent) > std::clamp(256 / m_context.threads(), 4, 64)) {
            m_recent.pop_back();
        }
        return m_recent.front().second;
    }

    const Context& m_context;
    std::vector<RasterTile> m_tiles;
    std::vector<Window> m_windows;
    TileOpener m_open;
    Sampling m_sampling;
    mutable std::mutex m_mutex;
    mutable std::list<std::pair<std::size_t, RasterSourcePtr>> m_recent;
};

namespace fs = std::filesystem;

/// A file in the folder, or a folder that is one raster.
struct Entry {
    std::string path;
    std::string extension;
    bool opens = false;
    bool has_layers = false; ///< and no raster
    bool is_placed = false;
    bool is_result = false; ///< of one of our tools
};

bool is_among(const std::string& word, std::initializer_list<std::string_view> words) {
    return std::find(words.begin(), words.end(), word) != words.end();
}

/// Side-cars, and what GDAL would open as a raster although it is no tile.
bool is_never_a_tile(const std::string& extension) {
    return is_among(extension, {".aux", ".csv", ".kml", ".kmz", ".msk", ".ovr", ".pdf", ".prj",
                                ".qml", ".rrd", ".xml"});
}

class Survey {
  public:
    explicit Survey(const std::string& folder) {
        add_folder(folder, 0);
        std::erase_if(m_entries, [&](const Entry& entry) { return m_parts.contains(entry.path); });
    }

    const std::vector<Entry>& entries() const { return m_entries; }

  private:
    void add_folder(const fs::path& folder, int depth) {
        constexpr int deepest = 8; // a link may lead round in a circle
        CPLStringList listing(VSIReadDir(folder.c_str()));
        std::vector<std::string> names(listing.List(), listing.List() + listing.size());
        std::sort(names.begin(), names.end());
        for (const std::string& name : names) {
            const fs::path path = folder / name;
            const std::string extension = lowercase(path.extension().string());
            if (name.starts_with('.') || name == "__MACOSX" || is_never_a_tile(extension)) {
                continue;
            }
            if (!is_tile_folder(path)) {
                add_file(path, extension);
            } else if (depth < deepest) {
                add_folder(path, depth + 1);
            }
        }
    }

    /// If it is meant as a tile, it is opened again, and the cause is told then.
    static void add_unreadable(Entry& entry) {
        try {
            open_dataset(Context(), entry.path, GDAL_OF_VECTOR);
            entry.has_layers = entry.extension != ".nc" && entry.extension != ".jp2";
        } catch (const DataError&) {
            entry.has_layers = false;
        }
        const bool is_broken_zip =
            entry.extension == ".zip" &&
            CPLStringList(VSIReadDir(("/vsizip/" + entry.path).c_str())).empty();
        entry.is_placed =
            !entry.has_layers &&
            (is_broken_zip ||
             is_among(entry.extension, {".asc", ".bil", ".dem", ".dt0", ".dt1", ".dt2", ".flt",
                                        ".gpkg", ".hgt", ".img", ".jp2", ".nc", ".tif", ".tiff"}));
    }

    void add_file(const std::string& path, const std::string& extension) {
        Entry& entry = m_entries.emplace_back(Entry{path, extension});
        if (m_parts.contains(path)) {
            return;
        }
        const GdalErrors quiet(path);
        Dataset dataset;
        try {
            const Context unheard;
            dataset = open_dataset(unheard, path, GDAL_OF_RASTER);
        } catch (const DataError&) {
            add_unreadable(entry);
            return;
        }
        Affine affine{};
        entry.opens = true;
        entry.is_placed = GDALGetRasterCount(dataset.get()) == 0 ||
                          is_driver(dataset.get(), "netCDF") ||
                          GDALGetGeoTransform(dataset.get(), affine.data()) == CE_None;
        entry.is_result = GDALGetMetadataItem(dataset.get(), version_key, nullptr) != nullptr;
        const CPLStringList files(extension == ".vrt" ? nullptr : GDALGetFileList(dataset.get()));
        for (int index = 0; index < files.size(); ++index) {
            if (path != files[index]) {
                m_parts.insert(files[index]);
            }
        }
    }

    std::vector<Entry> m_entries;
    std::set<std::string> m_parts; // headers and the like
};

/// A file of the tiles' own format counts even if it does not open: it must be refused, and not
/// leave a void.
std::vector<std::string> choose_tiles(const Context& context, const std::vector<Entry>& entries) {
    std::set<std::string> formats{".tif", ".tiff"};
    bool any_foreign = false;
    bool any_plain = false;
    for (const Entry& entry : entries) {
        if (entry.is_placed && !is_among(entry.extension, {"", ".txt", ".zip", ".gz"})) {
            formats.insert(entry.extension);
        }
        any_plain = any_plain || (entry.is_placed && entry.extension != ".vrt");
        any_foreign =
            any_foreign || (entry.is_placed && entry.extension != ".vrt" && !entry.is_result);
    }
    std::vector<std::string> paths;
    for (const Entry& entry : entries) {
        const auto leave_out = [&](const char* because) {
            context.warn(fmt::format("{} {}, and is not taken as a tile.", entry.path, because));
        };
        if (entry.has_layers || (entry.extension == ".vrt" && any_plain)) {
            continue; // a map, or an index of the others
        }
        if (entry.is_result && any_foreign) {
            leave_out("was made by Corridor");
        } else if (entry.is_placed || formats.contains(entry.extension)) {
            paths.push_back(entry.path);
        } else if (entry.opens) {
            leave_out("has no georeferencing");
        } else if (is_among(entry.extension, {".gz", ".tar", ".tgz", ".zip"})) {
            leave_out("holds no raster that can be read");
        }
    }
    return paths;
}

} // namespace

Grid mosaic_grid(const Context& context, const std::vector<RasterTile>& tiles,
                 const std::string& name) {
    for (const RasterTile& tile : tiles) {
        if (tile.grid.affine()[2] != 0 || tile.grid.affine()[4] != 0) {
            throw DataError(fmt::format(
                "{} is rotated, and cannot be a tile. Make it north-up with gdalwarp.", tile.path));
        }
    }
    const Grid& finest = std::min_element(tiles.begin(), tiles.end(), is_finer)->grid;
    const Box home = finest.map_bounds();
    const Grid lattice(1, 1,
                       {home.least.x, std::abs(finest.affine()[1]), 0, home.greatest.y, 0,
                        -std::abs(finest.affine()[5])});
    Box whole;
    for (const Box& box : bounds_of(tiles)) {
        whole.include(box.least);
        whole.include(box.greatest);
    }
    const Box corners = corners_of(whole, lattice);
    const Point size = corners.greatest - corners.least;
    check_grid_size(size.x, size.y, name, "Look for a tile that lies far from the others.");
    return georeferenced_grid(index_of(size.x), index_of(size.y),
                              starting_at(corners.least, lattice), finest.crs(), context, name);
}

RasterSourcePtr mosaic_of(const Context& context, std::vector<RasterTile> tiles,
                          const RasterRequest& request, TileOpener open) {
    return std::make_shared<Mosaic>(context, std::move(tiles), request, std::move(open));
}

std::vector<RasterTile> find_tiles(const Context& context, const std::string& path) {
    const std::string folder = split_layer_name(path).first;
    std::vector<RasterTile> tiles;
    int bands = 0;
    for (const std::string& file : choose_tiles(context, Survey(folder).entries())) {
        const std::string tile = file + path.substr(folder.size());
        Dataset dataset = open_raster_dataset(context, tile);
        const Context quiet; // what is odd about the grid is told once, of the whole
        const Grid& grid = tiles.emplace_back(RasterTile{tile, grid_of(quiet, dataset, tile)}).grid;
        const RasterTile& first = tiles.front();
        bands = tiles.size() == 1 ? GDALGetRasterCount(dataset.get()) : bands;
        if (Affine affine{}; GDALGetGeoTransform(dataset.get(), affine.data()) != CE_None) {
            throw DataError(fmt::format("{} has no georeferencing, so it has no place among the "
                                        "tiles. Give it some, or move it out of the folder.",
                                        tile));
        }
        if (!same_crs(grid.crs(), first.grid.crs())) {
            throw DataError(fmt::format("{}: its tiles differ in CRS: {} has {}, and {} has {}. "
                                        "Bring them into one with gdalwarp.",
                                        folder, first.path, crs_name(first.grid.crs()), tile,
                                        crs_name(grid.crs())));
        }
        if (GDALGetRasterCount(dataset.get()) != bands) {
            throw DataError(fmt::format("{}: its tiles differ in their number of bands: {} has {}, "
                                        "and {} has {}. Move what is no tile out of the folder.",
                                        folder, first.path, bands, tile,
                                        GDALGetRasterCount(dataset.get())));
        }
    }
    if (tiles.empty()) {
        throw DataError(fmt::format(
            "{} is a folder with no raster in it. Name a raster, or a folder of tiles.", folder));
    }
    return tiles;
}

} // namespace corridor
