#include "files/source_path.hpp"

#include "base/parse.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/held.hpp"

#include <algorithm>
#include <filesystem>

namespace corridor {
namespace {

namespace fs = std::filesystem;

/// Splits off GDAL's prefixes, such as /vsizip/, which stay in front of whatever folder is added.
std::pair<std::string, std::string> split_prefix(const std::string& path) {
    std::size_t end = 0;
    for (const std::string_view prefix : {"/vsizip/", "/vsitar/", "/vsigzip/"}) {
        end += std::string_view(path).substr(end).starts_with(prefix) ? prefix.size() : 0;
    }
    return {path.substr(0, end), path.substr(end)};
}

/// Standard input, a remote file, or one of GDAL's connection strings such as NETCDF:"a.nc":height.
bool names_no_file(const std::string& path) {
    const std::size_t colon = path.find(':');
    const std::string file = split_prefix(path).second;
    return path.empty() || path == "-" || file.starts_with("/vsi") ||
           (file != path && (file.starts_with("vsi") || file.starts_with("{/"))) ||
           (colon != std::string::npos && colon > 1 && colon < path.find_first_of("/."));
}

/// The one entry of `folder` that is `name` in some case, or else `name`.
fs::path in_any_case(const fs::path& folder, const fs::path& name) {
    std::error_code error;
    if (fs::exists(folder / name, error)) {
        return name;
    }
    std::vector<fs::path> matches;
    for (fs::directory_iterator entry(folder.empty() ? "." : folder, error);
         !error && entry != fs::directory_iterator(); entry.increment(error)) {
        if (lowercase(entry->path().filename().string()) == lowercase(name.string())) {
            matches.push_back(entry->path().filename());
        }
    }
    return matches.size() == 1 ? matches.front() : name;
}

} // namespace

std::string folder_of(const std::string& path) {
    const std::string file = split_layer_name(path).first;
    return is_held(file) || (file.starts_with("/dev/") && !file.starts_with("/dev/shm/"))
               ? ""
               : fs::path(file).parent_path().string();
}

std::string locate_source(std::string written, const std::string& folder) {
    if (written.size() > 2 && written.starts_with('"') && written.ends_with('"')) {
        written = written.substr(1, written.size() - 2); // as Windows' "Copy as path" gives it
    }
    if (names_no_file(written)) {
        return written;
    }
    std::replace(written.begin(), written.end(), '\\', '/');
    const auto [prefix, file] = split_prefix(written);
    fs::path path = folder;
    for (const fs::path& part : fs::path(file)) {
        path /= in_any_case(path, part);
    }
    return prefix + path.string();
}

std::string path_from(const std::string& folder, const std::string& path) {
    const auto [prefix, file] = split_prefix(path);
    if (folder.empty() || names_no_file(path) || fs::path(file).is_absolute()) {
        return path;
    }
    return prefix + fs::proximate(fs::absolute(file), fs::absolute(folder)).string();
}

} // namespace corridor
