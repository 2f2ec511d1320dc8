#include "io/gdal/archive.hpp"

#include "base/parse.hpp"
#include "io/gdal/gdal.hpp"

#include <algorithm>
#include <climits>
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

std::string inside_kmz(const std::string& path) {
    return lowercase(path).ends_with(".kmz") ? "/vsizip/{" + path + '}' : "";
}

std::string main_kml(const std::string& folder) {
    const std::vector<std::string> members = archive_members(folder);
    const auto first = std::ranges::min_element(members, {}, [](const std::string& member) {
        return std::pair(!lowercase(member).ends_with(".kml"), member != "doc.kml");
    });
    return folder + '/' + (first != members.end() ? *first : "doc.kml");
}

std::string as_kmz(const std::string& kml) {
    const MemoryFolder folder;
    const std::string path = folder.path() + "/all.kmz";
    Owner<void*, CPLCloseZip> zip(CPLCreateZip(path.c_str(), nullptr));
    if (!zip || kml.size() > INT_MAX ||
        CPLCreateFileInZip(zip.get(), "doc.kml", nullptr) != CE_None ||
        CPLWriteFileInZip(zip.get(), kml.data(), static_cast<int>(kml.size())) != CE_None) {
        throw std::bad_alloc();
    }
    zip.reset();
    vsi_l_offset size = 0;
    const GByte* bytes = VSIGetMemFileBuffer(path.c_str(), &size, FALSE);
    return {reinterpret_cast<const char*>(bytes), size};
}

} // namespace corridor
