#pragma once

#include "base/range.hpp"
#include "io/gdal/crs.hpp"
#include "route/ground_profile.hpp"
#include "route/leg.hpp"
#include "route/route_set.hpp"

#include <mutex>

namespace corridor {

/// A DEM on other cells than the costs. A search sees only its heights at their centres, so a route
/// may be steeper on the ground than it knows.
class OwnDem {
  public:
    OwnDem(CachedRasterPtr heights, Grid costs);

    /// Null if there are no heights, or they are on the costs' cells.
    static std::shared_ptr<const OwnDem> of(const RasterSourcePtr& heights, const Grid& costs);

    /// The steepest grade of a line on the DEM's own cells; nothing where it has no heights. The
    /// line and the place are in the costs' pixel coordinates. Thread-safe.
    std::optional<Extreme> steepest(const Line& line, double longest_step = 1) const;

    const CachedRaster& heights() const { return *m_heights; }
    const CachedRasterPtr& shared_heights() const { return m_heights; }

    /// The DEM's cells that a line passes through.
    Path cells_under(const Line& line) const;

  private:
    /// Calls visit(on_costs, on_dem) for the pieces of a line, in the pixel coordinates of each.
    void for_each_piece(const Line& line,
                        const std::function<void(const Leg&, const Leg&)>& visit) const;

    CachedRasterPtr m_heights;
    Grid m_costs;
    mutable std::mutex m_mutex;
    Reprojection m_to_dem;
    double m_period;
};

/// Whether a grade there is over the limit by more than a tenth of it.
inline bool is_well_over(const Extreme& steepest, double max_grade) {
    return steepest.value > 1.1 * max_grade + limit_tolerance;
}

/// Warns of routes that are well over the design's limit on grade where that is not measured: on a
/// DEM's own cells, or between the samples. `heights` may be on any grid.
void warn_of_hidden_grades(std::span<const Route* const> routes, const Design& design,
                           const Grid& grid, const RasterSourcePtr& heights,
                           const Context& context);

/// Warns of what a search cannot see in its own routes: steps that loop, hidden grades, and a `dem`
/// whose rounding has shaped them. It may be null.
void warn_of_hidden_faults(const RouteSet& set, bool are_legs, const RasterSourcePtr& dem,
                           const Context& context);

} // namespace corridor
