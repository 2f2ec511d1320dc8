#include "search/turns/heading_totals.hpp"

#include "base/context.hpp"
#include "search/tiled/step_weights.hpp"
#include "search/turns/turns.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <set>
#include <utility>

namespace corridor {
namespace {

constexpr int longest_launch = 64; // in cells
constexpr std::size_t most_totals = std::size_t{1} << 30U;
/// A total that reaches this may have led to others that were lost as barred.
constexpr Units highest_total = 1 << 29;

/// The most steps by a move that surely fall short of the least leg by less than one, on some rows.
int launch_steps(const Objective& objective, Cell move, int top, int bottom) {
    const Grid& grid = objective.grid();
    double longest = grid.scale(top).length(as_point(move));
    for (int row = top; row < bottom && !grid.has_one_scale(); ++row) {
        longest = std::max(longest, grid.scale(row).length(as_point(move)));
    }
    const double steps = objective.design().min_leg * (1 - limit_tolerance) / longest;
    return std::clamp(-index_of(-steps), 1, longest_launch / sample_count(move));
}

int margin_for(const Objective& objective) {
    int margin = 1;
    for (const Cell move : moves_for(objective.model().neighbours)) {
        for (const int row : {0, objective.grid().rows() / 2, objective.grid().rows() - 1}) {
            margin = std::max(margin, launch_steps(objective, move, row, row) * sample_count(move));
        }
    }
    return margin;
}

} // namespace

/// Dijkstra's algorithm over blocks, back from the stop that ends a stage. Totals below the least
/// key are final, so the order of the visits decides only how long it takes.
class HeadingTotals::Spread {
  public:
    Spread(HeadingTotals& totals, std::size_t stage, const Objective& objective,
           std::span<const Region> stops, const BendCost& bend_cost)
        : m_totals(totals), m_stage(totals.m_stages[stage]),
          m_later(stage + 2 < stops.size() ? &totals.m_stages[stage + 1] : nullptr),
          m_objective(objective), m_bend_cost(bend_cost), m_from(stops[stage]),
          m_to(stops[stage + 1]), m_moves(moves_for(objective.model().neighbours)),
          m_side(totals.m_side),
          m_may_double_back(stage > 0 && objective.design().sharpest_turn() >= 180),
          m_keys(totals.m_indices.size(), barred_units), m_launches(totals.m_indices.height()) {
        m_stage.blocks.resize(m_keys.size());
        for (const Window& cells : split_window(m_to.bounds(), {m_side, m_side})) {
            if (m_to.meets(cells)) {
                offer({cells.left / m_side, cells.top / m_side}, 0);
            }
        }
    }

    void run(int threads, const std::function<void(double)>& progress) {
        const std::size_t most_blocks = most_totals / m_totals.m_stages.size() / block_values();
        while (!m_queue.empty() && frontier() < far_enough() && m_block_count < most_blocks) {
            const std::vector<Cell> batch = next_batch();
            std::vector<Visit> visits(batch.size());
            parallel_for(batch.size(), threads,
                         [&](std::size_t at) { visits[at] = visit(batch[at]); });
            for (std::size_t at = 0; at < batch.size(); ++at) {
                m_least = std::min(m_least, visits[at].least_at_start);
                for_each_cell(round_of({}), [&](Cell step) {
                    if (step != Cell{}) {
                        offer(batch[at] + step, visits[at].lowered[round_of({}).offset(step)]);
                    }
                });
            }
            progress(static_cast<double>(m_block_count) / static_cast<double>(m_keys.size()));
        }
        const bool is_whole =
            m_queue.empty() && !has_high_totals() && (!m_later || m_later->cap == barred_units);
        m_stage.cap = is_whole ? barred_units : std::min(frontier(), highest_total);
    }

  private:
    struct Visit {
        std::array<Units, 9> lowered{};
        Units least_at_start = barred_units;
    };
    struct Work {
        StepWeights steps;
        HeadingBlock block;
    };

    static Window round_of(Cell index) { return Window::of(index).grown({1, 1}); }
    Window cells_of(Cell index) const { return Window::of_block(index, m_side); }
    std::size_t block_values() const { return m_moves.size() * m_side * m_side; }
    Units* stored(Cell index) const {
        return static_cast<Units*>(m_stage.blocks[m_totals.m_indices.offset(index)].get());
    }
    Units frontier() const {
        return m_queue.empty() ? barred_units : std::get<0>(*m_queue.begin());
    }

    /// A route may have to leave the stage's first stop by another heading than the best.
    Units far_enough() const {
        return static_cast<Units>(std::min<double>(
            1.03 * m_least + 8 * m_bend_cost.most() / m_totals.m_unit + 1, highest_total));
    }

    bool has_high_totals() const {
        return std::any_of(m_stage.blocks.begin(), m_stage.blocks.end(), [this](const Page& page) {
            const auto* totals = static_cast<const Units*>(page.get());
            checkpoint();
            return page && std::any_of(totals, totals + block_values(), [](Units total) {
                       return total >= highest_total && total < barred_units;
                   });
        });
    }

    void offer(Cell index, Units key) {
        if (m_totals.m_indices.contains(index)) {
            if (Units& waiting = m_keys[m_totals.m_indices.offset(index)]; key < waiting) {
                m_queue.erase({std::exchange(waiting, key), index.y, index.x});
                m_queue.emplace(key, index.y, index.x);
            }
        }
    }

    /// Blocks near the frontier, of which no two touch, so that they can be visited at once.
    std::vector<Cell> next_batch() {
        std::vector<Cell> batch;
        auto next = m_queue.begin();
        for (std::size_t left = 1 + m_queue.size() / 4; left > 0; --left) {
            const Cell index{std::get<2>(*next), std::get<1>(*next)};
            if (std::any_of(batch.begin(), batch.end(),
                            [&](Cell other) { return round_of(index).contains(other); })) {
                ++next;
                continue;
            }
            next = m_queue.erase(next);
            m_keys[m_totals.m_indices.offset(index)] = barred_units;
            m_block_count += stored(index) == nullptr ? 1 : 0;
            if (m_launches[index.y].empty()) {
                m_launches[index.y] = launches_in(cells_of(index));
            }
            batch.push_back(index);
        }
        return batch;
    }

    /// Each turn and leg at the least that it is on any row.
    std::vector<Launch> launches_in(const Window& cells) const {
        const std::size_t count = m_moves.size();
        std::vector<double> costs(count * count, infinity);
        for (int row = cells.top;
             row < (m_objective.grid().has_one_scale() ? cells.top + 1 : cells.bottom); ++row) {
            const std::vector<Turns> turns = turns_on_row(m_objective, m_bend_cost, row);
            for (std::size_t at = 0; at < costs.size(); ++at) {
                const std::size_t before = at % count;
                const std::size_t move = at / count;
                if ((turns[before].allowed >> move & 1U) != 0 ||
                    (m_may_double_back && move == (before ^ 1U))) {
                    costs[at] = std::min(costs[at], turns[before].costs[move]);
                }
            }
        }
        const int margin = m_totals.m_margin;
        std::vector<Launch> launches(count);
        for (std::size_t move = 0; move < count; ++move) {
            launches[move].steps = std::min(
                launch_steps(m_objective, m_moves[move], cells.top - margin, cells.bottom + margin),
                margin / sample_count(m_moves[move]));
            for (std::size_t before = 0; before < count; ++before) {
                if (const double cost = costs[move * count + before]; cost < infinity) {
                    launches[move].turns.emplace_back(before, units_of(cost, 1 / m_totals.m_unit));
                }
            }
        }
        return launches;
    }

    std::unique_ptr<Work> borrow_work() {
        const std::scoped_lock lock(m_mutex);
        if (m_idle.empty()) {
            return std::unique_ptr<Work>(new Work{{m_objective.model(), Direction::forward},
                                                  {m_moves, m_side, m_totals.m_margin}});
        }
        std::unique_ptr<Work> work = std::move(m_idle.back());
        m_idle.pop_back();
        return work;
    }

    void load_weights(Work& work, Cell corner, const Window& area) const {
        const Tiling tiling(m_objective.grid(), reach_for(m_objective.model().neighbours));
        const int stride = tiling.stride();
        const int reach = tiling.reach();
        for (Cell origin = area.origin(); origin.y + reach < area.bottom || origin.y == area.top;
             origin.y += stride) {
            for (origin.x = area.left; origin.x + reach < area.right || origin.x == area.left;
                 origin.x += stride) {
                work.steps.load(origin);
                for (std::size_t move = 0; move < m_moves.size(); ++move) {
                    const Window starts =
                        step_ends(m_moves[move ^ 1U])
                            .clipped({0, 0, area.right - origin.x, area.bottom - origin.y});
                    const double* costs = work.steps.of(move) + tile_offset(m_moves[move]);
                    for (Cell first = starts.origin(); first.y < starts.bottom && !starts.empty();
                         ++first.y) {
                        work.block.set_weights(move, origin + first - corner,
                                               costs + tile_offset(first), starts.width(),
                                               m_totals.m_unit);
                    }
                }
            }
        }
    }

    void load_totals(HeadingBlock& block, Cell index, const Window& area) const {
        const Window own = cells_of(index);
        for_each_cell(round_of(index).clipped(m_totals.m_indices), [&](Cell other) {
            const Window cells = cells_of(other);
            const Window part = cells.clipped(area);
            const Units* totals = part.empty() ? nullptr : stored(other);
            for (std::size_t move = 0; totals != nullptr && move < m_moves.size(); ++move) {
                for (Cell first = part.origin(); first.y < part.bottom; ++first.y) {
                    std::copy_n(totals + move * cells.size() + cells.offset(first), part.width(),
                                block.totals(move, first - own.origin()));
                }
            }
        });
        m_to.for_each_cell(own, [&](Cell cell) {
            for (std::size_t move = 0; move < m_moves.size(); ++move) {
                Units& total = *block.totals(move, cell - own.origin());
                total = std::min(total,
                                 m_later != nullptr ? m_totals.units_at(*m_later, cell, move) : 0);
            }
        });
    }

    Visit visit(Cell index) {
        std::unique_ptr<Work> work = borrow_work();
        HeadingBlock& block = work->block;
        const Window cells = cells_of(index);
        const Window area = cells.grown({m_totals.m_margin, m_totals.m_margin})
                                .clipped(m_objective.grid().window());
        block.clear();
        load_weights(*work, cells.origin(), area);
        load_totals(block, index, area);
        if (m_later != nullptr && m_to.meets(area)) {
            // A leg passes a via place anywhere along it, and there the next stage's totals take
            // over.
            std::vector<Launch> launches = m_launches[index.y];
            for (Launch& launch : launches) {
                launch.steps = 1;
            }
            block.settle(launches);
        } else {
            block.settle(m_launches[index.y]);
        }

        if (Page& page = m_stage.blocks[m_totals.m_indices.offset(index)]; !page) {
            page = allocate_page(block_values() * sizeof(Units));
            std::fill_n(stored(index), block_values(), barred_units);
        }
        Visit result{block.lower(stored(index))};
        m_from.for_each_cell(cells, [&](Cell cell) {
            for (std::size_t move = 0; move < m_moves.size(); ++move) {
                result.least_at_start =
                    std::min(result.least_at_start, *block.totals(move, cell - cells.origin()));
            }
        });
        checkpoint();
        const std::scoped_lock lock(m_mutex);
        m_idle.push_back(std::move(work));
        return result;
    }

    const HeadingTotals& m_totals;
    Stage& m_stage;
    const Stage* m_later;
    const Objective& m_objective;
    const BendCost& m_bend_cost;
    const Region& m_from;
    const Region& m_to;
    std::span<const Cell> m_moves;
    int m_side;
    bool m_may_double_back;
    std::vector<Units> m_keys; // by block: the least total that has been lowered in its margin
    std::set<std::tuple<Units, int, int>> m_queue; // keys, rows and columns
    std::vector<std::vector<Launch>> m_launches;   // by row of blocks
    std::size_t m_block_count = 0;
    Units m_least = barred_units; // in the stage's first stop
    std::mutex m_mutex;
    std::vector<std::unique_ptr<Work>> m_idle;
};

HeadingTotals::HeadingTotals(const Objective& objective, std::span<const Region> stops,
                             const BendCost& bend_cost, double scale, const SearchOptions& options)
    : m_unit(std::max(8 * (scale / highest_total), 1e-200)), m_margin(margin_for(objective)),
      m_side(m_margin > 20 ? 128 : 64), m_indices(objective.grid().window().blocks(m_side)),
      m_stages(stops.size() - 1) {
    for (std::size_t stage = m_stages.size(); stage-- > 0;) {
        Spread(*this, stage, objective, stops, bend_cost).run(options.threads, [&](double share) {
            if (options.progress) {
                options.progress(0.99 * (static_cast<double>(m_stages.size() - 1 - stage) + share) /
                                 static_cast<double>(m_stages.size()));
            }
        });
    }
}

Units HeadingTotals::units_at(const Stage& stage, Cell cell, std::size_t move) const {
    const auto* totals = static_cast<const Units*>(
        stage.blocks[m_indices.offset({cell.x / m_side, cell.y / m_side})].get());
    return totals != nullptr
               ? std::min(totals[(move * m_side + cell.y % m_side) * m_side + cell.x % m_side],
                          stage.cap)
               : stage.cap;
}

} // namespace corridor
