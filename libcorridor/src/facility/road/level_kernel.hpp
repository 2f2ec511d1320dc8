#pragma once

#include "facility/road/plane_prices.hpp"

// The vector work of searches over levels. Counts of levels are multiples of `level_batch`.
namespace corridor {

inline constexpr int level_batch = 16;

/// Some levels that are evenly spaced.
struct LevelColumn {
    float lowest = 0; ///< metres above the ground
    float spacing = 0;
    int count = 0;
};

/// Takes the least totals of each level and structure on to the next station, from the levels
/// within `reach` places. The structures' rows are `stride` apart; those before have room for the
/// reach on both sides. Returns the least total.
float advance_levels(const PlanePrices& prices, const PlaneStation& station, LevelColumn column,
                     const float* before, int reach, std::ptrdiff_t stride, float* totals);

/// Adds to each level the cheapest way to pass a station, with the ends of structures spread over a
/// usual length.
void add_level_prices(const PlanePrices& prices, const PlaneStation& station, LevelColumn column,
                      float* totals);

/// Lowers each of `totals` to the least of `before` within `reach` places, plus `extra`.
void lower_to_nearby(const float* before, int reach, float extra, int count, float* totals);

/// Lowers `totals` to `offers` where those are less by over `margin`. Returns the least sum of such
/// an offer and its `onward`.
float take_offers(const float* offers, const float* onward, float margin, int count, float* totals);

} // namespace corridor
