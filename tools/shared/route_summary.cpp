#include "shared/route_summary.hpp"

#include <fmt/format.h>

namespace corridor::tools {

void print_routes(const std::vector<Route>& routes, const Context& context) {
    constexpr std::size_t most_listed = 10;
    if (routes.size() > most_listed) {
        context.inform(fmt::format("{} routes, costing from {:.12g} to {:.12g}", routes.size(),
                                   routes.front().price.cost, routes.back().price.cost));
        return;
    }
    for (std::size_t index = 0; index < routes.size(); ++index) {
        const Route& route = routes[index];
        const double extra = route.stretch.value_or(1) - 1;
        context.inform(
            fmt::format("route {}: cost {:.12g}{}, length {:.0f} m", index + 1, route.price.cost,
                        std::abs(extra) > 1e-9 ? fmt::format(" ({:+.2f}%)", 100 * extra) : "",
                        route.price.length));
    }
}

} // namespace corridor::tools
