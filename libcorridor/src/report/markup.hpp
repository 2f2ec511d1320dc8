#pragma once

#include "io/vector/colours.hpp"
#include "stats/result_table.hpp"
#include "stats/study.hpp"

// Pieces of HTML. A parameter called `text` is escaped; any other is markup already.

namespace corridor {

std::string escaped(std::string_view text);

/// The number of one of the study's routes, ringed in its colour.
std::string badge_of(const Study& study, std::size_t route);

std::string cost_text(double cost);
/// A cost in groups of digits, with the study's unit.
std::string money_text(double cost, const Study& study);

/// The place for a chart that the page's script draws; empty unless it is `present`.
std::string chart(const char* id, bool present = true);

/// A sentence that names the option which gives the rest; empty if all routes are shown.
std::string only_first(std::size_t shown, const Study& study, const char* where_else);

/// Empty if `body` is.
std::string section(const char* id, const char* heading, const std::string& introduction,
                    const std::string& body);

/// With `by_route`, the first column becomes badges and each row picks its route. Empty if there is
/// no other column.
std::string table_markup(const ResultTable& results, bool by_route, bool has_badges = true);

} // namespace corridor
