#pragma once

namespace corridor {

/// A figure may pass its limit by this share, so that rounding decides nothing.
inline constexpr double limit_tolerance = 1e-9;

} // namespace corridor
