#include "route/route.hpp"

#include "route/chainage.hpp"
#include "route/path.hpp"

#include <fmt/format.h>

#include <charconv>
#include <map>
#include <tuple>
#include <utility>

namespace corridor {

std::string text_of(const PlaceId& id) {
    return std::visit([](const auto& value) { return fmt::format("{}", value); }, id);
}

PlaceId place_id_of(const std::string& text) {
    std::int64_t number = 0;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return std::to_string(number) == text ? PlaceId(number) : text;
}

std::optional<double> extra_of(double objective, double first) {
    const auto ratio = stretch_of(objective, first);
    return ratio ? std::optional(*ratio - 1) : std::nullopt;
}

std::string extra_text(double extra) {
    return fmt::format("{:+.2f}%", std::abs(extra) < 5e-5 ? 0 : 100 * extra);
}

void rank_routes(std::vector<Route>& routes) {
    std::stable_sort(routes.begin(), routes.end(), [](const Route& a, const Route& b) {
        return std::forward_as_tuple(a.minimised(), a.pair_id, a.run) <
               std::forward_as_tuple(b.minimised(), b.pair_id, b.run);
    });
    std::map<std::optional<std::string>, double> firsts;
    for (Route& route : routes) {
        route.extra = extra_of(route.minimised(),
                               firsts.emplace(route.pair_id, route.minimised()).first->second);
    }
}

void mark_vias(std::vector<Route>& routes, std::span<const Region> vias, const Grid& grid) {
    for (Route& route : routes) {
        route.vias =
            vias.empty() ? std::vector<double>() : Chainage(route.line, grid).passages(vias);
    }
}

std::optional<Cell> self_crossing(const Route& route, const Grid& grid) {
    const Path path = cells_of(route.line);
    auto via = route.vias.begin();
    double chainage = 0;
    for (std::size_t first = 0, last = 1; last < path.size(); ++last) {
        chainage += grid.distance(route.line[last - 1], route.line[last]);
        const auto next =
            std::upper_bound(via, route.vias.end(), chainage + grid.cell_size() / 100);
        if (std::exchange(via, next) == next && last + 1 < path.size()) {
            continue;
        }
        const auto section = std::span(path).subspan(first, last + 1 - first);
        if (longest_loop(section)) {
            return *std::partition_point(section.begin(), section.end(), [&](const Cell& cell) {
                return !longest_loop({section.data(), &cell + 1});
            });
        }
        first = last;
    }
    return std::nullopt;
}

bool is_one_set(const std::vector<Route>& routes) {
    return std::all_of(routes.begin(), routes.end(), [&](const Route& route) {
        return (route.separation || route.run) && route.method == routes.front().method &&
               route.pair_id == routes.front().pair_id;
    });
}

} // namespace corridor
