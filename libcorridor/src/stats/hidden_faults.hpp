#pragma once

#include "base/range.hpp"
#include "io/gdal/crs.hpp"
#include "route/ground_profile.hpp"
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
    std::optional<Extreme> steepest(const Line& line) const;

  private:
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

/// Warns of a route whose steepest grade is well over the limit.
void warn_of_grade(std::int64_t route, const Extreme& steepest, double max_grade, const Grid& grid,
                   const Context& context);

/// Warns of what a search cannot see in its own routes: steps that loop, and a limit on grade that
/// is kept on the grid but not on the cells of `dem`, which may be null.
void warn_of_hidden_faults(const RouteSet& set, bool are_legs, const RasterSourcePtr& dem,
                           const Context& context);

} // namespace corridor
