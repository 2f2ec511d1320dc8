#pragma once

#include <optional>
#include <string>

namespace corridor {

/// What a figure measures, and so the unit that it has unless another is named.
enum class Measure {
    none,
    length,        ///< metres
    angle,         ///< degrees
    grade,         ///< per cent
    share,         ///< of one
    price,         ///< in the costs' money
    price_a_metre, ///< in the costs' money
    coordinate,    ///< in the unit of its CRS, which only the caller knows
    price_a_square_metre,
    price_a_cubic_metre,
    price_of_haul, ///< for a cubic metre over a kilometre
    slope,         ///< across for one up
    length_a_per_cent,
    millimetres,
    pressure,  ///< bar above the air's
    flow,      ///< cubic metres a second
    density,   ///< kilograms a cubic metre
    viscosity, ///< kinematic, in centistokes
    price_a_kilowatt
};

/// The metres in a unit of length, by its symbol or its name in any case.
std::optional<double> metres_in(const std::string& unit);

bool names_degrees(const std::string& unit);

/// A figure in the usual unit of its measure; nothing if `unit` is not one of that measure.
std::optional<double> in_usual_unit(double figure, const std::string& unit, Measure measure);

/// "m, km, ft or mi", for messages.
const char* units_of(Measure measure);

} // namespace corridor
