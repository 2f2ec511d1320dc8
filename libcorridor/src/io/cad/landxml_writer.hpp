#pragma once

#include "io/cad/centre_line.hpp"

namespace corridor {

/// The metres in the unit that LandXML can have for a projected CRS: its own, or else a metre.
double landxml_unit(const std::string& crs);

/// A LandXML 1.2 file. The lines are in `landxml_unit`, and their names differ.
std::string landxml_text(const std::vector<CentreLine>& lines, const std::string& crs);

} // namespace corridor
