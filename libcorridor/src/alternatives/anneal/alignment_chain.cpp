#include "alternatives/anneal/alignment_chain.hpp"

#include "base/invariant.hpp"
#include "route/path.hpp"
#include "search/alignment/bend_chain.hpp"
#include "search/alignment/variation.hpp"

namespace corridor {
namespace {

// Chosen on the tuning problems of the alignments benchmark; results change little near them.
constexpr double chance_of_trading = 0.4;
constexpr int trades_a_move = 8;
constexpr double chance_of_copying = 0.3;
constexpr double shortest_section = 0.08;     // of the route
constexpr double window_margin = 0.25;        // of the section
constexpr Interval boldness_range{-1.2, 0.6}; // the logarithm of the factor on a move's surcharges
constexpr double chance_of_no_surcharge = 0.15;
constexpr double chance_of_following_the_grid = 0.1;
constexpr double section_candidates = 13;
constexpr double section_moves = 250;
constexpr double known_a_leg = 20;
constexpr int bend_moves = 400;
constexpr double bend_temperature = 0.08; // of the chain's
constexpr double first_softness = 0.04;
constexpr double last_softness = 0.003;
constexpr double weight_pace = 0.04;
constexpr double first_time_over = 0.15;
constexpr double settled_by = 0.9;
constexpr double most_work_a_move = 8e5;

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
    : m_problem(problem), m_alignment(*problem.alignment), m_pricer(m_alignment),
      m_set(set_of(problem, start, m_pricer)), m_scale(scale), m_segment(segment), m_random(random),
      m_pairings(start.size(), scale),
      m_gauge(problem.gauge_of(start, Unpinching::first_weight * scale)) {
    keep_if_best();
}

/// The pricer gives every leg a bend.
double AlignmentChain::total_cost() const {
    return m_set.total_cost() - static_cast<double>(m_set.size()) * m_problem.bend_cost.least();
}

double AlignmentChain::work() const { return (m_pricer.work() + m_set.work()) / most_work_a_move; }

double AlignmentChain::excess(std::size_t a, std::size_t b, double overlap) {
    // A limit of 1 must still keep two routes from being the same.
    return overlap + m_pairings(a, b).miscount - std::min(m_problem.max_overlap, 1 - 1e-6);
}

double AlignmentChain::penalty(std::size_t a, std::size_t b, double overlap) {
    const double over = excess(a, b, overlap) / m_softness;
    const double shape = over < 1 ? std::pow(std::max(over + 1, 0.0), 2) / 2 : 2 * over;
    return m_pairings(a, b).weight * m_problem.route_scale * m_softness * shape;
}

double AlignmentChain::penalty_of(std::size_t route) {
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
           cost <= std::max(m_problem.highest_allowed() + m_problem.bend_cost.least(),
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

std::size_t AlignmentChain::pick_route() { return 1 + m_random.below(m_set.size() - 1); }

std::pair<std::size_t, std::size_t> AlignmentChain::pick_section(const Vertices& vertices,
                                                                 std::optional<Point> focus) {
    const auto legs = static_cast<double>(vertices.size() - 1);
    SectionDraw section(legs, std::clamp(legs * shortest_section, 2.0, 8.0),
                        std::max(m_segment * legs, 2.0), m_random);
    if (focus) {
        const double cells =
            3 * Unpinching::room * m_problem.fallback.radius / m_alignment.rules.grid().cell_size();
        section.focus_on(*focus, cells_of(vertices),
                         std::max(4.0, cells * legs / length_of(vertices)));
    }
    return section.ends();
}

/// Finds the cheapest way between two points of a route, with a random surcharge near each other.
bool AlignmentChain::re_solve(double tolerated) {
    const Grid& grid = m_alignment.rules.grid();
    const std::size_t route = pick_route();
    const Vertices& whole = m_set.vertices(route);
    const bool has_focus =
        m_gauge.pinched_strips() > 0 && m_random.chance(Unpinching::chance_of_focus);
    const auto [first, last] = pick_section(
        whole, has_focus ? std::optional(m_gauge.draw_pinched(m_random)) : std::nullopt);
    const Section section = section_of(whole, first, last);
    const double length = length_of(section.inner());
    // An arc reaches into the legs on either side.
    const Window bounds =
        bounds_of(cells_of(m_alignment.rules.has_arcs() ? section.vertices : section.inner()));
    const int margin = index_of(length * window_margin) + 2;
    const double room = std::max(1.5 * m_problem.separation,
                                 has_focus ? Unpinching::room * m_problem.fallback.radius : 0);
    const auto ground = std::make_shared<GroundWindow>(
        m_alignment.ground, bounds.grown(Cell{margin, margin} + grid.reach(room, bounds)));

    const double share = length / length_of(whole);
    const double boldness = std::exp(m_random.between(boldness_range.low, boldness_range.high));
    Candidates known(m_alignment, m_random);
    for (std::size_t other = 0; other < m_set.size(); ++other) {
        if (other == route) {
            continue;
        }
        known.add_line(m_set.vertices(other), 2, 0);
        if (excess(route, other, m_set.overlap(route, other)) + m_softness +
                    share * m_random.share() >
                0 &&
            !m_random.chance(chance_of_no_surcharge)) {
            ground->surcharge(cells_of(m_set.vertices(other)), m_problem.separation,
                              m_pairings.draw_rate(route, other, boldness, m_random) *
                                  m_problem.cell_scale,
                              grid);
        }
    }
    if (!m_gauge.is_idle() && !m_random.chance(Unpinching::chance_of_no_surcharge)) {
        const auto [cells, weight] =
            m_gauge.avoidance(route, ground->window(), PinchGauge::draw_part(m_random));
        ground->surcharge(cells, Unpinching::draw_rate(weight, m_random) * m_problem.cell_scale);
    }
    const auto most_known =
        static_cast<std::size_t>(known_a_leg * static_cast<double>(whole.size()));
    for (std::size_t number = 0; number < std::min(most_known / 2, m_known.size()); ++number) {
        const Candidate& bend = m_known[m_random.below(m_known.size())];
        known.add(bend.vertex, bend.reach);
    }

    AlignmentProblem pushed = m_alignment;
    pushed.ground = ground;
    LegPricer pricer(pushed);
    const Section found =
        varied(pricer, section,
               {section_candidates, section_moves, 0,
                m_random.chance(chance_of_following_the_grid * (has_focus ? 3 : 1)), known.all()},
               m_random);
    m_pricer.add_work(pricer.work() + static_cast<double>(ground->own_cells()));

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
    const std::size_t other = (route + 1 + m_random.below(m_set.size() - 1)) % m_set.size();
    const Vertices& own = m_set.vertices(route);
    const Vertices& theirs = m_set.vertices(other);
    const auto [from, to] =
        std::minmax({pick_junction(own, theirs), m_random.chance(0.6) ? pick_junction(own, theirs)
                                                 : m_random.chance(0.5)
                                                     ? std::pair(own.size(), theirs.size())
                                                     : std::pair<std::size_t, std::size_t>()});
    if (from.second >= to.second) {
        return false;
    }
    const LegRules& rules = m_alignment.rules;
    const std::pair cut(from.first, to.first);
    const std::pair taken(from.second, to.second);
    Vertices mine = rules.staged(crossed(own, cut, theirs, taken));
    if (other == 0 || m_random.chance(chance_of_copying)) {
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
    for (int move = 0; move < bend_moves; ++move) {
        const double tolerated = tolerated_rise(m_random, temperature);
        // No small change takes much of the penalty away.
        const auto step =
            chain.propose(m_random, tolerated + std::min(penalty_of(route) + pinch_penalty(),
                                                         bend_scale(m_alignment)));
        if (step && may_cost(route, m_set.cost(route) + step->rise)) {
            Change change =
                m_set.consider(route, chain.changed(*step), m_set.cost(route) + step->rise);
            if (apply_within(change, tolerated - rise_of(change))) {
                chain.apply(*step);
            }
        }
    }
}

void AlignmentChain::keep_if_best() {
    const std::size_t pinched = m_gauge.pinched_strips();
    bool feasible = rank_of(m_set.size(), pinched, m_set.total_cost() / (1 - 1e-9)) <
                    rank_of(m_best.paths.size(), m_best.pinched_strips, m_best_total);
    for_each_pair(m_set.size(), [&](std::size_t a, std::size_t b) {
        feasible = feasible && excess(a, b, m_set.overlap(a, b)) <= 0;
    });
    if (!feasible) {
        return;
    }
    FeasibleSet set{{}, 0, pinched};
    std::vector<Line> lines;
    std::vector<Vicinity> vicinities;
    for (std::size_t route = 0; route < m_set.size(); ++route) {
        const Path& path = set.paths.emplace_back(m_alignment.rules.path_of(m_set.vertices(route)));
        const double price = m_problem.price(path);
        set.total_cost += price;
        if (price == infinity) {
            return;
        }
        lines.push_back(m_problem.objective.line_of(path));
        vicinities.emplace_back(lines.back(), m_problem.separation, m_problem.objective.grid());
        feasible = feasible && (route == 0 || (price <= m_problem.highest_allowed() &&
                                               m_alignment.rules.allows(m_set.vertices(route))));
        m_pricer.add_work(100 * m_alignment.length);
    }
    for_each_pair(m_set.size(), [&](std::size_t a, std::size_t b) {
        const double exact =
            std::max(vicinities[a].share_inside(lines[b]), vicinities[b].share_inside(lines[a]));
        CORRIDOR_ASSERT(!m_problem.objective.grid().has_one_scale() ||
                        m_alignment.rules.has_arcs() ||
                        std::abs(exact - m_set.overlap(a, b)) < 1e-4);
        m_pairings(a, b).miscount = exact - m_set.overlap(a, b);
        feasible = feasible && exact <= m_problem.max_overlap && set.paths[a] != set.paths[b];
    });
    if (feasible && set.rank() < m_best.rank()) {
        m_best = std::move(set);
        m_best_total = m_set.total_cost();
    }
}

bool AlignmentChain::step(double temperature, double progress) {
    m_softness = first_softness * std::pow(last_softness / first_softness, progress);
    const double unit = m_scale * m_problem.route_scale;
    bool accepted = false;
    if (m_random.chance(chance_of_trading)) {
        for (int tries = 0; tries < trades_a_move; ++tries) {
            accepted = trade(tolerated_rise(m_random, temperature * unit)) || accepted;
        }
    } else {
        accepted = re_solve(tolerated_rise(m_random, temperature * unit));
    }
    const double settling = std::max(1 - progress / settled_by, 0.0);
    move_bends(std::min(bend_temperature * temperature * unit, 0.1 * bend_scale(m_alignment)) *
               std::min(10 * (1 - progress), 1.0));
    keep_if_best();
    m_pairings.adapt(weight_pace, first_time_over * settling, [this](std::size_t a, std::size_t b) {
        return excess(a, b, m_set.overlap(a, b)) > 0;
    });
    m_gauge.adapt(Unpinching::pace, Unpinching::time_pinched(progress));
    return accepted;
}

} // namespace corridor
