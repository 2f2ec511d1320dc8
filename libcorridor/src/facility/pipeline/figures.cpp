#include "facility/pipeline/figures.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <numbers>

namespace corridor {
namespace {

constexpr double gravity = 9.80665;
constexpr double pascals_a_bar = 1e5;

/// Darcy's.
double friction_factor(double reynolds, double relative_roughness) {
    // Turbulence lasts in a pipe from this Reynolds number on (Avila et al., 2011).
    constexpr double least_turbulent = 2040;
    constexpr int iterations = 60; // each gains a digit or so
    if (reynolds < least_turbulent) {
        return 64 / reynolds;
    }
    double inverse_root = 8;
    for (int iteration = 0; iteration < iterations; ++iteration) {
        inverse_root = -2 * std::log10(relative_roughness / 3.7 + 2.51 * inverse_root / reynolds);
    }
    return 1 / (inverse_root * inverse_root);
}

double speed_of_flow(const FacilityFigures& figures) {
    const double bore = figures.values.at("bore");
    return figures.values.at("flow") / (std::numbers::pi * bore * bore / 4);
}

double friction_gradient(const FacilityFigures& figures) {
    const double bore = figures.values.at("bore");
    const double speed = speed_of_flow(figures);
    return friction_factor(speed * bore / (1e-6 * figures.values.at("viscosity_cst")),
                           1e-3 * figures.values.at("roughness_mm") / bore) *
           speed * speed / (2 * gravity * bore);
}

std::pair<std::string, std::string> fault_in_pressure(const FacilityFigures& figures) {
    const auto is_given = [&](const char* name) { return figures.find(name).has_value(); };
    constexpr std::array needed{"bore",    "roughness_mm",  "flow",
                                "density", "viscosity_cst", "max_pressure"};
    constexpr std::array others{"min_pressure", "inlet_pressure", "outlet_pressure", "station_cost",
                                "power_cost",   "efficiency",     "reducer_cost"};
    if (std::ranges::none_of(needed, is_given) && std::ranges::none_of(others, is_given)) {
        return {};
    }
    if (const auto* missing = std::ranges::find_if_not(needed, is_given); missing != needed.end()) {
        return {*missing, "it is missing, and the pressure cannot be worked out without it. Add "
                          "that row, or remove all those on pressure"};
    }
    constexpr double roughest = 0.1; // of the bore
    if (1e-3 * figures.values.at("roughness_mm") > roughest * figures.values.at("bore")) {
        return {"roughness_mm", "it is over a tenth of the bore. Check the units of both"};
    }
    constexpr double fastest = 60; // metres a second
    if (const double speed = speed_of_flow(figures); speed > fastest) {
        return {"flow", fmt::format("in that bore it would run at {:.0f} m/s. It is in m3/s; name "
                                    "any other unit, as in 150 l/s",
                                    speed)};
    }
    const Hydraulics liquid(figures);
    if (!(liquid.least < liquid.most)) {
        return {"min_pressure", "it is not less than max_pressure. Lower it"};
    }
    if (std::max(liquid.inlet, liquid.outlet) > liquid.most) {
        return {liquid.inlet > liquid.most ? "inlet_pressure" : "outlet_pressure",
                "it is more than max_pressure. Lower it"};
    }
    if (liquid.inlet < liquid.least && !is_given("station_cost")) {
        return {"inlet_pressure", "it is less than min_pressure, so the line must start with a "
                                  "pump. Give station_cost, or lower min_pressure"};
    }
    return {};
}

} // namespace

Hydraulics::Hydraulics(const FacilityFigures& figures)
    : metres_a_bar(pascals_a_bar / (gravity * figures.values.at("density"))),
      friction(friction_gradient(figures)),
      least(metres_a_bar * figures.find("min_pressure").value_or(0)),
      most(metres_a_bar * figures.values.at("max_pressure")),
      inlet(metres_a_bar * figures.find("inlet_pressure")
                               .value_or(std::max(figures.find("min_pressure").value_or(0), 0.0))),
      outlet(std::max(metres_a_bar * figures.find("outlet_pressure").value_or(-infinity), least)),
      kilowatts_a_metre(figures.values.at("density") * gravity * figures.values.at("flow") /
                        (1000 * figures.find("efficiency").value_or(1))),
      cost_of_head(kilowatts_a_metre * figures.find("power_cost").value_or(0)),
      station_cost(figures.find("station_cost").value_or(infinity)),
      reducer_cost(figures.find("reducer_cost").value_or(infinity)) {}

Pipeline::Pipeline(const FacilityFigures& figures)
    : side_slope_cost(figures.find("side_slope_cost").value_or(0)),
      max_side_slope(figures.find("max_side_slope").value_or(infinity)) {
    if (figures.has_flow()) {
        hydraulics.emplace(figures);
    }
    if (figures.has_drills()) {
        drilling = {figures.find("drill_cost").value_or(0), figures.find("drill_setup").value_or(0),
                    figures.find("drill_min_length").value_or(0),
                    figures.find("drill_max_length").value_or(infinity)};
    }
}

std::vector<FigureRule> pipeline_figure_rules() {
    using enum Measure;
    constexpr Range any_pressure{-1, 5000, "from -1 to 5000 bar"};
    constexpr Range any_price{0, 1e15, "from 0 to 1e15"};
    return {{"bore", length, {0.005, 15, "from 0.005 to 15 m, or name its unit, as in 600 mm"}},
            {"roughness_mm", millimetres, {0, 500, "from 0 to 500 mm"}},
            {"flow", flow, {1e-9, 2000, "above 0 and up to 2000 m3/s, or name its unit"}},
            {"density", density, {50, 20000, "from 50 to 20000 kg/m3"}},
            {"viscosity_cst", viscosity, {0.01, 1e7, "from 0.01 to 10000000 cSt"}},
            {"max_pressure", pressure, {0.01, 5000, "from 0.01 to 5000 bar"}},
            {"min_pressure", pressure, any_pressure},
            {"inlet_pressure", pressure, any_pressure},
            {"outlet_pressure", pressure, any_pressure},
            {"station_cost", price, any_price},
            {"power_cost", price_a_kilowatt, any_price},
            {"efficiency", share, {0.01, 1, "from 0.01 to 1, or from 1% to 100%"}},
            {"reducer_cost", price, any_price},
            {"drill_cost", price_a_metre, any_price},
            {"drill_setup", price, any_price},
            {"drill_min_length", length, any_distance},
            {"drill_max_length", length, {1, 4e7, "from 1 m to 40000 km"}},
            {"side_slope_cost", price_a_metre, any_price},
            {"max_side_slope", grade, {0, 1e4, "from 0 to 10000%"}}};
}

std::pair<std::string, std::string> fault_in_pipeline(const FacilityFigures& figures) {
    if (auto fault = fault_in_pressure(figures); !fault.first.empty()) {
        return fault;
    }
    const Pipeline pipeline(figures);
    for (const char* name : {"drill_min_length", "drill_max_length"}) {
        if (figures.find(name) && !pipeline.drilling) {
            return {name, "nothing is drilled without a price. Add drill_cost, or remove this row"};
        }
    }
    if (pipeline.drilling && pipeline.drilling->shortest > pipeline.drilling->longest) {
        return {"drill_min_length", "it is more than drill_max_length. Swap the two"};
    }
    return {};
}

} // namespace corridor
