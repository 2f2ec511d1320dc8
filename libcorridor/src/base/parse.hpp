#pragma once

#include <corridor/grid/point.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Numbers as users type them. The parse functions throw UsageError, quoting the text; the caller
// adds where it came from. None accepts NaN or infinity.

namespace corridor {

std::string_view trimmed(std::string_view text);
std::string lowercase(std::string_view text);

/// The one of `words` that `typed` is most likely a misspelling of, if any is close.
std::optional<std::string> nearest_word(std::string_view typed,
                                        const std::vector<std::string>& words);

/// A finite decimal number, or nothing.
std::optional<double> to_number(std::string_view text);

double parse_number(std::string_view text);
double parse_non_negative(std::string_view text);
double parse_positive(std::string_view text);
std::int64_t parse_integer(std::string_view text, std::int64_t least, std::int64_t most);

/// A whole number, for a `Range` to check.
int parse_count(std::string_view text);

/// Metres, from "300", "300m", "1.5 km", "50ft" or "2mi". Not negative.
double parse_distance(std::string_view text);

/// 0.05, from "5%" or "0.05". Not negative.
double parse_share(std::string_view text);

/// Bytes, from "512M", "1G" or "1.5GB": powers of 1024.
std::size_t parse_size(std::string_view text);

/// Degrees from 46°30'18"N, N 46 30.3, 46d30m18s, -46:30:18 or 46.505 S, but not from a bare
/// number. `hemispheres` is "NS" or "EW". Throws UsageError for the other's letters, or for 60
/// minutes.
std::optional<double> to_degrees(std::string_view text, std::string_view hemispheres);

/// "X,Y", or nothing.
std::optional<Point> to_point(std::string_view text);

} // namespace corridor
