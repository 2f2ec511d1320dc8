#include "files/shard_file.hpp"

#include "base/parse.hpp"
#include "files/route_file.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

constexpr const char* number_key = "CORRIDOR_SHARD";
constexpr const char* count_key = "CORRIDOR_SHARDS";
constexpr const char* batch_key = "CORRIDOR_BATCH";
constexpr const char* routes_key = "CORRIDOR_ROUTES";

constexpr const char* options_key = "CORRIDOR_BATCH_OPTIONS";
constexpr const char* inputs_key = "CORRIDOR_BATCH_INPUTS";

/// Why a file with this metadata does not belong to the batch; null if it does.
const char* mismatch(Metadata& metadata, const Batch& batch, const std::string& as_typed,
                     const std::string& count) {
    if (!metadata.contains(count_key)) {
        return "it does not say that it is a shard, which only a GeoPackage can";
    }
    if (metadata[count_key] != count) {
        return "it is one of another number of shards";
    }
    if (!metadata.contains(options_key)) {
        return metadata[batch_key] == batch.as_typed(as_typed)
                   ? nullptr
                   : "release 0.1.0 made it, and matches options as they were typed";
    }
    if (metadata[options_key] != batch.options()) {
        return "it was made with other options";
    }
    return metadata[inputs_key] == batch.inputs()
               ? nullptr
               : "it was made on other costs, heights, places, lines or corridor than these";
}

} // namespace

Metadata shard_metadata(const Shard& shard, const Batch& batch, const std::string& as_typed,
                        std::size_t routes) {
    return {{number_key, std::to_string(shard.number)},
            {count_key, std::to_string(shard.count)},
            {batch_key, batch.as_typed(as_typed)},
            {options_key, batch.options()},
            {inputs_key, batch.inputs()},
            {routes_key, std::to_string(routes)}};
}

std::vector<Route> read_shards(const Context& context, const std::vector<std::string>& paths,
                               const Batch& batch, const std::string& as_typed,
                               const CachedRaster& surface, const Pricing& pricing) {
    std::vector<Route> routes;
    std::set<std::string> seen;
    std::string count;
    for (const std::string& path : paths) {
        Metadata metadata = read_metadata(context, path);
        count = count.empty() ? metadata[count_key] : count;
        if (const char* reason = mismatch(metadata, batch, as_typed, count)) {
            throw DataError(
                fmt::format("{} is not a shard of this command on these inputs: {}. Make it "
                            "again, with the same options and --shard I/N.",
                            path, reason));
        }
        if (!seen.insert(metadata[number_key]).second) {
            throw DataError(fmt::format("{} is shard {} a second time. Name each shard once.", path,
                                        metadata[number_key]));
        }
        if (metadata[routes_key] == "0") {
            continue;
        }
        for (Route& route : read_routes(context, path, surface.grid())) {
            const double stated = route.price.cost;
            route.price = price_line(surface, route.line, pricing);
            if (!(std::abs(route.price.cost - stated) <= 1e-9 * stated)) {
                throw DataError(fmt::format(
                    "{} was made on other costs than these. Make the shards again.", path));
            }
            routes.push_back(std::move(route));
        }
    }
    for (int number = 1; number <= to_number(count).value_or(0); ++number) {
        if (!seen.contains(std::to_string(number))) {
            throw DataError(fmt::format(
                "shard {0} of {1} is missing. Make it with --shard {0}/{1}, and name it too.",
                number, count));
        }
    }
    return routes;
}

} // namespace corridor
