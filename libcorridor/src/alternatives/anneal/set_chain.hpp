#pragma once

#include "alternatives/anneal/ensemble.hpp"
#include "alternatives/anneal/schedule.hpp"

namespace corridor {

/// A set of routes that keeps every limit.
struct FeasibleSet {
    std::vector<Path> paths;
    double total_cost = infinity;
};

/// One Markov chain over sets of routes, of which the first never changes. Its energy is the sum
/// of their sections plus, for each pair, a weight times its overlap beyond the limit. A weight
/// rises while its pair is over the limit and sinks while it is not.
class SetChain {
  public:
    /// `scale` is the share of a route's cost that a temperature of 1 stands for.
    SetChain(const AlternativesProblem& problem, const std::vector<Path>& start, double scale,
             double segment, Random random);

    /// Tries one move and returns whether it was accepted. As `progress` runs from 0 to 1, pairs
    /// may be over the limit for less and less of the time.
    bool step(double temperature, double progress);

    /// The cheapest feasible set seen; it has no paths if there was none.
    const FeasibleSet& best() const { return m_best; }
    double total_cost() const { return m_ensemble.total_cost(); }
    std::size_t work() const { return m_work; }

  private:
    struct Pairing {
        double weight = 0;
        double miscount = 0; ///< by how much counting cells has understated the overlap
    };

    Pairing& pairing(std::size_t a, std::size_t b) {
        return m_pairings[std::min(a, b) * m_ensemble.size() + std::max(a, b)];
    }
    double excess(std::size_t a, std::size_t b, double overlap);
    double energy();
    std::size_t pick_route();
    std::pair<std::size_t, std::size_t> pick_section(const Path& path);
    Path spliced(const Path& path, std::size_t first, std::size_t last,
                 std::span<const Cell> cells) const;
    bool re_solve(double tolerated);
    bool trade(double tolerated);
    bool accept(std::vector<Ensemble::Change> changes, double tolerated);
    void adapt_weights(double progress);
    void keep_if_best();

    const AlternativesProblem& m_problem;
    Ensemble m_ensemble;
    double m_scale;
    double m_segment;
    Random m_random;
    std::vector<Pairing> m_pairings;
    FeasibleSet m_best;
    std::size_t m_work = 0;
};

} // namespace corridor
