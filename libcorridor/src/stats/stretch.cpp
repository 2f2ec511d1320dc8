#include "search/tiled/cheapest.hpp"
#include "stats/study.hpp"

#include <map>
#include <utility>

namespace corridor {
namespace {

bool takes_grid_steps(const Line& line) {
    Point before = line.front();
    return std::all_of(line.begin(), line.end(), [&before](Point point) {
        const Point step = point - std::exchange(before, point);
        return is_centre(point) &&
               (step.x == 0 || step.y == 0 || std::abs(step.x) == std::abs(step.y));
    });
}

} // namespace

void add_stretch(Study& study, const Context& context) {
    using Ends = std::pair<std::uint64_t, std::uint64_t>;
    std::map<Ends, std::vector<StudiedRoute*>> by_ends;
    for (StudiedRoute& studied : study.routes) {
        if (studied.has_cost()) {
            by_ends[{key_of(studied.first_cell), key_of(studied.last_cell)}].push_back(&studied);
        }
    }
    std::vector<std::vector<StudiedRoute*>> searches;
    searches.reserve(by_ends.size());
    for (auto& [ends, routes] : by_ends) {
        searches.push_back(std::move(routes));
    }

    const AssessmentInputs& inputs = study.inputs;
    const StepModel model{.costs = inputs.surface, .pricing = inputs.pricing};
    const std::string stage = "finding the optimum";
    parallel_for(searches.size(), context, stage, [&](std::size_t index) {
        const std::vector<StudiedRoute*>& routes = searches[index];
        SearchOptions options;
        if (searches.size() == 1) {
            options.threads = context.threads();
            options.progress = [&](double share) { context.progress(stage, share); };
        }
        // A straightened or drawn route may beat the grid's optimum, so it cannot bound the search.
        for (const StudiedRoute* studied : routes) {
            if (takes_grid_steps(studied->route.line)) {
                options.max_cost =
                    std::min(options.max_cost, studied->route.price.cost * (1 + 1e-6));
            }
        }
        if (const std::optional<Found> found =
                cheapest_path(model, Region(routes.front()->first_cell),
                              Region(routes.front()->last_cell), options)) {
            const double optimum =
                price_line(*inputs.surface, line_through(found->path), inputs.pricing).cost;
            for (StudiedRoute* studied : routes) {
                studied->optimum = optimum;
                studied->route.stretch = stretch_of(studied->route.price.cost, optimum);
            }
        }
    });
}

} // namespace corridor
