#pragma once

#include "grid/cached_raster.hpp"
#include "route/crossing_rules.hpp"
#include "route/grade_table.hpp"
#include "search/model/term.hpp"

namespace corridor {

/// Bars a grade above `max_grade` per cent, and a void in `heights`. A metre at a grade of 10%
/// costs `cost` more, and that grows with the square of the grade.
TermPtr grade_term(CachedRasterPtr heights, double max_grade, double cost);

/// Prices each metre of `ground` by a grade table, in the direction of travel. It bars a grade
/// beyond the table, and a void in `heights`.
TermPtr uphill_term(GradeTable table, CachedRasterPtr heights, CachedRasterPtr ground);

/// Keeps a strip `width` metres wide clear of the impassable cells of `ground`, and prices the
/// ground across it. `ground` has no corridor, since that holds only the centre line.
TermPtr right_of_way_term(CachedRasterPtr ground, double width);

/// Charges each crossing of a line, and bars those that its rules forbid.
TermPtr crossing_term(CrossingRules rules, Grid grid);

/// Adds a tiny charge for each metre, so that of routes that cost the same the shortest wins. Along
/// `route`, whose objective is `total`, the charges come to `share` of that.
TermPtr tie_breaking_term(const Grid& grid, const Path& route, double total, double share = 1e-9);

/// Each passable cell of `surface` priced at the mean of the passable ground in the disc of
/// diameter `width` round its centre. `ground` is the same raster without any corridor.
CachedRasterPtr strip_mean(CachedRasterPtr surface, CachedRasterPtr ground, double width);

/// The cells that go into the mean of one, each with its share.
std::vector<std::pair<Cell, double>> strip_shares(const CachedRaster& ground, Cell cell,
                                                  double width);

/// For many searches over the same tiles: the sparse terms keep what they list, within a bound on
/// memory. The results are the same.
StepModel with_charges_kept(StepModel model);

} // namespace corridor
