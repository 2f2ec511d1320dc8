#pragma once

#include <string>

namespace corridor {

/// The same filter, reworded so that a comparison with a null is neither true nor false, as in SQL.
/// GDAL's own evaluator takes it for false before 3.10, so that NOT makes it true, and later
/// versions still differ from SQL under AND and OR. What is not understood is returned as it is.
std::string with_sql_nulls(const std::string& filter);

} // namespace corridor
