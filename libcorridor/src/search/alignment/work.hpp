#pragma once

/// What each operation of the alignment search counts as, in nanoseconds of a typical processor.
/// Budgets are in this unit and never in seconds, so that every machine gives the same routes.
namespace corridor::work_of {

struct Linear {
    double fixed;
    double each; ///< cell, or other item

    double over(double count) const { return fixed + each * count; }
};

// Pricing.
inline constexpr Linear ground{25, 1.5};
inline constexpr Linear term{10, 5};
inline constexpr double cells_to_a_barrier = 30; // after which a barred leg is given up, on average
inline constexpr double cells_to_a_breach = 5;
inline constexpr double bend_class = 15;
inline constexpr double fitting_arcs = 80;
inline constexpr double drawing_arcs = 150;
inline constexpr Linear ground_of_chord{30, 12};
inline constexpr Linear term_of_chord{30, 25};

// Annealing.
inline constexpr double proposal = 80;
inline constexpr double check_for_loops = 150;

// Searches among candidates, and walks.
inline constexpr double draw_from_band = 30;
inline constexpr double candidate = 100;
inline constexpr double neighbour_seen = 4;
inline constexpr double exit_listed = 25;
inline constexpr double launch = 60;
inline constexpr double push = 100;
inline constexpr double pop = 150;
inline constexpr double collision_in_search = 8;
inline constexpr double collision_in_walk = 6;
inline constexpr double cell_in_sight = 20;
inline constexpr double pair_of_strides = 10;
inline constexpr Linear strides{100, 20};

// A tile of the search on the grid.
inline constexpr double swept_tile = 4000; // and as much again for each term
inline constexpr double weighted_tile_a_neighbour = 3000;

} // namespace corridor::work_of
