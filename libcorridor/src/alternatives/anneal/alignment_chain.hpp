#pragma once

#include "alternatives/anneal/alignment_set.hpp"
#include "alternatives/anneal/set_chain.hpp"
#include "alternatives/diversity.hpp"
#include "search/alignment/candidates.hpp"

namespace corridor {

/// Anneals alignments. A move solves a portion again or trades ways between two routes, and is
/// followed by many small changes to one route's bends. The penalty on overlap sets in softly,
/// short of the limit, so that a pair can gain in one place what it gives up in another.
class AlignmentChain : public SetChain {
  public:
    AlignmentChain(const AlternativesProblem& problem, const std::vector<Path>& start, double scale,
                   double segment, Random random);

    double total_cost() const override;
    double work() const override;

  private:
    using Change = AlignmentSet::Change;

    bool move(double temperature, double progress) override;
    double overlap(std::size_t a, std::size_t b) const override { return m_set.overlap(a, b); }
    double penalty(std::size_t a, std::size_t b, double measured) const;
    double penalty_of(std::size_t route) const;
    double rise_of(const Change& change);
    PinchGauge::Change pinch_of(const Change& change) const;
    double pinch_penalty() const { return m_gauge.penalty() * m_problem.route_scale; }
    bool apply_within(Change& change, double tolerated);
    bool may_cost(std::size_t route, double cost) const;
    bool accept(std::size_t route, Vertices vertices, double tolerated);

    bool re_solve(double tolerated);
    std::pair<std::size_t, std::size_t> pick_junction(const Vertices& own, const Vertices& theirs);
    bool trade(double tolerated);
    void move_bends(double temperature);
    void keep_if_best();

    const AlignmentProblem& m_alignment;
    LegPricer m_pricer;
    AlignmentSet m_set;
    double m_work_a_move;
    double m_softness = 0;          // how far short of the limit the penalty sets in
    std::vector<Candidate> m_known; // bends of the portions solved lately
    double m_best_total = infinity; // as the set counts it
};

} // namespace corridor
