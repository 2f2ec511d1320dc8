#pragma once

#include "io/output/output.hpp"
#include "stats/study.hpp"

namespace corridor {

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

/// By the extension. Throws UsageError for that of another format.
Format format_for(const Output& output);

/// Whether the printout has a part, and so needs its figures. Unless a part is asked for, CSV has
/// only the routes, and a table leaves out what would be too long to read.
bool prints(const PrintRequest& request, Part part, const Study& study);

std::string printout(const Study& study, const PrintRequest& request);

} // namespace corridor
