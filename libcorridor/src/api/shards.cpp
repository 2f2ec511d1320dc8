#include "api/tool_calls.hpp"
#include "files/shard_file.hpp"

namespace corridor {

Sharding Shards::sharding(const CachedRaster& costs, const Pricing& pricing,
                          const Context& context) const {
    if (merged.empty()) {
        return {shard};
    }
    return {.merge = [this, &costs, &pricing, &context](const Batch& batch) {
        return read_shards(context, merged, batch, as_typed, costs, pricing);
    }};
}

Metadata Shards::mark(const std::optional<Batch>& batch, const RouteSet& set) const {
    return shard ? shard_metadata(*shard, batch.value(), as_typed, set.routes.size()) : Metadata();
}

} // namespace corridor
