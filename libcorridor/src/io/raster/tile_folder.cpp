#include "io/raster/tile_folder.hpp"

#include "base/parse.hpp"
#include "io/gdal/checksum.hpp"
#include "io/gdal/crs.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/subdataset.hpp"
#include "io/gdal/text.hpp"
#include "io/raster/georeferencing.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <filesystem>

namespace corridor {
namespace {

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
        check_checksums(entry.path, entry.path);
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

/// The masks, errors and counts that come with the Copernicus, ASTER, ALOS, NASA and polar DEMs.
bool is_named_as_ancillary(const std::string& path) {
    const std::string stem = lowercase(fs::path(split_layer_name(path).first).stem().string());
    return is_among(stem.substr(stem.find_last_of("_-") + 1),
                    {"edm", "flm", "hem", "wbm", "ql", "num", "msk", "mask", "stk", "swb", "count",
                     "mad", "matchtag", "bitmask", "datamask", "browse", "hillshade"});
}

/// Tiles lie side by side, or are finer insets. Of two rasters of the same ground, one is probably
/// something else. `are_bytes` tells that of each tile.
void leave_out_doubles(std::vector<RasterTile>& tiles, const std::vector<bool>& are_bytes,
                       const Context& context) {
    std::vector<std::pair<Box, std::size_t>> from_west;
    for (const RasterTile& tile : tiles) {
        from_west.emplace_back(tile.grid.map_bounds(), from_west.size());
    }
    std::ranges::stable_sort(from_west, {}, [](const auto& one) { return one.first.least.x; });
    const auto is_ancillary = [&](std::size_t one, std::size_t other) {
        return !is_named_as_ancillary(tiles[other].path) && is_named_as_ancillary(tiles[one].path);
    };
    std::set<std::string> left_out;
    std::vector<std::string> doubts;
    for (auto first = from_west.begin(); first != from_west.end(); ++first) {
        const auto& [box, a] = *first;
        for (auto second = first + 1;
             second != from_west.end() && second->first.least.x < box.greatest.x; ++second) {
            const auto& [other, b] = *second;
            const double slack = 2 * std::max(std::abs(tiles[a].grid.affine()[1]),
                                              std::abs(tiles[b].grid.affine()[1]));
            const auto holds_middle = [](const Box& whole, const Box& part) {
                const Point middle = (part.least + part.greatest) * 0.5;
                return whole.meets({middle, middle});
            };
            if (!holds_middle(box, other) && !holds_middle(other, box)) {
                continue;
            }
            if (is_ancillary(a, b) || is_ancillary(b, a)) {
                left_out.insert(tiles[is_ancillary(a, b) ? a : b].path);
            } else if (are_bytes[a] != are_bytes[b] ||
                       std::max(norm(box.least - other.least),
                                norm(box.greatest - other.greatest)) < slack) {
                doubts.insert(doubts.end(), {tiles[a].path, tiles[b].path});
            }
        }
    }
    if (!left_out.empty()) {
        context.warn(
            fmt::format("by {} name, the {} a mask or the like over another tile, and {} left out.",
                        left_out.size() > 1 ? "their" : "its",
                        listed("file", std::vector(left_out.begin(), left_out.end()), 3) +
                            (left_out.size() > 1 ? " are each" : " is"),
                        left_out.size() > 1 ? "are" : "is"));
    }
    for (std::size_t at = 0; at < doubts.size(); at += 2) {
        if (!left_out.contains(doubts[at]) && !left_out.contains(doubts[at + 1])) {
            context.warn(fmt::format(
                "{} and {} cover the same ground, so one hides the other wherever it has a value. "
                "If one is a mask or a preview, move it out of the folder.",
                doubts[at], doubts[at + 1]));
            break;
        }
    }
    std::erase_if(tiles, [&](const RasterTile& tile) { return left_out.contains(tile.path); });
}

} // namespace

std::vector<RasterTile> find_tiles(const Context& context, const std::string& path) {
    const std::string folder = split_layer_name(path).first;
    std::vector<RasterTile> tiles;
    std::vector<bool> are_bytes;
    std::map<std::string, int> bands;
    for (const std::string& file : choose_tiles(context, Survey(folder).entries())) {
        const std::string tile = file + path.substr(folder.size());
        Dataset dataset = open_raster_dataset(context, tile);
        const Context quiet; // what is odd about the grid is told once, of the whole
        const Grid& grid = tiles.emplace_back(RasterTile{tile, grid_of(quiet, dataset, tile)}).grid;
        const RasterTile& first = tiles.front();
        bands[tile] = GDALGetRasterCount(dataset.get());
        are_bytes.push_back(GDALGetRasterDataType(GDALGetRasterBand(dataset.get(), 1)) == GDT_Byte);
        if (Affine affine{}; GDALGetGeoTransform(dataset.get(), affine.data()) != CE_None) {
            throw DataError(fmt::format("{} has no georeferencing, so it has no place among the "
                                        "tiles. Give it some, or move it out of the folder.",
                                        tile));
        }
        if (!gives_same_places(grid.crs(), first.grid.crs(), grid)) {
            throw DataError(fmt::format("{}: its tiles differ in CRS: {} has {}, and {} has {}. "
                                        "Bring them into one with gdalwarp.",
                                        folder, first.path, crs_name(first.grid.crs()), tile,
                                        crs_name(grid.crs())));
        }
    }
    leave_out_doubles(tiles, are_bytes, context);
    for (const RasterTile& tile : tiles) {
        if (const std::string& first = tiles.front().path; bands[tile.path] != bands[first]) {
            throw DataError(fmt::format("{}: its tiles differ in their number of bands: {} has {}, "
                                        "and {} has {}. Move what is no tile out of the folder.",
                                        folder, first, bands[first], tile.path, bands[tile.path]));
        }
    }
    if (tiles.empty()) {
        throw DataError(fmt::format(
            "{} is a folder with no raster in it. Name a raster, or a folder of tiles.", folder));
    }
    return tiles;
}

} // namespace corridor
