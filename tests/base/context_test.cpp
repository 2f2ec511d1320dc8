#include "base/context.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <thread>

namespace corridor {
namespace {

TEST(FirstSuccess, IsTheLowestOnAnyNumberOfThreads) {
    for (const int threads : {1, 2, 8}) {
        EXPECT_EQ(first_success(6, threads, [](std::size_t index) { return index >= 3; }), 3U);
        EXPECT_EQ(first_success(6, threads, [](std::size_t) { return false; }), 6U);
    }
}

TEST(FirstSuccess, ThrowsOnlyWhatTryingInTurnWouldHaveMet) {
    const auto with_success_at = [](std::size_t success) {
        return first_success(4, 4, [success](std::size_t index) {
            return index == 2 ? throw std::runtime_error("the third") : index == success;
        });
    };
    EXPECT_EQ(with_success_at(1), 1U);
    EXPECT_THROW(with_success_at(3), std::runtime_error);
}

TEST(FirstSuccess, StopsALaterTaskThatWouldNeverEnd) {
    std::atomic<bool> has_begun = false;
    const auto task = [&](std::size_t index) {
        if (index == 1) {
            has_begun = true;
        }
        while (index == 1 || !has_begun) {
            checkpoint();
            std::this_thread::yield();
        }
        return true;
    };
    EXPECT_EQ(first_success(2, 2, task), 0U);
}

TEST(FirstSuccess, PassesOnTheProgressOfTheFirstTaskThatIsRunning) {
    std::vector<std::string> heard;
    const Context context(
        2, {.progress = [&](const std::string& stage, double) { heard.push_back(stage); }});
    std::atomic<bool> has_second_spoken = false;
    const auto task = [&](std::size_t index, const Context& own) {
        if (index == 0) {
            has_second_spoken.wait(false);
            own.progress("first", 0);
            return false;
        }
        own.progress("second, out of turn", 0);
        has_second_spoken = true;
        has_second_spoken.notify_one();
        return true;
    };
    EXPECT_EQ(first_success(2, 2, context, task), 1U);
    EXPECT_EQ(heard, std::vector<std::string>{"first"});

    heard.clear();
    first_success(2, 1, context, [](std::size_t index, const Context& own) {
        own.progress(std::to_string(index), 0);
        return false;
    });
    EXPECT_EQ(heard, (std::vector<std::string>{"0", "1"}));
}

} // namespace
} // namespace corridor
