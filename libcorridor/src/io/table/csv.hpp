#pragma once

#include "io/gdal/feature.hpp"

namespace corridor {

/// `text`, behind an apostrophe if a spreadsheet would take it for a formula.
std::string inert_text(const std::string& text);

/// One line of CSV, with its line end. Text is quoted where needed and is never a formula.
std::string csv_line(const std::vector<Value>& values);

} // namespace corridor
