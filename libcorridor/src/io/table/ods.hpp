#pragma once

#include "io/table/records.hpp"

namespace corridor {

/// The sheets of an OpenDocument spreadsheet, whose members' paths start with `archive`. GDAL is
/// not used, because it shifts the cells that follow a run of merged ones into other columns.
std::vector<Sheet> ods_sheets(const std::string& archive, const std::string& name);

} // namespace corridor
