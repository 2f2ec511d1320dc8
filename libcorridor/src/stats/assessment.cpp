#include "stats/assessment.hpp"

#include <fmt/core.h>

#include <utility>

namespace corridor {
namespace {

void check_limits(Assessment& assessment, const AssessmentInputs& inputs) {
    const Limits& limits = inputs.limits;
    const Grid& grid = inputs.grid();
    const auto breach = [&](const std::string& what, Point place, const std::string& limit) {
        assessment.faults.push_back(
            {fmt::format("{} at {}, against {}", what, grid.describe(cell_at(place)), limit),
             place});
    };
    constexpr double over = 1 + limit_tolerance;
    constexpr double under = 1 - limit_tolerance;

    if (const auto [turn, place] = assessment.alignment.sharpest_turn;
        turn > limits.max_turn * over) {
        breach(fmt::format("turns by {:.6g} degrees", turn), place,
               fmt::format("--max-turn {:g}", limits.max_turn));
    }
    if (const auto [leg, place] = assessment.alignment.shortest_leg;
        leg > 0 && leg < limits.min_leg * under) {
        breach(fmt::format("has a leg of {:.6g} m", leg), place,
               fmt::format("--min-leg {:g}", limits.min_leg));
    }
    if (assessment.relief && limits.max_grade < infinity) {
        const std::string limit = fmt::format("--max-grade {:g}", limits.max_grade);
        // Interpolating level ground leaves a trace of rounding, which is no grade.
        if (const auto [grade, place] = assessment.relief->steepest;
            grade > limits.max_grade * over + limit_tolerance) {
            breach(fmt::format("has a grade of {:.6g}%", grade), place, limit);
        } else if (assessment.relief->first_void) {
            breach("has no height", *assessment.relief->first_void, limit);
        }
    }
    if (limits.row_width > 0) {
        if (const auto intrusion = first_intrusion(assessment.route.line, *inputs.ground,
                                                   limits.row_width / 2 * under)) {
            breach(fmt::format("passes {:.6g} m from impassable ground", intrusion->distance),
                   centre_of(intrusion->cell), fmt::format("--row-width {:g}", limits.row_width));
        }
    }
}

} // namespace

AssessmentInputs assessment_inputs(CachedRasterPtr surface, CachedRasterPtr heights,
                                   const Pricing& pricing, const Limits& limits) {
    CachedRasterPtr ground = without_corridor(surface);
    return {std::move(surface), std::move(ground), std::move(heights), pricing, limits};
}

Assessment assess(Route route, const AssessmentInputs& inputs) {
    Assessment assessment{std::move(route)};
    const Line& line = assessment.route.line;
    const Grid& grid = inputs.grid();

    // An end on the edge between two cells belongs to the one that the route runs through.
    std::optional<Cell> first;
    const Price price = price_line(*inputs.surface, line, inputs.pricing, [&](const Piece& piece) {
        first = first.value_or(piece.cell);
        assessment.last_cell = piece.cell;
    });
    assessment.first_cell = first.value_or(Cell{});
    assessment.stated_cost = std::exchange(assessment.route.price, price).cost;
    assessment.route.stretch.reset();
    if (price.obstacle) {
        assessment.faults.push_back(
            {describe(*price.obstacle, grid), centre_of(price.obstacle->cell)});
    }
    assessment.alignment = alignment_of(line, grid);
    if (inputs.heights) {
        assessment.relief = relief_of(survey_of(line, grid, inputs.heights.get()));
    }
    if (inputs.own_dem) {
        assessment.steepest_on_dem = inputs.own_dem->steepest(line);
    }
    check_limits(assessment, inputs);
    return assessment;
}

} // namespace corridor
