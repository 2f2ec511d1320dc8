#pragma once

#include "io/output/output.hpp"
#include "stats/study_tables.hpp"

namespace corridor {

/// By the extension. Throws UsageError for that of another format.
Format format_for(const Output& output);

std::string printout(const Study& study, const PrintRequest& request);

} // namespace corridor
