#include "files/route_layers.hpp"

#include "files/route_file.hpp"
#include "io/vector/vector_reader.hpp"

namespace corridor {
namespace {

std::vector<Node> read_nodes(const Context& context, const std::string& file, const Grid& grid) {
    VectorReader reader(context, {.path = file, .layer = "nodes", .fields = {"id", "kind"}});
    const Reprojection to_grid = reader.reprojection_to(grid);
    std::vector<Node> nodes;
    while (const auto feature = reader.next()) {
        const auto* kind = std::ranges::find(node_kinds, as_text(feature->values[1]));
        if (kind != node_kinds.end() && !feature->shape.points.empty()) {
            nodes.push_back(
                {place_id_of(as_text(feature->values[0])),
                 static_cast<Node::Kind>(kind - node_kinds.begin()),
                 grid.to_pixel(to_grid.apply(feature->shape.points.front()).value_or(Point()))});
        }
    }
    return nodes;
}

std::vector<Line> read_existing(const Context& context, const std::string& file, const Grid& grid) {
    std::vector<Line> lines;
    VectorReader(context, {.path = file, .layer = "existing"})
        .for_each_near(grid, 0, [&](Feature&& feature) {
            std::ranges::move(feature.shape.lines, std::back_inserter(lines));
        });
    return lines;
}

/// The apex of an arc is worked out from its chords, and so misses a cell's centre by a little.
Point place_of(const Bend& bend) {
    constexpr double most_error = 0.02; // cells
    const Point centre = centre_of(cell_at(bend.place));
    return bend.is_arc() && norm(bend.place - centre) < most_error ? centre : bend.place;
}

} // namespace

std::vector<Layer> network_layers(const RouteSet& network) {
    using enum Column::Type;
    const bool has_words =
        std::ranges::any_of(network.nodes, [](const Node& node) { return node.id.index() > 0; });
    std::vector<Layer> layers{{"nodes",
                               Layer::Geometry::point,
                               {{"id", has_words ? text : integer}, {"kind", text}},
                               network.nodes.size(),
                               [&network](std::size_t index) {
                                   const Node& node = network.nodes[index];
                                   return Feature{{{network.grid.to_map(node.place)}, {}, {}},
                                                  {value_or_null(node.id), name_of(node.kind)}};
                               }}};
    if (!network.existing.empty()) {
        layers.push_back(
            {"existing",
             Layer::Geometry::line,
             {},
             network.existing.size(),
             [&network](std::size_t index) {
                 return Feature{{{}, {network.grid.to_map(network.existing[index])}, {}}};
             }});
    }
    return layers;
}

void read_network_layers(const Context& context, const std::string& path, RouteSet& network) {
    const std::string file = split_layer_name(path).first;
    try {
        network.nodes = read_nodes(context, file, network.grid);
        if (std::ranges::count(network.nodes, Node::Kind::existing, &Node::kind) > 0) {
            network.existing = read_existing(context, file, network.grid);
        }
    } catch (const DataError&) {
        return; // a format of one layer has neither
    }
}

Layer bend_layer(const RouteSet& set) {
    const std::vector<Route>& routes = set.routes;
    using enum Column::Type;
    const bool has_costs = set.design.bend_cost || (!routes.empty() && routes.front().bend_cost);
    std::vector<Layout> layouts;
    bool has_arcs = set.design.min_radius > 0;
    for (const Route& route : routes) {
        layouts.push_back(
            route.alignment
                ? route.layout(set.grid)
                : without_straight_pins(route, set.design.pins, set.grid).layout(set.grid));
        has_arcs = has_arcs || std::ranges::any_of(layouts.back().bends, &Bend::is_arc);
    }
    std::vector<Column> columns{{"route_id", integer},
                                {"bend", integer},
                                {"chainage_m", real},
                                {"deflection_deg", real},
                                {"turn", text}};
    if (has_costs) {
        columns.insert(columns.end(), {{"class", integer}, {"cost", real}});
    }
    if (has_arcs) {
        columns.insert(columns.end(),
                       {{"radius_m", real}, {"start_chainage_m", real}, {"end_chainage_m", real}});
    }

    std::vector<Feature> bends;
    for (std::size_t route = 0; route < routes.size(); ++route) {

        const BendCost cost = routes[route].bend_cost_under(set.design);
        std::int64_t number = 0;
        for (const Bend& bend : layouts[route].bends) {
            Feature& feature =
                bends.emplace_back(Feature{{{set.grid.to_map(place_of(bend))}, {}, {}},
                                           {routes[route].id, ++number, (bend.start + bend.end) / 2,
                                            bend.deflection, bend.is_left ? "left" : "right"}});
            if (has_costs) {
                const std::size_t index = bend.class_in(cost);
                feature.values.insert(feature.values.end(), {static_cast<std::int64_t>(index + 1),
                                                             cost.classes()[index].cost});
            }
            if (has_arcs) {
                feature.values.insert(feature.values.end(), {bend.radius, bend.start, bend.end});
            }
        }
    }
    const std::size_t count = bends.size();
    return {"bends", Layer::Geometry::point, std::move(columns), count,
            [bends = std::move(bends)](std::size_t index) { return bends[index]; }};
}

} // namespace corridor
