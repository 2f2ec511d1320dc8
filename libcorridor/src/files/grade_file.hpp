#pragma once

#include "base/context.hpp"
#include "route/grade_table.hpp"

namespace corridor {

/// From a table with the column grade, and factor or add or both.
GradeTable read_grade_table(const Context& context, const std::string& path);

} // namespace corridor
