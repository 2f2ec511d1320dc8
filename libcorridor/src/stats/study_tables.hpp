#pragma once

#include "stats/result_table.hpp"
#include "stats/study.hpp"

namespace corridor {

/// A table for people leaves out what it would have to say of more routes than this.
inline constexpr std::size_t most_routes_in_full = 10;

enum class Format { table, csv, json, brief };
enum class Part {
    routes,
    baseline,
    summary,
    overlaps,
    rules,
    pinch_points,
    refusals,
    break_even,
    draws,
    networks,
    network_rules,
    towers,
    pumps,
    drills,
    affected
};

struct PrintRequest {
    Format format = Format::table;
    std::optional<Part> part; ///< the only one wanted
};

/// Whether the printout has a part, and so needs its figures. Unless a part is asked for, CSV has
/// only the routes, and a table leaves out what would be too long to read.
bool prints(const PrintRequest& request, Part part, const Study& study);

/// The value of `feasible`: null in place of yes, if a limit could not be checked.
Value verdict(bool is_feasible, const AssessmentInputs& inputs);

// corridor-stats(1) describes every key, and promises to keep it.

ResultTable routes_table(const Study& study);

/// Each group's baseline.
ResultTable baseline_table(const Study& study);

/// The best, mean and sample standard deviation of each group's feasible routes.
ResultTable summary_table(const Study& study);

ResultTable overlaps_table(const Study& study);

/// One row for each route and term.
ResultTable rules_table(const Study& study);

/// The totals of each network, and of each with each term.
ResultTable networks_table(const Study& study);
ResultTable network_rules_table(const Study& study);

/// One row for each tower, of every route or of some.
ResultTable towers_table(const Study& study);
ResultTable towers_of(std::span<const StudiedRoute> routes, const Study& study);

/// One row for each pump or reducer, and for each drill.
ResultTable pumps_table(const Study& study);
ResultTable drills_table(const Study& study);
/// The same for the bridges and tunnels of a road.
ResultTable structures_table(const Study& study);

/// One row for each route and each feature that it comes near: those that are listed, or some.
ResultTable affected_table(const Study& study);
ResultTable affected_of(std::span<const Affected> features, const Study& study);

ResultTable pinch_points_table(const Study& study);
ResultTable refusals_table(const Study& study);

// These two need the study's uncertainty.
ResultTable break_even_table(const Study& study);
/// One row for each draw and weight.
ResultTable draws_table(const Study& study);

} // namespace corridor
