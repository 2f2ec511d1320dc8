// Writes some of the combination test's draws, with the commands that it runs on them, for
// test_python_draws.py to repeat.
// usage: write_draws FOLDER FIRST_SEED COUNT COUNT_OF_EACH_FACILITY

#include "support/trial.hpp"

#include <iostream>

namespace corridor::testing {
namespace {

void write_draw(const Draw& draw, const std::filesystem::path& folder) {
    Trial trial(draw, folder);
    if (trial.run().status != Outcome::Status::done) {
        return;
    }
    if (draw.settings.design.facility) {
        trial.profile("routes.gpkg");
    } else if (draw.task == Task::cost_corridor) {
        trial.confine();
    } else if (draw.task == Task::one_route) {
        trial.network({});
        trial.revise(std::nullopt, "routes.gpkg");
    }
}

void write_draws(const std::filesystem::path& folder, int first, int count, int of_each_facility) {
    for (int seed = first; seed < first + count; ++seed) {
        Random random(seed);
        Draw draw = random_draw(random);
        add_engineering(draw, Random(seed, 1));
        add_anchors(draw, Random(seed, 2));
        write_draw(draw, folder / fmt::format("plain-{}", seed));
    }
    for (int seed = first; seed < first + of_each_facility; ++seed) {
        write_draw(road_draw(seed), folder / fmt::format("road-{}", seed));
        write_draw(overhead_draw(seed), folder / fmt::format("overhead-{}", seed));
        write_draw(pipeline_draw(seed), folder / fmt::format("pipeline-{}", seed));
    }
}

} // namespace
} // namespace corridor::testing

int main(int argc, char** argv) try {
    const std::vector<std::string> words(argv + 1, argv + argc);
    corridor::testing::write_draws(words.at(0), std::stoi(words.at(1)), std::stoi(words.at(2)),
                                   std::stoi(words.at(3)));
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
