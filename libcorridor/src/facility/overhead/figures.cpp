#include "facility/overhead/figures.hpp"

#include "base/parse.hpp"

#include <algorithm>

namespace corridor {

OverheadLine::OverheadLine(const FacilityFigures& figures)
    : hot_catenary(figures.find("hot_catenary").value_or(0)),
      cold_catenary(figures.find("cold_catenary").value_or(0)),
      clearance(figures.find("clearance").value_or(0)),
      min_span(std::max(figures.find("min_span").value_or(0), closest_towers)),
      max_section(figures.find("max_section").value_or(infinity)), towers(figures.towers) {
    constexpr double least_span = 10; // metres, for a tower that leaves the wire no room to sag
    for (const TowerType& tower : towers) {
        heights.push_back(tower.height);
        longest_span = std::max(longest_span, std::min(tower.max_span, max_section));
        sharpest_turn = std::max(sharpest_turn, tower.max_angle);
        const double by_sag = std::sqrt(8 * hot_catenary * std::max(tower.height - clearance, 0.0));
        const double span = std::min({tower.max_span, max_section, std::max(by_sag, least_span)});
        if (usual_span == 0 ||
            std::pair(tower.cost * usual_span, -span) < std::pair(usual_cost * span, -usual_span)) {
            usual_span = span;
            usual_cost = tower.cost;
        }
    }
    std::ranges::sort(heights);
    heights.erase(std::unique(heights.begin(), heights.end()), heights.end());
    for (const TowerType& tower : towers) {
        height_of.push_back(
            static_cast<std::size_t>(std::ranges::find(heights, tower.height) - heights.begin()));
    }
}

std::optional<std::size_t> OverheadLine::type_named(const std::string& name) const {
    const auto found = std::ranges::find(towers, lowercase(trimmed(name)),
                                         [](const TowerType& one) { return lowercase(one.name); });
    return found != towers.end() ? std::optional<std::size_t>(found - towers.begin())
                                 : std::nullopt;
}

double OverheadLine::stride(double step) const {
    constexpr double strides_a_span = 13;
    return step * std::max(std::round(usual_span / strides_a_span / step), 1.0);
}

std::vector<FigureRule> overhead_figure_rules() {
    using enum Measure;
    constexpr Range any_catenary{20, 1e6, "from 20 to 1000000 m"};
    return {{"hot_catenary", length, any_catenary, true},
            {"cold_catenary", length, any_catenary},
            {"clearance", length, {0, 500, "from 0 to 500 m"}, true},
            {"min_span", length, {0, 10000, "from 0 to 10000 m"}},
            {"max_section", length, {1, 4e7, "from 1 m to 40000 km"}}};
}

std::pair<std::string, std::string> fault_in_overhead(const FacilityFigures& figures) {
    const OverheadLine line(figures);
    const auto has_terminal = [&](double least_height) {
        return std::ranges::any_of(line.towers, [&](const TowerType& tower) {
            return tower.kind == TowerKind::terminal && tower.height >= least_height;
        });
    };
    if (!has_terminal(0)) {
        return {"towers", "none is of the kind terminal, which each end of a line needs. Add one"};
    }
    if (line.towers.size() > most_tower_types || !(line.usual_span > 0)) {
        return {"towers", "they are too many, or one has no span. Give their table again"};
    }
    if (!has_terminal(line.clearance)) {
        return {"clearance", "it is more than the height of any terminal tower. Lower it, or add "
                             "a taller one"};
    }
    if (line.cold_catenary > 0 && line.cold_catenary < line.hot_catenary) {
        return {"cold_catenary", "it is less than hot_catenary, but a cold wire is the tauter, and "
                                 "has the greater constant. Swap the two"};
    }
    if (line.min_span > line.longest_span) {
        return {"min_span", "it is more than max_section, or than the max_span of every tower. "
                            "Lower it"};
    }
    return {};
}

} // namespace corridor
