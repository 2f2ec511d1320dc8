#pragma once

#include "plane/capsule.hpp"

#include <string_view>

namespace corridor {

/// The raster values that a rule picks.
struct ValueSet {
    std::vector<Interval> ranges;
    bool nodata = false;

    bool empty() const { return ranges.empty() && !nodata; }

    /// `value` is infinite for nodata.
    bool contains(double value) const;
};

/// From "11, 41-43", "0.5 to 1.5", ">30" or "nodata". With `decimal_commas`, "0,5" may be one
/// number, and text that can be read both ways is refused. Throws UsageError.
ValueSet parse_values(std::string_view text, bool decimal_commas = false);

} // namespace corridor
