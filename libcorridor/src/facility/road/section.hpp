#pragma once

#include "facility/road/figures.hpp"

namespace corridor {

/// The earthworks across a road at one level.
struct SectionAreas {
    double cut = 0; ///< square metres
    double fill = 0;
    double wall = 0;               ///< metres of height, both sides together
    std::array<double, 2> reach{}; ///< metres from the centre to the slope's edge, left and right
    // Whether the slopes of each kind meet the ground, or have walls in their place.
    bool cut_meets = true;
    bool fill_meets = true;

    double cost(const Road& road) const {
        return cut * road.cut_cost + fill * road.fill_cost + (wall > 0 ? wall * road.wall_cost : 0);
    }
    /// Square metres of cut that the fill does not use up.
    double surplus(const Road& road) const { return cut - fill / road.fill_factor; }
};

/// Metres. A slope that has not met the ground by then is taken never to.
inline constexpr double longest_slope = 500;

/// The ground across a road, read from the DEM as far as it is needed. For one thread.
class CrossSection {
  public:
    /// It refers to `road` and `ground`. The DEM has a height near the pose.
    CrossSection(const Road& road, const BuildingGround& ground, Pose pose);

    double ground() const { return m_sides[0].samples[0].y; }
    /// With the road's surface at `level`.
    SectionAreas at(double level) const;
    /// The lowest level from which both cut slopes meet the ground, or the highest for fill slopes;
    /// but none beyond `limit`.
    double last_that_meets_ground(double limit, bool is_cut) const;
    /// Whether the DEM ends within so many metres to the left and right. Its slope is carried on.
    bool leaves_dem(std::array<double, 2> reach) const {
        return reach[0] > m_sides[0].known || reach[1] > m_sides[1].known;
    }

  private:
    struct Side {
        Point outward;           ///< a metre, in pixels
        Line samples{};          ///< metres from the centre, and height
        double known = infinity; ///< metres to the last sample before a void
    };

    Point sample(Side& side, std::size_t index) const;
    void add_slope(std::size_t side, double formation, SectionAreas& areas) const;

    const Road* m_road;
    const Terrain* m_terrain;
    Point m_centre;
    double m_spacing;
    std::size_t m_edge; // the sample at the edge of the formation
    mutable std::array<Side, 2> m_sides;
};

} // namespace corridor
