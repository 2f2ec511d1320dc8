#include "files/route_pieces.hpp"

#include "plane/shape.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

constexpr double same_end = 1;            // cells
constexpr std::size_t most_pieces = 2000; // each is compared with every other

bool is_near(Point a, Point b) { return norm(a - b) <= same_end; }

/// Roughly, as rivals have.
bool have_same_ends(const Line& a, const Line& b) {
    constexpr double share_of_its_span = 0.2;
    const double most =
        std::max(2 * same_end, share_of_its_span * std::min(norm(a.back() - a.front()),
                                                            norm(b.back() - b.front())));
    return std::min(norm(a.front() - b.front()) + norm(a.back() - b.back()),
                    norm(a.front() - b.back()) + norm(a.back() - b.front())) <= most;
}

/// The end of a rival may lie a few cells along another's line.
bool lies_inside(Point end, const Line& line) {
    constexpr double cells_from_its_ends = 4;
    return std::min(norm(end - line.front()), norm(end - line.back())) > cells_from_its_ends &&
           std::ranges::adjacent_find(line, [&](Point a, Point b) {
               return distance_to_segment(end - a, b - a) <= same_end;
           }) != line.end();
}

std::size_t ends_at(Point place, const std::vector<Route>& routes) {
    std::size_t count = 0;
    for (const Route& route : routes) {
        count += (is_near(route.line.front(), place) ? 1 : 0) +
                 (is_near(route.line.back(), place) ? 1 : 0);
    }
    return count;
}

bool may_be_pieces(const Route& a, const Route& b) {
    return &a != &b && a.pair_id == b.pair_id && a.method == b.method &&
           (a.method.empty() || a.id == b.id) && !have_same_ends(a.line, b.line);
}

void append(Route& route, const Route& next) {
    const std::ptrdiff_t shared = route.line.back() == next.line.front() ? 1 : 0;
    const auto knows_curves = [](const Route& piece) {
        return !piece.curves.empty() || piece.is_polygonal;
    };
    if (knows_curves(route) && knows_curves(next)) {
        for (Curve curve : next.curves) {
            curve.first += route.line.size() - static_cast<std::size_t>(shared);
            curve.last += route.line.size() - static_cast<std::size_t>(shared);
            route.curves.push_back(curve);
        }
    } else {
        route.curves.clear();
    }
    route.is_polygonal = route.is_polygonal && next.is_polygonal;
    const auto extend = [shared](auto& items, const auto& more) {
        if (items.empty() || more.empty()) {
            items.clear();
        } else {
            items.insert(items.end(), more.begin() + shared, more.end());
        }
    };
    extend(route.line, next.line);
    extend(route.on_map, next.on_map);
    extend(route.levels, next.levels);
    route.profile = {};
    route.id = std::min(route.id, next.id);
}

/// Joins routes where one ends and the next starts, and no other does; with `may_turn`, also
/// where two start or two end.
void join_chains(std::vector<Route>& routes, bool may_turn, const Grid& grid) {
    const auto extend = [&](std::size_t index) {
        const Point end = routes[index].line.back();
        const auto next = std::ranges::find_if(routes, [&](const Route& other) {
            return may_be_pieces(routes[index], other) &&
                   (is_near(other.line.front(), end) ||
                    (may_turn && is_near(other.line.back(), end)));
        });
        if (next == routes.end() || ends_at(end, routes) != 2) {
            return routes.end();
        }
        if (!is_near(next->line.front(), end)) {
            turn_round(*next, grid);
        }
        append(routes[index], *next);
        return next;
    };
    for (std::size_t index = 0; index < routes.size(); ++index) {
        for (int side = 0; side < (may_turn ? 2 : 1); ++side) {
            for (auto next = extend(index); next != routes.end(); next = extend(index)) {
                index -= next < routes.begin() + static_cast<std::ptrdiff_t>(index) ? 1 : 0;
                routes.erase(next);
            }
            if (may_turn) {
                turn_round(routes[index], grid);
            }
        }
    }
}

/// Whether some route starts where another ends, or ends on its inside. Rivals do neither.
bool form_a_network(const std::vector<Route>& routes) {
    return std::ranges::any_of(routes, [&](const Route& route) {
        return std::ranges::any_of(routes, [&](const Route& other) {
            return may_be_pieces(route, other) && (is_near(route.line.back(), other.line.front()) ||
                                                   lies_inside(route.line.front(), other.line) ||
                                                   lies_inside(route.line.back(), other.line));
        });
    });
}

} // namespace

std::optional<Point> branching_point(std::span<const Line> lines) {
    for (const Line& line : lines.first(std::min(lines.size(), most_pieces))) {
        for (const Point end : {line.front(), line.back()}) {
            std::size_t arms = 0;
            for (const Line& other : lines) {
                arms += (is_near(other.front(), end) ? 1 : 0) +
                        (is_near(other.back(), end) ? 1 : 0) + (lies_inside(end, other) ? 2 : 0);
            }
            if (arms > 2) {
                return end;
            }
        }
    }
    return std::nullopt;
}

void join_pieces(RouteSet& set, const Context& context) {
    const std::size_t count = set.routes.size();
    if (count < 2 || count > most_pieces) {
        return;
    }
    join_chains(set.routes, false, set.grid);
    // Two lines from one start may be rivals. Three in a row, or one that runs on, are not.
    const bool is_one_chain =
        count > 2 &&
        std::ranges::count_if(
            set.routes,
            [&](const Route& route) { return ends_at(route.line.front(), set.routes) == 1; }) +
                std::ranges::count_if(set.routes,
                                      [&](const Route& route) {
                                          return ends_at(route.line.back(), set.routes) == 1;
                                      }) ==
            2;
    if (is_one_chain && set.routes.size() > 1) {
        join_chains(set.routes, true, set.grid);
    }
    if (set.routes.size() < count) {
        context.warn(fmt::format(
            "{}: its {} features are pieces that lie end to end, and are joined into {} route{}.",
            set.name, count, set.routes.size(), set.routes.size() > 1 ? "s" : ""));
    }
    if (form_a_network(set.routes)) {
        set.kind = RouteSet::Kind::network;
        context.warn(fmt::format(
            "{}: its lines branch from one another, so they are taken for the pieces of a network, "
            "and not for rivals. To compare routes, draw each from end to end.",
            set.name));
    }
}

} // namespace corridor
