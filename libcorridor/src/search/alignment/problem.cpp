#include "search/alignment/problem.hpp"

#include "route/path.hpp"

namespace corridor {
namespace {

/// The share of a route's cost that breaks ties: far below any real saving, and above rounding.
constexpr double tie_break = 1e-11;
constexpr unsigned cache_bits = 12;

} // namespace

AlignmentProblem AlignmentProblem::within(const Window& window) const {
    const auto& corridor = objective.surface().corridor();
    AlignmentProblem other = *this;
    other.ground = std::make_shared<GroundWindow>(
        objective.model().costs,
        window.clipped(corridor ? corridor->bounds() : objective.grid().window()));
    return other;
}

void AlignmentProblem::make_room_for(const Path& route) {
    if (const Window wider = ground->window().joined(bounds_of(route)); wider != ground->window()) {
        *this = within(wider);
    }
}

Vertices AlignmentProblem::as_alignment(const Path& route) const {
    const Path path = rules.anchors().vertices_of(route);
    Vertices vertices = rules.staged(path);
    return rules.allows(vertices) && objective.as_built(path) < infinity ? vertices : Vertices();
}

LegPricer::LegPricer(const AlignmentProblem& problem, bool precise)
    : m_problem(problem), m_precise(precise),
      m_prices_turns(problem.bend_cost.varies() || problem.rules.has_arcs()),
      m_cell_size(problem.objective.grid().cell_size()) {
    const double route = problem.cell_cost * problem.length + problem.bend_cost.least();
    m_per_bend = problem.bend_cost.least() + tie_break * route;
    m_per_metre = tie_break * route / (problem.length * m_cell_size);
    for (const TermPtr& term : problem.objective.model().terms) {
        if (!m_refuses && problem.rules.anchors().empty()) {
            m_refuses = term->quick_refusal();
        }
    }
}

double LegPricer::price(Vertex start, Vertex end, double most) {
    const Cell from = start.cell;
    const Cell to = end.cell;
    const Objective& objective = m_problem.objective;
    const Anchors& anchors = m_problem.rules.anchors();
    Leg leg{anchors.place_of(from), anchors.place_of(to)};
    const double metres = objective.grid().scale((from.y + to.y) / 2).length(leg.to - leg.from);
    const double steps = sample_count(to - from);
    const Corners corners = objective.settings().pricing.corners;
    double mean = 0;
    if (anchors.empty() || from == to || (is_centre(leg.from) && is_centre(leg.to))) {
        mean = m_problem.ground->mean(from, to, corners);
    } else {
        mean = m_problem.ground->integral({&leg, 1}, corners, objective.grid()) / metres;
        m_work += work_of::ground_of_chord.over(
            mean < infinity ? steps : std::min(steps, work_of::cells_to_a_barrier));
    }
    double total = m_per_bend + (m_per_metre + (m_precise && mean < infinity ? 0 : mean)) * metres;
    m_work += work_of::ground.over(mean < infinity ? steps
                                                   : std::min(steps, work_of::cells_to_a_barrier));
    if (constexpr double between_checkpoints = 5000; m_work > m_checked_at + between_checkpoints) {
        m_checked_at = m_work;
        checkpoint();
    }

    if (const LegRules& rules = m_problem.rules; rules.has_approaches()) {
        leg.bends_before = !rules.is_start(start);
        leg.bends_after = !rules.is_end(end);
    }
    if (m_precise) {
        return total <= most ? total + objective.leg(leg) : infinity;
    }
    for (const TermPtr& term : objective.model().terms) {
        if (!(total <= most && total < infinity)) {
            return infinity;
        }
        total += term->leg(leg);
        m_work += work_of::term.over(
            total < infinity ? steps : std::min(steps, work_of::cells_to_a_breach));
    }
    return total;
}

double LegPricer::cached_price(Vertex from, Vertex to) {
    m_cache.resize(std::size_t{1} << cache_bits);
    Entry& entry =
        m_cache[(key_of(from.cell) * 0x9e3779b97f4a7c15U + key_of(to.cell) * 0xbf58476d1ce4e5b9U) >>
                (64 - cache_bits)];
    if (entry.from != from || entry.to != to) {
        entry = {from, to, price(from, to)};
    }
    return entry.price;
}

double LegPricer::class_price(Cell before, Cell at, Cell after) {
    const BendCost& cost = m_problem.bend_cost;
    const Point in = m_problem.rules.anchors().offset(before, at);
    const Point out = m_problem.rules.anchors().offset(at, after);
    if (!cost.varies() || runs_straight(in, out)) {
        return 0;
    }
    const CellScale& scale = m_problem.rules.grid().scale(at.y);
    m_work += work_of::bend_class;
    return cost.of(scale.metres(in), scale.metres(out)) - cost.least();
}

double LegPricer::arc_price(const LegInPlace& leg, int stage_before, int stage) {
    const LegRules& rules = m_problem.rules;
    if (!rules.has_arcs()) {
        return 0;
    }
    const Vertex from{leg.from, stage_before};
    const Vertex to{leg.to, stage};
    const BuiltLeg built = rules.built(leg);
    m_work += work_of::fitting_arcs;
    if (!rules.may_build(built, from, to)) {
        return infinity;
    }
    const std::vector<Leg> pieces = built.pieces();
    const Objective& objective = m_problem.objective;
    double total =
        m_per_bend + m_per_metre * rules.grid().distance(rules.anchors().place_of(leg.from),
                                                         rules.anchors().place_of(leg.to));
    m_work += work_of::drawing_arcs;
    for (auto piece = pieces.rbegin(); piece != pieces.rend() && total < infinity; ++piece) {
        const double steps = 1 + norm(piece->to - piece->from);
        m_work += work_of::ground_of_chord.over(steps);
        for (const TermPtr& term : objective.model().terms) {
            total += term->leg(*piece);
            m_work += work_of::term_of_chord.over(steps);
        }
    }
    total +=
        total < infinity
            ? m_problem.ground->integral(pieces, objective.settings().pricing.corners, rules.grid())
            : 0;
    // The arc reaches into the next leg. Handing that part's usual cost on to it keeps the totals
    // of unfinished alignments comparable, and cancels in a whole one.
    const double handed_on = (built.second_arc().tangent() - built.first_arc().tangent()) *
                             m_problem.cell_cost / m_cell_size;
    const double without_arcs = cached_price(from, to);
    return without_arcs < infinity ? total - handed_on - without_arcs : infinity;
}

double LegPricer::turn_price(const LegInPlace& leg, int stage_before, int stage) {
    return (leg.later ? class_price(leg.from, leg.to, *leg.later) : 0) +
           arc_price(leg, stage_before, stage);
}

double LegPricer::total(const Portion& portion) {
    double sum = 0;
    const std::span<const Vertex> inner = portion.inner();
    for (std::size_t at = 1; at < inner.size(); ++at) {
        sum += cached_price(inner[at - 1], inner[at]);
    }
    for (std::size_t at = 1; at < portion.vertices.size() && m_prices_turns; ++at) {
        sum +=
            turn_price(portion.leg(at), portion.vertices[at - 1].stage, portion.vertices[at].stage);
    }
    return sum;
}

} // namespace corridor
