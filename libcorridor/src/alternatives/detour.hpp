#pragma once

#include "alternatives/diversity.hpp"
#include "search/alignment/variation.hpp"

// Solving a route again under surcharges, which is how every method makes it go another way.

namespace corridor {

/// Wherever a path comes back to a cell from `first` to `last`, or to within one step of it that
/// costs no more than the way round, cuts the way round out, unless that is to a via place.
void cut_spurs(const Objective& objective, Path& path, std::size_t first, std::size_t last,
               std::span<const Region> vias = {});

/// The cheapest route of steps on `surcharged` costs, without the spurs that those can cause.
Path detour_in_steps(const AlternativesProblem& problem, RasterSourcePtr surcharged, int threads);

/// Solves portions of alignments on its own copy of a window of the ground.
class LegDetour {
  public:
    LegDetour(const AlignmentProblem& problem, const Window& window);
    LegDetour(const LegDetour&) = delete;
    LegDetour& operator=(const LegDetour&) = delete;

    /// To be surcharged before anything is solved.
    GroundWindow& ground() { return *m_ground; }
    Portion solve(const Portion& portion, const Variation& how, Random& random) {
        return varied(m_pricer, portion, how, random);
    }
    double work() const { return m_pricer.work() + static_cast<double>(m_ground->own_cells()); }

  private:
    std::shared_ptr<GroundWindow> m_ground;
    AlignmentProblem m_problem;
    LegPricer m_pricer{m_problem};
};

} // namespace corridor
