#pragma once

#include "facility/overhead/survey.hpp"

namespace corridor {

inline constexpr std::size_t kinds_of_tower_guide = 2;

/// The bends of a line whose towers can be built, with its ends. Empty if it finds none.
Line tower_guide(const Surveyor& surveyor, const Design& design, double stride,
                 const GuideRequest& request);

} // namespace corridor
