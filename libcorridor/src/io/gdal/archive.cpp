#include "io/gdal/archive.hpp"

#include "base/parse.hpp"
#include "io/gdal/gdal.hpp"

#include <filesystem>

namespace corridor {

std::string inside_archive(const std::string& path) {
    const std::string lower = lowercase(path);
    if (lower.ends_with(".tar") || lower.ends_with(".tar.gz") || lower.ends_with(".tgz")) {
        return "/vsitar/" + path;
    }
    if (lower.ends_with(".gz")) {
        return "/vsigzip/" + path;
    }
    return lower.ends_with(".zip") ? "/vsizip/" + path : "";
}

bool is_named_as_table(const std::string& path) {
    const std::string lower = lowercase(path);
    const auto endings = {".csv", ".tsv", ".xlsx", ".xlsm", ".ods", ".xls"};
    return std::any_of(endings.begin(), endings.end(),
                       [&](const char* ending) { return lower.ends_with(ending); });
}

std::vector<std::string> archive_members(const std::string& folder) {
    const CPLStringList entries(VSIReadDirRecursive(folder.c_str()));
    std::vector<std::string> members;
    for (int index = 0; index < entries.size(); ++index) {
        std::string entry = entries[index];
        if (!entry.starts_with("__MACOSX") && !entry.ends_with('/') &&
            !std::filesystem::path(entry).filename().string().starts_with("._")) {
            members.push_back(std::move(entry));
        }
    }
    return members;
}

} // namespace corridor
