#pragma once

#include <string>
#include <vector>

namespace corridor {

/// The levels along a route: grades joined by parabolas. All figures are metres.
struct Profile {
    /// Where two grades meet.
    struct VerticalPoint {
        double chainage = 0;
        double level = 0;
        double length = 0; ///< of the parabola that is centred on it; zero at the ends
    };

    std::vector<VerticalPoint> points{}; ///< by chainage; none if the route has no levels

    bool empty() const { return points.empty(); }
    /// Beyond either end, that end's.
    double level_at(double chainage) const;
    /// The rise for a metre, from a point to the next.
    double grade_after(std::size_t point) const {
        return (points[point + 1].level - points[point].level) /
               (points[point + 1].chainage - points[point].chainage);
    }
};

/// "0:120.5 200:124/80 450:121.25 end": each point's chainage, level and any parabola's length.
std::string text_of(const Profile& profile);
/// Empty unless the text is whole, and its points are in order.
Profile parse_profile(const std::string& text);

} // namespace corridor
