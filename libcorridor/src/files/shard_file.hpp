#pragma once

#include "base/shard.hpp"
#include "files/batch.hpp"
#include "io/gdal/dataset.hpp"
#include "route/route.hpp"

namespace corridor {

/// What marks a routes file as one shard of a batch.
Metadata shard_metadata(const Shard& shard, const Batch& batch, std::size_t routes);

/// The routes of all the shards of a batch, priced afresh. Throws DataError if one is missing,
/// doubled, of another batch, or made on other costs.
std::vector<Route> read_shards(const Context& context, const std::vector<std::string>& paths,
                               const Batch& batch, const CachedRaster& surface,
                               const Pricing& pricing);

} // namespace corridor
