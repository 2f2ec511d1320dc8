#pragma once

#include "search/tiled/tile.hpp"

namespace corridor {

/// A tile that prices all its steps when it is loaded, and so covers every model.
std::unique_ptr<Tile> make_weighted_tile(const StepModel& model, Direction direction);

} // namespace corridor
