#include "plan/alternatives.hpp"
#include "plan/network.hpp"
#include "plan/routes.hpp"
#include "support/sites.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <chrono>
#include <fstream>
#include <future>

namespace corridor::testing {
namespace {

using namespace std::chrono_literals;

/// Each of these searches would take minutes.
void expect_to_stop(const std::function<void(const Context&)>& search) {
    std::stop_source source;
    const Context context(2, {}, source.get_token());
    std::future<void> running = std::async(std::launch::async, search, std::cref(context));
    EXPECT_EQ(running.wait_for(700ms), std::future_status::timeout);
    source.request_stop();
    EXPECT_EQ(running.wait_for(1s), std::future_status::ready);
    EXPECT_THROW(running.get(), Stopped);
}

TEST(Job, ALongSearchStopsWithinASecond) {
    const Site small{raster_of(200, 150, patchy)};
    const std::vector<Place> ends = places_at({{5, 5}, {190, 140}});
    const RouteSettings legs{.design = {.max_turn = 40}, .straighten = true, .effort = 1e4};
    expect_to_stop([&](const Context& context) { plan_route(small, ends, {legs}, context); });
    expect_to_stop([&](const Context& context) {
        plan_alternatives(small, ends, {{.effort = 1e4}}, context);
    });
    expect_to_stop([&](const Context& context) {
        plan_alternatives(small, ends,
                          {.method = AnnealMethod::paper, .annealing = {.chain_length = 100'000}},
                          context);
    });

    const Site vast{raster_of(40'000, 40'000, patchy)};
    const std::vector<Place> corners = places_at({{5, 5}, {39'000, 39'000}});
    expect_to_stop([&](const Context& context) { plan_route(vast, corners, {}, context); });
    expect_to_stop(
        [&](const Context& context) { plan_network(vast, corners[0], corners[1], {}, context); });

    // What a stopped search has left in the site still serves.
    EXPECT_EQ(plan_route(vast, places_at({{5, 5}, {50, 5}}), {}, Context()).routes.size(), 1U);
}

double resident_megabytes() {
    double mapped = 0;
    double resident = 0;
    std::ifstream("/proc/self/statm") >> mapped >> resident;
    return resident * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6;
}

TEST(Job, GivesItsMemoryBack) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    GTEST_SKIP() << "a sanitizer keeps what is freed";
#endif
    const Site site{raster_of(3500, 3500, patchy)};
    site.costs->load_all(2);
    const double before = resident_megabytes();
    std::atomic<double> most = 0;
    const Context context(2, {.progress = [&](const std::string&, double) {
                              most = std::max(most.load(), resident_megabytes());
                          }});
    // A right of way has a raster of its own, of tens of megabytes. The second search reuses what
    // was released.
    const auto search = [&] {
        return plan_route(site, places_at({{5, 5}, {3490, 3490}}), {{.design = {.row_width = 25}}},
                          context)
            .routes.at(0)
            .line;
    };
    const Line first = search();
    EXPECT_EQ(search(), first);
    EXPECT_GT(most - before, 30);
    EXPECT_LT(resident_megabytes() - before, (most - before) / 4);
}

} // namespace
} // namespace corridor::testing
