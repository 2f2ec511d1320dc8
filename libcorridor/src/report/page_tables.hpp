#pragma once

#include "report/page.hpp"

// The sections of the page that need no script. Each is empty if it has nothing to show.

namespace corridor {

std::string key_figures(const Study& study);
/// The table of routes, in parts that each fit a page.
std::string route_sections(const Study& study);
/// The totals, the links and the design.
std::string network_sections(const Study& study);
/// The design in words, and whether the routes keep to it. It is not a section by itself.
std::string limits_in_words(const Study& study);
std::string pinch_section(const Study& study);
std::string refusal_section(const Study& study);
std::string uncertainty_section(const Study& study);
std::string appendix_section(const Study& study);
std::string cost_by_rule_section(const Study& study);
std::string crossed_section(const Study& study);
std::string overlap_section(const Study& study);
std::string provenance_section(const std::vector<Provenance>& files);

} // namespace corridor
