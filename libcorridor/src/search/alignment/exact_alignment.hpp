#pragma once

#include "search/alignment/problem.hpp"

namespace corridor {

/// Up to this many open cells, times the number of portions between stops, every alignment is
/// tried.
inline constexpr std::size_t most_exact_cells = 1024;

/// The best of all alignments with bends at the centres of the window's cells; it has no vertices
/// if there is none. Nothing if the cells are too many, or if arcs or loops leave the answer in
/// doubt.
std::optional<Vertices> exact_alignment(const AlignmentProblem& problem);

} // namespace corridor
