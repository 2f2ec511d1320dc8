#pragma once

#include "search/alignment/candidates.hpp"

namespace corridor {

/// An alignment, or a portion of one, under small changes to its bends. It keeps every rule, unless
/// it is told what a turn that is too sharp may cost.
class BendChain {
  public:
    /// Vertices `first` to `end - 1` give way to `count` others.
    struct Change {
        static constexpr std::size_t most = 4;

        std::size_t first = 0;
        std::size_t end = 0;
        std::size_t count = 0;
        std::array<Vertex, most> vertices{};
        std::array<double, most + 1> prices{}; ///< of the legs into them, and into vertex `end`
        /// Of the turns from vertex `first - 1` on, to two after the new ones.
        std::array<double, most + 3> turn_prices{};
        double rise = 0;
    };

    /// One of so many equal runs of the vertices.
    struct Part {
        std::uint64_t index;
        std::uint64_t count;
    };

    BendChain(LegPricer& pricer, Portion portion);

    const Portion& portion() const { return m_portion; }
    const Vertices& vertices() const { return m_portion.vertices; }
    double total() const;

    /// What it costs to turn by twice the limit. Such penalties are in `rise`, and not in `total`.
    void set_turn_penalty(double penalty) { m_turn_penalty = penalty; }

    /// A random change. Nothing if it breaks a rule, or raises the total by more than `most`.
    std::optional<Change> propose(Random& random, double most, Part part = {0, 1});

    void apply(const Change& change);

    /// The vertices as they would be.
    Vertices changed(const Change& change) const;

  private:
    Change draw(Random& random, Part part) const;
    double penalty_of(std::span<const Vertex> line) const;
    double rise_in_penalty(Change& change) const;
    Vertex vertex_after(const Change& change, std::ptrdiff_t at) const;
    template <typename Price> double price_turns(Change& change, Price price);
    bool collides(const Change& change) const;

    LegPricer* m_pricer;
    const LegRules* m_rules;
    Portion m_portion;
    double m_turn_penalty = infinity;
    std::vector<double> m_prices;      // of the leg into each vertex
    std::vector<double> m_turn_prices; // that go with those; empty if the pricer has none
};

struct Cooling {
    double moves = 0; ///< for each bend
    double hottest = 0;
    double coldest = 0;
    double turn_penalty =
        infinity; ///< at first. It rises, but the result may still turn too sharply
};

Portion anneal_bends(LegPricer& pricer, Portion portion, const Cooling& cooling, Random& random);

} // namespace corridor
