#pragma once

#include "support/draw.hpp"

namespace corridor::testing {

/// The least objective on the grid, by a heap Dijkstra over cells, headings, leg lengths and places
/// passed, written from corridor(7) alone. It lets a route touch itself.
double plain_optimum(const Draw& draw);

} // namespace corridor::testing
