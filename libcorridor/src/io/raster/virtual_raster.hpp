#pragma once

#include "base/context.hpp"
#include "io/gdal/gdal.hpp"

// What a VRT hides of the rasters that it is made of.
namespace corridor {

/// The paths of the local rasters behind a VRT, at any depth, that are no VRTs themselves.
std::vector<std::string> tiles_behind(GDALDatasetH dataset);

/// Whether a VRT changes the values of its sources.
bool rescales(GDALDatasetH dataset);

bool is_warped_vrt(GDALDatasetH dataset);

/// Makes the gaps between a mosaic's sources read as NaN, and not as 0, which would be free ground.
void mark_gaps(GDALDatasetH dataset, int band);

/// Opens a VRT anew if it is made of others that have no value for their gaps, and gives them one.
/// Warns where that cannot be done.
void mark_inner_gaps(Dataset& dataset, int band, const Context& context, const std::string& name);

} // namespace corridor
