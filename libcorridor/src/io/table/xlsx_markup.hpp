#pragma once

#include "io/table/records.hpp"

namespace corridor {

/// Adds what GDAL does not report: merged cells, and formulas without a result. The paths of the
/// workbook's members start with `archive`.
void add_xlsx_markup(std::vector<Sheet>& sheets, const std::string& archive,
                     const std::string& name);

} // namespace corridor
