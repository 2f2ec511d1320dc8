#pragma once

#include "facility/facility.hpp"

namespace corridor {

/// The figures of an overhead line, in metres. corridor-facility(5) defines each.
struct OverheadLine {
    explicit OverheadLine(const FacilityFigures& figures);

    double hot_catenary = 0;
    double cold_catenary = 0; ///< zero if uplift is not minded
    double clearance = 0;
    double min_span = 0;
    double max_section = infinity;
    std::vector<TowerType> towers;

    // What follows from those.
    std::vector<double> heights;        ///< the different ones, lowest first
    std::vector<std::size_t> height_of; ///< each tower's, among those
    double longest_span = 0;
    double sharpest_turn = 0;
    /// Of the tower that is the cheapest for a metre of level ground.
    double usual_span = 0;
    double usual_cost = 0;

    /// In `towers`, in any letter case.
    std::optional<std::size_t> type_named(const std::string& name) const;
    /// A multiple of `step`, between the stations of the searches.
    double stride(double step) const;
};

std::vector<FigureRule> overhead_figure_rules();
std::pair<std::string, std::string> fault_in_overhead(const FacilityFigures& figures);

} // namespace corridor
