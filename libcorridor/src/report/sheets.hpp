#pragma once

#include "base/range.hpp"
#include "facility/terrain.hpp"
#include "route/route_set.hpp"

namespace corridor {

inline constexpr double usual_sheet_scale = 5000;
inline constexpr Range sheet_scales{100, 1e6, "a number from 100 to 1000000"};

/// A PDF of plan-and-profile sheets, at 1 to `scale`, for routes that have works.
std::string sheets_pdf(const RouteSet& set, const BuildingGround& ground, double scale);

} // namespace corridor
