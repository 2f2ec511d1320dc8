#pragma once

#include "search/model/term.hpp"

namespace corridor {

/// Adds a hair for each metre, so that of routes that cost the same the shortest wins. Along
/// `route`, whose objective is `total`, the hairs come to `share` of that.
TermPtr tie_breaking_term(const Grid& grid, const Path& route, double total, double share = 1e-9);

} // namespace corridor
