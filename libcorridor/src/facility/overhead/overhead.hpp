#pragma once

#include "facility/facility.hpp"

namespace corridor {

FacilityKind overhead_kind();

} // namespace corridor
