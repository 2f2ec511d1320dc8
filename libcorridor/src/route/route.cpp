#include "route/route.hpp"

#include "plane/capsule.hpp"
#include "route/chainage.hpp"
#include "route/overlap.hpp"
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

/// Metres by which a vertex that only carries a level may be off its straight.
static double straightness_of(const Route& route) { return 1e-5 + 2 * route.rounding; }

Layout Route::layout_as_drawn(const Grid& grid) const {
    if (auto known = curves.empty() ? std::nullopt : layout_with(line, curves, rounding, grid)) {
        return *std::move(known);
    }
    const auto layout_of = [&](const Line& drawn) {
        return is_polygonal ? Layout(drawn, grid, std::span<const Line>())
                            : Layout(drawn, grid, rounding);
    };
    if (levels.empty() || line.size() < 3) {
        return layout_of(line);
    }
    // The vertices of a tight arc may be dropped with those of the levels, and it is then no longer
    // recognised.
    Line plan;
    for (const std::size_t corner :
         corners_of(line, 0, line.size() - 1, straightness_of(*this), grid, rounding > 0)) {
        plan.push_back(line[corner]);
    }
    Layout thinned = layout_of(plan);
    Layout whole = layout_of(line);
    return whole.bends.size() < thinned.bends.size() ? whole : thinned;
}

Route plan_of(Route route, const Grid& grid) {
    if (route.profile.empty()) {
        return route;
    }
    std::vector<std::size_t> kept{0};
    const auto add = [&](const std::vector<std::size_t>& vertices) {
        kept.insert(kept.end(), vertices.begin() + 1, vertices.end());
    };
    const auto add_straights = [&](std::size_t last) {
        if (last > kept.back()) {
            add(corners_of(route.line, kept.back(), last, straightness_of(route), grid,
                           route.rounding > 0));
        }
    };
    for (Curve& curve : route.curves) {
        add_straights(curve.first);
        const std::size_t first = kept.size() - 1;
        add(vertices_on(curve, route.line, grid));
        curve.first = first;
        curve.last = kept.size() - 1;
    }
    add_straights(route.line.size() - 1);
    for (Line* line : {&route.line, &route.on_map}) {
        const Line all = std::exchange(*line, {});
        for (std::size_t at = 0; at < kept.size() && !all.empty(); ++at) {
            line->push_back(all[kept[at]]);
        }
    }
    route.levels.clear();
    route.profile = {};
    return route;
}

void give_levels(Route& route, Profile profile, std::span<const double> stations,
                 const Grid& grid) {
    constexpr double same_vertex = 1e-4; // metres
    const Chainage chainage(route.line, grid);
    const std::vector<double>& own = chainage.of_vertices();
    const Line old = std::exchange(route.line, {});
    const Line on_map = std::exchange(route.on_map, {});
    std::vector<std::size_t> moved_to;
    route.levels.clear();
    auto station = stations.begin();
    for (std::size_t vertex = 0; vertex < old.size(); ++vertex) {
        for (; station != stations.end() && *station < own[vertex] + same_vertex; ++station) {
            if (vertex > 0 && *station < own[vertex] - same_vertex) {
                route.line.push_back(chainage.at(*station));
                route.levels.push_back(profile.level_at(*station));
                route.on_map.resize(on_map.empty() ? 0 : route.line.size(),
                                    grid.to_map(route.line.back()));
            }
        }
        moved_to.push_back(route.line.size());
        route.line.push_back(old[vertex]);
        route.levels.push_back(profile.level_at(own[vertex]));
        if (!on_map.empty()) {
            route.on_map.push_back(on_map[vertex]);
        }
    }
    for (Curve& curve : route.curves) {
        curve.first = moved_to.at(curve.first);
        curve.last = moved_to.at(curve.last);
    }
    route.profile = std::move(profile);
}

Profile vertical_profile_of(const Route& route, const Grid& grid) {
    Profile profile = route.profile;
    if (profile.empty() && !route.levels.empty()) {
        const Chainage chainage(route.line, grid);
        for (std::size_t vertex = 0; vertex < route.levels.size(); ++vertex) {
            if (vertex == 0 || chainage.of_vertices()[vertex] > profile.points.back().chainage) {
                profile.points.push_back({chainage.of_vertices()[vertex], route.levels[vertex]});
            }
        }
    }
    return profile;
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
    const Route before{.line = revision.previous,
                       .is_polygonal = route.is_polygonal,
                       .rounding = route.rounding,
                       .curves = revision.previous_curves};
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

void drop_repeated_vertices(Route& route) {
    std::vector<std::size_t> moved_to;
    for (std::size_t at = 0; at < route.line.size(); ++at) {
        moved_to.push_back(
            at == 0 ? 0 : moved_to.back() + (route.line[at] == route.line[at - 1] ? 0 : 1));
    }
    const auto thin = [&](auto& items) {
        for (std::size_t at = 1; at < items.size(); ++at) {
            if (moved_to.at(at) != moved_to[at - 1]) {
                items[moved_to[at]] = items[at];
            }
        }
        items.resize(items.empty() ? 0 : moved_to.back() + 1);
    };
    thin(route.line);
    thin(route.on_map);
    thin(route.levels);
    for (Curve& curve : route.curves) {
        curve.first = moved_to.at(curve.first);
        curve.last = moved_to.at(curve.last);
    }
}

void forget_works(Route& route) {
    route.levels.clear();
    route.towers.clear();
    route.facility_cost.reset();
    route.pipework = {};
    route.flaws.clear();
}

void turn_round(Route& route, const Grid& grid) {
    std::ranges::reverse(route.line);
    std::ranges::reverse(route.on_map);
    std::swap(route.from_id, route.to_id);
    std::swap(route.joins[0], route.joins[1]);
    std::ranges::reverse(route.levels);
    std::ranges::reverse(route.curves);
    for (Curve& curve : route.curves) {
        curve = {route.line.size() - 1 - curve.last, route.line.size() - 1 - curve.first,
                 curve.last_radius, curve.first_radius};
    }
    std::ranges::reverse(route.profile.points);
    const double length = ground_length(route.line, grid);
    for (Profile::VerticalPoint& point : route.profile.points) {
        point.chainage = length - point.chainage;
    }
    for (Tower& tower : route.towers) {
        tower.chainage = length - tower.chainage;
    }
    route.pipework = {};
    std::ranges::reverse(route.vias);
    for (double& chainage : route.vias) {
        chainage = length - chainage;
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
    if (!route.curves.empty() || !route.levels.empty()) {
        return route; // its layout passes over such vertices
    }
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
