#pragma once

#include "base/context.hpp"
#include "io/vector/vector_reader.hpp"

#include <corridor/plan/data.hpp>

namespace corridor {

/// Every placemark that the folders called `wanted` hold at any depth. GDAL would make a layer of
/// each folder by itself. Without a name, that is the request's usual layer or else the whole file.
/// Nothing if no folder has the name.
std::optional<plan::Layer> read_kml(const Context& context, const std::string& path,
                                    const std::string& wanted, const VectorRequest& request);

} // namespace corridor
