#pragma once

#include "grid/cached_raster.hpp"
#include "plane/shape.hpp"
#include "plane/walk.hpp"
#include "route/crossing_index.hpp"
#include "route/design.hpp"

namespace corridor {

/// The ways in which a guide steps over the ground, in order round the compass.
inline constexpr std::array<Cell, 16> lattice_steps{{{1, 0},
                                                     {2, 1},
                                                     {1, 1},
                                                     {1, 2},
                                                     {0, 1},
                                                     {-1, 2},
                                                     {-1, 1},
                                                     {-2, 1},
                                                     {-1, 0},
                                                     {-2, -1},
                                                     {-1, -1},
                                                     {-1, -2},
                                                     {0, -1},
                                                     {1, -2},
                                                     {1, -1},
                                                     {2, -1}}};

/// A raster on its own cells, looked up by the pixel coordinates of another grid.
class Overlay {
  public:
    /// Converts points from the grid's CRS to the raster's.
    using Conversion = std::function<void(Line&)>;

    /// Without a conversion, the two have one CRS.
    Overlay(CachedRasterPtr raster, const Grid& grid, const Conversion& convert = {});

    const CachedRaster& raster() const { return *m_raster; }
    /// In the raster's own pixel coordinates.
    Point own(Point pixel) const {
        return m_lattice ? m_lattice->at(pixel) : m_origin + m_to_own.metres(pixel);
    }
    bool passable(Point pixel) const { return m_raster->passable(cell_at(own(pixel))); }
    /// Calls visit(corner, along, across) for each corner of its cells in a strip, which reaches
    /// `aside` to both sides of a segment. The last two are shares of the segment and of that.
    template <typename Visit>
    void for_each_corner(Point from, Point to, Point aside, Visit visit) const {
        const Point start = own(from);
        const Point onward = own(to) - start;
        const Point side = own(from + aside) - start;
        Box box;
        for (const Point end : {start, start + onward}) {
            box.include(end + side);
            box.include(end - side);
        }
        for_each_cell(box.cells().clipped(m_raster->grid().window().grown({1, 1})),
                      [&](Cell corner) {
                          const Point offset = as_point(corner) - start;
                          const Point shares = Point{cross(offset, side), cross(onward, offset)} *
                                               (1 / cross(onward, side));
                          if (shares.x >= 0 && shares.x <= 1 && std::abs(shares.y) < 1 - graze) {
                              visit(corner, shares.x, shares.y);
                          }
                      });
    }
    /// Metres.
    double cell_size() const { return m_raster->grid().cell_size(); }

  private:
    /// Some places of the grid that have been converted, between which the rest are interpolated.
    struct Lattice {
        Window nodes;
        Point spacing; ///< in the grid's pixels
        Line places{};

        Point at(Point pixel) const;
    };

    CachedRasterPtr m_raster;
    std::shared_ptr<const Lattice> m_lattice;
    Point m_origin;
    CellScale m_to_own; // from an offset on the other grid
};

/// The heights of a DEM.
struct Terrain : Overlay {
    using Overlay::Overlay;

    /// Interpolated between the centres of cells; infinite in a void.
    double at(Point pixel) const;
    /// The same, or else that of the nearest cell that has one, if that is within 5 m or a cell. A
    /// survey often stops just short of the end of its road.
    double near(Point pixel) const;
};

/// Where a line crosses one that it must clear.
struct ClearedCrossing {
    double share = 0; ///< of the way along the segment
    double clearance = 0;
};

/// The rasters that a facility may have besides the heights.
struct Overlays {
    std::optional<Overlay> footprint{};
    std::optional<Overlay> obstacles{}; ///< metres above the ground; infinite where there is none

    /// Of those that it has, as a design lists them.
    std::set<std::string> names() const;
    /// Of those that a design has, and it lacks.
    std::vector<std::string> wanting_for(const Design& design) const;
};

/// What a facility is built on.
struct BuildingGround : Overlays {
    Grid grid;
    Terrain terrain;
    std::shared_ptr<const CrossingIndex> lines{};
    CachedRasterPtr costs{}; ///< without the corridor

    /// Whether the costs or the footprint forbid a place on the grid.
    bool bars(Point place) const {
        return grid.contains(cell_at(place)) && ((costs && !costs->passable(cell_at(place))) ||
                                                 (footprint && !footprint->passable(place)));
    }

    /// What a segment pays to the footprint; infinite if any of it is impassable.
    double footprint_cost(Point from, Point to) const;
    std::vector<ClearedCrossing> cleared_crossings(Point from, Point to) const;
};

/// The metres from an end within which a line is joined, and is neither cleared nor kept away from.
inline double joined_within(std::optional<double> join) { return join.value_or(0) + 0.05; }

/// The stations of a straight leg that lie strictly inside it, as metres from its start.
template <typename Visit> void for_each_station(double length, double step, Visit visit) {
    for (int count = 1; count * step < length - point_tolerance; ++count) {
        visit(count * step);
    }
}

} // namespace corridor
