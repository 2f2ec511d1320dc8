#include "search/alignment/straighten.hpp"

#include "route/overlap.hpp"
#include "route/path.hpp"
#include "search/model/moves.hpp"

#include <unordered_map>
#include <utility>

namespace corridor {
namespace {

/// Chooses the best vertices out of many, moves each to a better cell, and repeats.
class Straightener {
  public:
    Straightener(const Objective& objective, double bend_cost, const Path& pinned)
        : m_objective(objective), m_grid(objective.grid()), m_limits(objective.settings().limits),
          m_bend_cost(bend_cost), m_pinned(pinned) {}

    Path run(const Path& route) {
        constexpr int most_rounds = 8;
        Path best = with_pins(vertices_of(route), route);
        double least = m_objective.legs(best) + m_bend_cost * static_cast<double>(best.size() - 1);
        // Rounding must not make a staircase look cheaper than the straight line through it.
        m_slack = least * 1e-13;
        const bool looped = longest_loop(best).has_value();
        Path candidates = with_midpoints(best);
        for (int round = 0; round < most_rounds; ++round) {
            Path path = best_subsequence(candidates);
            shift_vertices(path);
            const double total = total_of(path);
            if (!(total < least) || (!looped && longest_loop(path))) {
                break;
            }
            least = total;
            best = std::move(path);
            candidates = with_midpoints(with_midpoints(best));
        }
        return best;
    }

  private:
    struct Arrival {
        std::size_t from = 0;
        std::size_t before = 0; // among the arrivals at `from`
        double total = 0;
    };
    struct LegHash {
        std::size_t operator()(const std::pair<Cell, Cell>& leg) const {
            return key_of(leg.first) * 0x9e3779b97f4a7c15U + key_of(leg.second);
        }
    };

    bool is_pinned(Cell cell) const {
        return std::count(m_pinned.begin(), m_pinned.end(), cell) > 0;
    }

    Path with_pins(const Path& corners, const Path& route) const {
        Path kept;
        auto corner = corners.begin();
        for (const Cell cell : route) {
            if (const bool turns = corner != corners.end() && cell == *corner;
                turns || is_pinned(cell)) {
                kept.push_back(cell);
                corner += turns ? 1 : 0;
            }
        }
        return kept;
    }

    static Path with_midpoints(const Path& path) {
        Path more{path.front()};
        for (const Cell cell : std::span(path).subspan(1)) {
            const Cell middle{(more.back().x + cell.x) / 2, (more.back().y + cell.y) / 2};
            if (norm(as_point(cell - more.back())) >= 4) {
                more.push_back(middle);
            }
            more.push_back(cell);
        }
        return more;
    }

    /// With its bend; infinite if it is barred or too short.
    double leg(Cell from, Cell to) {
        const auto [entry, is_new] = m_legs.try_emplace({from, to}, infinity);
        if (is_new && from != to &&
            (m_limits.min_leg == 0 || ground_length({centre_of(from), centre_of(to)}, m_grid) >=
                                          m_limits.min_leg * (1 - limit_tolerance / 2))) {
            entry->second = m_objective.leg(from, to) + m_bend_cost + m_slack;
        }
        return entry->second;
    }

    bool may_turn(Cell before, Cell at, Cell after) const {
        const CellScale& scale = m_grid.scale(at.y);
        return turn_is_within(scale.metres(as_point(at - before)),
                              scale.metres(as_point(after - at)), m_limits.max_turn);
    }

    double total_of(const Path& path) {
        double total = path.empty() ? infinity : 0;
        for (std::size_t at = 1; at < path.size(); ++at) {
            total += leg(path[at - 1], path[at]) - 2 * m_slack;
        }
        return total;
    }

    /// A shortest path over legs from each candidate to the next few dozen, and to a few beyond.
    Path best_subsequence(const Path& candidates) {
        constexpr std::size_t near = 32;
        const std::size_t last = candidates.size() - 1;
        std::vector<std::vector<Arrival>> arrivals(candidates.size());
        arrivals[0].emplace_back();
        const auto cheaper = [](const Arrival& a, const Arrival& b) { return a.total < b.total; };
        std::size_t pin = 0;
        for (std::size_t from = 0; from < last; ++from) {
            std::stable_sort(arrivals[from].begin(), arrivals[from].end(), cheaper);
            while (pin < last && (pin <= from || !is_pinned(candidates[pin]))) {
                ++pin;
            }
            const auto try_leg = [&](std::size_t to) {
                const auto& ways = arrivals[from];
                const auto way =
                    std::find_if(ways.begin(), ways.end(), [&](const Arrival& arrival) {
                        return from == 0 ||
                               may_turn(candidates[arrival.from], candidates[from], candidates[to]);
                    });
                if (way != ways.end() && leg(candidates[from], candidates[to]) < infinity) {
                    arrivals[to].push_back({from, static_cast<std::size_t>(way - ways.begin()),
                                            way->total + leg(candidates[from], candidates[to])});
                }
            };
            for (std::size_t to = from + 1; to <= std::min(from + near, pin); ++to) {
                try_leg(to);
            }
            for (std::size_t span = 2 * near; from % (span / 16) == 0 && from + span / 2 < pin;
                 span *= 2) {
                try_leg(std::min(from + span, pin));
            }
        }
        if (arrivals[last].empty()) {
            return {};
        }
        Path path{candidates[last]};
        for (Arrival at = *std::min_element(arrivals[last].begin(), arrivals[last].end(), cheaper);;
             at = arrivals[at.from][at.before]) {
            path.push_back(candidates[at.from]);
            if (at.from == 0) {
                return {path.rbegin(), path.rend()};
            }
        }
    }

    /// Whether the turns stay within the limit with vertex `at` in `cell`.
    bool fits(const Path& path, std::size_t at, Cell cell) const {
        return may_turn(path[at - 1], cell, path[at + 1]) &&
               (at < 2 || may_turn(path[at - 2], path[at - 1], cell)) &&
               (at + 2 >= path.size() || may_turn(cell, path[at + 1], path[at + 2]));
    }

    bool shift_vertex(Path& path, std::size_t at) {
        const Cell before = path[at - 1];
        const Cell after = path[at + 1];
        const Cell start = path[at];
        double least = leg(before, start) + leg(start, after) - m_slack;
        for (const int distance : {1, 2, 5}) {
            for (const Cell move : moves_for(distance == 1 ? 16 : 8)) {
                const Cell cell = start + Cell{move.x * distance, move.y * distance};
                const double total = leg(before, cell) + leg(cell, after);
                if (total < least && fits(path, at, cell)) {
                    least = total;
                    path[at] = cell;
                }
            }
        }
        return path[at] != start;
    }

    /// Puts one vertex in the place of the two at `at`, if it can be moved to where that pays.
    bool merge_vertices(Path& path, std::size_t at) {
        if (is_pinned(path[at]) || is_pinned(path[at + 1])) {
            return false;
        }
        const Point in = as_point(path[at] - path[at - 1]);
        const Point out = as_point(path[at + 2] - path[at + 1]);
        const Point between = as_point(path[at + 1] - path[at]);
        // Where the outer legs would meet, if that is near.
        const double onward = cross(in, out) != 0 ? cross(between, out) / cross(in, out) : 0;
        const Point meeting = in * (std::abs(onward) * norm(in) < 3 * norm(between) ? onward : 0);
        const double present = leg(path[at - 1], path[at]) + leg(path[at], path[at + 1]) +
                               leg(path[at + 1], path[at + 2]);
        for (const Point start : {meeting, between * 0.5, Point{}, between}) {
            Path trial = path;
            trial.erase(trial.begin() + static_cast<std::ptrdiff_t>(at) + 1);
            trial[at] = cell_at(centre_of(path[at]) + start);
            constexpr int most_shifts = 6;
            for (int shifts = 0; shifts < most_shifts && shift_vertex(trial, at); ++shifts) {
            }
            if (leg(trial[at - 1], trial[at]) + leg(trial[at], trial[at + 1]) < present &&
                fits(trial, at, trial[at])) {
                path = std::move(trial);
                return true;
            }
        }
        return false;
    }

    void shift_vertices(Path& path) {
        constexpr int most_passes = 20;
        bool moved = true;
        bool merged = false;
        for (int pass = 0; pass < most_passes && std::exchange(moved, false); ++pass) {
            for (std::size_t at = 1; at + 1 < path.size(); ++at) {
                moved |= !is_pinned(path[at]) && shift_vertex(path, at);
            }
            for (std::size_t at = 1; !moved && at + 2 < path.size(); ++at) {
                merged |= merge_vertices(path, at);
            }
            moved |= std::exchange(merged, false);
        }
    }

    const Objective& m_objective;
    const Grid& m_grid;
    const Limits& m_limits;
    double m_bend_cost;
    const Path& m_pinned;
    double m_slack = 0;
    std::unordered_map<std::pair<Cell, Cell>, double, LegHash> m_legs;
};

} // namespace

double usual_bend_cost(const Objective& objective, const Path& route) {
    constexpr int most_rises = 8;
    const double length = ground_length(line_through(route), objective.grid());
    const double total = objective.legs(route);
    const std::size_t legs = vertices_of(route).size() - 1;
    double chosen = 0;
    double trial = length > 0 ? 0.2 * objective.grid().cell_size() * total / length : 0;
    for (int rises = 0; rises <= most_rises; ++rises, trial *= 1.5) {
        const Path path = straighten(objective, route, trial);
        if (rises > 0 && objective.legs(path) > total) {
            break;
        }
        chosen = trial;
        if (2 * (path.size() - 1) <= legs + 1) {
            break;
        }
    }
    return chosen;
}

Path straighten(const Objective& objective, const Path& route, double bend_cost,
                const Path& pinned) {
    if (route.size() < 3) {
        return route;
    }
    // On free ground, too, fewer bends are better.
    const double least_bend_cost = std::numeric_limits<float>::min();
    return vertices_of(
        Straightener(objective, std::max(bend_cost, least_bend_cost), pinned).run(route));
}

} // namespace corridor
