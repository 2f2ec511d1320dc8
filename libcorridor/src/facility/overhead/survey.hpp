#pragma once

#include "facility/overhead/figures.hpp"

namespace corridor {

/// Something that the wire has to pass over.
struct Hurdle {
    /// The top of ground that has no height, which no wire clears.
    static constexpr double unknown = 1e6;

    double chainage = 0;
    double top = 0;
    double clearance = 0;

    double level() const { return top + clearance; }
};

/// A station, at which a tower may stand.
struct TowerSite {
    enum class Role { straight, bend, end }; ///< the last two must have a tower

    double chainage = 0;
    Point place;
    Role role = Role::straight;
    double angle = 0; ///< degrees of deflection
    double ground = 0;
    double cost = 0; ///< of standing there; infinite if no tower may
    // The lowest that the wire of the span on either side may be there.
    double lowest_behind = -infinity;
    double lowest_ahead = -infinity;
    std::size_t hurdles_end = 0;         ///< past the last that lies before it
    std::optional<std::size_t> agreed{}; ///< the type of an old tower there, which is worth keeping
};

/// A line's stations, and the hurdles between them.
struct LineSurvey {
    std::vector<TowerSite> sites;
    std::vector<Hurdle> hurdles;
    std::optional<double> unknown_side{}; ///< the first chainage at which the strip has no height
};

/// How closely the ground is read.
struct SurveyDetail {
    double tolerance = 1e-3; ///< metres by which a wire may be too low between two hurdles
    double spacing = 0;      ///< metres between hurdles, where the DEM's cells are smaller
    int most_tracks = 100;   ///< on each side of the centre line
    double margin = 0;       ///< metres of clearance to spare
    bool keeps_one = false;  ///< of the hurdles between two stations, that which stands out most
};

/// Reads what lies under an overhead line. It refers to the figures and the ground.
class Surveyor {
  public:
    Surveyor(const OverheadLine& figures, const BuildingGround& site, double row_width)
        : line(figures), ground(site), m_half_width(row_width / 2) {}

    /// What a tower pays to stand at a place; infinite if it may not. Lines that come within
    /// `joined` metres are not minded.
    double site_cost(Point place, double joined = -1) const;
    /// Why none may, as in "the footprint is impassable".
    const char* why_barred(Point place) const;

    /// Adds the hurdles under a straight stretch, those at its ends too, and not in order. Returns
    /// whether all the strip has heights.
    bool add_ground(Point from, Point to, Interval chainages, const SurveyDetail& detail,
                    std::vector<Hurdle>& hurdles) const;
    /// The same for the crossed lines that lie between the chainages `open`.
    void add_crossings(Point from, Point to, Interval chainages, Interval open,
                       std::vector<Hurdle>& hurdles) const;
    /// The highest top across the strip at one place, roughly.
    double top_at(const Pose& pose) const;

    /// Adds a site, and what lies between it and the last. Its ground is read here.
    void extend(LineSurvey& survey, TowerSite site, const SurveyDetail& detail,
                Interval open) const;

    const OverheadLine& line;
    const BuildingGround& ground;

  private:
    bool is_near_line(Point place, double joined) const;
    bool add_track(Point from, Point to, Interval chainages, double raised,
                   const SurveyDetail& detail, std::vector<Hurdle>& hurdles) const;

    double m_half_width;
};

} // namespace corridor
