#pragma once

#include "facility/facility.hpp"

namespace corridor {

/// A liquid in steady flow. Pressures are heads, in metres of that liquid.
struct Hydraulics {
    explicit Hydraulics(const FacilityFigures& figures);

    double metres_a_bar;
    double friction; ///< the head lost in a metre of pipe
    double least;
    double most;
    double inlet;
    double outlet;
    double kilowatts_a_metre;
    double cost_of_head; ///< to pump a metre of it
    // Infinite for what is not built.
    double station_cost;
    double reducer_cost;

    double range() const { return most - least; }
    /// Without its power. One that has no price is a fault, and pays nothing.
    double price_of(const PumpStation& station) const {
        const double price = station.is_pump ? station_cost : reducer_cost;
        return price < infinity ? price : 0;
    }
};

struct Drilling {
    double cost = 0; ///< of a metre
    double setup = 0;
    double shortest = 0;
    double longest = infinity;

    double price_of(double length) const { return setup + cost * length; }
};

/// A pipeline's table. corridor-facility(5) defines each figure.
struct Pipeline {
    explicit Pipeline(const FacilityFigures& figures);

    std::optional<Hydraulics> hydraulics;
    std::optional<Drilling> drilling;
    double side_slope_cost;
    double max_side_slope; ///< per cent

    bool minds_side_slope() const { return side_slope_cost > 0 || max_side_slope < infinity; }
    /// For a metre of trench, with the ground across it at so many per cent.
    double cost_across(double side_slope) const {
        return side_slope_cost * side_slope * side_slope / 100;
    }
};

std::vector<FigureRule> pipeline_figure_rules();
std::pair<std::string, std::string> fault_in_pipeline(const FacilityFigures& figures);

} // namespace corridor
