#pragma once

#include "io/gdal/gdal.hpp"

namespace corridor {

/// What a filter would pick differently if it ignored case and accents, or if a null were unlike
/// any value: one finding a string, such as "leaves out 2 features whose kind is 'River' ...".
/// `filter` is in the layer's encoding. Values that `other_filters` name are taken to be known.
/// It reads the layer again, and leaves some other filter on it.
std::vector<std::string> find_near_misses(GDALDatasetH dataset, OGRLayerH layer,
                                          const std::string& filter,
                                          const std::string& other_filters);

} // namespace corridor
