#pragma once

#include "facility/facility.hpp"

namespace corridor {

FacilityKind pipeline_kind();

} // namespace corridor
