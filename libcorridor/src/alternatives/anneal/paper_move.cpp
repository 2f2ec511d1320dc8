#include "alternatives/anneal/paper_move.hpp"

#include "route/path.hpp"
#include "search/model/stencil.hpp"

#include <queue>
#include <unordered_map>
#include <utility>

namespace corridor {

PaperRoute::PaperRoute(const CachedRaster& surface, const Pricing& pricing, Path route)
    : m_surface(surface), m_pricing(pricing), m_route(std::move(route)),
      m_cells(surface.grid().window()) {
    number_from(0);
    for (const Cell cell : m_route) {
        m_cells[cell].visits = 1;
    }
}

void PaperRoute::number_from(std::size_t first) {
    for (std::size_t index = first; index < m_route.size(); ++index) {
        m_cells[m_route[index]].position = static_cast<std::uint32_t>(index + 1);
    }
}

bool PaperRoute::is_outside_corridor(Cell cell) const {
    return m_surface.corridor() && m_surface.grid().contains(cell) &&
           !m_surface.corridor()->contains(cell);
}

bool PaperRoute::may_step(Cell from, Cell to) const {
    return m_surface.passable(to) && corner_is_open(m_surface, from, to, m_pricing.corners);
}

/// Each neighbour is drawn with weight exp(3 cos a) / (1 + visits), where a is the angle between
/// the step and the way to the goal. The walk's own cells and the route before it are taboo.
std::optional<Cell> PaperRoute::next_step(Cell from, Cell goal, std::size_t first, Random& random) {
    constexpr double pull = 3;
    const Point ahead = as_point(goal - from) * (1 / norm(as_point(goal - from)));
    std::optional<Cell> chosen;
    double weights = 0;
    for (const Cell move : moves_for(8)) {
        const Cell cell = from + move;
        if (!may_step(from, cell) && !is_outside_corridor(cell)) {
            continue;
        }
        const CellState& state = m_cells[cell];
        if (state.walk == m_walk || (state.position > 0 && state.position <= first)) {
            continue;
        }
        if (cell == goal) {
            return cell;
        }
        const double weight =
            std::exp(pull * dot(ahead, as_point(move)) / norm(as_point(move))) / (1 + state.visits);
        weights += weight;
        if (random.share() * weights < weight) {
            chosen = cell;
        }
    }
    return chosen;
}

/// Ends at r2, or when it is shut in, or when it is as long as the section that it would replace.
std::optional<Path> PaperRoute::walk(std::size_t first, std::size_t last, Random& random) {
    Path path{m_route[first]};
    m_cells[path.back()].walk = ++m_walk;
    while (path.back() != m_route[last] && path.size() <= last - first) {
        const auto cell = next_step(path.back(), m_route[last], first, random);
        if (!cell) {
            break;
        }
        m_cells[*cell].walk = m_walk;
        ++m_cells[*cell].visits;
        if (!m_surface.passable(*cell)) {
            return std::nullopt; // it has left the corridor
        }
        path.push_back(*cell);
    }
    return path;
}

/// From a cell of the walk to the route at r2, or wherever it first meets the route after r1.
std::optional<Path> PaperRoute::a_star(Cell from, std::size_t first, std::size_t last) {
    const Cell goal = m_route[last];
    const auto price = [this](Cell a, Cell b) {
        return price_line(m_surface, std::array{centre_of(a), centre_of(b)}, m_pricing).cost;
    };
    const LinePrice section = price_line(
        m_surface, line_through(std::span(m_route).subspan(first, last - first + 1)), m_pricing);
    const auto estimate = [&](Cell cell) {
        return m_surface.grid().distance(centre_of(cell), centre_of(goal)) * section.cost /
               section.length;
    };
    struct Visit {
        double total = infinity;
        Cell before;
        bool settled = false;
    };
    std::unordered_map<std::uint64_t, Visit> nodes{{key_of(from), {0, from}}};
    using Entry = std::tuple<double, int, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    open.emplace(0, from.x, from.y);
    for (const std::size_t most_nodes = 200 + 4 * (last - first);
         !open.empty() && nodes.size() < most_nodes;) {
        const Cell cell{std::get<1>(open.top()), std::get<2>(open.top())};
        open.pop();
        Visit& node = nodes[key_of(cell)];
        if (std::exchange(node.settled, true)) {
            continue;
        }
        if (m_cells[cell].position > first + 1) {
            Path path{cell};
            while (path.back() != from) {
                path.push_back(nodes[key_of(path.back())].before);
            }
            return Path(path.rbegin(), path.rend());
        }
        for (const Cell move : moves_for(8)) {
            const Cell next = cell + move;
            if (!may_step(cell, next) ||
                (m_cells[next].position > 0 && m_cells[next].position <= first + 1)) {
                continue;
            }
            if (Visit& other = nodes[key_of(next)]; !other.settled) {
                if (const double total = node.total + price(cell, next); total < other.total) {
                    other = {total, cell};
                    open.emplace(total + estimate(next), next.x, next.y);
                }
            }
        }
    }
    return std::nullopt;
}

std::optional<Exchange> PaperRoute::propose(std::size_t longest, Random& random) {
    const std::size_t first = random.below(m_route.size() - 2);
    const std::size_t last = std::min(first + 2 + random.below(longest - 1), m_route.size() - 1);
    auto path = walk(first, last, random);
    if (!path) {
        return std::nullopt;
    }
    // First criterion: join at the common point that lies farthest along the route.
    const auto common = std::max_element(path->begin(), path->end(), [this](Cell a, Cell b) {
        return m_cells[a].position < m_cells[b].position;
    });
    if (common != path->begin()) {
        return Exchange{first, m_cells[*common].position - 1U, {path->begin(), common + 1}, true};
    }
    // Second criterion: join the walk's cell nearest to r2 to the route, by A*.
    const auto nearest =
        std::min_element(path->begin(), path->end(), [goal = m_route[last]](Cell a, Cell b) {
            return norm(as_point(a - goal)) < norm(as_point(b - goal));
        });
    const auto link = a_star(*nearest, first, last);
    if (!link) {
        return std::nullopt;
    }
    path->erase(nearest, path->end());
    path->insert(path->end(), link->begin(), link->end());
    return Exchange{first, m_cells[link->back()].position - 1U, without_loops(*path)};
}

std::optional<Exchange> PaperRoute::propose_end(const Region& place, bool at_start,
                                                std::size_t longest, Random& random) {
    const std::size_t steps = std::min(1 + random.below(longest), m_route.size() - 1);
    const std::size_t kept = at_start ? steps : m_route.size() - 1 - steps;
    Path near;
    const auto reach = static_cast<int>(steps);
    place.for_each_cell(Window::of(m_route[kept]).grown({reach, reach}),
                        [&](Cell cell) { near.push_back(cell); });
    const Cell goal = near[random.below(near.size())];
    Path cells{m_route[kept]};
    for (const Cell cell : cells_along({centre_of(m_route[kept]), centre_of(goal)})) {
        if (cell == m_route[kept] || place.contains(cells.back())) {
            continue;
        }
        const std::size_t position =
            may_step(cells.back(), cell) ? m_cells[cell].position : kept + 1;
        if (position > 0 && (at_start ? position > kept : position <= kept + 1)) {
            return std::nullopt;
        }
        cells.push_back(cell);
    }
    if (at_start) {
        return Exchange{0, kept, {cells.rbegin(), cells.rend()}};
    }
    return Exchange{kept, m_route.size() - 1, cells};
}

void PaperRoute::apply(const Exchange& exchange) {
    const auto first = m_route.begin() + static_cast<std::ptrdiff_t>(exchange.first);
    const auto end = m_route.begin() + static_cast<std::ptrdiff_t>(exchange.last) + 1;
    std::for_each(first, end, [this](Cell cell) { m_cells[cell].position = 0; });
    m_route.insert(m_route.erase(first, end), exchange.cells.begin(), exchange.cells.end());
    number_from(exchange.first);
}

} // namespace corridor
