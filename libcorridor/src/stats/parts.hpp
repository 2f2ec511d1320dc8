#pragma once

#include "stats/study.hpp"

namespace corridor {

/// A table for people leaves out what it would have to say of more routes than this.
inline constexpr std::size_t most_routes_in_full = 10;

enum class Format { table, csv, json };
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
    network_rules
};

struct PrintRequest {
    Format format = Format::table;
    std::optional<Part> part; ///< the only one wanted
};

/// Whether the printout has a part, and so needs its figures. Unless a part is asked for, CSV has
/// only the routes, and a table leaves out what would be too long to read.
bool prints(const PrintRequest& request, Part part, const Study& study);

} // namespace corridor
