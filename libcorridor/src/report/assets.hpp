#pragma once

#include <string_view>

// The build embeds these from report/page and from the system's Leaflet.

namespace corridor {

std::string_view page_styles();
std::string_view page_scripts();

} // namespace corridor
