#pragma once

#include "search/tiled/tile.hpp"

namespace corridor {

/// Whether the model has at most sparse terms, and is a plain integral over 4 or 8 neighbours on
/// rectangular cells.
bool sweeps_cover(const StepModel& model);

/// A tile that prices its steps as it sweeps. They cost the same in both directions.
std::unique_ptr<Tile> make_sweep_tile(const StepModel& model);

} // namespace corridor
