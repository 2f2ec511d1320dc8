#include "route/route.hpp"

#include "plane/capsule.hpp"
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
    set_extras(routes);
}

void set_extras(std::vector<Route>& routes) {
    std::map<std::optional<std::string>, double> least;
    for (const Route& route : routes) {
        double& own = least.emplace(route.pair_id, infinity).first->second;
        own = std::min(own, route.minimised());
    }
    for (Route& route : routes) {
        route.extra = extra_of(route.minimised(), least[route.pair_id]);
    }
}

void measure_revision(Route& route, const Grid& grid) {
    Revision& revision = route.revision.value();
    const Vicinity kept(revision.previous, point_tolerance + route.rounding, grid);
    const Line corners = vertices_of(route.line);
    revision.changed = 0;
    for (std::size_t at = 1; at < corners.size(); ++at) {
        const double length = ground_length({corners[at - 1], corners[at]}, grid);
        const double inside = kept.length_inside(corners[at - 1], corners[at]);
        revision.changed += inside < length * (1 - 1e-6) ? length - inside : 0;
    }
    constexpr double same_bend = 0.05; // metres; the apex of an arc is worked out from its chords
    const Point side = grid.scale(index_of(route.line.front().y)).reach(2 * same_bend);
    const auto square_of = [side](Point place) {
        return cell_at({place.x / side.x, place.y / side.y});
    };
    std::multimap<std::uint64_t, Point> by_square;
    for (const Bend& bend : route.layout_as_drawn(grid).bends) {
        by_square.emplace(key_of(square_of(bend.place)), bend.place);
    }
    const Route before{
        .line = revision.previous, .is_polygonal = route.is_polygonal, .rounding = route.rounding};
    revision.bends_moved =
        std::ranges::count_if(before.layout_as_drawn(grid).bends, [&](const Bend& bend) {
            bool has_moved = true;
            for_each_cell(Window::of(square_of(bend.place)).grown({1, 1}), [&](Cell square) {
                for (auto [other, end] = by_square.equal_range(key_of(square)); other != end;
                     ++other) {
                    has_moved = has_moved && grid.distance(bend.place, other->second) > same_bend;
                }
            });
            return has_moved;
        });
}

void turn_round(Route& route, const Grid& grid) {
    std::ranges::reverse(route.line);
    std::ranges::reverse(route.on_map);
    std::swap(route.from_id, route.to_id);
    std::swap(route.joins[0], route.joins[1]);
    std::ranges::reverse(route.vias);
    for (double& chainage : route.vias) {
        chainage = ground_length(route.line, grid) - chainage;
    }
}

void insert_pins(Line& line, const Line& pins, const Grid& grid) {
    for (const Point pin : pins) {
        const CellScale& scale = grid.scale(index_of(pin.y));
        const auto is_at_pin = [&](Point vertex) {
            return scale.length(pin - vertex) <= point_tolerance;
        };
        const auto through = std::ranges::adjacent_find(line, [&](Point from, Point to) {
            return distance_to_segment(scale.metres(pin - from), scale.metres(to - from)) <=
                   point_tolerance;
        });
        if (through != line.end() && std::ranges::none_of(line, is_at_pin)) {
            const Point along = through[1] - *through;
            line.insert(through + 1,
                        *through + along * (dot(pin - *through, along) / dot(along, along)));
        }
    }
}

Route without_straight_pins(Route route, const Line& pins, const Grid& grid) {
    const double tolerance = point_tolerance + route.rounding;
    Line& line = route.line;
    for (std::size_t at = 1; at + 1 < line.size() && !pins.empty(); ++at) {
        const CellScale& scale = grid.scale(index_of(line[at].y));
        const auto is_here = [&](Point pin) { return scale.length(pin - line[at]) <= tolerance; };
        if (std::ranges::any_of(pins, is_here) &&
            distance_to_segment(scale.metres(line[at] - line[at - 1]),
                                scale.metres(line[at + 1] - line[at - 1])) <=
                1e-6 + 2 * route.rounding) {
            line.erase(line.begin() + static_cast<std::ptrdiff_t>(at--));
        }
    }
    return route;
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
