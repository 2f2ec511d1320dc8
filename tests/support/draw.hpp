#pragma once

#include "search/model/objective.hpp"
#include "support/reference.hpp"

#include <string>

namespace corridor::testing {

enum class Task {
    one_route,
    penalty,
    gateway,
    tradeoff,
    pairs,
    guided,
    paper,
    fewest_steps,
    cost_corridor
};

/// A small landscape, and a combination of options to route across it with.
struct Draw {
    Landscape land;
    std::vector<double> heights{};
    std::vector<double> other_costs{};
    std::vector<double> footprint{}; ///< empty for none
    std::vector<double> obstacles{}; ///< empty for none
    std::vector<bool> corridor{};    ///< empty for none
    std::vector<Path> stops{};       ///< the start, the via places and the end

    std::vector<CrossingLine> lines{};
    bool lines_touch_centres = false; ///< or each other, which the plain searches cannot price

    Task task = Task::one_route;
    RouteSettings settings{}; ///< without crossings
    double max_cost = infinity;
    double max_stretch = infinity;
    double separation = 0;
    double fallback = 0;
    double within = 0;
    int threads = 1;
    bool has_settings_file = false; ///< which then gives the limits
    Line exact_ends{}; ///< the start and the end in pixel coordinates, if they are off the centres

    bool in_corridor(Cell cell) const {
        return corridor.empty() || corridor[land.grid.window().offset(cell)];
    }
    bool is_open(Cell cell) const { return land.at(cell) < infinity && in_corridor(cell); }
};

Draw random_draw(Random& random);

/// Sometimes adds crossing lines, classes of bends and a radius. It has a stream of its own, so
/// that the draws which once failed stay as they were.
void add_engineering(Draw& draw, Random random);

/// Sometimes gives an alignment exact ends, bearings or a pin, and any task a settings file. It has
/// a stream of its own.
void add_anchors(Draw& draw, Random random);

/// A draw of an alignment with a road along it.
Draw road_draw(int seed);
/// The same with an overhead line.
Draw overhead_draw(int seed);
/// The same with a pipeline.
Draw pipeline_draw(int seed);

/// Some lines across a grid. Those that touch centres also share ends and stretches, and are
/// doubled.
std::vector<CrossingLine> random_lines(const Grid& grid, bool touch_centres, Random& random);

/// The same with one limit relaxed, a wider corridor or a larger place, and what was changed.
std::pair<Draw, std::string> relaxed(Draw draw, Random& random);

std::string describe(const Draw& draw);

} // namespace corridor::testing
