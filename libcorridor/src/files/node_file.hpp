#pragma once

#include "io/vector/vector_writer.hpp"
#include "network/network.hpp"

#include <map>

namespace corridor {

/// In the metadata of a network: the ids of the places that it does not join.
inline constexpr const char* unjoined_key = "CORRIDOR_UNJOINED";

/// The layer `nodes`. It refers to its arguments, which must outlive it.
Layer nodes_layer(const std::vector<Node>& nodes, const Grid& grid);

/// The lines and outlines of a map layer near the grid, in pixel coordinates; none of a raster.
std::vector<Line> read_lines(const Context& context, const std::string& path, const Grid& grid);

/// The layer `existing`, which lets a map show what the links tie in to. It refers to its
/// arguments.
Layer existing_layer(const std::vector<Line>& lines, const Grid& grid);

/// Those of the file that holds a network; none if it has no such layer.
std::vector<Line> read_existing(const Context& context, const std::string& path, const Grid& grid);

/// The kind of each node of the file that holds a network, by its id; none if it has no such layer.
std::map<PlaceId, Node::Kind> read_node_kinds(const Context& context, const std::string& path);

} // namespace corridor
