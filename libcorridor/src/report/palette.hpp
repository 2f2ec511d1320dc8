#pragma once

#include "io/vector/colours.hpp"
#include "stats/study.hpp"

#include <map>
#include <string>

namespace corridor {

inline constexpr Colour white = 0xFFFFFF;
inline constexpr Colour ink = 0x1F2933;
inline constexpr Colour faint_ink = 0x5B6673;
inline constexpr Colour alarm = 0xC1121F;
inline constexpr Colour likelihood_colour = 0x6A1B9A;
/// How much of that covers a cell that every draw passes.
inline constexpr double likelihood_opacity = 0.7;

Colour mixed(Colour from, Colour to, double share);

/// A colour for the name of each rule and crossing line, the same on the map and in the charts.
std::map<std::string, Colour> rule_colours(const Study& study);

} // namespace corridor
