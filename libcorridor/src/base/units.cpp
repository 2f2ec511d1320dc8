#include "base/units.hpp"

#include "base/parse.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <sstream>

namespace corridor {
namespace {

bool is_any_of(const std::string& unit, std::initializer_list<std::string_view> spellings) {
    return std::ranges::count(spellings, lowercase(trimmed(unit))) > 0;
}

std::optional<double> degrees_in(const std::string& unit) {
    if (names_degrees(unit)) {
        return 1;
    }
    if (is_any_of(unit, {"rad", "radian", "radians"})) {
        return 180 / std::numbers::pi;
    }
    return is_any_of(unit, {"gon", "gons"}) ? std::optional(0.9) : std::nullopt;
}

std::optional<double> share_in(const std::string& unit) {
    if (is_any_of(unit, {"%", "pct", "percent", "per cent"})) {
        return 0.01;
    }
    if (is_any_of(unit, {"\u2030", "per mille", "permille", "m/km", "mm/m"})) {
        return 0.001;
    }
    return is_any_of(unit, {"ratio", "fraction", "share", "m/m", "ft/ft"}) ? std::optional(1)
                                                                           : std::nullopt;
}

/// Not thousands or millions of one.
bool is_currency(const std::string& unit) {
    return is_any_of(unit,
                     {"",      "$",       "us$",    "\u20AC", "\u00A3", "\u00A5", "\u20B9", "euro",
                      "euros", "dollars", "pounds", "cost",   "eur",    "usd",    "gbp",    "chf",
                      "cad",   "aud",     "nzd",    "mxn",    "brl",    "clp",    "zar",    "inr",
                      "cny",   "jpy",     "sek",    "nok",    "dkk",    "pln",    "czk"});
}

std::optional<double> prices_a_metre_in(const std::string& unit) {
    const std::size_t slash = unit.find('/');
    const std::size_t per = std::min(slash, lowercase(unit).find("per "));
    if (!is_currency(unit.substr(0, per))) {
        return std::nullopt;
    }
    const auto metres =
        per == std::string::npos ? 1 : metres_in(unit.substr(per + (per == slash ? 1 : 4)));
    return metres ? std::optional(1 / *metres) : std::nullopt;
}

} // namespace

std::optional<double> metres_in(const std::string& unit) {
    std::string spaced = lowercase(unit);
    std::ranges::replace_if(
        spaced,
        [](char letter) {
            return letter == '_' || letter == '-' || letter == '.' || letter == '(' ||
                   letter == ')';
        },
        ' ');
    std::istringstream words(spaced);
    for (std::string word; words >> word;) {
        if (is_any_of(word,
                      {"ft", "foot", "feet", "ftus", "usft", "usfeet", "usfoot", "sft", "ift"})) {
            return spaced.find("us") != std::string::npos ||
                           spaced.find("survey") != std::string::npos || word == "sft"
                       ? 1200.0 / 3937
                       : 0.3048;
        }
    }
    struct Known {
        const char* symbol;
        const char* stem;
        double metres;
    };
    for (const Known known : {Known{"m", "met", 1},
                              {"dm", "decimet", 0.1},
                              {"cm", "centimet", 0.01},
                              {"mm", "millimet", 0.001},
                              {"km", "kilomet", 1000},
                              {"in", "inch", 0.0254},
                              {"yd", "yard", 0.9144},
                              {"mi", "mile", 1609.344}}) {
        if (trimmed(spaced) == known.symbol ||
            (trimmed(spaced).starts_with(known.stem) && !trimmed(spaced).starts_with("meth"))) {
            return known.metres;
        }
    }
    return std::nullopt;
}

bool names_degrees(const std::string& unit) {
    return is_any_of(unit, {"\u00B0", "\u00BA", "deg", "degree", "degrees", "dd", "dms",
                            "decimal degrees", "wgs84", "wgs 84", "n", "e", "\u00B0n", "\u00B0e"});
}

std::optional<double> in_usual_unit(double figure, const std::string& unit, Measure measure) {
    const auto times = [figure](std::optional<double> factor) {
        return factor ? std::optional(figure * *factor) : std::nullopt;
    };
    switch (measure) {
    case Measure::length:
        return times(metres_in(unit));
    case Measure::angle:
        return times(degrees_in(unit));
    case Measure::grade:
        if (const auto degrees = times(degrees_in(unit))) {
            return 100 * std::tan(*degrees * std::numbers::pi / 180);
        }
        return times(share_in(unit) ? std::optional(*share_in(unit) * 100) : std::nullopt);
    case Measure::share:
        return times(share_in(unit));
    case Measure::price:
        return is_currency(unit) ? std::optional(figure) : std::nullopt;
    case Measure::price_a_metre:
        return times(prices_a_metre_in(unit));
    case Measure::coordinate:
        return names_degrees(unit) || metres_in(unit) ? std::optional(figure) : std::nullopt;
    default:
        return std::nullopt;
    }
}

const char* units_of(Measure measure) {
    constexpr std::array units{"no unit",
                               "m, km, ft, yd or mi",
                               "degrees, rad or gon",
                               "%, degrees, per mille or ratio",
                               "% or ratio",
                               "the costs' own money, such as EUR",
                               "the costs' own money for a length, such as EUR/m or $/mi",
                               "degrees, m or ft"};
    return units.at(static_cast<std::size_t>(measure));
}

} // namespace corridor
