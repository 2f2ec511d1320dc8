#include "shared/limit_options.hpp"

#include "base/parse.hpp"

#include <corridor/grid/error.hpp>

namespace corridor::tools {

void declare_limits(CommandLine& line, Limits& limits) {
    line.value("max-turn", "DEGREES", "The sharpest deflection at a bend.", limits.max_turn,
               [](const std::string& word) {
                   const double degrees = parse_non_negative(word);
                   if (degrees > 180) {
                       throw UsageError("'" + word + "' is not from 0 to 180");
                   }
                   return degrees;
               });
    line.value("min-leg", "DISTANCE", "The shortest straight leg.", limits.min_leg, parse_distance);
    line.value("max-grade", "PERCENT", "The steepest grade along the route, on --dem.",
               limits.max_grade, [](std::string_view word) {
                   return parse_non_negative(
                       word.substr(0, word.size() - (word.ends_with('%') ? 1 : 0)));
               });
    line.value("row-width", "DISTANCE",
               "The right of way: a strip this wide must be clear of impassable cells.",
               limits.row_width, parse_distance);
}

} // namespace corridor::tools
