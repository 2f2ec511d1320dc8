#pragma once

#include "base/range.hpp"
#include "grid/region.hpp"
#include "route/bend_cost.hpp"
#include "route/crossing_rules.hpp"
#include "route/facility_figures.hpp"
#include "route/grade_table.hpp"

#include <set>
#include <variant>

namespace corridor {

/// A place that a route passes.
struct Via {
    std::shared_ptr<const Region> cells;
    /// The file says only where its routes pass, and the place may be larger.
    bool is_inferred = false;

    friend bool operator==(const Via& a, const Via& b) { return *a.cells == *b.cells; }
};

/// Two points count as one if they are this many metres apart, or less.
inline constexpr double point_tolerance = 1e-3;
/// A leg keeps a bearing if it is this many degrees off, or less.
inline constexpr double bearing_tolerance = 0.005;

/// The options that give a facility a raster besides the heights.
inline constexpr std::array overlay_names{"footprint", "obstacles"};

/// What a route must keep to, and what it pays besides the ground. corridor(7) defines each
/// exactly. Every member but the last four, which lie on the map, has a row in `design_members`.
struct Design {
    double max_turn = 180;       ///< degrees of deflection at a bend
    double min_leg = 0;          ///< metres from each end or bend to the next
    double max_grade = infinity; ///< percent, along the route
    double row_width = 0;        ///< metres; half of it on each side is clear of impassable cells
    double min_radius = 0;       ///< metres; above zero, each bend is an arc
    std::optional<double>
        from_bearing{}; ///< of the first leg, in degrees clockwise from grid north
    std::optional<double> to_bearing{};

    double grade_cost = 0; ///< added to each metre at a grade of 10%, and growing with its square
    std::optional<BendCost> bend_cost{}; ///< without one, a search for alignments chooses its own
    std::optional<GradeTable> grade_table{};
    std::optional<FacilityFigures> facility{};
    double min_tangent = 0; ///< metres of straight between two arcs
    std::optional<double>
        step{}; ///< metres between a facility's stations; by default, to suit the DEM
    std::optional<double> from_level{}; ///< metres; by default, that of the ground
    std::optional<double> to_level{};
    std::set<std::string> overlays{}; ///< the site's rasters that it minds, of `overlay_names`

    CrossingRules crossings{}; ///< the lines that are priced, which come from the site
    std::vector<Via> vias{};   ///< in order; a search is given them among its places instead
    Line pins{};               ///< where a route has a vertex, in pixel coordinates

    friend bool operator==(const Design&, const Design&) = default;

    /// Throws RangeError.
    void check() const;

    /// By the limit, and by the last class of bend.
    double sharpest_turn() const {
        return std::min(max_turn, bend_cost ? bend_cost->sharpest() : 180);
    }
    bool limits_bends() const { return sharpest_turn() < 180 || min_leg > 0; }
    bool charges_bends() const { return bend_cost && bend_cost->most() > 0; }
    bool minds_grade() const { return max_grade < infinity || grade_cost > 0 || grade_table; }
    bool has_flow() const { return facility && facility->has_flow(); }
    bool has_bearings() const { return from_bearing || to_bearing; }
    std::vector<Region> via_cells() const;
    /// Whether a route's objective can differ from its cost.
    bool has_prices() const {
        return charges_bends() || row_width > 0 || grade_cost > 0 || grade_table ||
               crossings.are_minded || facility;
    }
    /// Whether ordinary slopes may bar a way.
    bool limits_grade() const {
        return max_grade < infinity ||
               (grade_table && !(grade_table->at(-100) && grade_table->at(100)));
    }
};

/// The parts of a design that take the place of what a file records.
struct GivenDesign {
    Design design{};
    std::set<std::string> reset{}; ///< members that count even at their default, by name

    Design over(Design recorded) const;
    bool has_levels() const { return design.from_level || design.to_level; }
};

/// One limit or price. From here it reaches a routes file's record, the digest of shards, the
/// messages on why there is no route, and the report.
struct DesignMember {
    enum class Kind { limit, limit_in_degrees, price };

    const char* name; ///< public: the option is --NAME, and the record's key CORRIDOR_NAME
    std::variant<double Design::*, std::optional<BendCost> Design::*,
                 std::optional<GradeTable> Design::*, std::optional<double> Design::*,
                 std::optional<FacilityFigures> Design::*>
        member;
    Kind kind = Kind::price;
    bool needs_heights = false;
    // These two are for a number.
    Range range = zero_or_more;
    const char* sentence = ""; ///< for the report, with {} in place of the number

    /// Whether a design has another value than the default.
    bool is_set_in(const Design& design) const;
    void copy(const Design& from, Design& to) const;
    /// The value, which is set, to its last digit.
    std::string text_in(const Design& design) const;
    /// Sets it from such a text. Throws UsageError.
    void parse(std::string_view text, Design& design) const;
};

std::span<const DesignMember> design_members();

/// The options, with their dashes, that `design` has and that `other` lacks or gives another value.
std::vector<std::string> options_not_in(const Design& design, const Design& other);

} // namespace corridor
