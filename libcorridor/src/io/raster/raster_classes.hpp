#pragma once

#include "base/context.hpp"
#include "plane/capsule.hpp"

#include <string>
#include <vector>

namespace corridor {

struct RasterClass {
    std::string name;
    Interval values;
    // An end that it shares with an earlier class belongs to that one.
    bool lacks_low = false;
    bool lacks_high = false;
};

/// From every column of text in a raster's attribute table, and from its category names; of a
/// folder or a VRT, from those of every tile. Refuses tiles that give one value different names.
std::vector<RasterClass> read_classes(const Context& context, const std::string& path);

} // namespace corridor
