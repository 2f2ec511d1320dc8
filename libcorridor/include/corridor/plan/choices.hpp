#pragma once

namespace corridor {

/// How many of the two cells beside a diagonal step must be passable.
enum class Corners { none = 0, one = 1, both = 2 };

enum class StepCost {
    length, ///< the integral of the raster along the line
    cell    ///< the sum of the cells entered, as in the paper
};

enum class PenaltyScale {
    paper, ///< from 0 to 10, and 10 forbids
    open   ///< any number is a cost
};

enum class ClassicMethod { gateway, penalty };

enum class AnnealMethod { guided, paper };

/// A route for each feature of that end, or for every pair of features.
enum class Each { from, to, both };

} // namespace corridor
