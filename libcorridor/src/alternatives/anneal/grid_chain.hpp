#pragma once

#include "alternatives/anneal/ensemble.hpp"
#include "alternatives/anneal/set_chain.hpp"

namespace corridor {

/// Anneals routes that are made of steps.
class GridChain : public SetChain {
  public:
    GridChain(const AlternativesProblem& problem, const std::vector<Path>& start, double scale,
              double segment, Random random);

    double total_cost() const override { return m_ensemble.total_cost(); }
    double work() const override;

  private:
    bool move(double temperature, double progress) override;
    double overlap(std::size_t a, std::size_t b) const override { return m_ensemble.overlap(a, b); }
    double energy() const;
    Path spliced(const Path& path, std::size_t first, std::size_t last,
                 std::span<const Cell> cells) const;
    bool re_solve(double tolerated);
    bool trade(double tolerated);
    bool accept(std::vector<Ensemble::Change> changes, double tolerated);

    bool accept_pinch(const std::vector<Ensemble::Change>& changes, double room);
    void keep_if_best();

    Ensemble m_ensemble;
    std::size_t m_tiles = 0;
};

} // namespace corridor
