#include "alternatives/set_builder.hpp"

#include "alternatives/detour.hpp"
#include "alternatives/nearness.hpp"
#include "base/memory.hpp"
#include "route/path.hpp"
#include "search/alignment/improvement.hpp"
#include "search/model/terms.hpp"
#include "search/tiled/totals.hpp"
#include "search/tiled/way_tree.hpp"

#include <deque>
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
std::vector<Gateway> gateways_of(const RasterSource& through, const Window& window,
                                 std::size_t cells, double ceiling, int threads) {
    constexpr std::size_t most_gateways = 30'000;
    int side = 1;
    while (side < 256 && cells / static_cast<std::size_t>(side * side) > most_gateways) {
        side *= 2;
    }
    const std::vector<Window> blocks = split_window(window, {256, 256});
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

/// Beyond so many, each section between via places has only its own part of the ground and of the
/// gateways, so that the work is linear in their number.
constexpr std::size_t few_sections = 5;

/// The ground on which other ways for a section are looked for.
Window window_for(const AlternativesProblem& problem, std::span<const Path> sections,
                  std::size_t at) {
    const Grid& grid = problem.objective.grid();
    if (sections.size() <= few_sections) {
        return grid.window();
    }
    const Window bounds = bounds_of(sections[at]);
    const int size = std::max(bounds.width(), bounds.height());
    const double apart =
        problem.separation * static_cast<double>(problem.count) + 3 * problem.fallback.radius;
    return bounds.grown(Cell{size, size} + grid.reach(apart, bounds)).clipped(grid.window());
}

StepModel model_for_gateways(const Objective& objective, const Path& best, const Window& window) {
    StepModel model = objective.model();
    if (window != objective.grid().window()) {
        model.costs = confined_to(model.costs, window);
    }
    if (std::adjacent_find(best.begin(), best.end(), [&](Cell from, Cell to) {
            return objective.leg(from, to) == 0;
        }) != best.end()) {
        const double total = objective.legs(best);
        model.terms.push_back(
            tie_breaking_term(objective.grid(), best, total < infinity ? total : 0));
    }
    return model;
}

/// The routes on the grid through the gateways between two stops, cheapest first.
class GatewayRoutes {
  public:
    GatewayRoutes(const AlternativesProblem& problem, const Objective& objective,
                  std::array<Region, 2> ends, const Path& best, const Window& window,
                  const Context& context)
        : m_problem(problem), m_objective(objective), m_ends(std::move(ends)),
          m_model(model_for_gateways(objective, best, window)),
          // Steps cost more than the legs that will replace them.
          m_ceiling(problem.highest_allowed() * (problem.alignment ? 1.05 : 1)),
          m_waves(m_model, m_ends[0], m_ends[1], reach(), context),
          m_ways{WayTree(*m_waves.waves[0], kept_tiles()),
                 WayTree(*m_waves.waves[1], kept_tiles())},
          m_taken(problem, objective) {
        const auto& corridor = objective.surface().corridor();
        const std::size_t cells =
            std::min(corridor ? corridor->size() : window.size(), window.size());
        const std::size_t sections = problem.stops.size() - 1;
        m_gateways = gateways_of(*m_waves.through, window,
                                 sections > few_sections ? cells * sections : cells, reach(),
                                 context.threads());
        avoid(best);
    }

    double share_tried() const {
        return static_cast<double>(m_next) / static_cast<double>(m_gateways.size() + 1);
    }

    /// Later routes will differ from this one.
    void avoid(const Path& path) {
        m_masks.emplace_back(m_objective.grid(), m_problem.separation, path);
        m_taken.add(path);
    }

    /// Gateways close to a route that came to nothing would do the same.
    void pass_over(const Path& path) {
        m_passed_over.emplace_back(m_objective.grid(), m_problem.separation / 3, path);
    }

    std::optional<Path> next() {
        std::optional<Path> path;
        while (!path && m_next < m_gateways.size()) {
            path = through(m_next++);
        }
        if (m_problem.stops.size() - 1 > few_sections) {
            std::ranges::for_each(m_ways, &WayTree::forget_tiles);
        }
        return path;
    }

  private:
    double reach() const { return m_ceiling + 1e-6 * m_problem.route_scale; }
    /// A tile has a weight for each move into each cell, and those cannot go to the scratch file.
    std::size_t kept_tiles() const {
        const std::size_t layers = memory_limit() / 8 / m_problem.stops.size() / sizeof(TileValues);
        return std::clamp<std::size_t>(layers, 200, 16'000) /
               static_cast<std::size_t>(m_model.neighbours);
    }

    /// A quick count of cells on the ways just traced, which rules out nearly every candidate
    /// before it is measured exactly.
    bool is_plainly_too_near() {
        constexpr double miscount = 0.06;
        const auto length = [this](std::size_t measure, const NearMask* mask) {
            double sum = 0;
            for (std::size_t side = 0; side < 2; ++side) {
                sum += m_ways[side].sum(measure, [&](Cell from, Cell to) {
                    return mask == nullptr || mask->contains(side == 0 ? from : to)
                               ? norm(as_point(to - from))
                               : 0;
                });
            }
            return sum;
        };
        const double most = (m_problem.max_overlap + miscount) * length(0, nullptr);
        for (std::size_t route = 0; route < m_masks.size(); ++route) {
            if (length(route + 1, &m_masks[route]) > most) {
                return true;
            }
        }
        return false;
    }

    std::optional<Path> through(std::size_t index) {
        const Cell cell = m_gateways[index].cell;
        const bool is_same_again =
            index > 0 && m_gateways[index].total <= m_gateways[index - 1].total * (1 + 1e-12) &&
            std::count(m_last.begin(), m_last.end(), cell) > 0;
        if (is_same_again ||
            std::any_of(m_passed_over.begin(), m_passed_over.end(),
                        [cell](const NearMask& mask) { return mask.contains(cell); })) {
            return std::nullopt;
        }
        m_last = m_ways[0].trace(cell);
        const Path onward = m_ways[1].trace(cell);
        if (m_last.size() > 1 && onward.size() > 1 && m_last[1] == onward[1]) {
            return std::nullopt;
        }
        std::reverse(m_last.begin(), m_last.end());
        m_last.insert(m_last.end(), onward.begin() + 1, onward.end());
        if (is_plainly_too_near()) {
            return std::nullopt;
        }
        Path path = m_last;
        cut_spurs(m_objective, path, 0, path.size() - 1);
        if (m_problem.vias().empty()) {
            m_problem.trim_to_ends(path);
        }
        return m_objective.legs(path) <= m_ceiling && m_taken.clashes(path).empty() &&
                       !longest_loop(path)
                   ? std::optional(path)
                   : std::nullopt;
    }

    const AlternativesProblem& m_problem;
    const Objective& m_objective;
    std::array<Region, 2> m_ends;
    StepModel m_model;
    double m_ceiling;
    BothWays m_waves;
    std::array<WayTree, 2> m_ways;
    DistinctRoutes m_taken;
    std::vector<Gateway> m_gateways;
    std::vector<NearMask> m_masks;
    std::vector<NearMask> m_passed_over;
    std::size_t m_next = 0;
    Path m_last;
};

/// What is built along a route on the grid; empty if nothing can be.
Path built_along(const AlternativesProblem& problem, Path route) {
    problem.trim_to_ends(route);
    if (!problem.alignment) {
        return route;
    }
    const double cell = problem.objective.grid().cell_size();
    const double room = std::max(problem.separation / 2,
                                 (2 + problem.alignment->rules.shortest_useful_leg() / 2) * cell);
    return problem.alignment->rules.path_of(
        aligned_near(*problem.alignment, route, room, problem.objective.settings().effort / 50));
}

} // namespace

std::vector<Path> gateway_alternatives(const AlternativesProblem& problem, const Context& context) {
    if (problem.count == 1 || !problem.has_room()) {
        return {problem.best};
    }
    const auto sections_of = [&](const Path& path) {
        return sections_between(problem.alignment ? cells_along(line_through(path)) : path,
                                problem.vias());
    };
    const std::vector<Path> best = sections_of(problem.best);
    std::deque<GatewayRoutes> sections;
    for (std::size_t at = 0; at < best.size(); ++at) {
        sections.emplace_back(
            problem, problem.alignment ? problem.alignment->band->objective() : problem.objective,
            std::array{at == 0 ? problem.stops.front() : Region(best[at].front()),
                       at + 1 == best.size() ? problem.stops.back() : Region(best[at].back())},
            best[at], window_for(problem, best, at), context);
    }

    DistinctRoutes taken(problem);
    taken.add(problem.best);
    const double most_failures = 30 * static_cast<double>(problem.count) *
                                 std::max(problem.objective.settings().effort, 1.0);
    for (int failures = 0; taken.size() < problem.count && failures < most_failures;) {
        context.progress(
            "gateway method",
            std::max({sections.front().share_tried(), failures / most_failures,
                      static_cast<double>(taken.size() - 1) / static_cast<double>(problem.count)}));
        std::vector<Path> ways = best;
        for (std::size_t at = 0; at < ways.size(); ++at) {
            ways[at] = sections[at].next().value_or(best[at]);
        }
        if (ways == best) {
            break;
        }
        Path path = built_along(problem, joined_sections(ways));
        if (path.empty() || problem.price(path) > problem.highest_allowed() ||
            !taken.clashes(path).empty()) {
            for (std::size_t at = 0; at < ways.size(); ++at) {
                sections[at].pass_over(ways[at]);
            }
            ++failures;
            continue;
        }
        ways = sections_of(path);
        for (std::size_t at = 0; at < ways.size(); ++at) {
            sections[at].avoid(ways[at]);
        }
        taken.add(std::move(path));
    }
    return taken.paths();
}

} // namespace corridor
