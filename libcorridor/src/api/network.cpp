#include "api/network.hpp"

#include "files/node_file.hpp"
#include "io/output/driver.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

bool takes_several_layers(const Output& output) {
    const std::string driver = choose_driver(output, DataKind::vector).name;
    return driver == "GPKG" || driver == "SQLite" || driver == "KML" || driver == "LIBKML";
}

} // namespace

void NetworkRequest::check() const {
    require(places);
    only_with({shape.max_turn, shape.min_leg, shape.min_radius, shape.bend_cost, shape.grade_cost,
               shape.grade_table},
              false, "the tools that find routes between two places");
    only_with({shape.dem.path}, shape.max_grade);
    shape.check(costs);
}

Network run_network(const NetworkRequest& request, const Context& context) {
    request.check();
    Outputs outputs(context, request.output);
    const RouteOutput output(outputs);
    const Objective objective = request.shape.open(context, request.costs);
    const Grid& grid = objective.grid();

    const PlaceFinder finder = request.ends.finder(context, objective);
    const Place places = finder.find({{*request.places, "--places"}}).front();
    finder.warn_of_world_edge(places.cells.bounds(), places.cells.bounds());
    require_distinct_ids(places, "--places " + display_name(*request.places));
    if (places.parts.size() > most_places || (places.parts.size() < 2 && !request.existing)) {
        throw DataError(fmt::format("{} has {} place{}, and a network takes from 2 to {}, or one "
                                    "with --existing. Each feature is one place.",
                                    display_name(*request.places), places.parts.size(),
                                    places.parts.size() == 1 ? "" : "s", most_places));
    }
    Region existing;
    if (request.existing) {
        const PlaceFinder without_ids(context, objective, "", *request.ends.snap);
        existing = without_ids.find({{*request.existing, "--existing"}}).front().cells;
    }

    Network network = plan_network(objective, places, existing,
                                   static_cast<std::uint64_t>(*request.seed), context);
    std::vector<Layer> more{nodes_layer(network.nodes, grid)};
    const std::vector<Line> built =
        request.existing ? read_lines(context, *request.existing, grid) : std::vector<Line>();
    if (!built.empty()) {
        more.push_back(existing_layer(built, grid));
    }
    if (output.file() != nullptr && !takes_several_layers(*output.file())) {
        context.warn(fmt::format(
            "{} holds one layer, so the nodes are left out. Write a .gpkg to have them.",
            output.file()->name()));
        more.clear();
    }
    Metadata metadata;
    for (const UnjoinedPlace& place : network.unjoined) {
        std::string& ids = metadata[unjoined_key];
        ids += (ids.empty() ? "" : ", ") + place.id;
    }
    output.write(network.links, objective, metadata, more);
    request.shape.check_routes(network.links, grid, context);
    outputs.commit();
    return network;
}

} // namespace corridor
