#include "shared/route_summary.hpp"

#include <fmt/format.h>

namespace corridor::tools {

void print_routes(const std::vector<Route>& routes, const Context& context) {
    constexpr std::size_t most_listed = 10;
    if (routes.size() > most_listed) {
        const auto [least, most] =
            std::minmax_element(routes.begin(), routes.end(), [](const Route& a, const Route& b) {
                return a.price.cost < b.price.cost;
            });
        context.inform(fmt::format("{} routes, costing from {:.12g} to {:.12g}", routes.size(),
                                   least->price.cost, most->price.cost));
        return;
    }
    for (std::size_t index = 0; index < routes.size(); ++index) {
        const Route& route = routes[index];
        const bool differs = route.extra && index > 0 && route.pair_id == routes.front().pair_id;
        context.inform(fmt::format(
            "route {}{}: cost {:.12g}{}{}, length {:.0f} m{}", index + 1,
            route.pair_id && route.from_id && route.to_id
                ? fmt::format(", {} to {}", text_of(*route.from_id), text_of(*route.to_id))
                : "",
            route.price.cost,
            route.objective ? fmt::format(", objective {:.12g}", *route.objective) : "",
            differs || route.extra > 0.0 ? fmt::format(" ({})", extra_text(*route.extra)) : "",
            route.price.length,
            route.crossings
                ? fmt::format(", {} crossing{}", *route.crossings, route.crossings == 1 ? "" : "s")
                : ""));
    }
}

} // namespace corridor::tools
