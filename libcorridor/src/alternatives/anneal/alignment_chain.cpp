#include "alternatives/anneal/alignment_chain.hpp"

#include "alternatives/detour.hpp"
#include "base/invariant.hpp"
#include "route/path.hpp"
#include "search/alignment/bend_chain.hpp"

namespace corridor {
namespace {

constexpr ChainTuning for_legs{
    .chance_of_trading = 0.4,
    .shortest_section = 0.08,
    .shortest_in_legs = {2, 8},
    .window_margin = 0.25,
    .log_surcharge = {-1.2, 0.6},
    .chance_of_no_surcharge = 0.15,
    .weight_pace = 0.04,
    .most_overlap = 1 - 1e-6, // a limit of 1 must still keep two routes from being the same
    .miscount_margin = 0};

// These were tuned together with those above.
constexpr int trades_a_move = 4; // a trade is quick, and most fail
constexpr double chance_of_following_the_grid = 0.1;
constexpr double portion_candidates = 8;
constexpr double portion_moves = 150;
constexpr double known_a_leg = 10; // bends of earlier portions that are tried again
constexpr int bend_moves_a_step = 250;
constexpr double bend_temperature = 0.08;       // of the chain's
constexpr double hottest_for_bends = 0.1;       // of the bend scale
constexpr double separations_of_room = 1.5;     // to step clear of another route
constexpr double chance_of_two_junctions = 0.6; // or else a trade runs to an end
constexpr double first_softness = 0.04;
constexpr double last_softness = 0.003;
// The most work that a move should take on average, for each leg of the best route and in all.
constexpr double work_a_leg = 4e4;
constexpr Interval work_a_move{3e5, 6e5};

double most_work_a_move(const AlternativesProblem& problem) {
    const double by_legs =
        std::min(work_a_leg * static_cast<double>(problem.best.size() - 1), work_a_move.high);
    return std::max(by_legs * std::sqrt(share_in_full(problem)), work_a_move.low) *
           allowance_for(problem.objective.settings().effort);
}

AlignmentSet set_of(const AlternativesProblem& problem, const std::vector<Path>& paths,
                    LegPricer& pricer) {
    std::vector<Vertices> routes;
    std::vector<double> costs;
    for (const Path& path : paths) {
        routes.push_back(problem.alignment->rules.staged(path));
        costs.push_back(pricer.total(routes.back()));
    }
    return {problem.objective.grid(), problem.separation, routes, costs};
}

/// `own` with the part between two of its vertices taken from another alignment.
Path crossed(const Vertices& own, std::pair<std::size_t, std::size_t> cut, const Vertices& theirs,
             std::pair<std::size_t, std::size_t> taken) {
    Path path = cells_of(std::span(own).first(cut.first));
    const Path middle =
        cells_of(std::span(theirs).subspan(taken.first, taken.second - taken.first));
    const Path rest = cells_of(std::span(own).subspan(cut.second));
    path.insert(path.end(), middle.begin(), middle.end());
    path.insert(path.end(), rest.begin(), rest.end());
    return path;
}

} // namespace

AlignmentChain::AlignmentChain(const AlternativesProblem& problem, const std::vector<Path>& start,
                               double scale, double segment, Random random)
    : SetChain(problem, start, scale, segment, random, for_legs), m_alignment(*problem.alignment),
      m_pricer(m_alignment), m_set(set_of(problem, start, m_pricer)),
      m_work_a_move(most_work_a_move(problem)) {
    keep_if_best();
}

/// The pricer gives every leg a bend.
double AlignmentChain::total_cost() const {
    return m_set.total_cost() - static_cast<double>(m_set.size()) * m_alignment.bend_cost.least();
}

double AlignmentChain::work() const { return (m_pricer.work() + m_set.work()) / m_work_a_move; }

double AlignmentChain::penalty(std::size_t a, std::size_t b, double measured) const {
    const double over = excess(a, b, measured) / m_softness;
    const double shape = over < 1 ? std::pow(std::max(over + 1, 0.0), 2) / 2 : 2 * over;
    return weight(a, b) * m_problem.route_scale * m_softness * shape;
}

double AlignmentChain::penalty_of(std::size_t route) const {
    double sum = 0;
    for (std::size_t other = 0; other < m_set.size(); ++other) {
        sum += other != route ? penalty(route, other, m_set.overlap(route, other)) : 0;
    }
    return sum;
}

double AlignmentChain::rise_of(const Change& change) {
    double rise = change.cost - m_set.cost(change.route) - penalty_of(change.route);
    for (std::size_t other = 0; other < m_set.size(); ++other) {
        rise +=
            other != change.route ? penalty(change.route, other, m_set.overlap(change, other)) : 0;
    }
    return rise;
}

PinchGauge::Change AlignmentChain::pinch_of(const Change& change) const {
    return m_gauge.consider(change.route,
                            m_gauge.is_idle()
                                ? Line()
                                : m_problem.outline_of(m_alignment.rules.path_of(change.vertices)));
}

/// Makes a change, unless it raises the gauge's penalty by more than is tolerated.
bool AlignmentChain::apply_within(Change& change, double tolerated) {
    if (!(tolerated + pinch_penalty() >= 0)) {
        return false;
    }
    PinchGauge::Change pinch = pinch_of(change);
    if (pinch.rise * m_problem.route_scale > tolerated) {
        return false;
    }
    m_gauge.apply(pinch);
    m_set.apply(change);
    return true;
}

bool AlignmentChain::may_cost(std::size_t route, double cost) const {
    return cost < infinity &&
           cost <= std::max(m_problem.highest_allowed() + m_alignment.bend_cost.least(),
                            m_set.cost(route));
}

bool AlignmentChain::accept(std::size_t route, Vertices vertices, double tolerated) {
    const double cost = m_pricer.total(vertices);
    if (vertices == m_set.vertices(route) || !may_cost(route, cost) ||
        cost - m_set.cost(route) - penalty_of(route) - pinch_penalty() > tolerated) {
        return false;
    }
    Change change = m_set.consider(route, std::move(vertices), cost);
    const double left = tolerated - rise_of(change);
    return left + pinch_penalty() >= 0 && m_alignment.rules.allows(change.vertices) &&
           apply_within(change, left);
}

/// Finds the cheapest way between two points of a route, with a random surcharge near each other.
bool AlignmentChain::re_solve(double tolerated) {
    const Grid& grid = m_alignment.rules.grid();
    const std::size_t route = pick_route();
    const Vertices& whole = m_set.vertices(route);
    const std::optional<Point> focus = pick_focus();
    const double legs_at_focus =
        cells_at_focus() * static_cast<double>(whole.size() - 1) / length_of(whole);
    const auto [first, last] = pick_section(cells_of(whole), focus, std::max(4.0, legs_at_focus));
    const Portion portion = portion_of(whole, first, last);
    const double length = length_of(portion.inner());
    // An arc reaches into the legs on either side.
    const Window bounds =
        bounds_of(cells_of(m_alignment.rules.has_arcs() ? portion.vertices : portion.inner()));
    const int margin = index_of(length * m_tuning.window_margin) + 2;
    const double room =
        std::max(separations_of_room * m_problem.separation, focus ? room_at_focus() : 0);
    LegDetour detour(m_alignment, bounds.grown(Cell{margin, margin} + grid.reach(room, bounds)));
    GroundWindow& ground = detour.ground();
    for (const auto& [other, amount] :
         pick_surcharges(route, length / length_of(whole), m_softness)) {
        ground.surcharge(cells_of(m_set.vertices(other)), m_problem.separation, amount, grid);
    }
    if (const auto avoided = pick_avoidance(route, ground.window())) {
        ground.surcharge(avoided->first, avoided->second);
    }
    Candidates known(m_alignment, m_random);
    for (std::size_t other = 0; other < m_set.size(); ++other) {
        if (other != route) {
            known.add_line(m_set.vertices(other), 2, 0);
        }
    }
    const auto most_known =
        static_cast<std::size_t>(known_a_leg * static_cast<double>(whole.size()));
    for (std::size_t number = 0; number < std::min(most_known / 2, m_known.size()); ++number) {
        const Candidate& bend = m_known[m_random.below(m_known.size())];
        known.add(bend.vertex, bend.reach);
    }

    const Portion found =
        detour.solve(portion,
                     {portion_candidates, portion_moves, 0,
                      m_random.chance(chance_of_following_the_grid * (focus ? 3 : 1)), known.all()},
                     m_random);
    m_pricer.add_work(detour.work());

    Candidates bends(m_alignment, m_random);
    bends.add_line(found.inner(), 2, 0);
    for (const Candidate& bend : bends.all()) {
        (m_known.size() < 4 * most_known ? m_known.emplace_back()
                                         : m_known[m_random.below(m_known.size())]) = bend;
    }
    return accept(route, spliced(whole, first, last, found), tolerated);
}

/// The indices after a vertex of each of two routes, at a place where they are close.
std::pair<std::size_t, std::size_t> AlignmentChain::pick_junction(const Vertices& own,
                                                                  const Vertices& theirs) {
    std::pair<std::size_t, std::size_t> best;
    double least = infinity;
    for (int tries = 0; tries < 3; ++tries) {
        const std::size_t at = m_random.below(own.size());
        for (std::size_t other = 0; other < theirs.size(); ++other) {
            if (const double gap = cells_between(own[at], theirs[other]);
                gap < least && own[at].stage == theirs[other].stage) {
                least = gap;
                best = {at, other};
            }
        }
    }
    const std::size_t past = m_random.below(2U);
    return {best.first + past, best.second + past};
}

/// Between two places where two routes are close, one takes the other's way, or they swap ways.
bool AlignmentChain::trade(double tolerated) {
    const std::size_t route = pick_route();
    const std::size_t other = pick_other(route);
    const Vertices& own = m_set.vertices(route);
    const Vertices& theirs = m_set.vertices(other);
    const auto [from, to] =
        std::minmax({pick_junction(own, theirs),
                     m_random.chance(chance_of_two_junctions) ? pick_junction(own, theirs)
                     : m_random.chance(0.5)                   ? std::pair(own.size(), theirs.size())
                                            : std::pair<std::size_t, std::size_t>()});
    if (from.second >= to.second) {
        return false;
    }
    const LegRules& rules = m_alignment.rules;
    const std::pair cut(from.first, to.first);
    const std::pair taken(from.second, to.second);
    Vertices mine = rules.staged(crossed(own, cut, theirs, taken));
    if (only_copies(other)) {
        return mine.size() > 1 && accept(route, std::move(mine), tolerated);
    }
    Vertices in_return = rules.staged(crossed(theirs, taken, own, cut));
    m_pricer.add_work(200 * static_cast<double>(mine.size()));
    if (mine == own || mine.size() < 2 || in_return.size() < 2 || !rules.allows(mine)) {
        return false;
    }
    const double cost = m_pricer.total(mine);
    if (!may_cost(route, cost)) {
        return false;
    }
    Change change = m_set.consider(route, std::move(mine), cost);
    PinchGauge::Change pinch = pinch_of(change);
    const double rise = rise_of(change) + pinch.rise * m_problem.route_scale;
    m_set.apply(change);
    m_gauge.apply(pinch);
    if (accept(other, std::move(in_return), tolerated - rise)) {
        return true;
    }
    m_set.apply(change);
    m_gauge.apply(pinch);
    return false;
}

void AlignmentChain::move_bends(double temperature) {
    const std::size_t route = pick_route();
    BendChain chain(m_pricer, {m_set.vertices(route)});
    for (int count = 0; count < bend_moves_a_step; ++count) {
        const double tolerated = tolerated_rise(m_random, temperature);
        // No small change takes much of the penalty away.
        const auto proposed =
            chain.propose(m_random, tolerated + std::min(penalty_of(route) + pinch_penalty(),
                                                         bend_scale(m_alignment)));
        if (proposed && may_cost(route, m_set.cost(route) + proposed->rise)) {
            Change change =
                m_set.consider(route, chain.changed(*proposed), m_set.cost(route) + proposed->rise);
            if (apply_within(change, tolerated - rise_of(change))) {
                chain.apply(*proposed);
            }
        }
    }
}

void AlignmentChain::keep_if_best() {
    const std::size_t pinched = m_gauge.pinched_strips();
    bool feasible = rank_of(m_set.size(), pinched, m_set.total_cost() + least_gain()) <
                    rank_of(m_best.paths.size(), m_best.pinched_strips, m_best_total);
    if (!feasible || !seems_distinct()) {
        return;
    }
    FeasibleSet set{{}, 0, pinched};
    for (std::size_t route = 0; route < m_set.size(); ++route) {
        const Path& path = set.paths.emplace_back(m_alignment.rules.path_of(m_set.vertices(route)));
        const double price = m_problem.price(path);
        set.total_cost += price;
        if (price == infinity) {
            return;
        }
        feasible = feasible && (route == 0 || (price <= m_problem.highest_allowed() &&
                                               m_alignment.rules.allows(m_set.vertices(route))));
        m_pricer.add_work(100 * m_alignment.length);
    }
    feasible = is_distinct(set.paths) && feasible;
    // On one scale and without arcs or anchors, the set's own measure of overlap is exact.
    CORRIDOR_ASSERT(!m_problem.objective.grid().has_one_scale() || m_alignment.rules.has_arcs() ||
                    m_problem.objective.is_anchored() || greatest_miscount() < 1e-4);
    if (feasible && set.rank() < m_best.rank()) {
        m_best = std::move(set);
        m_best_total = m_set.total_cost();
    }
}

bool AlignmentChain::move(double temperature, double progress) {
    m_softness = first_softness * std::pow(last_softness / first_softness, progress);
    const double unit = m_scale * m_problem.route_scale;
    bool accepted = false;
    if (m_random.chance(m_tuning.chance_of_trading)) {
        for (int tries = 0; tries < trades_a_move; ++tries) {
            accepted = trade(tolerated_rise(m_random, temperature * unit)) || accepted;
        }
    } else {
        accepted = re_solve(tolerated_rise(m_random, temperature * unit));
    }
    move_bends(std::min(bend_temperature * temperature * unit,
                        hottest_for_bends * bend_scale(m_alignment)) *
               std::min(10 * (1 - progress), 1.0));
    keep_if_best();
    return accepted;
}

} // namespace corridor
