#pragma once

#include "facility/road/haul.hpp"
#include "facility/road/section.hpp"
#include "route/chainage.hpp"

namespace corridor {

/// Metres by which a level may pass a limit, so that rounding decides nothing.
inline constexpr double level_tolerance = 1e-3;

struct LevelRange {
    double least = -infinity;
    double most = infinity;

    /// The metres by which a level lies outside.
    double excess(double level) const { return std::max({least - level, level - most, 0.0}); }
};

/// A function's value and its first two derivatives.
struct Derivatives {
    double value = 0;
    double slope = 0;
    double curvature = 0;
};

/// A place at which a road is priced. It stands for the road as far as halfway to the next on each
/// side.
class RoadStation {
  public:
    RoadStation(const Road& road, const BuildingGround& ground, Pose pose);

    double chainage = 0;
    double from = 0; ///< the chainages of its stretch
    double to = 0;
    double footprint = 0; ///< what that pays on earth
    Pose pose;
    CrossSection section;

    double length() const { return to - from; }
    double ground() const { return section.ground(); }
    /// Whether a structure can be built here at all.
    bool allows(Structure structure) const;
    const LevelRange& levels(Structure structure) const { return m_levels[slot_of(structure)]; }
    /// What its stretch of a bridge or a tunnel costs, without the ends.
    double structure_cost(Structure structure, double level) const;

    /// For a metre of road, the cost and the surplus, as smooth functions of the depth of the
    /// formation below the ground or of its height above it. They are true at some depths.
    std::array<Derivatives, 2> smoothed(bool is_cut, double depth) const;

  private:
    const Point& knot(bool is_cut, std::size_t index) const;

    const Road* m_road;
    std::array<LevelRange, structure_count> m_levels;
    mutable std::array<std::vector<std::optional<Point>>, 2> m_knots;
};

/// Where a road must keep above or below a crossed line.
struct Clearance {
    double chainage = 0;
    double ground = 0;
    double metres = 0;
    std::size_t station = 0; ///< whose stretch it is in

    double shortfall(double level) const {
        return std::max(metres - std::abs(level - ground), 0.0);
    }
};

/// The ground along the line of a road. For one thread.
struct RoadLine {
    /// It refers to `road` and `ground`. Throws NoRouteError where the DEM has no height.
    RoadLine(const Road& built, const BuildingGround& site, const Line& line, double step);

    const Road& road;
    const BuildingGround& ground;
    Chainage chainage;
    std::vector<RoadStation> stations;
    std::vector<Clearance> clearances;

    std::vector<double> chainages() const;
    std::vector<double> levels_of(const Profile& profile) const;
    Pose pose_at(double metres) const;
    /// "chainage 120 m (591015,4926975)", for messages.
    std::string describe(double metres) const;
};

/// The structures at each station, and the earthworks that go with them.
struct RoadQuantities {
    RoadQuantities(const RoadLine& line, std::span<const double> levels,
                   std::vector<Structure> chosen);

    std::vector<Structure> structures;
    std::vector<SectionAreas> areas; ///< zero on a structure
    MassHaul haul;
    Price price;
};

} // namespace corridor
