#pragma once

#include "base/random.hpp"
#include "search/alignment/leg_rules.hpp"
#include "search/model/objective.hpp"

namespace corridor {

/// The ground through which a route on the grid costs little more than the best one. That is where
/// bends are looked for.
class Band {
  public:
    /// The most that a route may cost, if it differs from the guide only along a part of that with
    /// such a cost and length in cells.
    using Ceiling = std::function<double(double cost, double length)>;

    /// `guide` is the best route under `objective`, and costs `total`. The band reaches about
    /// `width` cells to each side of the guide, at most.
    Band(Objective objective, std::span<const Region> stops, const Vertices& guide, double total,
         const Ceiling& ceiling, double width, const Context& context);
    Band(const Band&) = delete;
    Band& operator=(const Band&) = delete;

    const Objective& objective() const { return m_objective; }
    /// The steps of quick searches on the grid, whose routes only suggest where to bend.
    const StepModel& rough_steps() const { return m_rough_steps; }
    const Window& bounds() const { return m_bounds; }

    /// A cell of the band. Each tenfold range of ranks, by the cost of a route through it, is as
    /// likely as another.
    Vertex draw(Random& random) const;

    /// A cell of one of the stops, drawn by rank as `draw` does.
    Cell draw_in(std::size_t stop, Random& random) const;

    /// The cost on the grid from there to the end; infinite beyond the band.
    double onward(Vertex vertex) const { return m_onward[vertex.stage]->at(vertex.cell); }

  private:
    struct Ranked {
        double total = infinity;
        Vertex vertex;

        bool operator<(const Ranked& other) const;
    };

    struct Survey {
        std::vector<Ranked> cells;
        std::array<std::vector<Ranked>, 2> stops; ///< before the stage, and after it
        Window bounds;
    };

    Survey survey(const Window& block, int stage, const RasterSource& behind) const;
    void flood(int stage, const Vertices& guide, const RasterSource& behind, int threads);

    Objective m_objective;
    Objective m_near; // that objective, within the width
    StepModel m_rough_steps;
    std::span<const Region> m_stops;
    std::vector<double> m_ceilings; // by stage
    int m_square = 1;               // the best cell of each square of this side is kept
    std::size_t m_on_guide;
    std::vector<CachedRasterPtr> m_onward;
    std::vector<Ranked> m_cells;
    std::vector<std::vector<Ranked>> m_stop_cells;
    Window m_bounds;
};

} // namespace corridor
