#include "base/memory.hpp"

#include <gtest/gtest.h>

#include <cstdlib>
#include <cstring>
#include <vector>

namespace corridor {
namespace {

/// Fills twice the limit, and reads here and there as the legs of an alignment do.
bool scattered_reads_keep_to(std::size_t limit) {
    constexpr std::size_t page_bytes = 16384;
    constexpr std::size_t stride = 131;
    set_memory_limit(limit);
    std::vector<Page> pages;
    while (pages.size() * page_bytes < 2 * limit) {
        std::memset(pages.emplace_back(allocate_page(page_bytes)).get(), 1, page_bytes);
        trim_resident_memory();
    }
    std::size_t sum = 0;
    for (std::size_t read = 0; read < pages.size(); ++read) {
        sum += *static_cast<const unsigned char*>(pages[read * stride % pages.size()].get());
        if (read % 4 == 0) {
            trim_resident_memory();
        }
    }
    return sum == pages.size() && peak_memory() <= limit;
}

TEST(MemoryDeathTest, ScatteredReadsOfScratchPagesKeepToTheLimit) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    GTEST_SKIP() << "a sanitizer takes memory of its own";
#endif
    if (spills_to_memory()) {
        GTEST_SKIP() << "there is no disk for the scratch file";
    }
    // In a fresh process, since the limit and the peak are the whole process's.
    GTEST_FLAG_SET(death_test_style, "threadsafe");
    EXPECT_EXIT(std::_Exit(scattered_reads_keep_to(std::size_t{256} << 20U) ? 0 : 1),
                testing::ExitedWithCode(0), "");
}

} // namespace
} // namespace corridor
