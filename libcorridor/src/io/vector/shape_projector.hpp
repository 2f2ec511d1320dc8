#pragma once

#include "io/gdal/crs.hpp"
#include "plane/warp.hpp"

namespace corridor {

/// Brings a layer's shapes into a grid's pixel coordinates. For one thread at a time.
class ShapeProjector {
  public:
    /// What lies more than `margin` metres from the grid may be lost.
    ShapeProjector(const std::string& crs, const Grid& grid, double margin);

    /// In the layer's coordinates, boxes outside which nothing is near the grid. Longitudes have
    /// one for each way of counting them. None if that cannot be told.
    const std::vector<Box>& neighbourhoods() const { return m_boxes; }

    /// Empty if the shape is not near the grid; nothing if it cannot be converted. With
    /// `straight_legs`, lines near the grid are straight in its CRS, and not in their own.
    std::optional<Shape> project(Shape shape, bool straight_legs = false);

  private:
    struct LazyPatch {
        bool tried = false;
        std::optional<WarpPatch> patch;
    };

    void find_neighbourhoods(const std::string& crs);
    void convert_exactly(std::span<Point> points) const;
    Point convert(Point point);
    void follow_edge(Point from, Point to, Point image, int depth, Line& images);
    bool reproject(Shape& shape);
    bool reproject_vertices(Shape& shape) const;
    Shape round_the_world(Shape pixels) const;

    Grid m_grid;
    Box m_near; // in pixel coordinates
    Reprojection m_to_grid;
    double m_grid_period;
    std::vector<Box> m_boxes;
    std::vector<LazyPatch> m_patches; // over the first box
};

} // namespace corridor
