#include "base/cgroup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <vector>

namespace corridor {
namespace {

/// The folders of the cgroups that may hold a limit of `controller`.
std::vector<std::string> cgroup_folders(const std::string& root, const std::string& controller) {
    std::vector<std::string> folders;
    std::ifstream membership(root + "/proc/self/cgroup");
    for (std::string line; std::getline(membership, line);) { // ID:CONTROLLERS:PATH
        const std::size_t path = std::min(line.find('/'), line.size());
        std::string names = line.substr(0, path);
        std::replace(names.begin(), names.end(), ',', ':');
        const bool unified = line.starts_with("0::");
        if (!unified && names.find(fmt::format(":{}:", controller)) == std::string::npos) {
            continue;
        }
        const std::string top = fmt::format("{}/sys/fs/cgroup/{}", root, unified ? "" : controller);
        for (std::string group = line.substr(path); !group.empty(); group.erase(group.rfind('/'))) {
            folders.push_back(top + group);
        }
        folders.push_back(top);
    }
    return folders;
}

} // namespace

std::optional<std::size_t> cgroup_memory_limit(const std::string& root) {
    std::optional<std::size_t> least;
    for (const std::string& folder : cgroup_folders(root, "memory")) {
        for (const char* file : {"/memory.max", "/memory.limit_in_bytes"}) {
            if (std::size_t limit = 0; std::ifstream(folder + file) >> limit) {
                least = std::min(least.value_or(limit), limit);
            }
        }
    }
    return least;
}

std::optional<int> cgroup_processors(const std::string& root) {
    std::optional<int> least;
    for (const std::string& folder : cgroup_folders(root, "cpu")) {
        double quota = 0;
        double period = 0;
        if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
            std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
            std::ifstream(folder + "/cpu.cfs_period_us") >> period;
        }
        if (quota > 0 && period > 0) {
            const int processors = static_cast<int>(std::min(std::ceil(quota / period), 1e6));
            least = std::min(least.value_or(processors), processors);
        }
    }
    return least;
}

} // namespace corridor
