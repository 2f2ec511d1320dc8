#pragma once

#include "grid/region.hpp"

#include <optional>
#include <span>

namespace corridor {

// Paths on the grid that pass via places. Between two places, a path does not touch itself.

/// The stops between the start and the end.
inline std::span<const Region> vias_of(std::span<const Region> stops) {
    return stops.subspan(1, stops.size() - 2);
}

/// The index at which a path first passes each place, in order. There are fewer if it misses one.
std::vector<std::size_t> passages(const Path& path, std::span<const Region> vias);

/// The path cut there. Each section begins with the last cell of the one before.
std::vector<Path> sections_between(const Path& path, std::span<const Region> vias);
Path joined_sections(const std::vector<Path>& sections);

/// Cuts out the loops of each section.
Path without_loops(const Path& path, std::span<const Region> vias);

/// The longest loop that is left when the path is cut, as favourably as can be, at a cell of each
/// via place. It passes them all, but need not have reached the end.
std::optional<std::size_t> loop_between_stops(const Path& path, std::span<const Region> stops);

} // namespace corridor
