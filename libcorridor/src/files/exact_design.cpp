#include "files/exact_design.hpp"

#include "base/units.hpp"
#include "route/chainage.hpp"

namespace corridor {
namespace {

/// Suits a route's profile to its line, and its levels to metres. Returns whether they then agree.
bool fit_profile(Route& route, const Grid& grid) {
    constexpr double most_stretch = 0.01; // by which lengths differ in another CRS
    constexpr double same_length = 1e-10; // as a share; the text has 12 digits
    constexpr double same_level = 2e-3;   // metres
    const Chainage chainage(route.line, grid);
    const double stretch = chainage.length() / route.profile.points.back().chainage;
    if (route.levels.empty() || !(std::abs(stretch - 1) < most_stretch)) {
        return false;
    }
    for (Profile::VerticalPoint& point : route.profile.points) {
        point.chainage *= std::abs(stretch - 1) > same_length ? stretch : 1;
        point.length *= std::abs(stretch - 1) > same_length ? stretch : 1;
    }
    std::vector<double> levels;
    for (const double metres : chainage.of_vertices()) {
        levels.push_back(route.profile.level_at(metres));
    }
    // A conversion between a CRS in feet and one in metres leaves Z as it was.
    const double foot = metres_in("ft").value();
    for (const double unit : {1.0, foot, 1 / foot}) {
        constexpr double two_kinds_of_feet = 3e-6;
        if (std::ranges::equal(route.levels, levels, [&](double read, double designed) {
                return std::abs(read * unit - designed) <=
                       same_level + route.rounding + two_kinds_of_feet * std::abs(designed);
            })) {
            route.levels = unit == 1 ? route.levels : levels;
            return true;
        }
    }
    return false;
}

/// To a thousandth of the map's unit, or more coarsely.
bool is_rounded(const Line& on_map) {
    const auto is_round = [](double value) { return std::abs(std::remainder(value, 1e-3)) < 1e-7; };
    return std::ranges::all_of(on_map,
                               [&](Point point) { return is_round(point.x) && is_round(point.y); });
}

} // namespace

void keep_design_that_fits(Route& route, const Grid& grid) {
    if (!route.curves.empty() || !route.profile.empty()) {
        // A GIS may have rounded the line or reversed it, and kept its fields.
        const Route stated = route;
        const double least_rounding =
            !route.levels.empty() &&
                    is_rounded(route.on_map.empty() ? grid.to_map(route.line) : route.on_map)
                ? rounding_of_degrees
                : 0;
        Route reversed = route;
        turn_round(reversed, grid);
        for (const auto& [fields, rounding] :
             {std::pair<const Route*, double>{&stated, stated.rounding},
              {&reversed, stated.rounding},
              {&stated, rounding_of_degrees},
              {&reversed, rounding_of_degrees}}) {
            Route tried = stated;
            tried.curves = fields->curves;
            tried.profile = fields->profile;
            tried.rounding = rounding;
            if (rounding >= least_rounding &&
                layout_with(tried.line, tried.curves, rounding, grid) &&
                (tried.profile.empty() || fit_profile(tried, grid))) {
                route = std::move(tried);
                break;
            }
        }
    }
    if (!route.curves.empty() && !layout_with(route.line, route.curves, route.rounding, grid)) {
        route.curves.clear();
    }
    route.is_polygonal = route.is_polygonal && route.curves.empty();
    if (!route.profile.empty() && !fit_profile(route, grid)) {
        route.profile = {};
    }
    if (route.profile.empty() &&
        std::ranges::all_of(route.levels, [](double level) { return level == 0; })) {
        route.levels.clear();
    }
}

} // namespace corridor
