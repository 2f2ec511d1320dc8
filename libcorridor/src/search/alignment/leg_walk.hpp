#pragma once

#include "search/alignment/candidates.hpp"

namespace corridor {

struct WalkOptions {
    /// An estimate of the cost from a vertex to the end; infinite where there is none.
    std::function<double(Vertex)> onward;

    int square = 1; ///< within a square of this side, only the first way in each direction goes on
    double most_work = infinity;
    std::function<void(double share)> progress{};
    double stride = 3; ///< the least length of half its legs, in cells

    /// If set, the walk aims at no place, and is done when `onward` has fallen to zero.
    bool only_escapes = false;
};

inline int usual_square(const LegRules& rules) {
    constexpr double squares_a_leg = 2.5; // so that a stride always leaves its square
    return 1 + index_of(rules.shortest_useful_leg() / squares_a_leg);
}

struct Walked {
    Portion portion;
    bool is_whole = false;     ///< it does not stop short
    bool is_exhausted = false; ///< it stops short with work to spare
};

/// Finds a way for a portion where the limits leave few: by short legs from any cell in some
/// hundred directions, the most promising first. It is no optimum. If it finds none, it gives the
/// way that came nearest to the end.
Walked walk_legs(LegPricer& pricer, const Portion& portion, const WalkOptions& options,
                 Random& random);

} // namespace corridor
