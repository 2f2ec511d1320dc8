#pragma once

#include "facility/works.hpp"
#include "io/vector/colours.hpp"
#include "route/design.hpp"

namespace corridor {

/// What the page and the sheets draw of a route's works, as levels against chainages, in metres.
struct LongSection {
    struct Trace {
        std::string name;
        Colour colour = 0;
        double width = 1;
        Line points{};         ///< an infinite level makes a gap
        bool is_dense = false; ///< it has a point for each station, and may be thinned
    };
    struct Shade {
        std::string name;
        Colour colour = 0;
        std::vector<Interval> chainages{};
    };
    /// A tower, a pump or a reducer.
    struct Mark {
        Point top;
        std::string label; ///< short
        std::string name;
    };

    std::vector<Trace> traces; ///< the ground, then what is built, and then any limits
    std::vector<Shade> shades{};
    std::vector<Mark> marks{};
};

LongSection long_section_of(const Works& works, const FacilityFigures& figures, Colour colour);

/// One field of the works' stations, against their chainage.
Line station_graph(const Works& works, const char* field);

} // namespace corridor
