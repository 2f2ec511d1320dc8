#pragma once

#include "io/output/output.hpp"
#include "stats/study.hpp"

// Each is CSV, with the columns x and y, for a stream or a name that ends in .csv, and otherwise a
// layer of points.

namespace corridor {

void write_crossings(Output& output, const Study& study);
void write_affected(Output& output, const Study& study);
void write_profiles(Output& output, const Study& study);

/// Stages the bends of all the routes, as the searches write them.
void write_bends(Output& output, const Study& study);

} // namespace corridor
