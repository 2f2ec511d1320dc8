#include "route/design.hpp"

#include "base/parse.hpp"
#include "plane/walk.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

std::string member_text(double number) { return fmt::format("{}", number); }
std::string member_text(const std::optional<double>& number) { return member_text(number.value()); }
template <typename Value> std::string member_text(const std::optional<Value>& value) {
    return text_of(value.value());
}

void parse_member(std::string_view text, double& number) { number = parse_non_negative(text); }
void parse_member(std::string_view text, std::optional<double>& number) {
    number = parse_number(text);
}

void parse_member(std::string_view text, std::optional<FacilityFigures>& figures) {
    figures = parse_facility(text);
}

void parse_member(std::string_view text, std::optional<BendCost>& cost) {
    cost = parse_bend_cost(text);
}
void parse_member(std::string_view text, std::optional<GradeTable>& table) {
    table = parse_grade_table(text);
}

} // namespace

std::span<const DesignMember> design_members() {
    using enum DesignMember::Kind;
    constexpr Range any_level{-12000, 12000, "from -12000 to 12000"};
    constexpr Range any_bearing{0, 360, "from 0 to 360"};
    // Add rows at the end: the digests of released shards follow this order.
    static const std::vector<DesignMember> members{
        {"row-width", &Design::row_width, limit, false, any_distance,
         "A right of way {} m wide is clear of impassable ground."},
        {"max-grade", &Design::max_grade, limit, true, any_limit,
         "The grade is to be nowhere steeper than {}%."},
        {"max-turn",
         &Design::max_turn,
         limit_in_degrees,
         false,
         {0, 180, "from 0 to 180"},
         "No bend turns by more than {}°."},
        {"bend-cost", &Design::bend_cost},
        {"min-leg", &Design::min_leg, limit, false, any_distance,
         "Bends are at least {} m from each other and from the ends."},
        {"grade-cost", &Design::grade_cost, price, true, zero_or_more,
         "A metre at a grade of 10% costs {} more, and that grows with the square of the grade."},
        {"grade-table", &Design::grade_table, price, true},
        {"min-radius", &Design::min_radius, limit, false, any_distance,
         "Every bend is an arc with a radius of at least {} m."},
        {"from-bearing", &Design::from_bearing, limit_in_degrees, false, any_bearing,
         "The first leg has a bearing of {}°."},
        {"to-bearing", &Design::to_bearing, limit_in_degrees, false, any_bearing,
         "The last leg has a bearing of {}°."},
        {"facility", &Design::facility, price, true},
        {"min-tangent", &Design::min_tangent, limit, false, any_distance,
         "There is a straight of at least {} m between two arcs."},
        {"step",
         &Design::step,
         price,
         false,
         {0.5, 1000, "from 0.5 to 1000"},
         "It is designed at places {} m apart."},
        {"from-level", &Design::from_level, price, false, any_level,
         "It starts at a level of {} m."},
        {"to-level", &Design::to_level, price, false, any_level, "It ends at a level of {} m."}};
    return members;
}

std::vector<std::string> options_not_in(const Design& design, const Design& other) {
    std::vector<std::string> options;
    for (const DesignMember& member : design_members()) {
        if (member.is_set_in(design) &&
            !(member.is_set_in(other) && member.text_in(design) == member.text_in(other))) {
            options.push_back(fmt::format("--{}", member.name));
        }
    }
    if (design.crossings.are_minded && !other.crossings.are_minded) {
        options.emplace_back("--crossing-lines");
    }
    for (const std::string& name : design.overlays) {
        if (!other.overlays.contains(name)) {
            options.push_back("--" + name);
        }
    }
    const bool is_inferred = std::ranges::any_of(design.vias, &Via::is_inferred) ||
                             std::ranges::any_of(other.vias, &Via::is_inferred);
    if (!design.vias.empty() &&
        (is_inferred ? design.vias.size() != other.vias.size() : design.vias != other.vias)) {
        options.emplace_back("--via");
    }
    const auto is_same = [](Point a, Point b) { return norm(a - b) < graze; };
    if (!design.pins.empty() && !std::ranges::is_permutation(design.pins, other.pins, is_same)) {
        options.emplace_back("--pin");
    }
    return options;
}

void Design::check() const {
    for (const DesignMember& one : design_members()) {
        if (const auto* number = std::get_if<double Design::*>(&one.member)) {
            one.range.check(one.name, this->**number);
        } else if (const auto* given = std::get_if<std::optional<double> Design::*>(&one.member)) {
            one.range.check(one.name, this->**given);
        }
    }
    zero_or_more.check("bend-cost", bend_cost.value_or(0).least());
}

std::vector<Region> Design::via_cells() const {
    std::vector<Region> cells;
    for (const Via& via : vias) {
        cells.push_back(*via.cells);
    }
    return cells;
}

Design GivenDesign::over(Design recorded) const {
    for (const DesignMember& member : design_members()) {
        if (member.is_set_in(design) || reset.contains(member.name)) {
            member.copy(design, recorded);
        }
    }
    std::erase_if(recorded.overlays,
                  [this](const std::string& name) { return reset.contains(name); });
    recorded.vias = design.vias.empty() ? recorded.vias : design.vias;
    recorded.pins = design.pins.empty() ? recorded.pins : design.pins;
    return recorded;
}

bool DesignMember::is_set_in(const Design& design) const {
    return std::visit([&](auto pointer) { return design.*pointer != Design{}.*pointer; }, member);
}

void DesignMember::copy(const Design& from, Design& to) const {
    std::visit([&](auto pointer) { to.*pointer = from.*pointer; }, member);
}

std::string DesignMember::text_in(const Design& design) const {
    return std::visit([&](auto pointer) { return member_text(design.*pointer); }, member);
}

void DesignMember::parse(std::string_view text, Design& design) const {
    std::visit([&](auto pointer) { parse_member(text, design.*pointer); }, member);
}

} // namespace corridor
