#include "search/model/terms.hpp"

#include <map>
#include <mutex>
#include <unordered_map>

namespace corridor {
namespace {

class KeptCharges : public ObjectiveTerm {
  public:
    explicit KeptCharges(TermPtr term) : m_term(std::move(term)) {}

    bool is_directed() const override { return m_term->is_directed(); }
    bool charges() const override { return m_term->charges(); }
    double leg(const Leg& leg) const override { return m_term->leg(leg); }
    StepPricer step_pricer() const override { return step_pricer_of(charge_finder()); }

    ChargeFinder charge_finder() const override {
        return [this, find = m_term->charge_finder()](const Window& cells,
                                                      std::span<const Cell> moves) {
            std::unique_lock lock(m_mutex);
            Tiles& tiles = tiles_for(moves);
            if (const auto kept = tiles.find(key_of(cells.origin())); kept != tiles.end()) {
                return std::span<const StepCharge>(kept->second);
            }
            lock.unlock();
            const std::span<const StepCharge> found = find(cells, moves);
            lock.lock();
            if (m_bytes < most_bytes) {
                tiles.try_emplace(key_of(cells.origin()), found.begin(), found.end());
                m_bytes += bytes_a_tile + found.size_bytes();
            }
            return found;
        };
    }

  private:
    using Tiles = std::unordered_map<std::uint64_t, std::vector<StepCharge>>;

    static constexpr std::size_t most_bytes = std::size_t{48} << 20U;
    static constexpr std::size_t bytes_a_tile = 64;

    Tiles& tiles_for(std::span<const Cell> moves) const {
        std::vector<std::uint64_t> key(moves.size());
        std::ranges::transform(moves, key.begin(), [](Cell move) { return key_of(move); });
        return m_by_moves[key];
    }

    TermPtr m_term;
    mutable std::mutex m_mutex;
    mutable std::map<std::vector<std::uint64_t>, Tiles> m_by_moves;
    mutable std::size_t m_bytes = 0;
};

} // namespace

StepPricer step_pricer_of(ChargeFinder find) {
    return [find = std::move(find), moves = std::vector<Cell>()](
               const Window& cells, std::span<const TileSteps> steps) mutable {
        while (moves.size() < steps.size()) {
            moves.push_back(steps[moves.size()].stencil.move);
        }
        for (const auto& [x, y, move, amount] : find(cells, moves)) {
            steps[move].weights[tile_offset(Cell{x, y} + moves[move])] += amount;
        }
    };
}

StepModel with_charges_kept(StepModel model) {
    for (TermPtr& term : model.terms) {
        if (term->charge_finder()) {
            term = std::make_shared<KeptCharges>(term);
        }
    }
    return model;
}

} // namespace corridor
