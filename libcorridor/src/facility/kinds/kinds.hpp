#pragma once

#include "facility/facility.hpp"

namespace corridor {

/// This is the only list of them.
std::span<const FacilityKind> facility_kinds();

/// Throws UsageError for a name that is none.
const FacilityKind& facility_kind(const std::string& name);

bool needs_facility(const DesignMember& member);

/// Throws UsageError if a design's facility is unsound, or the design has a member that means
/// nothing with it, or with none.
void check_facility(const Design& design);

/// A facility that is given also takes the place of recorded members that mean nothing with it.
GivenDesign with_its_resets(GivenDesign given);

/// That of a design, which has one.
std::shared_ptr<const Facility> make_facility(const Design& design, BuildingGround ground);

} // namespace corridor
