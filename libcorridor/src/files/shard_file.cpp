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

/// FNV-1a, which is the same on every machine of a cluster.
std::string digest(const std::string& text) {
    std::uint64_t hash = 0xcbf29ce484222325U;
    for (const char letter : text) {
        hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3U;
    }
    return fmt::format("{:016x}", hash);
}

} // namespace

Metadata shard_metadata(const Shard& shard, const std::string& batch, std::size_t routes) {
    return {{number_key, std::to_string(shard.number)},
            {count_key, std::to_string(shard.count)},
            {batch_key, digest(batch)},
            {routes_key, std::to_string(routes)}};
}

std::vector<Route> read_shards(const Context& context, const std::vector<std::string>& paths,
                               const std::string& batch, const CachedRaster& surface,
                               const Pricing& pricing) {
    std::vector<Route> routes;
    std::set<std::string> seen;
    std::string count;
    for (const std::string& path : paths) {
        Metadata metadata = read_metadata(context, path);
        count = count.empty() ? metadata[count_key] : count;
        if (metadata[batch_key] != digest(batch) || metadata[count_key] != count) {
            throw DataError(
                fmt::format("{} is not a shard of this command on these inputs. Make it "
                            "again, with the same options and --shard I/N.",
                            path));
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
