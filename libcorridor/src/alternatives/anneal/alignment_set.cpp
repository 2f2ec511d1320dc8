#include "alternatives/anneal/alignment_set.hpp"

#include "route/path.hpp"

namespace corridor {

AlignmentSet::AlignmentSet(Grid grid, double separation, const std::vector<Vertices>& routes,
                           const std::vector<double>& costs)
    : m_grid(std::move(grid)), m_separation(separation + 1e-6) {
    Window bounds;
    for (std::size_t route = 0; route < routes.size(); ++route) {
        m_routes.push_back({route, {}, 0, 0, std::vector<double>(routes.size()), {}});
        for (const Vertex vertex : routes[route]) {
            bounds = bounds.joined(Window::of(vertex.cell));
        }
    }
    m_reach = m_grid.reach(1.05 * m_separation, bounds);
    for (std::size_t route = 0; route < routes.size(); ++route) {
        Change change = consider(route, routes[route], costs[route]);
        apply(change);
    }
}

double AlignmentSet::total_cost() const {
    double total = 0;
    for (const Change& route : m_routes) {
        total += route.cost;
    }
    return total;
}

void AlignmentSet::gather(std::span<const Vertex> line, const Window& area, Legs& legs) {
    legs.clear();
    for (std::size_t at = 1; at < line.size(); ++at) {
        const Cell a = line[at - 1].cell;
        const Cell b = line[at].cell;
        const Window bounds{std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x) + 1,
                            std::max(a.y, b.y) + 1};
        if (!bounds.clipped(area).empty()) {
            legs.push_back({a, b, bounds});
        }
    }
    m_work += 2 * static_cast<double>(line.size());
}

double AlignmentSet::metres_of(const Legs& legs) const {
    double metres = 0;
    for (const Leg& leg : legs) {
        metres += m_grid.distance(centre_of(leg.from), centre_of(leg.to));
    }
    return metres;
}

double AlignmentSet::metres_near(const Legs& measured, const Legs& others) {
    double metres = 0;
    for (const Leg& leg : measured) {
        const CellScale& scale = m_grid.scale((leg.from.y + leg.to.y) / 2);
        const Point step = scale.metres(as_point(leg.to - leg.from));
        const Window area = leg.bounds.grown(m_reach);
        m_covered.clear();
        for (const Leg& other : others) {
            if (other.bounds.clipped(area).empty()) {
                continue;
            }
            const Interval part =
                inside_capsule(scale.metres(as_point(leg.from - other.from)), step,
                               scale.metres(as_point(other.to - other.from)), m_separation);
            m_work += 25;
            if (part.low < 1 && part.high > 0) {
                m_covered.push_back(part);
            }
        }
        m_work += 2 * static_cast<double>(others.size());
        double share = 0;
        for_each_new_cover(m_covered, [&](double part) { share += part; });
        metres += share * norm(step);
    }
    return metres;
}

AlignmentSet::Change AlignmentSet::consider(std::size_t route, Vertices vertices, double cost) {
    const Change& now = m_routes[route];
    const std::array<std::span<const Vertex>, 2> lines{now.vertices, vertices};
    const auto sections = differing_sections(now.vertices, vertices);
    Window changed;
    for (std::size_t side = 0; side < 2; ++side) {
        gather(sections[side], m_grid.window(), m_changed[side]);
        for (const Leg& leg : m_changed[side]) {
            changed = changed.joined(leg.bounds);
        }
    }
    for (std::size_t side = 0; side < 2; ++side) {
        gather(lines[side], changed.grown(m_reach + m_reach), m_adjoining[side]);
    }

    Change change{route,        {},
                  cost,         now.length + metres_of(m_changed[1]) - metres_of(m_changed[0]),
                  now.own_near, std::vector<double>(size())};
    for (std::size_t other = 0; other < size(); ++other) {
        if (other != route) {
            gather(m_routes[other].vertices, changed.grown(m_reach), m_theirs);
            change.own_near[other] +=
                metres_near(m_changed[1], m_theirs) - metres_near(m_changed[0], m_theirs);
            change.their_near[other] = m_routes[other].own_near[route] +
                                       metres_near(m_theirs, m_adjoining[1]) -
                                       metres_near(m_theirs, m_adjoining[0]);
        }
    }
    change.vertices = std::move(vertices);
    m_work += 200;
    return change;
}

void AlignmentSet::apply(Change& change) {
    Change& now = m_routes[change.route];
    std::swap(now.vertices, change.vertices);
    std::swap(now.cost, change.cost);
    std::swap(now.length, change.length);
    std::swap(now.own_near, change.own_near);
    for (std::size_t other = 0; other < size(); ++other) {
        if (other != change.route) {
            std::swap(m_routes[other].own_near[change.route], change.their_near[other]);
        }
    }
}

} // namespace corridor
