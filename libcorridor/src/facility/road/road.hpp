#pragma once

#include "facility/facility.hpp"

namespace corridor {

/// Roads, railways and canals.
FacilityKind road_kind();

} // namespace corridor
