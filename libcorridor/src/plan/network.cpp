#include "plan/network.hpp"

#include "route/crossing_gaps.hpp"
#include "stats/hidden_faults.hpp"

#include <fmt/format.h>

namespace corridor {

namespace {

/// Replaces each part that a network leaves from another patch than it came to by those patches.
/// Returns whether there was any.
bool split_bridges(Place& places, const Network& network, const Context& context) {
    constexpr std::size_t most_patches = 100; // with more, it is a class of land
    std::multimap<PlaceId, Cell> nodes;
    for (const Node& node : network.links.nodes) {
        nodes.emplace(node.id, cell_at(node.place));
    }
    std::vector<Place::Part> parts;
    std::vector<std::string> classes;
    for (const Place::Part& part : places.parts) {
        const auto own = nodes.equal_range(part.known_as());
        std::vector<Place::Part> used =
            nodes.count(part.known_as()) > 1 ? patches_of(part) : std::vector<Place::Part>();
        const std::size_t patches = used.size();
        std::erase_if(used, [&](const Place::Part& patch) {
            return std::none_of(own.first, own.second, [&](const auto& node) {
                return patch.cells.contains(node.second);
            });
        });
        if (used.size() > 1 && patches <= most_patches) {
            context.warn(fmt::format("{}: place {} lies in {} separate parts, and is no bridge "
                                     "between them, so {} of them are each joined as a place.",
                                     places.name, text_of(part.known_as()), patches, used.size()));
            std::ranges::move(used, std::back_inserter(parts));
            continue;
        }
        if (used.size() > 1) {
            classes.push_back(text_of(part.known_as()));
        }
        parts.push_back(part);
    }
    const bool has_split = parts.size() > places.parts.size();
    if (!has_split && !classes.empty()) {
        context.warn(fmt::format("{}: places of over {} separate parts, such as {}, count as "
                                 "joined in themselves, so the links between them may not meet.",
                                 places.name, most_patches, classes.front()));
    }
    places.parts = std::move(parts);
    return has_split;
}

} // namespace

Network plan_network(const Site& site, const Place& places, const Place& existing,
                     const NetworkOptions& options, const Context& context) {
    const Job job(context);
    const Design& design = options.search.design;
    if (design != Design{.max_grade = design.max_grade,
                         .row_width = design.row_width,
                         .crossings = design.crossings}) {
        throw UsageError("of a design, a network keeps only the grade and the width.");
    }
    const Objective objective =
        joining(joining(objective_for(site, options.search), existing), places);
    Place patches = places;
    Network network;
    do {
        network = cheapest_network(objective, patches, existing.cells,
                                   static_cast<std::uint64_t>(options.seed), context);
    } while (split_bridges(patches, network, context));
    network.is_exact = network.is_exact && patches.parts.size() == places.parts.size();
    for (std::int64_t links = 0;
         Route & link : site.crossing_lines ? network.links.routes : std::span<Route>()) {
        link.id = ++links;
        warn_of_gaps(link, objective.design().crossings, design.row_width, *site.costs, context);
    }
    warn_of_hidden_faults(network.links, options.search.straighten,
                          site.dem ? site.dem : site.heights, context);
    for (const Place::Part& part : existing.parts) {
        std::ranges::copy_if(part.lines, std::back_inserter(network.links.existing),
                             [](const Line& line) { return line.size() > 1; });
    }
    return network;
}

} // namespace corridor
