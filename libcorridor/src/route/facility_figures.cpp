#include "route/facility_figures.hpp"

#include "base/parse.hpp"

#include <fmt/format.h>

#include <sstream>

namespace corridor {

std::string text_of(const FacilityFigures& figures) {
    std::string text = figures.kind;
    for (const auto& [name, value] : figures.values) {
        text += fmt::format(" {}:{}", name, value);
    }
    for (const TowerType& tower : figures.towers) {
        text += ' ' + text_of(tower);
    }
    return text;
}

FacilityFigures parse_facility(std::string_view text) {
    FacilityFigures figures;
    std::istringstream words{std::string(text)};
    words >> figures.kind;
    for (std::string word; words >> word;) {
        const std::size_t colon = word.find(':');
        if (colon == std::string::npos) {
            figures.towers.push_back(parse_tower_type(word));
        } else {
            figures.values[word.substr(0, colon)] = parse_number(word.substr(colon + 1));
        }
    }
    return figures;
}

} // namespace corridor
