#pragma once

#include "facility/facility.hpp"

namespace corridor {

/// How a road passes a station.
enum class Structure : std::uint8_t { earth, bridge, tunnel };

inline constexpr std::size_t structure_count = 3;
inline constexpr std::array all_structures{Structure::earth, Structure::bridge, Structure::tunnel};

constexpr std::size_t slot_of(Structure structure) { return static_cast<std::size_t>(structure); }

/// A road, a railway or a canal, in metres and money. corridor-facility(5) defines each figure.
struct Road {
    explicit Road(const FacilityFigures& figures);

    double width = 0;
    double pavement_depth = 0;
    double cut_slope = 0;
    double fill_slope = 0;
    double max_cut = infinity;
    double max_fill = infinity;
    double max_grade = 0; ///< per cent
    double k_crest = 0;
    double k_sag = 0;
    double cut_cost = 0;
    double fill_cost = 0;
    double borrow_cost = 0;
    double waste_cost = 0;
    double haul_cost = 0;
    double fill_factor = 1;
    // What has an infinite price is not built.
    double wall_cost = infinity;
    double bridge_cost = infinity;
    double tunnel_cost = infinity;
    double pier_cost = 0;
    double abutment_cost = 0;
    double portal_cost = 0;
    double min_cover = 0;

    /// The greatest rise in a metre.
    double steepest() const { return max_grade / 100; }
    /// By how much the rise in a metre may fall over a metre of crest, or grow over one of sag.
    double sharpest_crest() const { return k_crest > 0 ? 1 / (100 * k_crest) : infinity; }
    double sharpest_sag() const { return k_sag > 0 ? 1 / (100 * k_sag) : infinity; }

    bool has_structures() const { return bridge_cost < infinity || tunnel_cost < infinity; }
    /// For the fill that a cubic metre of cut would have made.
    double shortage_cost() const { return borrow_cost * fill_factor; }
    /// Otherwise earth is dumped and dug wherever it suits.
    bool minds_balance() const { return waste_cost + borrow_cost > 0; }
    /// What one end of a structure costs.
    double end_cost(Structure structure) const {
        return std::array{0.0, abutment_cost, portal_cost}[slot_of(structure)];
    }
    double change_cost(Structure from, Structure to) const {
        return from == to ? 0 : end_cost(from) + end_cost(to);
    }
    /// About what a metre costs in a cut or on a bank one metre deep, and never zero.
    double typical_cost() const {
        const double cost = width * (cut_cost + fill_cost + waste_cost + borrow_cost) / 2;
        return cost > 0 ? cost : 1e-3;
    }
};

std::vector<FigureRule> road_figure_rules();

/// As `FacilityKind::fault_in`.
std::pair<std::string, std::string> fault_in_road(const FacilityFigures& figures);

} // namespace corridor
