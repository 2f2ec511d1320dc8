#pragma once

#include "io/vector/colours.hpp"
#include "report/view.hpp"

namespace corridor {

/// A route as a map shows it, in dots.
struct Stroke {
    std::int64_t id = 0;
    std::string label;  ///< "Route 2", with its name if it has one
    std::string remark; ///< "21.4 km, +1.3%"
    Colour colour = 0;
    Line line;
    std::optional<Point> badge{}; ///< where its number stands clear of the other routes
    std::optional<Point> fault{};
    std::vector<Point> bends{};     ///< unless they are too many to tell apart
    std::vector<Point> crossings{}; ///< likewise
    std::vector<Point> towers{};    ///< likewise
    std::vector<Point> pumps{};     ///< and reducers
    /// Dashes of its colour go over the routes above it, so that it shows where they share a
    /// stretch. This is the gap between them, in dashes; zero for none.
    double dash_gap = 0;
};

/// A ring where the routes are closest, on a band along the stretch.
struct PinchMark {
    Point centre;
    double radius = 0;
    Line axis{};
};

/// A node of a network, in dots. Its id is printable.
struct NodeMark : Node {
    bool has_room_for_id = false;
};

inline constexpr std::array<std::pair<Node::Kind, const char*>, 3> node_labels{
    {{Node::Kind::place, "Place"},
     {Node::Kind::junction, "Junction"},
     {Node::Kind::existing, "Tie-in to the existing network"}}};

/// In a network, the dashed lines are no baseline.
inline constexpr const char* not_paid_for = "Existing, or in one place";

/// What the PNG map and the page draw over the backdrop.
struct Scene {
    std::vector<Stroke> routes;
    std::vector<Line> baselines;
    std::vector<Point> starts;
    std::vector<Point> ends;
    std::vector<Point> vias;
    std::vector<PinchMark> pinches;
    std::vector<Stroke> networks; ///< what the legend lists, if the routes are links
    std::vector<NodeMark> nodes;
    const char* baseline_label = not_paid_for;

    /// How many routes, from the first, have a colour of their own or of their network.
    std::size_t coloured() const {
        return networks.empty() ? std::min(routes.size(), route_colours.size()) : routes.size();
    }

    bool has(Node::Kind kind) const { return std::ranges::count(nodes, kind, &Node::kind) > 0; }

    bool has(std::vector<Point> Stroke::*marks) const {
        return std::any_of(routes.begin(), routes.end(),
                           [marks](const Stroke& route) { return !(route.*marks).empty(); });
    }

    bool has_faults() const {
        return std::any_of(routes.begin(), routes.end(),
                           [](const Stroke& route) { return route.fault.has_value(); });
    }
};

/// Takes the first `most` routes and baselines.
Scene scene_of(const Study& study, const View& view, std::size_t most);

/// "21.4 km" or "350 m".
std::string distance_text(double metres);

} // namespace corridor
