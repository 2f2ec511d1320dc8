#pragma once

#include "io/table/records.hpp"

#include <string>

namespace corridor {

/// The file that holds a table: the one in the archive at `path`, or else `path` itself.
std::string table_file(const std::string& path);

/// The sheets of an .xlsx, .ods or .xls file. `bytes` is the whole of it.
std::vector<Sheet> workbook_sheets(const Context& context, const std::string& path,
                                   std::string_view bytes);

} // namespace corridor
