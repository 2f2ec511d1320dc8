#pragma once

#include "grid/raster_source.hpp"
#include "io/output/output.hpp"

namespace corridor {

enum class CellType {
    mask,  ///< Byte, without nodata; a cell without a value is 0
    int32, ///< nodata -1, as for those below
    int64,
    float32,
    float64
};

/// Stages `raster` as one band, asking for each block once, on the context's threads. Infinite
/// cells become nodata. `metadata` is called after the last block, so it may report on the values.
void write_raster(Output& output, const RasterSource& raster, CellType type,
                  const std::function<Metadata()>& metadata = {});

/// Stages the id that each cell's value indexes: as Int32 if all fit, or else as Int64.
void write_ids(Output& output, const RasterSource& indices, std::span<const std::int64_t> ids);

} // namespace corridor
