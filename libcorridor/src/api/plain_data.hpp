#pragma once

#include "io/raster/raster_writer.hpp"
#include "io/vector/vector_writer.hpp"
#include "stats/result_table.hpp"

#include <corridor/plan/data.hpp>

// Copies of the library's own values, as the public headers have them.

namespace corridor {

plan::Layer plain_layer(const Layer& layer, const std::string& crs);
plan::Layer plain_layer(const ResultTable& results);

/// With the cells that `write_raster` would write, but for NaN in place of a float's nodata.
plan::Raster plain_raster(const RasterSource& raster, CellType type, const Context& context);
/// With the cells that `write_ids` would write.
plan::Raster plain_ids(const RasterSource& indices, std::span<const std::int64_t> ids,
                       const Context& context);

/// What to open for a source. In memory and without a name, messages call it `member`.
std::string path_of(const plan::Source& source, const std::string& member);
/// Also throws UsageError if there is no source.
std::string required_path(const plan::Source& source, const std::string& member);

} // namespace corridor
