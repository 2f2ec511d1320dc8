#include "support/plain_alignments.hpp"

#include <queue>

namespace corridor::testing {
namespace {

bool segments_meet(Cell a, Cell b, Cell c, Cell d) {
    const auto side = [](Cell from, Cell to, Cell cell) {
        return cross(as_point(to - from), as_point(cell - from));
    };
    const auto lies_on = [&](Cell from, Cell to, Cell cell) {
        return side(from, to, cell) == 0 && dot(as_point(from - cell), as_point(to - cell)) <= 0;
    };
    return (side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0) ||
           lies_on(a, b, c) || lies_on(a, b, d) || lies_on(c, d, a) || lies_on(c, d, b);
}

bool last_leg_touches_another(const Path& path) {
    for (std::size_t at = 1; at + 2 < path.size(); ++at) {
        if (segments_meet(path[at - 1], path[at], path.end()[-2], path.back())) {
            return true;
        }
    }
    return false;
}

/// In 1,000 slices, since cells may differ in size from row to row.
double metres_between(const Grid& grid, Cell from, Cell to) {
    const int slices = grid.has_one_scale() ? 1 : 1000;
    double metres = 0;
    for (int slice = 0; slice < slices; ++slice) {
        metres += grid.scale(index_of(from.y + 0.5 + (to.y - from.y) * (slice + 0.5) / slices))
                      .length(as_point(to - from)) /
                  slices;
    }
    return metres;
}

} // namespace

PlainAlignments::PlainAlignments(const Draw& draw)
    : m_draw(draw), m_cells(draw.land.grid.window()), m_plain(draw), m_legs(m_cells.size()) {
    const double least = draw.settings.design.min_leg;
    for_each_cell(m_cells, [&](Cell from) {
        for_each_cell(m_cells, [&](Cell to) {
            const double price = from != to ? m_plain.price(from, to - from) : infinity;
            if (price < infinity &&
                (least == 0 || metres_between(draw.land.grid, from, to) >= least)) {
                m_legs[m_cells.offset(from)].push_back({to, price});
            }
        });
    });
}

bool PlainAlignments::is_end(Cell cell, int passed) const {
    return passed + 2 == std::ssize(m_draw.stops) &&
           std::count(m_draw.stops.back().begin(), m_draw.stops.back().end(), cell) > 0;
}

double PlainAlignments::turn_price(Cell before, Cell at, Cell after, bool has_just_passed) const {
    const bool doubles_back = cross(as_point(at - before), as_point(after - at)) == 0 &&
                              dot(as_point(at - before), as_point(after - at)) < 0;
    if ((doubles_back && !has_just_passed) || m_plain.crosses_near(at, before - at) ||
        m_plain.crosses_near(at, after - at)) {
        return infinity;
    }
    return m_plain.turn_price(at, at - before, after - at);
}

PlainAlignments::Best PlainAlignments::by_dijkstra() const {
    struct Way {
        Cell cell;
        int passed = 0;
        int before = -1;
    };
    std::vector<Way> ways;
    std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>>
        open;
    for (const Cell cell : m_draw.stops.front()) {
        if (m_plain.may_stand_in(cell)) {
            open.emplace(0, static_cast<int>(ways.size()));
            ways.push_back({cell, places_passed(m_draw, 0, centre_of(cell), centre_of(cell))});
        }
    }
    // The least total with which each leg has been taken.
    std::vector<double> taken(m_cells.size() * m_cells.size() * m_draw.stops.size(), infinity);
    while (!open.empty()) {
        const auto [total, index] = open.top();
        open.pop();
        const Way way = ways[index];
        if (is_end(way.cell, way.passed)) {
            Best best{total};
            Path path;
            for (int at = index; at >= 0; at = ways[at].before) {
                path.push_back(ways[at].cell);
                best.touches_itself = best.touches_itself || last_leg_touches_another(path);
            }
            return best;
        }
        for (const Leg& leg : m_legs[m_cells.offset(way.cell)]) {
            const std::size_t key =
                (way.passed * m_cells.size() + m_cells.offset(way.cell)) * m_cells.size() +
                m_cells.offset(leg.to);
            if (total >= taken[key]) {
                continue;
            }
            const double turned =
                total + (way.before < 0 ? 0
                                        : turn_price(ways[way.before].cell, way.cell, leg.to,
                                                     way.passed > ways[way.before].passed));
            if (turned < taken[key]) {
                taken[key] = turned;
                open.emplace(turned + leg.price, static_cast<int>(ways.size()));
                ways.push_back(
                    {leg.to,
                     places_passed(m_draw, way.passed, centre_of(way.cell), centre_of(leg.to)),
                     index});
            }
        }
    }
    return {};
}

void PlainAlignments::extend(Path& path, double total, double& least) const {
    if (is_end(path.back(), 0)) {
        least = total;
        return;
    }
    for (const Leg& leg : m_legs[m_cells.offset(path.back())]) {
        if (total + leg.price >= least) {
            continue;
        }
        const double after =
            total + leg.price +
            (path.size() == 1 ? 0 : turn_price(path.end()[-2], path.back(), leg.to, false));
        if (after < least) {
            path.push_back(leg.to);
            if (!last_leg_touches_another(path)) {
                extend(path, after, least);
            }
            path.pop_back();
        }
    }
}

double PlainAlignments::by_brute_force() const {
    // Without a bound that starts low, it would wander for minutes.
    const double lowest = 1 + by_dijkstra().objective;
    for (int rises = 0; rises < 25 && lowest < infinity; ++rises) {
        const double bound = lowest * std::pow(1.5, rises);
        double least = bound;
        for (const Cell start : m_draw.stops.front()) {
            Path path{start};
            extend(path, 0, least);
        }
        if (least < bound) {
            return least;
        }
    }
    return infinity;
}

} // namespace corridor::testing
