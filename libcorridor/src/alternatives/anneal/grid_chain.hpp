#pragma once

#include "alternatives/anneal/ensemble.hpp"
#include "alternatives/anneal/set_chain.hpp"

namespace corridor {

/// Anneals routes that are made of steps.
class GridChain : public SetChain {
  public:
    /// `scale` is the share of a route's cost that a temperature of 1 stands for.
    GridChain(const AlternativesProblem& problem, const std::vector<Path>& start, double scale,
              double segment, Random random);

    bool step(double temperature, double progress) override;
    const FeasibleSet& best() const override { return m_best; }
    double total_cost() const override { return m_ensemble.total_cost(); }
    double work() const override;

  private:
    double excess(std::size_t a, std::size_t b, double overlap);
    double energy();
    std::size_t pick_route();
    std::pair<std::size_t, std::size_t> pick_section(const Path& path,
                                                     std::optional<Point> focus = {});
    Path spliced(const Path& path, std::size_t first, std::size_t last,
                 std::span<const Cell> cells) const;
    bool re_solve(double tolerated);
    bool trade(double tolerated);
    bool accept(std::vector<Ensemble::Change> changes, double tolerated);

    bool accept_pinch(const std::vector<Ensemble::Change>& changes, double room);
    void keep_if_best();

    const AlternativesProblem& m_problem;
    Ensemble m_ensemble;
    double m_scale;
    double m_segment;
    Random m_random;
    Pairings m_pairings;
    PinchGauge m_gauge;
    FeasibleSet m_best;
    std::size_t m_tiles = 0;
};

} // namespace corridor
