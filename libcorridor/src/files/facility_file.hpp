#pragma once

#include "base/context.hpp"
#include "route/facility_figures.hpp"

namespace corridor {

/// A table of name and value, as corridor-facility(5) defines it.
FacilityFigures read_facility(const Context& context, const std::string& path);

} // namespace corridor
