#pragma once

#include "stats/study.hpp"

namespace corridor {

/// A PNG file of the routes over their ground, with a legend and a scale bar. `title` may be empty.
std::string map_png(const Study& study, const std::string& title, const Context& context);

} // namespace corridor
