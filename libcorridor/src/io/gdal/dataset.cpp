#include "io/gdal/dataset.hpp"

#include "base/descriptor.hpp"
#include "base/memory.hpp"
#include "base/parse.hpp"
#include "base/secrets.hpp"
#include "grid/grid.hpp"
#include "io/gdal/archive.hpp"
#include "io/gdal/checksum.hpp"
#include "io/gdal/file_length.hpp"
#include "io/gdal/gdal.hpp"
#include "io/gdal/held.hpp"
#include "io/gdal/subdataset.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

namespace corridor {
namespace {

std::string read_standard_input() {
    if (isatty(STDIN_FILENO) != 0) {
        throw UsageError("standard input is a terminal. Pipe a file in, or name one instead of -.");
    }
    std::string bytes;
    std::array<char, 1U << 16U> chunk{};
    while (const ssize_t count = read(STDIN_FILENO, chunk.data(), chunk.size())) {
        if (count < 0 && errno != EINTR) {
            throw DataError(fmt::format("standard input: cannot read: {}.", describe_errno()));
        }
        bytes.append(chunk.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
        if (bytes.size() > memory_limit() / 2) {
            throw DataError(
                fmt::format("standard input holds over {} MB, which is half of --memory. "
                            "Save it as a file, and name that.",
                            bytes.size() >> 20U));
        }
    }
    if (bytes.empty()) {
        throw DataError("standard input is empty. See whether the step before this one failed.");
    }
    return bytes;
}

/// Most formats need to seek, and some are recognised only by their extension.
std::string copy_standard_input() {
    static std::string bytes = read_standard_input();
    std::string path = "/vsimem/corridor/stdin";
    if (bytes.starts_with("SQLite format 3")) {
        path += ".gpkg";
    } else if (bytes.starts_with("PK\x03\x04")) {
        const auto has = [](const char* text) { return bytes.find(text) != std::string::npos; };
        if (has("xl/workbook.xml")) {
            path += ".xlsx";
        } else {
            path += has("opendocument.spreadsheet") ? ".ods" : ".zip";
        }
    }
    VSIFCloseL(VSIFileFromMemBuffer(path.c_str(), reinterpret_cast<GByte*>(bytes.data()),
                                    bytes.size(), FALSE));
    return path;
}

/// GDAL opens a file several times, and would wait for ever for another writer of a pipe.
std::string reopenable_path(const std::string& path) {
    std::string source = readable_path(path);
    if (std::error_code ignored; std::filesystem::is_fifo(source, ignored)) {
        throw DataError(fmt::format("{} is a pipe, which can be read only once. Send it to "
                                    "standard input and name that as -, or save it as a file.",
                                    path));
    }
    return source;
}

Dataset try_open(const std::string& path, unsigned kinds, const char* driver = nullptr) {
    if (is_held(path)) {
        return Dataset(open_held(path, kinds));
    }
    if (const std::string kmz = inside_kmz(path);
        !kmz.empty() && (kinds & GDAL_OF_VECTOR) != 0 && GDALGetDriverByName("LIBKML") == nullptr) {
        Dataset dataset = try_open(main_kml(kmz), kinds, "KML");
        if (dataset) {
            GDALSetDescription(dataset.get(), path.c_str());
        }
        return dataset;
    }
    const std::array<const char*, 2> only{driver, nullptr};
    return Dataset(GDALOpenEx(path.c_str(), kinds | GDAL_OF_VERBOSE_ERROR,
                              driver != nullptr ? only.data() : nullptr, nullptr, nullptr));
}

/// The paths in a folder or an archive that may each be a dataset. Some formats are whole folders.
std::set<std::string> possible_datasets(const std::string& folder) {
    std::set<std::string> names;
    for (const std::string& member : archive_members(folder)) {
        const std::string lower = lowercase(member);
        const auto side_cars = {".dbf", ".shx", ".ovr", ".msk", ".adf", ".mid", ".rrd", ".aux"};
        if (const std::size_t geodatabase = lower.find(".gdb/"); geodatabase != std::string::npos) {
            names.insert(member.substr(0, geodatabase + 4));
        } else if (lower.ends_with("hdr.adf") ||
                   std::ranges::none_of(
                       side_cars, [&](const char* ending) { return lower.ends_with(ending); })) {
            names.insert(member);
        }
    }
    return names;
}

/// The archive as a folder of shapefiles, or else the one dataset in it.
Dataset open_in_archive(const std::string& archive, unsigned kinds) {
    const std::string folder = inside_archive(archive);
    if (Dataset whole = try_open(folder, kinds)) {
        return whole;
    }
    Dataset found;
    std::vector<std::string> names;
    for (const std::string& member : possible_datasets(folder)) {
        if (Dataset dataset = try_open(fmt::format("{}/{}", folder, member), kinds)) {
            found = std::move(dataset);
            names.push_back(member);
        }
    }
    if (names.size() <= 1) {
        return found;
    }
    const std::string inner = CPLGetPath(names.front().c_str());
    if (std::all_of(names.begin(), names.end(), [&](const std::string& name) {
            return lowercase(name).ends_with(".shp") && inner == CPLGetPath(name.c_str());
        })) {
        return try_open(fmt::format("{}/{}", folder, inner), kinds);
    }
    throw DataError(fmt::format("{} holds several datasets: {}. Name one as {}/NAME.", archive,
                                fmt::join(names, ", "), folder));
}

void visit_sources(GDALDatasetH dataset, std::set<std::string>& seen,
                   const std::function<void(GDALDatasetH, const std::string&)>& visit) {
    if (!is_driver(dataset, "VRT") && !is_driver(dataset, "OGR_VRT")) {
        return;
    }
    const CPLStringList files(GDALGetFileList(dataset));
    for (int index = 0; index < files.size(); ++index) {
        const std::string file = files[index];
        const std::string lower = lowercase(file);
        if (lower.ends_with(".tif") || lower.ends_with(".tiff") || !VSIIsLocal(file.c_str()) ||
            !seen.insert(std::filesystem::path(file).lexically_normal()).second) {
            continue;
        }
        const GdalErrors left_to_the_reader(file);
        if (const Dataset source =
                try_open(file, is_driver(dataset, "VRT") ? GDAL_OF_RASTER : GDAL_OF_VECTOR)) {
            visit(source.get(), file);
            visit_sources(source.get(), seen, visit);
        }
    }
}

bool exists(const std::string& path) {
    VSIStatBufL status;
    return VSIStatL(path.c_str(), &status) == 0;
}

/// The file in one of GDAL's connection strings, such as NETCDF:"a.nc":height, if it is there.
std::optional<std::string> file_in_connection(const std::string& source) {
    const CPLStringList parts(CSLTokenizeString2(source.c_str(), ":", CSLT_HONOURSTRINGS));
    for (int index = 1; index < parts.size(); ++index) {
        if (exists(parts[index])) {
            return parts[index];
        }
    }
    return std::nullopt;
}

std::vector<OGRLayerH> map_layers_of(GDALDatasetH dataset) {
    std::vector<OGRLayerH> layers;
    for (int index = 0; index < GDALDatasetGetLayerCount(dataset); ++index) {
        if (OGRLayerH layer = GDALDatasetGetLayer(dataset, index);
            OGR_L_GetGeomType(layer) != wkbNone) {
            layers.push_back(layer);
        }
    }
    return layers;
}

/// Whether a table has a column that is named as places are.
bool has_coordinates(GDALDatasetH dataset) {
    OGRLayerH layer = GDALDatasetGetLayer(dataset, 0);
    return layer != nullptr && is_driver(dataset, "CSV") &&
           std::ranges::any_of(
               std::array{"y", "lat", "latitude", "northing"}, [&](const char* name) {
                   return OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer), name) >= 0;
               });
}

/// GDAL takes a folder or an archive with shapefiles or the like at its top for those alone.
void warn_of_other_members(const Context& context, GDALDatasetH dataset, const std::string& name) {
    constexpr std::size_t most_named = 5;
    const bool has_shapefiles = is_driver(dataset, "ESRI Shapefile");
    if (!has_shapefiles && !is_driver(dataset, "MapInfo File") && !is_driver(dataset, "CSV") &&
        !is_driver(dataset, "FlatGeobuf")) {
        return;
    }
    const GdalErrors quiet(name);
    const std::string opened = GDALGetDescription(dataset);
    const std::string folder = opened.starts_with("/vsi") || inside_archive(opened).empty()
                                   ? opened
                                   : inside_archive(opened);
    if (VSIStatBufL status;
        inside_archive(opened).empty() &&
        (VSIStatL(opened.c_str(), &status) != 0 || !VSI_ISDIR(status.st_mode))) {
        return;
    }
    std::vector<std::string> others;
    for (const std::string& member : possible_datasets(folder)) {
        const bool is_at_top = member.find('/') == std::string::npos;
        if (others.size() == most_named ||
            (is_at_top && has_shapefiles && lowercase(member).ends_with(".shp"))) {
            continue;
        }
        const Dataset other =
            try_open(fmt::format("{}/{}", folder, member), GDAL_OF_RASTER | GDAL_OF_VECTOR);
        Affine affine{};
        const bool is_packed = !inside_archive(member).empty();
        const bool is_apart = other && (!is_at_top || GDALGetDatasetDriver(other.get()) !=
                                                          GDALGetDatasetDriver(dataset));
        if (is_packed || (has_shapefiles && other && has_coordinates(other.get())) ||
            (is_apart && (!map_layers_of(other.get()).empty() ||
                          GDALGetGeoTransform(other.get(), affine.data()) == CE_None))) {
            others.push_back(member);
        }
    }
    if (!others.empty()) {
        context.warn(fmt::format(
            "{} also holds {}, which {} not read. Name the file that is meant as {}/NAME.", name,
            fmt::join(others, ", "), others.size() > 1 ? "are" : "is", folder));
    }
}

/// Whether @value may mean a field.
bool has_values(GDALDatasetH dataset) {
    const std::vector<OGRLayerH> layers = map_layers_of(dataset);
    return std::any_of(layers.begin(), layers.end(), [](OGRLayerH layer) {
        return OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer), "value") >= 0;
    });
}

/// Where GDAL's reason for not opening a file would mislead.
void refuse_known_cause(const std::string& source, unsigned kinds, const std::string& name) {
    const GdalErrors quiet(name);
    if (!exists(source) && !keeper_of(source)) {
        if (source.find(secret_mask) != std::string::npos) {
            throw DataError(fmt::format("{}: a password is never stored. Name this source in a "
                                        "table of rules, or give the password by --config.",
                                        name));
        }
        const auto file = file_in_connection(source);
        throw DataError(file
                            ? fmt::format("{}: {} has no such part. See what gdalinfo lists in it.",
                                          name, *file)
                            : fmt::format("{}: no such file. Check the path.", name));
    }
    if (is_landxml(source)) {
        throw DataError(fmt::format(
            "{} is LandXML, from which only alignments are read. Give a raster here.", name));
    }
    const Dataset other = try_open(source, GDAL_OF_RASTER | GDAL_OF_VECTOR);
    if (other && kinds == GDAL_OF_VECTOR && holds_rasters(other.get())) {
        throw DataError(fmt::format("{} is a raster. Give a map layer here.", name));
    }
    if (other && kinds == GDAL_OF_RASTER && !holds_rasters(other.get()) &&
        !map_layers_of(other.get()).empty()) {
        throw DataError(fmt::format("{} holds map layers. Give a raster here.", name));
    }
}

void check_format(GDALDatasetH dataset, const std::string& name) {
    const auto version =
        to_number(text_or_empty(GDALGetMetadataItem(dataset, format_key, nullptr)));
    if (version && *version > format_version) {
        throw DataError(fmt::format("{} is in Corridor's format {}, and this release reads up to "
                                    "format {}. Upgrade Corridor.",
                                    name, *version, format_version));
    }
}

} // namespace

std::string display_name(const std::string& path) {
    return path == "-" ? "standard input" : with_held_names(without_secrets(path));
}

std::string readable_path(const std::string& path) {
    if (path != "-" && path != "/vsistdin/" && path != "/dev/stdin") {
        return held_table_file(path);
    }
    static const std::string copy = copy_standard_input();
    return copy;
}

std::pair<std::string, std::string> split_layer_name(const std::string& path) {
    constexpr std::string_view marker = "|layername=";
    const std::size_t split = path.find(marker);
    return {path.substr(0, split),
            split == std::string::npos ? "" : path.substr(split + marker.size())};
}

std::string read_bytes(const Context& context, const std::string& path, std::size_t most) {
    const std::string name = display_name(path);
    const std::string source = readable_path(path);
    const GdalErrors errors(name);
    VSIStatBufL status;
    if (VSIStatL(source.c_str(), &status) != 0 || VSI_ISDIR(status.st_mode)) {
        throw DataError(fmt::format("{}: no such file. Check the path.", name));
    }
    const File file(VSIFOpenExL(source.c_str(), "rb", TRUE));
    if (!file) { // other failures, from sizing a damaged archive, need another remedy
        errors.check(false, "cannot be opened", "Check that you may read it.");
    }
    context.note_input(source);
    std::string bytes;
    auto size = static_cast<std::size_t>(status.st_size); // 0 for a pipe
    std::array<char, 1U << 16U> chunk{};
    for (std::size_t count = 1; count > 0 && size <= most; size = std::max(size, bytes.size())) {
        count = VSIFReadL(chunk.data(), 1, chunk.size(), file.get());
        bytes.append(chunk.data(), count);
    }
    if (size > most) {
        throw DataError(fmt::format("{} holds at least {} MB; the limit is {} MB. Check that it is "
                                    "the right file, or split it.",
                                    name, size / 1'000'000, most / 1'000'000));
    }
    errors.check(bytes.size() == size, "cannot be read to its end", "Copy it again.");
    check_checksums(source, name);
    return bytes;
}

Dataset open_workbook(const Context& context, const std::string& path, const char* driver) {
    start_gdal();
    const std::string name = display_name(path);
    std::string source = reopenable_path(path);
    // The driver takes a path into an archive for the inside of the workbook itself.
    if (source.starts_with("/vsizip/") || source.starts_with("/vsitar/")) {
        source = fmt::format("/vsizip/{{{}}}", source);
    }
    const GdalErrors errors(name, &context);
    Dataset workbook = try_open(source, GDAL_OF_VECTOR, driver);
    if (!workbook) {
        errors.check(false, "cannot be opened as a workbook",
                     "Check that it is whole and the right file, or save it as .xlsx or CSV.");
    }
    return workbook;
}

Dataset open_dataset(const Context& context, const std::string& path, unsigned kinds) {
    start_gdal();
    const std::string name = display_name(path);
    const std::string source = reopenable_path(path);
    GdalErrors errors(name, &context);
    Dataset dataset = try_open(source, kinds);
    if (!dataset && !inside_archive(source).empty()) {
        const GdalErrors guesses(name);
        dataset = open_in_archive(source, kinds);
    }
    if (!dataset) {
        check_checksums(source, name);
        refuse_known_cause(source, kinds, name);
        const bool raster = kinds == GDAL_OF_RASTER;
        errors.check(false,
                     kinds == GDAL_OF_VECTOR ? "cannot be opened as map layers"
                     : raster                ? "cannot be opened as a raster"
                                             : "cannot be opened",
                     fmt::format("Check that it is the right file and that {} reads it.",
                                 raster ? "gdalinfo" : "ogrinfo"));
    }
    context.note_input(source);
    const auto admit = [&context](GDALDatasetH part, const std::string& called) {
        const CPLStringList files(GDALGetFileList(part));
        for (int index = 0; index < files.size(); ++index) {
            context.note_input(files[index]);
            check_checksums(files[index], called);
        }
        if (!files.empty()) {
            check_length(part, files[0], called);
        }
        check_format(part, called);
    };
    admit(dataset.get(), name);
    for_each_source(dataset.get(), admit);
    warn_of_other_members(context, dataset.get(), name);
    return dataset;
}

void for_each_source(GDALDatasetH dataset,
                     const std::function<void(GDALDatasetH, const std::string&)>& visit) {
    std::set<std::string> seen{GDALGetDescription(dataset)};
    visit_sources(dataset, seen, visit);
}

bool is_landxml(const std::string& path) {
    const std::string source = readable_path(split_layer_name(path).first);
    std::error_code ignored;
    // A remote file is not fetched on the chance.
    const bool may_be = source.starts_with("/vsi")
                            ? source.ends_with("/stdin") || lowercase(source).ends_with("xml")
                            : std::filesystem::is_regular_file(source, ignored);
    const GdalErrors quiet(path);
    const File file(may_be ? VSIFOpenL(source.c_str(), "rb") : nullptr);
    std::string start(8192, '\0');
    start.resize(file ? VSIFReadL(start.data(), 1, start.size(), file.get()) : 0);
    std::erase(start, '\0'); // of UTF-16
    // The first element, after any byte order mark, declaration and comments.
    std::size_t at = start.find_first_not_of("\xEF\xBB\xBF\xFF\xFE \t\r\n");
    while (at < start.size() &&
           (start.compare(at, 2, "<?") == 0 || start.compare(at, 2, "<!") == 0)) {
        at = start.find('<', start.find(start.compare(at, 4, "<!--") == 0 ? "-->" : ">", at));
    }
    const std::string root =
        at < start.size() ? start.substr(at, start.find_first_of(" \t\r\n/>", at) - at) : "";
    return root == "<LandXML" || (root.starts_with('<') && root.ends_with(":LandXML"));
}

bool is_table(const std::string& path) {
    const auto is_named_so = [](const std::string& file) {
        return is_named_as_table(lowercase(file).ends_with(".gz") ? file.substr(0, file.size() - 3)
                                                                  : file);
    };
    const std::string source = readable_path(split_layer_name(path).first);
    if (is_named_so(source.starts_with("/vsicurl/") ? source.substr(0, source.find('?'))
                                                    : source)) {
        return true;
    }
    start_gdal();
    const GdalErrors quiet(path);
    if (std::error_code ignored; std::filesystem::is_fifo(source, ignored)) {
        return false;
    }
    if (const std::string inside = inside_archive(source);
        !inside.empty() && !inside.starts_with("/vsigzip/")) {
        const std::set<std::string> members = possible_datasets(inside);
        return std::ranges::any_of(members, is_named_so) &&
               std::ranges::all_of(members, [&](const std::string& member) {
                   return is_named_so(member) || !try_open(fmt::format("{}/{}", inside, member),
                                                           GDAL_OF_RASTER | GDAL_OF_VECTOR);
               });
    }
    // Text under another name, with a delimiter in it and a heading over it.
    std::string start(4096, '\0');
    const File file(source.ends_with("/stdin") || lowercase(source).ends_with(".txt")
                        ? VSIFOpenL(source.c_str(), "rb")
                        : nullptr);
    start.resize(file ? VSIFReadL(start.data(), 1, start.size(), file.get()) : 0);
    if (start.find_first_of(",;\t|") == std::string::npos ||
        start.find_first_of("xXlLgGwW") == std::string::npos) {
        return false;
    }
    GDALDriverH driver = GDALIdentifyDriver(source.c_str(), nullptr);
    return driver == nullptr ? !is_landxml(path) : EQUAL(GDALGetDriverShortName(driver), "XYZ");
}

bool is_raster(const Context& context, const std::string& path, bool wants_cells) {
    if (is_table(path)) {
        start_gdal();
        const GdalErrors quiet(path);
        const std::string source = readable_path(path);
        return wants_cells &&
               (try_open(source, GDAL_OF_RASTER) ||
                (!inside_archive(source).empty() && open_in_archive(source, GDAL_OF_RASTER)));
    }
    if (is_landxml(path)) {
        return false;
    }
    const auto [file, named] = split_layer_name(path);
    if (is_tile_folder(file)) { // or a folder of shapefiles
        const GdalErrors quiet(file);
        const Dataset layers = try_open(file, GDAL_OF_VECTOR);
        return !layers || (wants_cells && !has_values(layers.get())) ||
               (map_layers_of(layers.get()).empty() && named.empty());
    }
    const Dataset dataset = open_dataset(context, file, GDAL_OF_RASTER | GDAL_OF_VECTOR);
    const GdalErrors quiet(file);
    if (!holds_rasters(dataset.get())) {
        return false;
    }
    if (map_layers_of(dataset.get()).empty()) {
        return true;
    }
    if (named.empty()) {
        return wants_cells && !has_values(dataset.get());
    }
    Dataset rasters = try_open(GDALGetDescription(dataset.get()), GDAL_OF_RASTER);
    return rasters && find_raster(context, rasters, named);
}

Metadata own_metadata(void* object) {
    const CPLStringList items = metadata_of(object);
    Metadata metadata;
    for (int index = 0; index < items.size(); ++index) {
        const std::string item = items[index];
        if (const auto equals = item.find('=');
            item.starts_with("CORRIDOR_") && equals != std::string::npos) {
            metadata[item.substr(0, equals)] = item.substr(equals + 1);
        }
    }
    return metadata;
}

Metadata read_metadata(const Context& context, const std::string& path,
                       const std::string& usual_layer) {
    const auto [file, named] = split_layer_name(path);
    if (is_tile_folder(file) || is_table(file) || is_landxml(file)) {
        return {};
    }
    const bool raster = !named.empty() && is_raster(context, path);
    const Dataset dataset = raster ? open_raster_dataset(context, path)
                                   : open_dataset(context, file, GDAL_OF_RASTER | GDAL_OF_VECTOR);
    const GdalErrors ignored(file);
    void* layer =
        GDALDatasetGetLayerByName(dataset.get(), (named.empty() ? usual_layer : named).c_str());
    return own_metadata(layer != nullptr ? layer : dataset.get());
}

} // namespace corridor
