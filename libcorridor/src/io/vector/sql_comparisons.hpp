#pragma once

#include <string>
#include <vector>

namespace corridor {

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
