#pragma once

#include "search/model/term.hpp"

namespace corridor {

/// Bars a grade above `max_grade` per cent, and a void in `heights`. A metre at a grade of 10%
/// costs `cost` more, and that grows with the square of the grade.
TermPtr grade_term(CachedRasterPtr heights, double max_grade, double cost);

} // namespace corridor
