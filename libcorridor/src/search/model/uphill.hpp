#pragma once

#include "route/grade_table.hpp"
#include "search/model/term.hpp"

namespace corridor {

/// Prices each metre of `ground` by a grade table, in the direction of travel. It bars a grade
/// beyond the table, and a void in `heights`.
TermPtr uphill_term(GradeTable table, CachedRasterPtr heights, CachedRasterPtr ground);

} // namespace corridor
