#include "files/node_file.hpp"

#include "files/route_file.hpp"
#include "io/vector/vector_reader.hpp"

#include <corridor/grid/error.hpp>

#include <algorithm>

namespace corridor {

Layer nodes_layer(const std::vector<Node>& nodes, const Grid& grid) {
    using enum Column::Type;
    const bool has_words = std::any_of(nodes.begin(), nodes.end(),
                                       [](const Node& node) { return node.id.index() > 0; });
    return {"nodes",
            Layer::Geometry::point,
            {{"id", has_words ? text : integer}, {"kind", text}},
            nodes.size(),
            [&nodes, &grid](std::size_t index) {
                const Node& node = nodes[index];
                return Feature{{{grid.to_map(node.place)}, {}, {}},
                               {value_of(node.id), name_of(node.kind)}};
            }};
}

std::vector<Line> read_lines(const Context& context, const std::string& path, const Grid& grid) {
    std::vector<Line> lines;
    if (!is_raster(context, path)) {
        VectorReader(context, {.path = path, .usual_layer = "routes"})
            .for_each_near(grid, 0, [&](Feature&& feature) {
                feature.shape.points.clear();
                for_each_part(feature.shape, [&](Line& part) {
                    if (part.size() > 1) {
                        lines.push_back(std::move(part));
                    }
                });
            });
    }
    return lines;
}

Layer existing_layer(const std::vector<Line>& lines, const Grid& grid) {
    return {
        "existing", Layer::Geometry::line, {}, lines.size(), [&lines, &grid](std::size_t index) {
            return Feature{{{}, {grid.to_map(lines[index])}, {}}};
        }};
}

std::vector<Line> read_existing(const Context& context, const std::string& path, const Grid& grid) {
    try {
        return read_lines(context, split_layer_name(path).first + "|layername=existing", grid);
    } catch (const DataError&) {
        return {};
    }
}

std::map<PlaceId, Node::Kind> read_node_kinds(const Context& context, const std::string& path) {
    std::optional<VectorReader> reader;
    try {
        reader.emplace(context, VectorRequest{.path = split_layer_name(path).first,
                                              .layer = "nodes",
                                              .fields = {"id", "kind"}});
    } catch (const DataError&) {
        return {};
    }
    std::map<PlaceId, Node::Kind> kinds;
    while (const auto feature = reader->next()) {
        for (const Node::Kind kind :
             {Node::Kind::place, Node::Kind::junction, Node::Kind::existing}) {
            if (as_text(feature->values[1]) == name_of(kind)) {
                kinds[place_id_of(as_text(feature->values[0]))] = kind;
            }
        }
    }
    return kinds;
}

} // namespace corridor
