#include "io/table/table_file.hpp"

#include "base/parse.hpp"
#include "io/gdal/archive.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/gdal.hpp"
#include "io/gdal/text.hpp"
#include "io/table/ods.hpp"
#include "io/table/xlsx_markup.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <functional>

namespace corridor {
namespace {

/// While it lives, GDAL gives every row of a workbook, as text.
struct RawCells {
    CPLConfigOptionSetter xlsx_header{"OGR_XLSX_HEADERS", "DISABLE", false};
    CPLConfigOptionSetter xlsx_types{"OGR_XLSX_FIELD_TYPES", "STRING", false};
    CPLConfigOptionSetter xls_header{"OGR_XLS_HEADERS", "DISABLE", false};
    CPLConfigOptionSetter xls_types{"OGR_XLS_FIELD_TYPES", "STRING", false};
};

void scan_layer(OGRLayerH layer, const std::string& name,
                const std::function<bool(Record&&)>& visit) {
    const RawCells raw;
    const GdalErrors errors(name);
    OGR_L_ResetReading(layer);
    while (const OgrFeature row{OGR_L_GetNextFeature(layer)}) {
        Record record{static_cast<std::size_t>(OGR_F_GetFID(row.get())), {}};
        for (int field = 0; field < OGR_F_GetFieldCount(row.get()); ++field) {
            record.cells.emplace_back(without_padding(OGR_F_GetFieldAsString(row.get(), field)));
        }
        if (!visit(std::move(record))) {
            break;
        }
    }
    errors.check(true, "cannot be read", "Save it again, or as CSV.");
}

std::vector<Sheet> excel_sheets(const Context& context, const std::string& path,
                                const char* driver) {
    const RawCells raw;
    const std::shared_ptr<void> workbook = open_workbook(context, path, driver);
    std::vector<Sheet> sheets;
    for (int index = 0; index < GDALDatasetGetLayerCount(workbook.get()); ++index) {
        OGRLayerH layer = GDALDatasetGetLayer(workbook.get(), index);
        sheets.push_back({OGR_L_GetName(layer), 0,
                          [workbook, layer, name = display_name(path)](const auto& visit) {
                              scan_layer(layer, name, visit);
                          }});
    }
    return sheets;
}

/// A sheet is held whole before its rows can be counted.
void check_unpacked_size(const std::string& archive, const std::string& name) {
    constexpr double most_megabytes = 500;
    const CPLStringList members(VSIReadDirRecursive(archive.substr(0, archive.size() - 1).c_str()));
    double megabytes = 0;
    for (int index = 0; index < members.size(); ++index) {
        if (VSIStatBufL status; VSIStatL((archive + members[index]).c_str(), &status) == 0) {
            megabytes += static_cast<double>(status.st_size) / 1e6;
        }
    }
    if (megabytes > most_megabytes) {
        throw DataError(fmt::format("{} holds {:.0f} MB when unpacked; the limit is {} MB. Save "
                                    "the one sheet that is needed as CSV.",
                                    name, megabytes, most_megabytes));
    }
}

/// A workbook is an archive too.
bool is_workbook_part(const std::string& member) {
    return member == "content.xml" || member == "xl/workbook.xml";
}

} // namespace

std::vector<Sheet> workbook_sheets(const Context& context, const std::string& path,
                                   std::string_view bytes) {
    const std::string name = display_name(path);
    if (!bytes.starts_with("PK")) {
        context.warn(
            fmt::format("{}: in an .xls file, formulas and the lower parts of merged cells "
                        "read as empty. If it has any, save it as .xlsx.",
                        name));
        return excel_sheets(context, path, "XLS");
    }
    const GdalErrors quiet(name);
    const std::string archive = fmt::format("/vsizip/{{{}}}/", readable_path(path));
    const auto holds = [&](const char* member) {
        VSIStatBufL status;
        return VSIStatL((archive + member).c_str(), &status) == 0;
    };
    check_unpacked_size(archive, name);
    if (holds("content.xml")) {
        return ods_sheets(archive, name);
    }
    std::vector<Sheet> sheets = excel_sheets(context, path, "XLSX");
    if (holds("xl/workbook.xml")) {
        add_xlsx_markup(sheets, archive, name);
    }
    return sheets;
}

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
