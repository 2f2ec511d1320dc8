#include "report/palette.hpp"

#include "base/parse.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <string_view>

namespace corridor {
namespace {

struct Swatch {
    Colour colour = 0;
    std::array<std::string_view, 5> suits{}; ///< readers expect it of a layer with such a name
};

constexpr std::array<Swatch, 14> swatches{
    {{0xEE8866},
     {0x8A5FB0},
     {0xF08FB4},
     {0x9AA82A},
     {0xD1495B, {"town", "village", "urban", "built", "house"}},
     {0xE0B000, {"farm", "field", "crop"}},
     {0x2BB3A3, {"wetland", "marsh", "reserve"}},
     {0x5AA469, {"forest", "wood", "park"}},
     {0xB5338A, {"reserve", "protected"}},
     {0x666666, {"road", "highway", "street"}},
     {0x8C564B, {"rail", "road", "highway"}},
     {0x5FB0E8, {"river", "stream", "water", "lake", "creek"}},
     {0x2F62C4, {"river", "stream", "water", "lake", "creek"}},
     {0x7F8FD0}}};

/// Hues a golden angle apart stay apart, however many there are.
Colour further_colour(std::size_t index) {
    Colour colour = 0;
    for (const double third : {0.0, 1.0, 2.0}) {
        const double hue =
            2 * std::numbers::pi * (static_cast<double>(index) / std::numbers::phi + third / 3);
        colour = colour << 8U | static_cast<Colour>(140 + 80 * std::cos(hue));
    }
    return colour;
}

} // namespace

Colour mixed(Colour from, Colour to, double share) {
    Colour colour = 0;
    for (const unsigned shift : {0U, 8U, 16U}) {
        const double first = (from >> shift) & 255U;
        colour |=
            static_cast<Colour>(index_of(first + (((to >> shift) & 255U) - first) * share + 0.5))
            << shift;
    }
    return colour;
}

std::map<std::string, Colour> rule_colours(const Study& study) {
    std::vector<std::string> names;
    const auto note = [&](const std::string& name) {
        if (std::find(names.rbegin(), names.rend(), name) == names.rend()) {
            names.push_back(name);
        }
    };
    for (const Term& term : study.terms) {
        if (term.is_rule) {
            note(term.name);
        }
    }
    if (study.inputs.crossings) {
        for (const CrossingLine& line : study.inputs.crossings->lines()) {
            note(term_name_of(line));
        }
    }
    std::vector<Swatch> left(swatches.begin(), swatches.end());
    std::map<std::string, Colour> colours;
    for (const bool must_suit : {true, false}) {
        for (const std::string& name : names) {
            const auto swatch = std::find_if(
                left.begin(), left.end(), [&, words = lowercase(name)](const Swatch& one) {
                    return !must_suit || std::ranges::any_of(one.suits, [&](std::string_view word) {
                        return !word.empty() && words.find(word) != std::string::npos;
                    });
                });
            if (swatch != left.end() && colours.emplace(name, swatch->colour).second) {
                left.erase(swatch);
            } else if (!must_suit) {
                colours.emplace(name, further_colour(colours.size()));
            }
        }
    }
    return colours;
}

} // namespace corridor
