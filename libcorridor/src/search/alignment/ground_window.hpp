#pragma once

#include "base/memory.hpp"
#include "grid/raster_source.hpp"
#include "route/leg.hpp"
#include "route/price.hpp"

namespace corridor {

/// The costs of a window in one array of floats, across which legs are priced many times faster
/// than through a raster's blocks.
class GroundWindow {
  public:
    GroundWindow(const RasterSource& costs, const Window& window, int threads);

    /// A copy of a part.
    GroundWindow(const GroundWindow& whole, const Window& part);

    const Window& window() const { return m_window; }

    bool is_open(Cell cell) const { return m_window.contains(cell) && *at(cell) < infinity; }

    /// The same as a raster, which is barred beyond the window. It refers to this one.
    RasterSourcePtr as_raster(const Grid& grid) const;

    /// The mean cost along a leg between two cells of the window; infinite if it is barred.
    double mean(Cell from, Cell to, Corners corners) const;

    /// The same along pieces that follow each other anywhere in the window, times their metres.
    double integral(std::span<const Leg> pieces, Corners corners, const Grid& grid) const;

    /// Adds `amount` to the cells whose centres are within `distance` metres of a path.
    void surcharge(const Path& path, double distance, double amount, const Grid& grid);
    void surcharge(const Region& cells, double amount);

  private:
    explicit GroundWindow(const Window& window);

    float* at(Cell cell) const {
        return static_cast<float*>(m_costs.get()) + m_window.offset(cell);
    }

    Window m_window;
    Page m_costs;
};

} // namespace corridor
