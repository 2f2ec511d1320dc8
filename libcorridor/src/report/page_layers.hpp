#pragma once

#include "report/map_layers.hpp"
#include "report/scene.hpp"
#include "stats/result_table.hpp"

namespace corridor {

/// The map's layers for the page's script, within a size that keeps the page small. `left_out`
/// gains a sentence for each that does not fit whole.
ResultTable layers_for_page(std::span<const MapLayer> layers, const View& view, const Scene& scene,
                            std::vector<std::string>& left_out);

} // namespace corridor
