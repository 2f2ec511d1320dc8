#pragma once

#include "io/dataset.hpp"

namespace corridor {

/// The CORRIDOR_ items of one layer: the one that `path` names, or else `usual_layer`. They tell
/// what made that layer even after --update added another. Without such a layer, the file's items.
Metadata read_layer_metadata(const Job& job, const std::string& path,
                             const std::string& usual_layer);

} // namespace corridor
