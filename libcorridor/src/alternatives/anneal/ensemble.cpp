#include "alternatives/anneal/ensemble.hpp"

#include "base/invariant.hpp"
#include "route/path.hpp"
#include "search/model/stencil.hpp"

namespace corridor {

Ensemble::Ensemble(const AlternativesProblem& problem, const std::vector<Path>& paths)
    : m_problem(problem) {
    for (const Path& path : paths) {
        m_members.push_back({path,
                             NearMask(problem.objective.grid(), problem.separation, path),
                             {0, 0, std::vector<double>(paths.size())}});
    }
    for (Member& member : m_members) {
        count(member.path, 1, member.figures);
    }
}

double Ensemble::total_cost() const {
    double total = 0;
    for (const Member& member : m_members) {
        total += member.figures.cost;
    }
    return total;
}

std::vector<Path> Ensemble::paths() const {
    std::vector<Path> all;
    all.reserve(size());
    for (const Member& member : m_members) {
        all.push_back(member.path);
    }
    return all;
}

double Ensemble::step_length(Cell from, Cell to) const {
    return m_problem.objective.grid().scale(from.y).length(as_point(to - from));
}

/// Half of each step counts for each of its two cells.
void Ensemble::count(std::span<const Cell> section, double sign, Figures& figures) const {
    figures.cost += sign * m_problem.objective.legs(section);
    double behind = 0;
    for (std::size_t at = 0; at < section.size(); ++at) {
        const double ahead =
            at + 1 < section.size() ? sign * step_length(section[at], section[at + 1]) / 2 : 0;
        figures.length += behind + ahead;
        for (std::size_t other = 0; other < size(); ++other) {
            figures.near[other] += mask(other).contains(section[at]) ? behind + ahead : 0;
        }
        behind = ahead;
    }
}

/// Counts what the other routes have near `route` among `cells`.
void Ensemble::count_near(std::size_t route, const Window& cells, double sign) {
    const int longest_move = reach_for(m_problem.objective.model().neighbours);
    for (std::size_t other = 0; other < size(); ++other) {
        const Path& along = path(other);
        double metres = 0;
        for (std::size_t at = 0; at < along.size() && other != route; ++at) {
            const Cell cell = along[at];
            if (const int outside = std::max({cells.left - cell.x, cell.x + 1 - cells.right,
                                              cells.top - cell.y, cell.y + 1 - cells.bottom});
                outside > 0) {
                at += (outside - 1) / longest_move; // so many more steps cannot get there
            } else if (mask(route).contains(cell)) {
                metres += (at > 0 ? step_length(along[at - 1], along[at]) : 0) +
                          (at + 1 < along.size() ? step_length(along[at], along[at + 1]) : 0);
            }
        }
        m_members[other].figures.near[route] += sign * metres / 2;
    }
}

std::optional<Ensemble::Change> Ensemble::consider(std::size_t route, Path path) const {
    const Path& old = m_members[route].path;
    CORRIDOR_ASSERT(route > 0 && m_problem.stops.front().contains(path.front()) &&
                    m_problem.stops.back().contains(path.back()));
    if (path == old) {
        return std::nullopt;
    }
    const auto [lost, gained] = differing_sections(old, path);
    Figures figures = m_members[route].figures;
    count(lost, -1, figures);
    count(gained, 1, figures);
    if (!(figures.cost > cost(route) / 2)) {
        figures.cost = m_problem.objective.legs(path); // or a huge section would leave its rounding
    }
    const Window cells = bounds_of(lost).joined(bounds_of(gained));
    return Change{route, std::move(path), std::move(figures), cells};
}

bool Ensemble::figures_are_current() const {
    const Ensemble fresh(m_problem, paths());
    const auto agree = [](double a, double b, double scale) {
        return std::abs(a - b) <= 1e-6 * scale;
    };
    for (std::size_t a = 0; a < size(); ++a) {
        bool current = agree(cost(a), fresh.cost(a), m_problem.route_scale + cost(a));
        for (std::size_t b = 0; b < size(); ++b) {
            // A step's length varies a little with its row, and with the end that it is taken from.
            current =
                current && (a == b || agree(share_near(a, b), fresh.share_near(a, b),
                                            m_problem.objective.grid().has_one_scale() ? 1 : 1e4));
        }
        if (!current) {
            return false;
        }
    }
    return true;
}

void Ensemble::apply(Change& change) {
    Member& member = m_members[change.route];
    const Window affected = member.mask.affected_by(change.cells);
    count_near(change.route, affected, -1);
    std::swap(member.path, change.path);
    std::swap(member.figures, change.figures);
    member.mask.update(member.path, change.cells);
    count_near(change.route, affected, 1);
}

} // namespace corridor
