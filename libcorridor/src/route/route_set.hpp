#pragma once

#include "route/route.hpp"

namespace corridor {

struct Node {
    enum class Kind { place, junction, existing };

    PlaceId id;
    Kind kind = Kind::place;
    Point place; ///< in pixel coordinates
};

inline constexpr std::array node_kinds{"place", "junction", "existing"};
inline const char* name_of(Node::Kind kind) {
    return node_kinds.at(static_cast<std::size_t>(kind));
}

/// How a search drew its routes.
struct Drawing {
    bool straighten = false;
    bool exact_ends = false;
    int neighbours = 8;
};

/// What a search returns, a routes file holds, and an assessment takes.
struct RouteSet {
    enum class Kind {
        alternatives, ///< those of one `pair_id` are rivals
        network       ///< the routes are its links
    };

    Grid grid{};
    std::optional<Pricing> pricing{}; ///< unless a file does not say
    Design design{};
    std::vector<Route> routes{};
    Kind kind = Kind::alternatives;
    std::optional<double> separation{}; ///< at which annealing chose them
    std::string name{};                 ///< for messages

    std::optional<Drawing> drawing{}; ///< unless a file does not say

    // Of a network.
    std::vector<Node> nodes{};    ///< a line or an area has one wherever a link meets it
    std::vector<Line> existing{}; ///< what it ties in to
    std::string unjoined{};       ///< the ids of the places that it should have reached too

    bool keeps_ids = false; ///< when it is written; otherwise its routes are numbered in order
    std::vector<std::string> descriptions{}; ///< if any, one for each route, for a person to read
};

} // namespace corridor
