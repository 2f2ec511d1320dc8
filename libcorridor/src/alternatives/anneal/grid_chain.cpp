#include "alternatives/anneal/grid_chain.hpp"

#include "alternatives/detour.hpp"
#include "base/invariant.hpp"
#include "plane/capsule.hpp"
#include "route/path.hpp"

namespace corridor {
namespace {

constexpr ChainTuning for_steps{.chance_of_trading = 0.3,
                                .shortest_section = 0.03,
                                .shortest_in_legs = {6, 60},
                                .window_margin = 0.2,
                                .log_surcharge = {-1.7, 0.4},
                                .chance_of_no_surcharge = 0.2,
                                .weight_pace = 0.007,
                                .most_overlap = 1,
                                .miscount_margin = 0.0005};

/// Where two routes next share a cell, going one way from index `at` of the first; or else
/// their ends that way.
std::pair<std::size_t, std::size_t> common_cell(const Path& own, const Path& other, std::size_t at,
                                                int way) {
    for (; at < own.size(); at += way) {
        for (std::size_t index = 0; index < other.size();) {
            const Cell offset = other[index] - own[at];
            if (offset == Cell{}) {
                return {at, index};
            }
            // No move spans more than three cells.
            index +=
                static_cast<std::size_t>(std::max(std::abs(offset.x), std::abs(offset.y)) + 2) / 3;
        }
    }
    return way < 0 ? std::pair<std::size_t, std::size_t>()
                   : std::pair(own.size() - 1, other.size() - 1);
}

} // namespace

GridChain::GridChain(const AlternativesProblem& problem, const std::vector<Path>& start,
                     double scale, double segment, Random random)
    : SetChain(problem, start, scale, segment, random, for_steps), m_ensemble(problem, start) {
    keep_if_best();
}

/// Without the gauge's part.
double GridChain::energy() const {
    double total = m_ensemble.total_cost() / m_problem.route_scale;
    for_each_pair(m_ensemble.size(), [&](std::size_t a, std::size_t b) {
        total += weight(a, b) * std::max(excess(a, b, m_ensemble.overlap(a, b)), 0.0);
    });
    return total;
}

Path GridChain::spliced(const Path& path, std::size_t first, std::size_t last,
                        std::span<const Cell> cells) const {
    Path result(path.begin(), path.begin() + static_cast<std::ptrdiff_t>(first));
    result.insert(result.end(), cells.begin(), cells.end());
    result.insert(result.end(), path.begin() + static_cast<std::ptrdiff_t>(last) + 1, path.end());
    if (passages(result, m_problem.vias()).size() < m_problem.vias().size()) {
        return path;
    }
    if (result != path) {
        cut_spurs(m_problem.objective, result, first, first + cells.size() - 1, m_problem.vias());
        m_problem.trim_to_ends(result);
    }
    return result;
}

/// Finds the cheapest way between two points of a route, with a random surcharge near each other.
bool GridChain::re_solve(double tolerated) {
    const std::size_t route = pick_route();
    const Path& path = m_ensemble.path(route);
    const std::optional<Point> focus = pick_focus();
    const auto [first, last] = pick_section(path, focus, cells_at_focus());
    const double share = static_cast<double>(last - first) / static_cast<double>(path.size());
    std::vector<Surcharge> surcharges;
    for (const auto& [other, amount] : pick_surcharges(route, share)) {
        surcharges.push_back({&m_ensemble.mask(other), amount});
    }
    const int margin =
        static_cast<int>(static_cast<double>(last - first) * m_tuning.window_margin) + 2;
    const Window bounds = bounds_of(std::span(path).subspan(first, last - first + 1));
    Window window = m_ensemble.mask(route).affected_by(bounds.grown({margin, margin}));
    if (focus) {
        window =
            window.joined(bounds.grown(m_problem.objective.grid().reach(room_at_focus(), bounds)));
    }
    RasterSourcePtr costs = surcharged(m_problem.objective.model().costs, surcharges, window);
    if (auto avoided = pick_avoidance(route, window)) {
        costs = raised_on(std::move(costs), std::move(avoided->first), avoided->second);
    }
    std::vector<Region> stops{first == 0 ? m_problem.stops.front() : Region(path[first])};
    const std::vector<std::size_t> passed = passages(path, m_problem.vias());
    for (std::size_t via = 0; via < passed.size(); ++via) {
        if ((passed[via] > first || first == 0) && passed[via] <= last) {
            stops.push_back(m_problem.vias()[via]);
        }
    }
    stops.push_back(last + 1 == path.size() ? m_problem.stops.back() : Region(path[last]));
    const auto found = m_problem.search(std::move(costs), stops);
    if (!found) {
        return false;
    }
    m_tiles += found->work;
    auto change = m_ensemble.consider(route, spliced(path, first, last, found->path));
    return change && accept({std::move(*change)}, tolerated);
}

/// Between two cells that two routes share, one takes the other's way, or they swap ways.
bool GridChain::trade(double tolerated) {
    const std::size_t route = pick_route();
    const std::size_t other = pick_other(route);
    const Path& own = m_ensemble.path(route);
    const Path& theirs = m_ensemble.path(other);
    const auto [from, to] = pick_section(own);
    const auto [first, their_first] = common_cell(own, theirs, from, -1);
    const auto [last, their_last] = common_cell(own, theirs, to, 1);
    if (their_first >= their_last) {
        return false;
    }
    const auto their_way = std::span(theirs).subspan(their_first, their_last - their_first + 1);
    auto change = m_ensemble.consider(route, spliced(own, first, last, their_way));
    if (!change) {
        return false;
    }
    if (only_copies(other)) {
        return accept({std::move(*change)}, tolerated);
    }
    auto in_return =
        m_ensemble.consider(other, spliced(theirs, their_first, their_last,
                                           std::span(own).subspan(first, last - first + 1)));
    return in_return && accept({std::move(*change), std::move(*in_return)}, tolerated);
}

bool GridChain::accept(std::vector<Ensemble::Change> changes, double tolerated) {
    const double allowed = energy() + m_gauge.penalty() + tolerated;
    for (const Ensemble::Change& change : changes) {
        if (change.figures.cost >
            std::max(m_problem.highest_allowed(), m_ensemble.cost(change.route))) {
            return false;
        }
    }
    if (changes.size() == 1) {
        // The route's own figures bound the new energy from below, before any mask is redrawn.
        const Ensemble::Change& change = changes.front();
        double least = energy() + (change.figures.cost - m_ensemble.cost(change.route)) /
                                      m_problem.route_scale;
        for (std::size_t other = 0; other < m_ensemble.size(); ++other) {
            const auto penalty = [&](double overlap) {
                return weight(change.route, other) *
                       std::max(excess(change.route, other, overlap), 0.0);
            };
            least += other == change.route ? 0
                                           : penalty(change.figures.share_near(other)) -
                                                 penalty(m_ensemble.overlap(change.route, other));
        }
        if (least > allowed) {
            return false;
        }
    }
    for (Ensemble::Change& change : changes) {
        if (&change != changes.data()) {
            change = *m_ensemble.consider(change.route, std::move(change.path));
        }
        m_ensemble.apply(change);
    }
    if (accept_pinch(changes, allowed - energy())) {
        keep_if_best();
        return true;
    }
    std::for_each(changes.rbegin(), changes.rend(),
                  [this](Ensemble::Change& change) { m_ensemble.apply(change); });
    return false;
}

/// Brings the gauge up to date with the ensemble, unless its penalty would be above `room`.
bool GridChain::accept_pinch(const std::vector<Ensemble::Change>& changes, double room) {
    if (!(room >= 0) || m_gauge.is_idle()) {
        return room >= 0;
    }
    std::vector<PinchGauge::Change> made;
    for (const Ensemble::Change& change : changes) {
        m_gauge.apply(made.emplace_back(
            m_gauge.consider(change.route, m_problem.outline_of(m_ensemble.path(change.route)))));
    }
    if (m_gauge.penalty() <= room) {
        return true;
    }
    std::for_each(made.rbegin(), made.rend(),
                  [this](PinchGauge::Change& change) { m_gauge.apply(change); });
    return false;
}

double GridChain::work() const {
    constexpr double most_tiles_a_move = 800;
    return static_cast<double>(m_tiles) / most_tiles_a_move;
}

void GridChain::keep_if_best() {
    bool feasible = rank_of(m_ensemble.size(), m_gauge.pinched_strips(),
                            m_ensemble.total_cost() + least_gain()) < m_best.rank();
    for (std::size_t route = 1; route < m_ensemble.size(); ++route) {
        feasible = feasible && m_ensemble.cost(route) <= m_problem.highest_allowed();
    }
    if (!feasible || !seems_distinct()) {
        return;
    }
    const std::vector<Path> paths = m_ensemble.paths();
    if (is_distinct(paths) &&
        std::none_of(paths.begin() + 1, paths.end(), [this](const Path& path) {
            return loop_between_stops(path, m_problem.stops);
        })) {
        CORRIDOR_ASSERT(paths.front() == m_problem.best && m_ensemble.figures_are_current());
        m_best = {paths, m_ensemble.total_cost(), m_gauge.pinched_strips()};
    }
}

bool GridChain::move(double temperature, double /*progress*/) {
    const double tolerated = tolerated_rise(m_random, temperature * m_scale);
    return m_random.chance(m_tuning.chance_of_trading) ? trade(tolerated) : re_solve(tolerated);
}

} // namespace corridor
