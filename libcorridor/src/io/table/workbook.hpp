#pragma once

#include "io/table/records.hpp"

namespace corridor {

/// The sheets of an .xlsx, .ods or .xls file. `bytes` is the whole of it.
std::vector<Sheet> workbook_sheets(const Context& context, const std::string& path,
                                   std::string_view bytes);

} // namespace corridor
