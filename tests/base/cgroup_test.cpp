#include "base/cgroup.hpp"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

namespace corridor {
namespace {

/// Files laid out as the kernel's documentation of cgroups has them.
class Cgroup : public testing::Test {
  protected:
    void TearDown() override { std::filesystem::remove_all(root); }

    void write(const std::string& path, const std::string& text) const {
        std::filesystem::create_directories(std::filesystem::path(root + path).parent_path());
        std::ofstream(root + path) << text;
    }

    std::string root = testing::TempDir() + "corridor-cgroup-" + std::to_string(getpid());
};

TEST_F(Cgroup, TheTightestAncestorCounts) {
    write("/proc/self/cgroup", "0::/job/step\n");
    write("/sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
    write("/sys/fs/cgroup/job/step/memory.max", "max\n");
    EXPECT_EQ(cgroup_processors(root), std::nullopt);
    EXPECT_EQ(cgroup_memory_limit(root), std::nullopt);
    write("/sys/fs/cgroup/job/cpu.max", "250000 100000\n");
    write("/sys/fs/cgroup/cpu.max", "800000 100000\n");
    write("/sys/fs/cgroup/job/memory.max", "1048576\n");
    EXPECT_EQ(cgroup_processors(root), 3);
    EXPECT_EQ(cgroup_memory_limit(root), 1048576U);
}

TEST_F(Cgroup, VersionOneHasAQuotaAndAPeriod) {
    write("/proc/self/cgroup", "4:cpuset:/other\n3:cpu,cpuacct:/job\n");
    for (const auto& [group, quota] : {std::pair{"", "-1"}, {"/job", "200000"}, {"/other", "9"}}) {
        write(std::string("/sys/fs/cgroup/cpu") + group + "/cpu.cfs_quota_us", quota);
        write(std::string("/sys/fs/cgroup/cpu") + group + "/cpu.cfs_period_us", "100000");
    }
    EXPECT_EQ(cgroup_processors(root), 2);
}

} // namespace
} // namespace corridor
