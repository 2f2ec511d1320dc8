#pragma once

#include "facility/pipeline/reach.hpp"

namespace corridor {

/// From the start of one reach to that of another.
struct Drill {
    std::size_t first = 0;
    std::size_t end = 0;
};

/// Chooses between trench and drill along one straight leg. For one thread.
class DrillChooser {
  public:
    explicit DrillChooser(const ReachSurveyor& surveyor) : m_surveyor(surveyor) {}

    /// Exactly the cheapest, with a metre of breach at a price, which may be infinite. They hold
    /// until the next call. There are none if some reach is then `impassable`.
    std::span<const Drill> choose(std::span<const PipeReach> reaches, double price_of_breach);
    /// The first that the last choice could neither trench nor drill.
    std::optional<std::size_t> impassable() const { return m_impassable; }

    /// Slides each of the last choice to the middle of the places at which it costs as little, so
    /// that it has room on both sides of what it passes under.
    std::span<const Drill> centre(std::span<const PipeReach> reaches);

  private:
    /// The cheapest way to a station.
    struct Arrival {
        double chainage = 0;
        double cost = 0;
        std::optional<std::size_t> drilled_from{};
    };

    double trench_cost(const PipeReach& reach, double price_of_breach) const;

    const ReachSurveyor& m_surveyor;
    std::vector<Arrival> m_arrivals;
    std::vector<std::size_t> m_pits;
    std::vector<Drill> m_drills;
    std::optional<std::size_t> m_impassable;
};

/// What some reaches pay, by the trench or for their drills.
struct LayingCost {
    double footprint = 0;
    double side_slope = 0;
    double drills = 0;
    double spared = 0; ///< the costs of the lines that are drilled under
    double breach = 0;

    double total() const { return footprint + side_slope + drills - spared; }
};

/// Marks the reaches that are drilled, which have no site inside the drill, and prices them all.
LayingCost lay(std::span<PipeReach> reaches, std::span<const Drill> drills,
               const ReachSurveyor& surveyor);

} // namespace corridor
