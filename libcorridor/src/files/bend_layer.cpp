#include "files/bend_layer.hpp"

#include "route/overlap.hpp"

#include <numbers>

namespace corridor {

Layer bend_layer(const std::vector<Route>& routes, const Grid& grid) {
    std::vector<Feature> bends;
    for (std::size_t route = 0; route < routes.size(); ++route) {
        const Line corners = vertices_of(routes[route].line);
        double chainage = 0;
        for (std::size_t at = 1; at + 1 < corners.size(); ++at) {
            chainage += ground_length({corners[at - 1], corners[at]}, grid);
            const CellScale& scale = grid.scale(index_of(corners[at].y));
            const Point before = scale.metres(corners[at] - corners[at - 1]);
            const Point after = scale.metres(corners[at + 1] - corners[at]);
            const double leftward =
                std::atan2(cross(before, after), dot(before, after)) * 180 / std::numbers::pi;
            bends.push_back({{{grid.to_map(corners[at])}, {}, {}},
                             {static_cast<std::int64_t>(route + 1), static_cast<std::int64_t>(at),
                              chainage, std::abs(leftward), leftward > 0 ? "left" : "right"}});
        }
    }
    using enum Column::Type;
    const std::size_t count = bends.size();
    return {"bends",
            Layer::Geometry::point,
            {{"route_id", integer},
             {"bend", integer},
             {"chainage_m", real},
             {"deflection_deg", real},
             {"turn", text}},
            count,
            [bends = std::move(bends)](std::size_t index) { return bends[index]; }};
}

} // namespace corridor
