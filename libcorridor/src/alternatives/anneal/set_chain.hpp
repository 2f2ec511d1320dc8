#pragma once

#include "alternatives/diversity.hpp"

#include <tuple>

namespace corridor {

/// Of sets of routes, lower is better. One that keeps the fallback rule beats any that does not.
inline auto rank_of(std::size_t routes, std::size_t pinched_strips, double total_cost) {
    return std::tuple(routes == 0 || pinched_strips > 0, -static_cast<std::ptrdiff_t>(routes),
                      pinched_strips, total_cost);
}

/// A set of routes that keeps every limit, and the fallback rule as far as it could.
struct FeasibleSet {
    std::vector<Path> paths;
    double total_cost = infinity;
    std::size_t pinched_strips = 0;

    auto rank() const { return rank_of(paths.size(), pinched_strips, total_cost); }
};

/// The share of the best route that the schedule was made for. A longer route is like several in a
/// row, each with its part of the extra cost and of the moves. So it is annealed colder, and in
/// shorter sections.
double share_in_full(const AlternativesProblem& problem);

template <typename Visit> void for_each_pair(std::size_t count, Visit visit) {
    for (std::size_t b = 1; b < count; ++b) {
        for (std::size_t a = 0; a < b; ++a) {
            visit(a, b);
        }
    }
}

/// What differs between the chains for steps and for legs. The figures were chosen on the tuning
/// problems of the benchmarks, and results change little near them.
struct ChainTuning {
    double chance_of_trading;
    double shortest_section;   ///< as a share of the route,
    Interval shortest_in_legs; ///< but within so many steps or legs
    double window_margin;      ///< round a section that is solved again, as a share of its length
    Interval
        log_surcharge; ///< the range of the logarithm of the factor on all of a move's surcharges
    double chance_of_no_surcharge; ///< near one other route
    double weight_pace;            ///< by what share a pair's weight changes in a move
    double most_overlap;           ///< caps the limit that was asked for
    double miscount_margin;        ///< for the error of the chain's own measure of overlap
};

/// One Markov chain over sets of routes, of which the first never changes. Its energy is the sum
/// of their costs plus, for each pair, a weight times its overlap beyond the limit, plus the
/// penalty of a `PinchGauge`.
class SetChain {
  public:
    SetChain(const SetChain&) = delete;
    SetChain& operator=(const SetChain&) = delete;
    virtual ~SetChain() = default;

    /// Tries one move and returns whether it was accepted. As `progress` runs from 0 to 1, pairs
    /// may be over the limit for less and less of the time.
    bool step(double temperature, double progress);
    /// The cheapest feasible set seen; it has no paths if there was none.
    const FeasibleSet& best() const { return m_best; }
    virtual double total_cost() const = 0;
    /// The work done, counted in moves of the most that one should take on average.
    virtual double work() const = 0;

  protected:
    /// `scale` is the share of a route's cost that a temperature of 1 stands for, and `segment` the
    /// longest section that a move replaces.
    SetChain(const AlternativesProblem& problem, const std::vector<Path>& start, double scale,
             double segment, Random random, const ChainTuning& tuning);

    virtual bool move(double temperature, double progress) = 0;
    /// By the chain's own quick measure.
    virtual double overlap(std::size_t a, std::size_t b) const = 0;

    double weight(std::size_t a, std::size_t b) const {
        return m_pairings[pair_index(a, b)].weight;
    }
    /// By how much a pair is over the limit, at an overlap that the chain has measured.
    double excess(std::size_t a, std::size_t b, double measured) const {
        return measured + m_pairings[pair_index(a, b)].miscount - m_limit;
    }
    /// By how much a set must beat the best to be worth the exact checks. Those are slow along a
    /// long route, which gains a little at most moves. It falls to nothing.
    double least_gain() const;
    bool seems_distinct() const;
    /// Measures the overlaps exactly, and corrects the chain's own measure by them.
    bool is_distinct(const std::vector<Path>& paths);
    double greatest_miscount() const;

    std::size_t pick_route() { return 1 + m_random.below(m_routes - 1); }
    std::size_t pick_other(std::size_t route) {
        return (route + 1 + m_random.below(m_routes - 1)) % m_routes;
    }
    /// Whether a trade leaves the other route as it is, rather than swapping ways with it.
    bool only_copies(std::size_t other);
    /// Sometimes a pinch point, which the move is then to mend.
    std::optional<Point> pick_focus();
    /// The metres that a route may have to move aside at a pinch point.
    double room_at_focus() const;
    /// The length of a section that can move aside so far and come back.
    double cells_at_focus() const;
    /// The first and last vertex of a section. Short and long ones are equally likely on a
    /// logarithmic scale. At a focus, it has `least_legs` or more.
    std::pair<std::size_t, std::size_t> pick_section(std::span<const Cell> vertices,
                                                     std::optional<Point> focus = {},
                                                     double least_legs = 0);
    /// Some other routes, each with an amount to add to the cells near it. The section that is to
    /// be solved again is `share` of its route, and pairs count as over the limit `softness` short
    /// of it.
    std::vector<std::pair<std::size_t, double>> pick_surcharges(std::size_t route, double share,
                                                                double softness = 0);
    /// Mostly the cells of a window where a route would make a pinch point, and an amount to add
    /// there.
    std::optional<std::pair<Region, double>> pick_avoidance(std::size_t route,
                                                            const Window& window);

    const AlternativesProblem& m_problem;
    const ChainTuning& m_tuning;
    double m_scale;
    Random m_random;
    PinchGauge m_gauge;
    FeasibleSet m_best;

  private:
    struct Pairing {
        double weight = 0;
        double miscount = 0; ///< by how much the chain's own measure has understated the overlap
    };

    std::size_t pair_index(std::size_t a, std::size_t b) const {
        return std::min(a, b) * m_routes + std::max(a, b);
    }

    std::size_t m_routes;
    double m_segment;
    double m_limit;
    double m_first_least_gain;
    double m_progress = 0;
    std::vector<Pairing> m_pairings;
};

} // namespace corridor
