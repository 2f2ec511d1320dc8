#pragma once

#include <string>
#include <vector>

namespace corridor {

/// The instruction sets that the search can use on this machine, best first: some of "avx512"
/// and "avx2", then "portable".
std::vector<std::string> instruction_sets();

/// Holds later searches to `name` or less. Throws UsageError if it is none of the three.
void limit_instruction_set(const std::string& name);

} // namespace corridor
