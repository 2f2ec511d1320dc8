#include "search/alignment/problem.hpp"

#include "route/path.hpp"

namespace corridor {
namespace {

constexpr double hair = 1e-11;
constexpr unsigned cache_bits = 12;

} // namespace

AlignmentProblem AlignmentProblem::within(const Window& window, int threads) const {
    const auto& corridor = objective.surface().corridor();
    AlignmentProblem other = *this;
    other.ground = std::make_shared<GroundWindow>(
        *objective.model().costs,
        window.clipped(corridor ? corridor->bounds() : objective.grid().window()), threads);
    return other;
}

void AlignmentProblem::make_room_for(const Path& route) {
    if (const Window wider = ground->window().joined(bounds_of(route)); wider != ground->window()) {
        *this = within(wider);
    }
}

Vertices AlignmentProblem::as_alignment(const Path& route) const {
    const Path path = vertices_of(route);
    Vertices vertices = rules.staged(path);
    return rules.allows(vertices) && objective.legs(path) < infinity ? vertices : Vertices();
}

LegPricer::LegPricer(const AlignmentProblem& problem, bool precise)
    : m_problem(problem), m_precise(precise) {
    const double route = problem.cell_cost * problem.length + problem.bend_cost;
    m_per_bend = problem.bend_cost + hair * route;
    m_per_metre = hair * route / (problem.length * problem.objective.grid().cell_size());
}

double LegPricer::price(Cell from, Cell to, double most) {
    const Objective& objective = m_problem.objective;
    const double metres = objective.grid().scale((from.y + to.y) / 2).length(as_point(to - from));
    const double steps = station_count(to - from);
    const double mean = m_problem.ground->mean(from, to, objective.settings().pricing.corners);
    double total = m_per_bend + (m_per_metre + (m_precise && mean < infinity ? 0 : mean)) * metres;
    m_work += 25 + 1.5 * (mean < infinity ? steps : std::min(steps, 30.0));
    if (m_precise) {
        return total <= most ? total + objective.leg(from, to) : infinity;
    }
    for (const TermPtr& term : objective.model().terms) {
        if (!(total <= most && total < infinity)) {
            return infinity;
        }
        total += term->leg(from, to);
        m_work += 10 + 5 * (total < infinity ? steps : std::min(steps, 5.0));
    }
    return total;
}

double LegPricer::cached_price(Cell from, Cell to) {
    m_cache.resize(std::size_t{1} << cache_bits);
    Entry& entry =
        m_cache[(key_of(from) * 0x9e3779b97f4a7c15U + key_of(to) * 0xbf58476d1ce4e5b9U) >>
                (64 - cache_bits)];
    if (entry.from != from || entry.to != to) {
        entry = {from, to, price(from, to)};
    }
    return entry.price;
}

double LegPricer::total(std::span<const Vertex> vertices) {
    double sum = 0;
    for (std::size_t at = 1; at < vertices.size(); ++at) {
        sum += price(vertices[at - 1].cell, vertices[at].cell);
    }
    return sum;
}

} // namespace corridor
