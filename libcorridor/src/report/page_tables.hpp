#pragma once

#include "report/markup.hpp"
#include "report/page.hpp"
#include "report/view.hpp"

// The parts of the page. Each is empty if it has nothing to show.

namespace corridor {

/// The recommendation, what speaks against it, and the warnings.
std::string summary_markup(const Study& study, const std::vector<std::string>& warnings);
/// Links that save the routes.
std::string route_downloads(const Study& study);

/// The routes side by side, or the networks and their links.
Sections comparison_sections(const Study& study);
Sections price_section(const Study& study);
Sections counts_of_affected(const Study& study);
Sections schedule_of_affected(const Study& study, const View& view);
Sections crossed_section(const Study& study);
Sections design_sections(const Study& study);
/// The design in words, and whether the routes keep to it. It is not a section by itself.
std::string limits_in_words(const Study& study);
/// The long sections, and the schedules of what is built.
Sections works_sections(const Study& study);
Sections schedule_section(const Study& study);
Sections pinch_section(const Study& study);
Sections refusal_section(const Study& study);
Sections uncertainty_sections(const Study& study);
Sections overlap_section(const Study& study);
/// `left_out` is what the rest of the page could not show.
Sections rules_sections(const Study& study, std::vector<std::string> left_out);
Sections appendix_section(const Study& study);
Sections provenance_section(const std::vector<Provenance>& files,
                            const std::vector<std::string>& warnings);

/// "Route 3 turns by ...", for each fault of the first routes.
std::vector<std::string> faults_in_words(const Study& study, std::size_t most);
/// "km 2.0 to 2.6", for each stretch of the best route whose refusal takes them all.
std::vector<std::string> stretches_without_fallback(const Group& group);

} // namespace corridor
