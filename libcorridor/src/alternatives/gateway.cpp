#include "alternatives/gateway.hpp"

#include "alternatives/nearness.hpp"
#include "alternatives/spurs.hpp"
#include "route/path.hpp"
#include "search/model/length.hpp"
#include "search/tiled/totals.hpp"
#include "search/tiled/traceback.hpp"

#include <mutex>

namespace corridor {
namespace {

struct Gateway {
    double total = infinity;
    Cell cell;

    bool operator<(const Gateway& other) const {
        return std::pair(total, key_of(cell)) < std::pair(other.total, key_of(other.cell));
    }
};

/// The cheapest cell of each square of the grid, cheapest first. Routes through neighbouring cells
/// are nearly the same, so the squares are made as large as keeps their number bounded.
std::vector<Gateway> gateways_of(const RasterSource& through, std::size_t cells, double ceiling,
                                 int threads) {
    constexpr std::size_t most_gateways = 30'000;
    int side = 1;
    while (side < 256 && cells / static_cast<std::size_t>(side * side) > most_gateways) {
        side *= 2;
    }
    const std::vector<Window> blocks = split_window(through.grid().window(), {256, 256});
    std::vector<Gateway> gateways;
    std::mutex mutex;
    parallel_for(blocks.size(), threads, [&](std::size_t index) {
        const std::vector<double> totals = through.values(blocks[index]);
        for (const Window& square : split_window(blocks[index], {side, side})) {
            Gateway best;
            for_each_cell(square, [&](Cell cell) {
                best = std::min(best, {totals[blocks[index].offset(cell)], cell});
            });
            if (best.total < infinity && best.total <= ceiling) {
                const std::scoped_lock lock(mutex);
                gateways.push_back(best);
            }
        }
    });
    std::sort(gateways.begin(), gateways.end());
    return gateways;
}

/// A quick count of cells that rules out nearly every candidate before it is measured exactly.
bool is_plainly_too_near(const Path& path, const std::vector<NearMask>& masks, double max_overlap) {
    constexpr double miscount = 0.06;
    return std::any_of(masks.begin(), masks.end(), [&](const NearMask& mask) {
        double near = 0;
        double all = 0;
        for (std::size_t at = 1; at < path.size(); ++at) {
            const double length = norm(as_point(path[at] - path[at - 1]));
            all += length;
            near += mask.contains(path[at]) ? length : 0;
        }
        return near > (max_overlap + miscount) * all;
    });
}

} // namespace

std::vector<Path> gateway_alternatives(const AlternativesProblem& problem, const Context& context) {
    const Objective& objective = problem.objective;
    const Grid& grid = objective.grid();
    const double ceiling = problem.highest_allowed();
    StepModel model = objective.model();
    if (std::adjacent_find(problem.best.begin(), problem.best.end(), [&](Cell from, Cell to) {
            return objective.leg(from, to) == 0;
        }) != problem.best.end()) {
        model.terms.push_back(tie_breaking_term(grid, problem.best, problem.best_cost));
    }
    const double reach = ceiling + 1e-6 * problem.route_scale;
    const auto [waves, totals, through] =
        BothWays(model, problem.stops.front(), problem.stops.back(), reach, context);
    const auto& corridor = objective.surface().corridor();
    const std::vector<Gateway> gateways = gateways_of(
        *through, corridor ? corridor->size() : grid.window().size(), reach, context.threads());

    const std::size_t kept_tiles = 16'000 / static_cast<std::size_t>(objective.model().neighbours);
    std::array tracebacks{Traceback(*waves[0], kept_tiles), Traceback(*waves[1], kept_tiles)};
    DistinctRoutes taken(problem);
    taken.add(problem.best);
    std::vector<NearMask> masks{{grid, problem.separation, problem.best}};
    Path last;
    for (std::size_t index = 0; index < gateways.size() && taken.size() < problem.count; ++index) {
        context.progress("gateway method",
                         static_cast<double>(index) / static_cast<double>(gateways.size()));
        const Cell cell = gateways[index].cell;
        if (index > 0 && gateways[index].total <= gateways[index - 1].total * (1 + 1e-12) &&
            std::count(last.begin(), last.end(), cell) > 0) {
            continue; // the same route again
        }
        last = tracebacks[0].from(cell);
        const Path onward = tracebacks[1].from(cell);
        if (last.size() > 1 && onward.size() > 1 && last[1] == onward[1]) {
            continue;
        }
        std::reverse(last.begin(), last.end());
        last.insert(last.end(), onward.begin() + 1, onward.end());
        if (is_plainly_too_near(last, masks, problem.max_overlap)) {
            continue;
        }
        Path path = last;
        cut_spurs(objective, path, 0, path.size() - 1);
        problem.trim_to_ends(path);
        if (objective.legs(path) <= ceiling && taken.clashes(path).empty() && !longest_loop(path)) {
            masks.emplace_back(grid, problem.separation, path);
            taken.add(std::move(path));
        }
    }
    return taken.paths();
}

} // namespace corridor
