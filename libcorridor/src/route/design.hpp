#pragma once

#include "base/range.hpp"
#include "route/bend_cost.hpp"
#include "route/crossing_rules.hpp"
#include "route/grade_table.hpp"

#include <variant>

namespace corridor {

/// What a route must keep to, and what it pays besides the ground. corridor(7) defines each
/// exactly. Every member but `crossings` has a row in `design_members`.
struct Design {
    double max_turn = 180;       ///< degrees of deflection at a bend
    double min_leg = 0;          ///< metres from each end or bend to the next
    double max_grade = infinity; ///< percent, along the route
    double row_width = 0;        ///< metres; half of it on each side is clear of impassable cells
    double min_radius = 0;       ///< metres; above zero, each bend is an arc
    double grade_cost = 0; ///< added to each metre at a grade of 10%, and growing with its square
    std::optional<BendCost> bend_cost{}; ///< without one, a search for alignments chooses its own
    std::optional<GradeTable> grade_table{};
    CrossingRules crossings{}; ///< the lines that are priced, which come from the site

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
    /// Whether ordinary slopes may bar a way.
    bool limits_grade() const {
        return max_grade < infinity ||
               (grade_table && !(grade_table->at(-100) && grade_table->at(100)));
    }
};

/// One limit or price. From here it reaches a routes file's record, the digest of shards, the
/// messages on why there is no route, and the report.
struct DesignMember {
    enum class Kind { limit, limit_in_degrees, price };

    const char* name; ///< public: the option is --NAME, and the record's key CORRIDOR_NAME
    std::variant<double Design::*, std::optional<BendCost> Design::*,
                 std::optional<GradeTable> Design::*>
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

} // namespace corridor
