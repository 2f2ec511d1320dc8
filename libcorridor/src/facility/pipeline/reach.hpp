#pragma once

#include "facility/pipeline/figures.hpp"

namespace corridor {

/// What a length of pipe does to the pressure, in metres.
struct HeadProfile {
    double loss = 0;    ///< to friction
    Interval ground{};  ///< its heights; empty if it has a void
    Interval lift{};    ///< the heights, each plus the loss from the start up to there
    double descent = 0; ///< the most by which a place is lower than one before it

    /// Takes in the length that follows.
    void extend(const HeadProfile& next);
};

/// The line from one station to the next.
struct PipeReach {
    Point start;
    double height = 0; ///< there; infinite in a void
    double length = 0;
    HeadProfile head{};

    // What a trench pays.
    double footprint = 0;  ///< infinite if it is barred
    double side_slope = 0; ///< per cent; infinite in a void
    double crossings = 0;
    double crossings_at_start = 0;

    bool may_have_pit = true; ///< where a drill ends or starts, at its start
    bool may_end_in_pit = true;
    bool is_open = true;      ///< the footprint is passable at its start
    bool has_station = false; ///< there, so no drill may pass

    bool is_drilled = false;
    bool starts_over_drill = false;

    /// For a pump or a reducer, at its start.
    bool has_site() const { return is_open && !starts_over_drill; }
};

/// Cuts straight lines into reaches. It refers to the pipeline and the ground. Thread-safe.
class ReachSurveyor {
  public:
    ReachSurveyor(const Pipeline& built, const BuildingGround& on) : pipeline(built), ground(on) {}

    /// Appends those between `stations`, which are the metres along the leg of all but its ends.
    /// Unless it `is_close`, the ground is taken to be even from one to the next.
    void survey(const Leg& leg, double length, std::span<const double> stations, bool is_close,
                std::vector<PipeReach>& reaches) const;

    /// Gives the reaches of a leg the costs of the lines that it crosses within some of its metres.
    void add_crossings(const Leg& leg, const CrossingRules& rules, Interval paid,
                       std::span<PipeReach> reaches) const;

    /// The metres of a reach's trench that are at fault, or what is as hard to mend.
    double breach_of(const PipeReach& reach) const;
    /// Of a trench, leaving out what is at fault, and its crossings.
    double side_slope_cost(const PipeReach& reach) const {
        return reach.side_slope < infinity ? reach.length * pipeline.cost_across(reach.side_slope)
                                           : 0;
    }
    static double footprint_cost(const PipeReach& reach) {
        return reach.footprint < infinity ? reach.footprint : 0;
    }

    const Pipeline& pipeline;
    const BuildingGround& ground;

  private:
    double steepest() const {
        return pipeline.max_side_slope * (1 + limit_tolerance) + limit_tolerance;
    }
    HeadProfile head_along(const PipeReach& reach, Point end, double last_height,
                           bool is_close) const;
    void add_footprint(const Leg& leg, double length, std::span<const double> stations,
                       std::span<PipeReach> reaches) const;
    double side_slope_at(Point place, Point leftward, double offset) const;
};

} // namespace corridor
