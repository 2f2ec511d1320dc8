#pragma once

#include "io/raster/raster_classes.hpp"
#include "plane/capsule.hpp"

#include <string_view>

namespace corridor {

/// The raster values that a rule picks.
struct ValueSet {
    std::vector<Interval> ranges;
    bool nodata = false;

    std::string names{};       ///< text that is yet to be looked up among a raster's classes
    std::string not_numbers{}; ///< why that is no list of numbers

    bool empty() const { return ranges.empty() && !nodata && names.empty(); }

    /// `value` is infinite for nodata.
    bool contains(double value) const;
};

/// From "11, 41-43", "0.5 to 1.5", ">30" or "nodata". With `decimal_commas`, "0,5" may be one
/// number, and text that can be read both ways is refused. Throws UsageError.
ValueSet parse_values(std::string_view text, bool decimal_commas = false);

/// The values that the names in a set stand for, among those of a raster, with any numbers beside
/// them. Throws UsageError.
ValueSet values_named(const ValueSet& set, const std::vector<RasterClass>& classes);

} // namespace corridor
