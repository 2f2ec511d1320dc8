#pragma once

#include "base/context.hpp"
#include "io/vector/vector_reader.hpp"

namespace corridor {

/// The text of a KML file with one folder, which has every placemark that `wanted` holds at any
/// depth. GDAL would make a layer of each folder by itself. Without a name, that is the request's
/// usual layer or else the whole file. Nothing if no folder has the name.
std::optional<std::string> flattened_kml(const Context& context, const std::string& path,
                                         const std::string& wanted, const VectorRequest& request);

} // namespace corridor
