#pragma once

#include "facility/pipeline/drills.hpp"
#include "facility/pipeline/pumping.hpp"
#include "route/chainage.hpp"

namespace corridor {

/// A whole route, surveyed closely, with its drills and stations. It refers to the surveyor.
struct LaidPipe {
    /// There is a station at each end of a straight, at each `step` along it, and at each vertex of
    /// an arc. What `given` has is taken as it is, and the rest is the cheapest. Throws
    /// NoRouteError, which says where and why there is none.
    LaidPipe(const ReachSurveyor& by, const Route& route, double step, const Line& pins,
             const Pipework& given);

    const ReachSurveyor& surveyor;
    Chainage chainage;
    std::vector<PipeReach> reaches; ///< and one of no length, at the end
    std::vector<double> chainages;  ///< of their starts
    std::vector<Drill> drills;
    LayingCost cost;
    std::vector<PumpStation> stations; ///< each at the start of a reach
    bool is_exact = true;

    /// The reach that starts nearest to a chainage.
    std::size_t reach_at(double metres) const;
    /// "chainage 1200 m (591015,4926975)"
    std::string describe(double metres) const;

  private:
    struct PipeLeg {
        Interval metres;
        bool is_straight = true; // and not the chord of an arc
        std::size_t first = 0;   // of its reaches
        std::size_t end = 0;
    };

    void find_legs(const Layout& layout);
    void survey_leg(Interval metres, const Leg& leg, double step, std::span<const double> more);
    void choose_drills();
    [[noreturn]] void refuse_trench(std::size_t reach, bool is_straight) const;
    Pumping cheapest_stations(bool minds_drills) const;
    void place_stations(bool may_move_drills);

    std::vector<PipeLeg> m_legs;
};

} // namespace corridor
