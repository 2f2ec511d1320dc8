#include "base/invariant.hpp"

#include <gtest/gtest.h>

namespace corridor {
namespace {

TEST(Invariants, AreLiveUnderTheSanitizers) {
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
    if (!checks_invariants) {
        GTEST_SKIP() << "this build does not evaluate assertions";
    }
#endif
    const std::string empty;
    EXPECT_THROW(CORRIDOR_ASSERT(!empty.empty()), std::logic_error);
}

} // namespace
} // namespace corridor
