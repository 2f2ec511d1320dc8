#include "base/parse.hpp"

#include "base/range.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <initializer_list>
#include <iterator>
#include <numeric>
#include <sstream>
#include <utility>

namespace corridor {
namespace {

struct Unit {
    std::string_view suffix;
    double factor;
};

/// A non-negative number times the first unit that it ends with.
std::optional<double> to_quantity(std::string_view text, std::initializer_list<Unit> units) {
    const std::string lower = lowercase(trimmed(text));
    for (const auto& [suffix, factor] : units) {
        if (lower.ends_with(suffix)) {
            const auto number = to_number({lower.data(), lower.size() - suffix.size()});
            if (number && *number >= 0 && std::isfinite(*number * factor)) {
                return *number * factor;
            }
            break;
        }
    }
    return std::nullopt;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t at = 1; at < row.size(); ++at) {
            const std::size_t replaced = diagonal + (letter == b[at - 1] ? 0 : 1);
            diagonal = std::exchange(row[at], std::min({replaced, row[at] + 1, row[at - 1] + 1}));
        }
    }
    return row.back();
}

[[noreturn]] void refuse(std::string_view text, std::string_view expected) {
    throw UsageError(fmt::format("'{}' is not {}", text, expected));
}

} // namespace

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view spaces = " \t\r\n";
    const std::size_t first = text.find_first_not_of(spaces);
    if (first == std::string_view::npos) {
        return {};
    }
    return text.substr(first, text.find_last_not_of(spaces) - first + 1);
}

std::string lowercase(std::string_view text) {
    std::string lower(text);
    std::transform(lower.begin(), lower.end(), lower.begin(), [](char letter) {
        return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
    });
    return lower;
}

std::optional<std::string> nearest_word(std::string_view typed,
                                        const std::vector<std::string>& words) {
    std::optional<std::string> nearest;
    std::size_t least = typed.size() > 4 ? 3 : 2;
    for (const std::string& word : words) {
        if (const std::size_t distance = edit_distance(lowercase(typed), lowercase(word));
            distance < least) {
            least = distance;
            nearest = word;
        }
    }
    return nearest;
}

std::optional<double> to_number(std::string_view text) {
    text = trimmed(text);
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    double value = 0;
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, value);
    if (error != std::errc{} || stop != end || !std::isfinite(value)) {
        return std::nullopt;
    }
    return value + 0.0; // no negative zero
}

RangeError::RangeError(const char* option, double value, const char* allowed)
    : UsageError(fmt::format("--{}: {} is not {}.", option, value, allowed)), wanted(allowed) {}

double parse_number(std::string_view text) {
    const auto number = to_number(text);
    if (!number) {
        refuse(text, "a finite number, such as 12 or 0.5");
    }
    return *number;
}

double parse_non_negative(std::string_view text) {
    const double number = parse_number(text);
    if (number < 0) {
        refuse(text, "zero or more");
    }
    return number;
}

double parse_positive(std::string_view text) {
    const double number = parse_number(text);
    if (number <= 0) {
        refuse(text, "more than zero");
    }
    return number;
}

std::int64_t parse_integer(std::string_view text, std::int64_t least, std::int64_t most) {
    const std::string_view digits = trimmed(text);
    std::int64_t value = 0;
    const char* end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, value);
    if (error != std::errc{} || stop != end || value < least || value > most) {
        refuse(text, fmt::format("a whole number from {} to {}", least, most));
    }
    return value;
}

int parse_count(std::string_view text) {
    const std::string_view digits = trimmed(text);
    int value = std::numeric_limits<int>::max(); // which is left if there are too many digits
    if (digits.empty() ||
        std::from_chars(digits.begin(), digits.end(), value).ptr != digits.end()) {
        refuse(text, "a whole number");
    }
    return value;
}

double parse_distance(std::string_view text) {

    const auto metres = to_quantity(
        text, {{"km", 1000}, {"ft", 0.3048}, {"yd", 0.9144}, {"mi", 1609.344}, {"m", 1}, {"", 1}});
    if (!metres || *metres > any_distance.most) {
        refuse(text, "a distance from 0 to 40000km, such as 300, 1.5km, 50ft or 2mi");
    }
    return *metres;
}

double parse_share(std::string_view text) {
    const auto share = to_quantity(text, {{"%", 1}, {"", 1}});
    if (!share) {
        refuse(text, "a share of zero or more, such as 5% or 0.05");
    }
    return trimmed(text).ends_with('%') ? *share / 100 : *share;
}

std::size_t parse_size(std::string_view text) {
    std::string lower = lowercase(trimmed(text));
    for (const std::string_view ending : {"ib", "b"}) {
        if (lower.ends_with(ending)) {
            lower.resize(lower.size() - ending.size());
            break;
        }
    }
    const auto bytes =
        to_quantity(lower, {{"k", 0x1p10}, {"m", 0x1p20}, {"g", 0x1p30}, {"t", 0x1p40}});
    if (!bytes || *bytes < 0x1p20 || *bytes > 0x1p50) {
        refuse(text, "a size from 1M to 1024T with its unit, such as 512M or 4G");
    }
    return static_cast<std::size_t>(*bytes);
}

std::optional<double> to_degrees(std::string_view text, std::string_view hemispheres) {
    std::string rest(trimmed(text));
    if (rest.empty() || to_number(rest)) {
        return std::nullopt;
    }
    const auto is_hemisphere = [](char letter) {
        return std::string_view("nsew").find(letter) != std::string_view::npos;
    };
    const std::string lower = lowercase(rest);
    // In 46d30m18s the last letter means seconds.
    const bool ends_in_seconds = rest.back() == 's' && lower.find('m') != std::string::npos &&
                                 std::isdigit(static_cast<unsigned char>(rest.end()[-2])) != 0;
    const bool leads = is_hemisphere(lower.front());
    const char side = leads                                             ? lower.front()
                      : is_hemisphere(lower.back()) && !ends_in_seconds ? lower.back()
                                                                        : '\0';
    rest = lower.substr(leads ? 1 : 0, lower.size() - (side != 0 ? 1 : 0));
    bool is_marked = side != 0;
    for (const std::string_view mark : {"\u00B0", "\u00BA", "\u02DA", "\u2032", "\u2033", "\u2019",
                                        "\u201D", "\u00B4", "'", "\"", ":", "d", "m", "s"}) {
        for (std::size_t at = 0; (at = rest.find(mark)) != std::string::npos; is_marked = true) {
            std::fill_n(&rest[at], mark.size(), ' ');
        }
    }
    std::ranges::replace(rest, ',', '.');
    for (std::size_t at = 0; (at = rest.find("\u00A0")) != std::string::npos;) {
        std::fill_n(&rest[at], 2, ' ');
    }
    std::istringstream words(rest);
    const std::vector<std::string> parts(std::istream_iterator<std::string>(words), {});
    if (parts.empty() || parts.size() > 3 ||
        !std::ranges::all_of(parts,
                             [](const std::string& part) { return to_number(part).has_value(); }) ||
        (!is_marked && (parts.size() < 3 || parts[1].size() > 2))) {
        return std::nullopt;
    }
    const bool is_negative = parts[0].starts_with('-');
    bool is_sound =
        side == 0 || (lowercase(hemispheres).find(side) != std::string::npos && !is_negative);
    double degrees = std::abs(parse_number(parts[0]));
    for (std::size_t index = 1; index < parts.size(); ++index) {
        const double sixtieths = parse_number(parts[index]);
        is_sound = is_sound && sixtieths >= 0 && sixtieths <= 60 &&
                   parts[index - 1].find('.') == std::string::npos;
        degrees += sixtieths / std::pow(60, index);
    }
    if (!is_sound) {
        refuse(text,
               fmt::format("a {}, such as 46\u00B030'18\"{}",
                           hemispheres == "NS" ? "latitude" : "longitude", hemispheres.front()));
    }
    return is_negative || side == 's' || side == 'w' ? -degrees : degrees;
}

std::optional<Point> to_point(std::string_view text) {
    const std::size_t comma = text.find(',');
    if (comma == std::string_view::npos) {
        return std::nullopt;
    }
    const auto x = to_number(text.substr(0, comma));
    const auto y = to_number(text.substr(comma + 1));
    return x && y ? std::optional(Point{*x, *y}) : std::nullopt;
}

} // namespace corridor
