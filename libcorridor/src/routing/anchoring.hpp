#pragma once

#include "routing/router.hpp"

// Alignments whose vertices are off the centres of cells.

namespace corridor {

/// A vertex may be this many metres off after a round trip through degrees, and must then still
/// keep every limit.
inline constexpr double room_for_rounding = 0.03;
/// In cells. The direction of a shorter leg would not survive such rounding.
inline constexpr double shortest_free_leg = 0.5;

/// The points, in pixel coordinates, that an alignment is to use where it can.
struct GivenPoints {
    Line ends{};  ///< each serves for the cell of the start or the end that it lies in
    Line bends{}; ///< of alignments that are known
    Line kept{};  ///< the intersection points of a line whose legs are worth keeping
};

/// The cell that a point lies in. One on the raster's far edge is in the last cell.
Cell cell_on(const Grid& grid, Point pixel);

/// Whether both legs of a vertex are shorter than a search draws them. As anchors, such vertices
/// would take every cell from the line of a bearing.
bool is_finely_drawn(const Line& line, std::size_t vertex);

/// The points of both ends, if the settings ask for exact ends; otherwise none.
Line exact_ends_of(const Objective& objective, Line from, const Line& to);

/// `stops` with a stop for each pin, put where it lengthens the way as the crow flies least.
std::vector<Region> stops_with_pins(std::vector<Region> stops, const Objective& objective);

/// The objective with anchors for those points, and for its pins and bearings. Throws DataError
/// if two points that must be used share a cell, or a bearing's end is not a point.
Objective anchored(const Objective& objective, std::span<const Region> stops,
                   const GivenPoints& given);

/// Moves the bends of an anchored alignment off their cells' points, as far as that pays. Returns
/// the objective under which `best` is then drawn; one without anchors comes back as it is.
Objective with_bends_eased(const Objective& objective, BestRoute& best);

} // namespace corridor
