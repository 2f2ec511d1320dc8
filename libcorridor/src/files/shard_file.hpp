#pragma once

#include "io/gdal/dataset.hpp"
#include "route/route.hpp"
#include "routing/batch.hpp"

namespace corridor {

// `as_typed` is the text of the options, by which release 0.1.0 matched its shards.

/// What marks a routes file as one shard of a batch.
Metadata shard_metadata(const Shard& shard, const Batch& batch, const std::string& as_typed,
                        std::size_t routes);

/// The routes of all the shards of a batch, priced afresh. Throws DataError if one is missing,
/// doubled, of another batch, or made on other costs.
std::vector<Route> read_shards(const Context& context, const std::vector<std::string>& paths,
                               const Batch& batch, const std::string& as_typed,
                               const CachedRaster& surface, const Pricing& pricing);

} // namespace corridor
