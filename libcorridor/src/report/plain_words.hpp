#pragma once

#include "stats/study.hpp"

namespace corridor {

/// "greatest pressure", from "max_pressure" or "--max-pressure".
std::string name_in_words(std::string_view name);

/// The first sentence of a warning, without the names of options or the numbers of cells.
std::string warning_in_words(const std::string& warning);

/// "turns by 50 degrees at km 3.20, against the greatest turn 45".
std::string fault_in_words(const Fault& fault, const Route& route, const Grid& grid);

/// "The greatest grade" and so on, for the limits that could not be checked; empty if all were.
std::string unchecked_in_words(const AssessmentInputs& inputs);

/// "25 December 2026": today, or else the day of SOURCE_DATE_EPOCH.
std::string date_in_words();

} // namespace corridor
