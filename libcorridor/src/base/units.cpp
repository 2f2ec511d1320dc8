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

/// In lower case, with "/" for "per", and powers as plain digits.
std::string plainly_spelt(const std::string& unit) {
    std::string text = lowercase(unit);
    for (const auto& [spelt, plain] : {std::pair<std::string, const char*>{"per ", "/"},
                                       {"\u00B2", "2"},
                                       {"\u00B3", "3"},
                                       {"^", ""},
                                       {"m3km", "m3/km"}}) {
        for (std::size_t at = 0; (at = text.find(spelt)) != std::string::npos;) {
            text.replace(at, spelt.size(), plain);
        }
    }
    return text;
}

using UnitFactors = std::initializer_list<std::pair<std::string_view, double>>;

std::optional<double> factor_of(const std::string& unit, UnitFactors known) {
    std::string text = plainly_spelt(unit);
    std::erase(text, ' ');
    const auto* found = std::ranges::find(known, text, &UnitFactors::value_type::first);
    return found != known.end() ? std::optional(found->second) : std::nullopt;
}

std::optional<double> bars_in(const std::string& unit) {
    constexpr double psi = 0.06894757293168;
    return factor_of(unit, {{"bar", 1},
                            {"bars", 1},
                            {"barg", 1},
                            {"bar(g)", 1},
                            {"pa", 1e-5},
                            {"kpa", 0.01},
                            {"mpa", 10},
                            {"psi", psi},
                            {"psig", psi},
                            {"kg/cm2", 0.980665},
                            {"kgf/cm2", 0.980665}});
}

std::optional<double> flows_in(const std::string& unit) {
    constexpr double day = 86400;
    constexpr double gallon = 3.785411784e-3; // of the United States
    constexpr double barrels_a_day = 42 * gallon / day;
    constexpr double cubic_foot = 0.028316846592;
    return factor_of(unit, {{"m3/s", 1},
                            {"m3/min", 1.0 / 60},
                            {"m3/h", 1.0 / 3600},
                            {"m3/hr", 1.0 / 3600},
                            {"m3/d", 1 / day},
                            {"m3/day", 1 / day},
                            {"l/s", 1e-3},
                            {"l/min", 1e-3 / 60},
                            {"ml/d", 1000 / day},
                            {"mld", 1000 / day},
                            {"bbl/d", barrels_a_day},
                            {"bbl/day", barrels_a_day},
                            {"bpd", barrels_a_day},
                            {"bbl/h", 24 * barrels_a_day},
                            {"gpm", gallon / 60},
                            {"mgd", 1e6 * gallon / day},
                            {"ft3/s", cubic_foot},
                            {"cfs", cubic_foot}});
}

std::optional<double> prices_of_power_in(const std::string& unit) {
    const std::string text = plainly_spelt(unit);
    const std::size_t slash = text.find('/');
    return !is_currency(text.substr(0, slash)) ? std::nullopt
           : slash == std::string::npos
               ? 1
               : factor_of(text.substr(slash + 1),
                           {{"kw", 1}, {"mw", 1e-3}, {"hp", 1 / 0.74569987158227}});
}

/// `usual` is the product of the lengths that a price is usually for, in metres.
std::optional<double> prices_in(const std::string& unit, int lengths, double usual = 1) {
    std::istringstream parts(plainly_spelt(unit));
    std::string part;
    if (std::getline(parts, part, '/'); !is_currency(part)) {
        return std::nullopt;
    }
    int found = 0;
    while (std::getline(parts, part, '/')) {
        part = trimmed(part);
        const int power = part.ends_with('2') ? 2 : part.ends_with('3') ? 3 : 1;
        const auto metres = metres_in(part.substr(0, part.size() - (power > 1 ? 1 : 0)));
        if (!metres) {
            return std::nullopt;
        }
        usual /= std::pow(*metres, power);
        found += power;
    }
    return found == 0 ? 1 : found == lengths ? std::optional(usual) : std::nullopt;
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
        return times(prices_in(unit, 1));
    case Measure::price_a_square_metre:
        return times(prices_in(unit, 2));
    case Measure::price_a_cubic_metre:
        return times(prices_in(unit, 3));
    case Measure::price_of_haul:
        return times(prices_in(unit, 4, 1000));
    case Measure::slope:
        return is_any_of(unit, {"h:v", "h/v", "h:1v", ":1"}) ? std::optional(figure) : std::nullopt;
    case Measure::length_a_per_cent:
        return times(metres_in(unit.substr(0, std::min(unit.find('/'), unit.find(" per ")))));
    case Measure::millimetres:
        return times(metres_in(unit) ? std::optional(*metres_in(unit) * 1000) : std::nullopt);
    case Measure::pressure:
        return times(bars_in(unit));
    case Measure::flow:
        return times(flows_in(unit));
    case Measure::density:
        return times(factor_of(unit, {{"kg/m3", 1},
                                      {"g/cm3", 1000},
                                      {"kg/l", 1000},
                                      {"t/m3", 1000},
                                      {"lb/ft3", 16.01846337396}}));
    case Measure::viscosity:
        return times(factor_of(unit, {{"cst", 1}, {"mm2/s", 1}, {"st", 100}, {"m2/s", 1e6}}));
    case Measure::price_a_kilowatt:
        return times(prices_of_power_in(unit));
    case Measure::coordinate:
        return names_degrees(unit) || metres_in(unit) ? std::optional(figure) : std::nullopt;
    default:
        return std::nullopt;
    }
}

const char* units_of(Measure measure) {
    constexpr std::array units{
        "no unit",
        "m, km, ft, yd or mi",
        "degrees, rad or gon",
        "%, degrees, per mille or ratio",
        "% or ratio",
        "the costs' own money, such as EUR",
        "the costs' own money for a length, such as EUR/m or $/mi",
        "degrees, m or ft",
        "the costs' own money for an area, such as EUR/m2 or $/ft2",
        "the costs' own money for a volume, such as EUR/m3 or $/yd3",
        "the costs' own money for a volume and a distance, such as EUR/m3/km",
        "metres across for one up, as a plain number",
        "m/% or ft/%",
        "mm, in or m",
        "bar, kPa, MPa or psi, above the air's pressure",
        "m3/s, m3/h, m3/d, l/s, Ml/d, bbl/d, gpm, mgd or cfs",
        "kg/m3, g/cm3 or lb/ft3",
        "cSt, mm2/s or m2/s",
        "the costs' own money for a power, such as EUR/kW or $/hp"};
    return units.at(static_cast<std::size_t>(measure));
}

} // namespace corridor
