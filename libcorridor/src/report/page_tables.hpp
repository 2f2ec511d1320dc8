#pragma once

#include "report/page.hpp"

// The sections of the page that need no script. Each is empty if it has nothing to show.

namespace corridor {

std::string key_figures(const Study& study);
std::string comparison_section(const Study& study);
std::string cost_by_rule_section(const Study& study);
std::string crossed_section(const Study& study);
std::string overlap_section(const Study& study);
std::string provenance_section(const std::vector<Provenance>& files);

} // namespace corridor
