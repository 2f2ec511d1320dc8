#include "search/tiled/cheapest.hpp"

#include "base/helper_thread.hpp"
#include "base/invariant.hpp"
#include "search/tiled/traceback.hpp"

#include <utility>

namespace corridor {
namespace {

/// The best place found so far for a route to pass.
struct Meeting {
    double total = infinity;
    Cell cell;
};

/// Lowers `meeting` to the best cell of `goal` in the tile that the wave has just settled.
void check_goal(const Wave& wave, Cell index, const Region& goal, Meeting& meeting) {
    const Window cells = wave.tiling().cells(index);
    goal.for_each_cell(cells, [&](Cell cell) {
        if (const double total = wave.tile().total(cell - cells.origin()); total < meeting.total) {
            meeting = {total, cell};
        }
    });
}

/// Whether the path is made of the model's steps, and they add up to `total`.
bool has_total(const StepModel& model, const Path& path, double total) {
    const Tiling tiling(model.grid(), reach_for(model.neighbours));
    const std::unique_ptr<Tile> tile = make_tile(model, Direction::forward);
    const auto moves = tile->moves();
    std::optional<Cell> loaded;
    double sum = 0;
    for (std::size_t at = 1; at < path.size(); ++at) {
        const auto move = std::find(moves.begin(), moves.end(), path[at] - path[at - 1]);
        const Cell origin = tiling.origin(tiling.owner(
            {std::min(path[at - 1].x, path[at].x), std::min(path[at - 1].y, path[at].y)}));
        if (move == moves.end()) {
            return false;
        }
        if (std::exchange(loaded, origin) != origin) {
            tile->load(origin);
        }
        tile->total(path[at - 1] - origin) = sum;
        sum = tile->arrive(path[at] - origin, static_cast<std::size_t>(move - moves.begin()));
    }
    return std::abs(sum - total) <= 1e-9 * total;
}

/// A wave from each end. They run in rounds of equal work and look at each other only between
/// rounds, so two threads do exactly what one does.
///
/// They stop when their frontiers, F and B, add up to at least the best meeting. Suppose that some
/// route were cheaper, at C < F + B. A total below a frontier is final, and has been passed on
/// along every step from its cell, because each step lies in a tile that was settled after the
/// total reached it. Take the route's first cell whose true total from the start is F or more; the
/// cell before it is final, so the forward wave gives it that true total. Its true total to the end
/// is at most C - F, which is below B, so that is final too. Both waves therefore hold true totals
/// on that cell, and they sum to C. If there is no such cell, the same goes for the route's end.
///
/// Only seams and goals are compared, and the cell may lie inside a tile. But settling that tile
/// carried the forward total on along the route, until the route left it by a seam or ended. That
/// later cell has its true backward total too, being nearer the end. Whichever wave wrote there
/// last visited a tile with that seam, and `compare` looks at every tile that a round visits. So
/// the best meeting would be at most C, which it is not. No step costs less than zero; nothing else
/// is assumed.
class TwoWaves {
  public:
    TwoWaves(const StepModel& model, const Region& from, const Region& to,
             const SearchOptions& options)
        : m_options(options), m_models{own_copy(model), own_copy(model)},
          m_sides{Side{{m_models[0], Direction::forward, from}, to},
                  Side{{m_models[1], Direction::backward, to}, from}} {}

    void run() {
        // The last round overshoots the meeting by up to this share of the work.
        constexpr std::size_t rounds_per_doubling = 16;

        while (true) {
            const double bound =
                std::min(m_best.total, std::nextafter(m_options.max_cost, infinity));
            const std::array frontiers{forward().frontier(), backward().frontier()};
            if (frontiers[0] + frontiers[1] >= bound) {
                return;
            }
            const std::size_t visits = 1 + forward().visits() / rounds_per_doubling;
            on_both_sides(
                [&](std::size_t side) { m_sides[side].run(visits, bound - frontiers[1 - side]); });
            if (m_options.progress) {
                m_options.progress(std::min(0.99, 2 * forward().share_visited()));
            }
            compare();
        }
    }

    const Meeting& best() const { return m_best; }
    Wave& forward() { return m_sides[0].wave; }
    Wave& backward() { return m_sides[1].wave; }

    Found trace() {
        std::array<bool, 2> tied{};
        std::array<Path, 2> halves;
        std::size_t level = 0;
        on_both_sides([&](std::size_t side) {
            Traceback traceback(m_sides[side].wave);
            // Room that is never touched costs nothing; growing a path of millions of cells does.
            constexpr std::size_t most_room = std::size_t{1} << 22U;
            halves[side] = traceback.from(m_best.cell,
                                          std::min(2 * tile_side * forward().visits(), most_room));
            tied[side] = traceback.met_level_ground;
            if (side == 1) {
                level = level_steps(traceback, halves[1]);
            } else {
                std::reverse(halves[0].begin(), halves[0].end());
            }
        });
        auto& [first, second] = halves;
        if (level > 0) {
            // On free ground the waves meet anywhere, and the halves could wander or cross.
            forward().spread(Traceback(forward()).total_at(m_best.cell) + 2 * negligible());
            first = Traceback(forward()).from(second[level]);
            std::reverse(first.begin(), first.end());
        }
        first.insert(first.end(), second.begin() + static_cast<std::ptrdiff_t>(level) + 1,
                     second.end());
        return {std::move(first), m_best.total, forward().visits() + backward().visits(),
                tied[0] || tied[1] || level > 0};
    }

  private:
    struct Side {
        Wave wave;
        const Region& goal;
        Meeting at_goal{};
        std::vector<Cell> visited{};

        /// Makes at least one visit, so that rounding in `bound` cannot stall the search.
        void run(std::size_t visits, double bound) {
            visited.clear();
            do {
                visited.push_back(wave.advance());
                check_goal(wave, visited.back(), goal, at_goal);
            } while (visited.size() < visits && wave.frontier() < bound);
        }
    };

    StepModel own_copy(StepModel model) const {
        if (RasterSourcePtr view = m_options.passes_once ? model.costs->passing_view() : nullptr) {
            model.costs = std::move(view);
        }
        return model;
    }

    template <typename Task> void on_both_sides(const Task& task) {
        constexpr std::size_t visits_worth_a_thread = 200;
        if (m_options.threads < 2 || forward().visits() < visits_worth_a_thread) {
            task(0);
            task(1);
            return;
        }
        if (!m_helper) {
            m_helper.emplace();
        }
        m_helper->share(task);
    }

    void compare() {
        for (std::size_t side = 0; side < 2; ++side) {
            const Side& own = m_sides[side];
            if (own.at_goal.total < m_best.total) {
                m_best = own.at_goal;
            }
            for (const Cell index : own.visited) {
                own.wave.seams().lower_meeting(m_sides[1 - side].wave.seams(), index,
                                               own.wave.tile(), m_best.total, m_best.cell);
            }
        }
    }

    double negligible() const { return m_best.total * 1e-12; }

    /// How many steps at the start of a traced path cost next to nothing.
    std::size_t level_steps(Traceback& traceback, const Path& path) const {
        const double floor = traceback.total_at(path.front()) - negligible();
        const auto is_level = [&](Cell cell) { return traceback.total_at(cell) >= floor; };
        if (path.size() == 1 || !is_level(path[1])) {
            return 0;
        }
        return static_cast<std::size_t>(std::partition_point(path.begin(), path.end(), is_level) -
                                        path.begin()) -
               1;
    }

    const SearchOptions& m_options;
    std::array<StepModel, 2> m_models;
    std::array<Side, 2> m_sides;
    Meeting m_best;
    std::optional<HelperThread> m_helper;
};

} // namespace

std::optional<Found> cheapest_path(const StepModel& model, const Region& from, const Region& to,
                                   const SearchOptions& options) {
    TwoWaves waves(model, from, to, options);
    waves.run();
    const double total = waves.best().total;
    if (total == infinity || total > options.max_cost) {
        return std::nullopt;
    }
    Found found = waves.trace();
    CORRIDOR_ASSERT(from.contains(found.path.front()) && to.contains(found.path.back()));
    CORRIDOR_ASSERT(has_total(model, found.path, total));
    return found;
}

std::vector<std::optional<Found>> cheapest_paths(const StepModel& model, const Region& from,
                                                 std::span<const Region> targets, double max_cost,
                                                 Direction direction) {
    Wave wave(model, direction, from);
    std::unordered_multimap<std::uint64_t, std::size_t> by_tile;
    for (std::size_t target = 0; target < targets.size(); ++target) {
        for_each_cell(wave.tiling().holding(targets[target].bounds()),
                      [&](Cell index) { by_tile.emplace(key_of(index), target); });
    }
    std::vector<Meeting> arrivals(targets.size());
    for (const Meeting& awaited : arrivals) {
        while (wave.frontier() <= std::min(awaited.total, max_cost) && wave.frontier() < infinity) {
            const Cell index = wave.advance();
            for (auto [entry, end] = by_tile.equal_range(key_of(index)); entry != end; ++entry) {
                check_goal(wave, index, targets[entry->second], arrivals[entry->second]);
            }
        }
    }
    std::vector<std::optional<Found>> found(targets.size());
    Traceback traceback(wave);
    for (std::size_t target = 0; target < targets.size(); ++target) {
        if (const auto& [total, cell] = arrivals[target]; total < infinity && total <= max_cost) {
            found[target] = {traceback.from(cell), total};
            found[target]->has_ties = std::exchange(traceback.met_level_ground, false);
            if (direction == Direction::forward) {
                std::reverse(found[target]->path.begin(), found[target]->path.end());
            }
        }
    }
    return found;
}

End shut_in_end(const StepModel& model, const Region& from, const Region& to) {
    const SearchOptions none;
    TwoWaves waves(model, from, to, none);
    waves.run();
    if (waves.forward().frontier() < infinity || waves.backward().frontier() < infinity) {
        return waves.forward().frontier() < infinity ? End::end : End::start;
    }
    // Both ran out in the same round, so count their cells.
    const auto room = [](const Wave& wave) {
        std::size_t cells = 0;
        const auto tile = wave.new_tile();
        for_each_cell(wave.tiling().all(), [&](Cell index) {
            if (wave.has_reached(index)) {
                wave.solve(*tile, index);
                cells += static_cast<std::size_t>(
                    std::count_if(tile->row(0), tile->row(tile_side),
                                  [](double total) { return total < infinity; }));
            }
        });
        return cells;
    };
    return room(waves.forward()) <= room(waves.backward()) ? End::start : End::end;
}

} // namespace corridor
