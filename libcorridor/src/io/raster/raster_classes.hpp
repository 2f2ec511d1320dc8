#pragma once

#include "base/context.hpp"
#include "plane/capsule.hpp"

#include <string>
#include <vector>

namespace corridor {

struct RasterClass {
    std::string name;
    Interval values;
};

/// From every column of text in a raster's attribute table, and from its category names.
std::vector<RasterClass> read_classes(const Context& context, const std::string& path);

} // namespace corridor
