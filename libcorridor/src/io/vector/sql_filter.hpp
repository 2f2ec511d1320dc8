#pragma once

#include <string>
#include <vector>

namespace corridor {

/// `filter`, reworded so that a comparison with a null is neither true nor false, as in SQL.
/// GDAL's own evaluator takes it for false before 3.10, so that NOT makes it true, and later
/// versions still differ from SQL under AND and OR. What is not understood is returned as it is.
std::string with_sql_nulls(const std::string& filter);

/// The words of a filter that may be the names of fields.
std::vector<std::string> names_in(const std::string& filter);

/// A part of a filter that compares one field, perhaps in lower() or the like, with something.
struct FieldComparison {
    std::size_t start = 0; ///< in the filter
    std::size_t length = 0;
    std::string field{};
    bool negated = false;    ///< as <> and NOT IN are
    bool excludes = false;   ///< negated by itself or by a NOT round it, but not by both
    bool is_pattern = false; ///< LIKE, ILIKE or GLOB
    /// The text that the field is to equal or match; patterns as fnmatch(3) takes them.
    std::vector<std::string> literals{};
};

/// In order. Those that are not understood are left out.
std::vector<FieldComparison> comparisons_in(const std::string& filter);

} // namespace corridor
