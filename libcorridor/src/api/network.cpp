#include "plan/network.hpp"

#include "api/options.hpp"
#include "api/places.hpp"
#include "api/result.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

std::string summary_of(const Network& network) {
    double cost = 0;
    double objective = 0;
    double length = 0;
    for (const Route& link : network.links.routes) {
        cost += link.price.cost;
        objective += link.minimised();
        length += link.price.length;
    }
    const auto junctions =
        std::count_if(network.links.nodes.begin(), network.links.nodes.end(),
                      [](const Node& node) { return node.kind == Node::Kind::junction; });
    return fmt::format(
        "{} link{} and {} junction{}: cost {:.12g}{}, length {:.0f} m. {}",
        network.links.routes.size(), network.links.routes.size() == 1 ? "" : "s", junctions,
        junctions == 1 ? "" : "s", cost,
        objective != cost ? fmt::format(", objective {:.12g}", objective) : "", length,
        network.is_exact ? "It is the exact optimum." : "It is not proved to be the cheapest.");
}

Network network_between(const Site& site, const plan::Source& places,
                        const plan::NetworkOptions& options, const Context& context) {
    NetworkOptions own{own_options(options.search), options.seed};
    read_tables(options.search.design, own.search.design, context);
    const Objective objective = objective_for(site, own.search);
    const PlaceFinder finder = finder_for(options.placing, objective, context);
    const Place joined_places = in_patches(
        finder.find({{required_path(places, "places"), "--places", most_network_places}}).front(),
        options.placing.split_parts, context);
    finder.warn_of_world_edge(joined_places.cells.bounds(), joined_places.cells.bounds());
    require_distinct_ids(joined_places, "--places " + joined_places.name);
    Place existing;
    if (!options.existing.empty()) {
        const plan::Placing without_ids{options.placing.points_crs, options.placing.snap};
        existing = finder_for(without_ids, objective, context)
                       .find({{.source = path_of(options.existing, "existing"),
                               .label = "--existing",
                               .is_built = true}})
                       .front();
    }
    return plan_network(site, joined_places, existing, own, context);
}

} // namespace

plan::Result plan::network(const Site& site, const Source& places, const NetworkOptions& options,
                           const Control& control) {
    return result_of(&site, control, [&](Findings& findings, const Context& context) {
        Network found = network_between(site.contents().priced(), places, options, context);
        context.inform(summary_of(found));
        findings.add_routes(std::move(found.links));
        findings.add_failures(std::move(found.failures));
    });
}

} // namespace corridor
