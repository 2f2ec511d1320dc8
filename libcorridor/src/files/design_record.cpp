#include "files/design_record.hpp"

#include "base/parse.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

constexpr const char* bend_cost_key = "CORRIDOR_BEND_COST";
constexpr const char* grade_table_key = "CORRIDOR_GRADE_TABLE";

/// Visits the numbers of a design, const or not, with their keys and defaults.
template <typename AnyDesign, typename Visit> void for_each_number(AnyDesign& design, Visit visit) {
    const Limits none;
    visit("CORRIDOR_MAX_TURN", design.limits.max_turn, none.max_turn);
    visit("CORRIDOR_MIN_LEG", design.limits.min_leg, none.min_leg);
    visit("CORRIDOR_MAX_GRADE", design.limits.max_grade, none.max_grade);
    visit("CORRIDOR_ROW_WIDTH", design.limits.row_width, none.row_width);
    visit("CORRIDOR_MIN_RADIUS", design.limits.min_radius, none.min_radius);
    visit("CORRIDOR_GRADE_COST", design.grade_cost, 0.0);
}

} // namespace

Metadata design_metadata(const Design& design) {
    Metadata metadata;
    for_each_number(design, [&](const char* key, double number, double usual) {
        if (number != usual) {
            metadata[key] = fmt::format("{}", number);
        }
    });
    if (design.bend_cost) {
        metadata[bend_cost_key] = text_of(*design.bend_cost);
    }
    if (design.grade_table) {
        metadata[grade_table_key] = text_of(*design.grade_table);
    }
    return metadata;
}

Design stated_design(const Context& context, const std::string& path) {
    const Metadata metadata = read_metadata(context, path, "routes");
    const auto read = [&](const char* key, auto& target, auto parse) {
        try {
            if (metadata.contains(key)) {
                target = parse(metadata.at(key));
            }
        } catch (const UsageError& error) {
            throw DataError(fmt::format(
                "{}, metadata item {}: {}. Mend or remove it, or find the routes again.",
                display_name(path), key, error.what()));
        }
    };
    Design design;
    for_each_number(design, [&](const char* key, double& number, double) {
        read(key, number, parse_non_negative);
    });
    read(bend_cost_key, design.bend_cost, parse_bend_cost);
    read(grade_table_key, design.grade_table, parse_grade_table);
    return design;
}

} // namespace corridor
