#pragma once

#include <cstddef>
#include <optional>
#include <string>

// The limits of this process's cgroup and of those above it, in either cgroup version. `root` is
// put before /proc and /sys.

namespace corridor {

/// In bytes.
std::optional<std::size_t> cgroup_memory_limit(const std::string& root = "");

/// The processors' worth of time that the process may use, rounded up.
std::optional<int> cgroup_processors(const std::string& root = "");

} // namespace corridor
