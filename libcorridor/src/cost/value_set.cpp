#include "cost/value_set.hpp"

#include "base/parse.hpp"
#include "io/gdal/text.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <charconv>

namespace corridor {
namespace {

/// 0.1 in a Float32 or a scaled raster is not quite 0.1, and must still count as it. Whole numbers
/// are exact in any type that can hold them.
double slack_at(double bound) {
    return bound == std::round(bound) ? std::abs(bound) * 1e-14 : std::abs(bound) * 0x1p-24;
}

class ValueParser {
  public:
    explicit ValueParser(std::string_view text) : m_rest(text) {}

    std::optional<ValueSet> parse() {
        ValueSet set;
        while (skip(" ,;|\t\r\n"), !m_rest.empty()) {
            if (take("nodata")) {
                set.nodata = true;
            } else if (const auto range = take_range(); range && !range->empty()) {
                set.ranges.push_back(*range);
            } else {
                return std::nullopt;
            }
            if (!m_rest.empty() && m_rest.find_first_of(" ,;|\t\r\n") != 0) {
                return std::nullopt;
            }
        }
        return set.empty() ? std::nullopt : std::optional(set);
    }

  private:
    void skip(std::string_view letters) {
        m_rest.remove_prefix(std::min(m_rest.find_first_not_of(letters), m_rest.size()));
    }

    bool take(std::string_view word) {
        const bool found = m_rest.starts_with(word);
        m_rest.remove_prefix(found ? word.size() : 0);
        return found;
    }

    std::optional<double> take_number() {
        skip(" ");
        double value = 0;
        const auto [stop, error] =
            std::from_chars(m_rest.data(), m_rest.data() + m_rest.size(), value);
        if (error != std::errc{} || !std::isfinite(value)) {
            return std::nullopt;
        }
        m_rest.remove_prefix(static_cast<std::size_t>(stop - m_rest.data()));
        return value;
    }

    std::optional<Interval> take_comparison(bool above) {
        const bool inclusive = take("=");
        const auto bound = take_number();
        if (!bound) {
            return std::nullopt;
        }
        const double inward = above ? infinity : -infinity;
        const double slack = std::copysign(slack_at(*bound), inward);
        const double edge = inclusive ? *bound - slack : std::nextafter(*bound + slack, inward);
        return above ? Interval{edge, infinity} : Interval{-infinity, edge};
    }

    std::optional<Interval> take_range() {
        if (const bool above = take(">"); above || take("<")) {
            return take_comparison(above);
        }
        const auto low = take_number();
        auto high = low;
        const std::string_view after = m_rest;
        skip(" ");
        // "1 -5" is two numbers.
        const bool negative = after.starts_with(' ') && !m_rest.starts_with("- ");
        if (take("to") || (!negative && take("-"))) {
            high = take_number();
        } else {
            m_rest = after;
        }
        if (!low || !high || *low > *high) {
            return std::nullopt;
        }
        return Interval{*low - slack_at(*low), *high + slack_at(*high)};
    }

    std::string_view m_rest;
};

std::string with_decimal_points(std::string text) {
    const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
    for (std::size_t at = 1; at + 1 < text.size(); ++at) {
        if (text[at] == ',' && is_digit(text[at - 1]) && is_digit(text[at + 1])) {
            text[at] = '.';
        }
    }
    return text;
}

} // namespace

bool ValueSet::contains(double value) const {
    if (value == infinity) {
        return nodata;
    }
    return std::any_of(ranges.begin(), ranges.end(), [value](const Interval& range) {
        return range.low <= value && value <= range.high;
    });
}

ValueSet values_named(const ValueSet& set, const std::vector<RasterClass>& classes) {
    if (classes.empty()) {
        throw UsageError(set.not_numbers +
                         ". Names of classes need a raster with an attribute table");
    }
    ValueSet found;
    const auto add = [&](std::string_view name) {
        const std::string wanted = folded(std::string(trimmed(name)));
        const std::size_t before = found.ranges.size();
        for (const RasterClass& one : classes) {
            if (folded(std::string(trimmed(one.name))) == wanted) {
                const auto [low, high] = one.values;
                found.ranges.push_back(
                    {one.lacks_low ? std::nextafter(low + slack_at(low), infinity)
                                   : low - slack_at(low),
                     one.lacks_high ? std::nextafter(high - slack_at(high), -infinity)
                                    : high + slack_at(high)});
            }
        }
        return found.ranges.size() > before;
    };
    // A name may have commas in it, so the longest that is known is taken.
    for (std::string_view rest = set.names; !trimmed(rest).empty();) {
        std::size_t end = rest.size();
        const std::size_t shortest = std::min(rest.find_first_of(",;|\n"), end);
        while (!add(rest.substr(0, end))) {
            if (end > shortest) {
                end = rest.find_last_of(",;|\n", end - 1);
                continue;
            }
            const std::string word(trimmed(rest.substr(0, end)));
            if (const auto numbers = ValueParser(lowercase(word)).parse()) {
                found.ranges.insert(found.ranges.end(), numbers->ranges.begin(),
                                    numbers->ranges.end());
                found.nodata = found.nodata || numbers->nodata;
            } else if (!word.empty()) {
                std::vector<std::string> names(classes.size());
                std::ranges::transform(classes, names.begin(), &RasterClass::name);
                const auto likely = nearest_word(word, names);
                names.resize(std::min<std::size_t>(names.size(), 20));
                throw UsageError(fmt::format(
                    "the raster has no class '{}'. {}", word,
                    likely ? "It has '" + *likely + "'"
                           : fmt::format("Its names include: {}", fmt::join(names, "; "))));
            }
            break;
        }
        rest.remove_prefix(std::min(end + 1, rest.size()));
    }
    return found;
}

ValueSet parse_values(std::string_view text, bool decimal_commas) {
    std::string plain = lowercase(text);
    for (const auto& [typed, meant] : {std::pair{"\u2013", "-"},
                                       {"\u2014", "-"},
                                       {"\u2212", "-"},
                                       {"\u2264", "<="},
                                       {"\u2265", ">="},
                                       {"\u00A0", " "},
                                       {"..", " to "}}) {
        plain = replace_all(std::move(plain), typed, meant);
    }
    const auto as_list = ValueParser(plain).parse();
    const std::string pointed = with_decimal_points(plain);
    const auto as_decimals =
        decimal_commas && pointed != plain ? ValueParser(pointed).parse() : std::nullopt;
    if (as_list && as_decimals) {
        throw UsageError(
            fmt::format("in '{}', a comma may separate two values or mark a decimal. Put "
                        "a space after it, or write a decimal point",
                        text));
    }
    if (!as_list && !as_decimals) {
        throw UsageError(fmt::format("'{}' is not a list of values and rising ranges, such as "
                                     "'11 41-43' or '>30'. If a spreadsheet made a date of a "
                                     "range, write it as '1 to 3'",
                                     text));
    }
    return as_list ? *as_list : *as_decimals;
}

} // namespace corridor
