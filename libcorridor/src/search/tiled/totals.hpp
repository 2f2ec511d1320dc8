#pragma once

#include "base/context.hpp"
#include "search/tiled/wave.hpp"

namespace corridor {

/// The totals of a wave that has spread to `ceiling`, worked out as they are read.
RasterSourcePtr totals_of(const Grid& grid, std::shared_ptr<const Wave> wave, double ceiling);

/// The least cost between `source` and every cell: infinite where that is above `ceiling`. The
/// search runs now; cells are worked out from it as they are read. `model` and `source` must
/// outlive the result.
RasterSourcePtr accumulated_cost(const StepModel& model, Direction direction, const Region& source,
                                 double ceiling,
                                 const std::function<void(double share)>& progress = {});

/// For each stop but the last, the least cost from every cell through the later stops, in order, to
/// the last. `model` and `stops` must outlive the result.
std::vector<CachedRasterPtr> onward_totals(const StepModel& model, std::span<const Region> stops,
                                           double ceiling);

/// With a ceiling for each stop but the last, which keeps each search near its own stops.
std::vector<CachedRasterPtr> onward_totals(const StepModel& model, std::span<const Region> stops,
                                           std::span<const double> ceilings);

/// For each stop but the last, the least cost from the first, through those up to it, to every
/// cell.
std::vector<CachedRasterPtr> totals_behind(const StepModel& model, std::span<const Region> stops,
                                           std::span<const double> ceilings,
                                           const std::function<void(double share)>& progress = {});

/// The least cost between `source`, whose cells start with their `earlier` totals if there are any,
/// and the cells of `target`. The search stops once it has those, so other cells may have none.
CachedRasterPtr totals_as_far_as(const StepModel& model, Direction direction, const Region& source,
                                 CachedRasterPtr earlier, const Region& target, double ceiling);

/// A wave from each end. `model`, `from` and `to` must outlive it.
struct BothWays {
    /// Spreads the waves as far as `ceiling`.
    BothWays(const StepModel& model, const Region& from, const Region& to, double ceiling,
             const Context& context);

    std::array<std::shared_ptr<Wave>, 2> waves; ///< forward, then backward
    std::array<RasterSourcePtr, 2> totals;
    RasterSourcePtr through; ///< the least cost of a route that passes each cell
};

/// For every cell, the `total` of the seed that reaches it most cheaply; the lowest, in a tie.
/// `totals` is the accumulated cost from all the seeds together.
RasterSourcePtr allocation(const StepModel& model, const RasterSource& totals,
                           std::vector<Seed> labels, const Context& context);

} // namespace corridor
