#pragma once

#include <corridor/grid/error.hpp>

#include <limits>
#include <optional>

namespace corridor {

/// An option has a value that it cannot take.
class RangeError : public UsageError {
  public:
    RangeError(const char* option, double value, const char* allowed);

    const char* wanted; ///< as `Range` words it
};

/// The values that an option can take.
struct Range {
    static constexpr double tiny = std::numeric_limits<double>::denorm_min();
    static constexpr double huge = std::numeric_limits<double>::max();

    double least;
    double most;
    const char* in_words; ///< completes "5 is not ..."

    /// Throws RangeError.
    void check(const char* option, std::optional<double> value) const {
        if (value && !(*value >= least && *value <= most)) {
            throw RangeError(option, *value, in_words);
        }
    }
};

inline constexpr Range zero_or_more{0, Range::huge, "zero or more"};
inline constexpr Range above_zero{Range::tiny, Range::huge, "more than zero"};
/// For a limit, which infinity lifts.
inline constexpr Range any_limit{0, std::numeric_limits<double>::infinity(), "zero or more"};
inline constexpr Range any_distance{0, 4e7, "a distance from 0 to 40000km"};

/// A figure may pass its limit by this share, so that rounding decides nothing.
inline constexpr double limit_tolerance = 1e-9;

} // namespace corridor
