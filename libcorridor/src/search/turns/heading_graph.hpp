#pragma once

#include "search/model/objective.hpp"
#include "search/tiled/cheapest.hpp"
#include "search/tiled/step_weights.hpp"
#include "search/turns/heading_totals.hpp"
#include "search/turns/turns.hpp"

#include <queue>
#include <unordered_map>

namespace corridor {

/// One A* search over states of a cell, the move that entered it and the number of stops passed.
/// A route may turn in any state: each turn is followed at once by a whole shortest leg.
class HeadingGraph {
  public:
    struct Problem {
        const Objective& objective;
        std::span<const Region> stops;
        /// The stops' `onward_totals`, which ignore the turns.
        std::span<const CachedRasterPtr> onward;
        const BendCost& bend_cost;
        /// No costlier route is looked for, and `onward` need go no higher.
        double ceiling = infinity;
        /// If set, a far closer estimate.
        const HeadingTotals* totals = nullptr;
        std::size_t most_states = 0;
        /// A route may not meet this many of its own last steps. Above 0, the search is inexact.
        std::size_t memory = 0;
        std::function<void(double share)> progress{};
    };

    explicit HeadingGraph(const Problem& problem);

    /// Nothing if there is no route, or if the states grew too many, which `overflowed` tells.
    std::optional<Path> search();
    bool overflowed() const;
    /// Whether a way was left for passing the ceiling.
    bool met_ceiling() const { return m_met_ceiling; }

    /// Of the route found.
    double total() const { return m_total; }

    /// The cell reached from which the least is left to do.
    std::optional<Cell> nearest() const { return m_nearest; }

  private:
    struct State {
        Cell cell;
        std::uint16_t stage = 0;
        std::uint8_t move = 0;
    };
    struct Label {
        double total;
        std::uint32_t steps; ///< since the state before
        std::uint16_t stage_before;
        std::uint8_t move_before;
        bool settled;
    };
    struct Block {
        Page labels;
        std::vector<double> onward;
        std::vector<std::uint32_t> launched; ///< a bit for each move that a leg has left by
    };
    struct Entry {
        double estimate = 0;
        State state;

        bool operator<(const Entry& other) const;
    };
    static constexpr std::uint8_t no_move = 255;

    Block& block(const State& state);
    static std::size_t place(Cell cell);
    Label& label(const State& state);
    State before(const State& state);
    /// What is left to pay at the least; infinite if that takes `total` over the ceiling.
    double estimate(const State& state, double total);
    double weight(Cell from, std::size_t move);
    std::uint16_t stage_at(Cell cell, std::uint16_t stage) const;

    const Turns& turns_after(const State& state);
    std::uint32_t turns_from(const State& state);
    void extend(const State& from, double total, std::size_t move, double least_length);
    bool meets_itself(const State& from, const State& to);
    void note_reached(const State& state);
    Path path_to(State state);

    Problem m_problem;
    const Grid& m_grid;
    std::span<const Cell> m_moves;
    Tiling m_tiling;
    StepWeights m_scratch;
    std::vector<Page> m_weights;                               // by tile
    std::vector<std::vector<std::unique_ptr<Block>>> m_blocks; // by stage and block
    std::size_t m_block_count = 0;
    std::unordered_map<int, std::vector<Turns>> m_turns; // by row and move
    std::priority_queue<Entry> m_open;
    double m_total = infinity;
    bool m_met_ceiling = false;
    std::optional<Cell> m_nearest;
    double m_most_onward = 0;
    double m_least_onward = infinity;
};

} // namespace corridor
