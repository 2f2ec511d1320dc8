#pragma once

#include "io/output/output.hpp"
#include "stats/study_tables.hpp"

namespace corridor {

struct TableMaker {
    Part part;
    const char* name; ///< public: the value of --table, and the key in JSON
    ResultTable (*make)(const Study&);
};

/// In the order of a printout.
std::span<const TableMaker> table_makers();

/// By the extension. Throws UsageError for that of another format.
Format format_for(const Output& output);

std::string printout(const Study& study, const PrintRequest& request);

} // namespace corridor
