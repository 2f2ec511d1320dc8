#pragma once

#include "io/cad/cad_routes.hpp"

// What the writer and the reader of our drawings agree on.
namespace corridor {

/// Under this name, a route's polyline has its fields as extended data, which CAD programs keep.
/// Each is "NAME=VALUE;", in as many strings as they need.
inline constexpr const char* dxf_application = "CORRIDOR";
/// Those that are not fields of a route: the CRS, and the chords of each arc in turn.
inline constexpr const char* dxf_crs_item = "crs";
inline constexpr const char* dxf_chords_item = "chords";

inline constexpr std::string_view dxf_layer_prefix = "CORRIDOR-";
inline constexpr const char* dxf_plan_layer = "CORRIDOR-ROUTES";
inline constexpr const char* dxf_levels_layer = "CORRIDOR-ROUTES-3D";

/// The values of $INSUNITS, with their metres.
inline constexpr std::array<std::pair<int, double>, 3> dxf_units{
    {{6, 1}, {2, metres_a_foot}, {21, metres_a_survey_foot}}};

} // namespace corridor
