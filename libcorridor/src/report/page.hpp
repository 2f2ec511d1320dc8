#pragma once

#include "base/context.hpp"
#include "io/gdal/dataset.hpp"
#include "plane/cell.hpp"
#include "stats/study.hpp"

namespace corridor {

/// A file that went into the report, and what it says of how it was made.
struct Provenance {
    std::string role;
    std::string file;
    Metadata metadata{};
};

/// One run of corridor-anneal: costs against steps.
struct TracedRun {
    Line cost;
    Line best_cost; ///< may be empty
};

/// Reads the table that corridor-anneal --trace writes.
std::vector<TracedRun> read_trace(const Context& context, const std::string& path);

struct PageRequest {
    std::string title;
    std::vector<Provenance> files;
    std::vector<TracedRun> trace;
};

/// So that the page stays small, it shows this many routes, and details of the first few.
inline constexpr std::size_t most_routes_on_page = 1000;
inline constexpr std::size_t most_detailed_routes = 40;
inline constexpr std::size_t most_routes_in_matrix = 10;

/// One self-contained page, which asks for nothing from any server.
std::string report_html(const Study& study, const PageRequest& request, const Context& context);

} // namespace corridor
