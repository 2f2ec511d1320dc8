#include "io/table/table_file.hpp"

#include "base/parse.hpp"
#include "io/gdal/archive.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/gdal.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <functional>

namespace corridor {
namespace {

bool is_named_as_table(const std::string& member) {
    const std::string lower = lowercase(member);
    const auto endings = {".csv", ".tsv", ".xlsx", ".xlsm", ".ods", ".xls"};
    return std::any_of(endings.begin(), endings.end(),
                       [&](const char* ending) { return lower.ends_with(ending); });
}

/// A workbook is an archive too.
bool is_workbook_part(const std::string& member) {
    return member == "content.xml" || member == "xl/workbook.xml";
}

} // namespace

std::string table_file(const std::string& path) {
    const std::string source = readable_path(path);
    const std::string inside = inside_archive(source);
    if (std::error_code ignored; inside.empty() || std::filesystem::is_fifo(source, ignored)) {
        return path;
    }
    start_gdal();
    const GdalErrors left_to_the_reader(path);
    if (inside.starts_with("/vsigzip/")) {
        return File(VSIFOpenL(inside.c_str(), "rb")) ? inside : path;
    }
    std::vector<std::string> members = archive_members(inside);
    if (members.empty() || std::any_of(members.begin(), members.end(), is_workbook_part)) {
        return path;
    }
    if (std::any_of(members.begin(), members.end(), is_named_as_table)) {
        std::erase_if(members, std::not_fn(is_named_as_table));
    }
    if (members.size() > 1) {
        throw DataError(fmt::format("{} holds several files: {:.200}. Name the table as {}/NAME.",
                                    display_name(path), fmt::format("{}", fmt::join(members, ", ")),
                                    path == source ? inside : "/vsizip/FILE.zip"));
    }
    return fmt::format("{}/{}", inside, members.front());
}

} // namespace corridor
