#pragma once

#include "facility/road/level_kernel.hpp"

namespace corridor {

/// A level, and how the road passes there.
struct RoadLevel {
    double level = 0;
    Structure structure = Structure::earth;
};

/// The cheapest levels and structures at some stations between two fixed ones, under the limit on
/// grade but without vertical curves. It is a dynamic programme over a tube of levels, fed one
/// station at a time. It keeps its memory from one search to the next.
class LevelSearch {
  public:
    struct Tube {
        double spacing = 0; ///< of the levels
        int count = 0;
        int reach = 0; ///< the places that the road may rise or fall from one station to the next
    };

    /// Levels about `spacing` apart, of which a whole number make up the `rise` between two
    /// stations.
    static Tube tube_for(double rise, double spacing, int count);

    void start(const PlanePrices& prices, const Tube& tube, RoadLevel first);
    /// Adds a station, with the tube as nearly round `middle` as it can follow. Returns the least
    /// total so far.
    double add(const PlaneStation& station, double middle);
    /// The best for each station. Each metre by which the last is over `rise` from `last` costs
    /// `price_of_miss`.
    void finish(RoadLevel last, double rise, double price_of_miss,
                std::vector<RoadLevel>& found) const;

  private:
    std::ptrdiff_t stride() const { return m_tube.count + m_margin; }
    /// Of a station's totals, counting the fixed one as 0.
    std::size_t offset(std::size_t station, Structure structure) const {
        return static_cast<std::size_t>(m_margin) +
               (station * structure_count + slot_of(structure)) *
                   static_cast<std::size_t>(stride());
    }
    void add_rows();

    std::optional<PlanePrices> m_prices;
    Tube m_tube;
    int m_margin = 0;
    double m_origin = 0;
    std::vector<int> m_lowest;   // of each station's tube, in places from the origin
    std::vector<float> m_totals; // barred in the margins between rows
};

} // namespace corridor
