#pragma once

#include "grid/region.hpp"
#include "search/model/term.hpp"

#include <unordered_map>

namespace corridor {

/// Charges each metre that is not on an agreed line.
class ChangeCharge : public ObjectiveTerm {
  public:
    /// A leg of the line may be drawn out by so many cells at either end, and still be kept.
    static constexpr double longest_extension = 60;

    /// `polygon` is the line's intersection points, which are its own vertices unless it has arcs.
    ChangeCharge(const Line& line, const Line& polygon, double per_metre, Grid grid);

    bool is_directed() const override { return false; }
    bool charges() const override { return true; }
    double leg(const Leg& leg) const override;
    StepPricer step_pricer() const override;

    /// The charge as part of the ground, for steps that stand in for legs. They cannot follow the
    /// line exactly, so all the cells beside it are free.
    RasterSourcePtr added_to(RasterSourcePtr ground) const;

  private:
    void add_segment(Point from, Point to, double extension);

    Grid m_grid;
    double m_per_metre;
    Region m_near;
    std::vector<Leg> m_segments;
    std::unordered_map<std::uint64_t, std::vector<std::size_t>> m_by_cell; // that their lines pass
};

} // namespace corridor
