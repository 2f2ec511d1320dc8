#pragma once

#include "routing/place.hpp"

#include <cstdint>

namespace corridor {

inline constexpr std::size_t most_places = 10'000;

struct Node {
    enum class Kind { place, junction, existing };

    PlaceId id;
    Kind kind = Kind::place;
    Point place; ///< in pixel coordinates
};

const char* name_of(Node::Kind kind);

struct UnjoinedPlace {
    std::string id;
    std::string message;
};

struct Network {
    std::vector<Route> links{};
    std::vector<Node> nodes{}; ///< a line or an area has one wherever a link meets it
    std::vector<UnjoinedPlace> unjoined{};
    bool is_exact = false;
};

/// The cheapest tree that can be found between the parts of a place, and to `existing`, which may
/// be empty. Where they fall apart, it is that of `existing`, or else of most of them.
Network plan_network(const Objective& objective, const Place& places, const Region& existing,
                     std::uint64_t seed, const Context& context);

} // namespace corridor
