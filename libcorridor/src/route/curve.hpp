#pragma once

#include "route/layout.hpp"

// A line that was designed, or read from LandXML, knows which of its vertices lie on curves. Those
// of any other have to be recognised, which rounding can defeat.
namespace corridor {

/// A circular arc or a clothoid.
struct Curve {
    std::size_t first = 0; ///< its ends, among the vertices of the line
    std::size_t last = 0;
    // Metres; infinite at the straight end of a clothoid.
    double first_radius = infinity;
    double last_radius = infinity;

    bool is_arc() const { return first_radius == last_radius; }
};

/// The chords of a curve that is written as a line: so short that the line has the curve's length
/// to 3 mm in a kilometre. `turn` is in radians.
int chords_for(double length, double turn);

/// A place on a curve that starts at the origin along the x axis, and turns to the left.
Point along_curve(double length, double first_radius, double last_radius, double metres);

/// The vertices that lie on a curve, with its ends. Those that only carry levels lie on its chords.
std::vector<std::size_t> vertices_on(const Curve& curve, const Line& line, const Grid& grid);

/// The metres along a curve itself to each of `vertices_on` it, which its chords fall short of.
std::vector<double> metres_along(const Curve& curve, const Line& line, const Grid& grid);

/// Above zero if a curve turns from the x axis of `line` towards its y axis.
double hand_of(const Curve& curve, const Line& line);

/// The bends and legs of a line with those curves, which are in order. Curves that follow each
/// other and turn the same way are one bend, unless both are arcs. Its vertices may be `rounding`
/// metres off. Nothing if they do not lie on such curves.
std::optional<Layout> layout_with(const Line& line, std::span<const Curve> curves, double rounding,
                                  const Grid& grid);

/// The indices of the vertices at which a part of a line strays over `tolerance` metres from
/// straight, with its two ends. One from another CRS `may_bow` more.
std::vector<std::size_t> corners_of(const Line& line, std::size_t first, std::size_t last,
                                    double tolerance, const Grid& grid, bool may_bow = false);

/// The arcs among a layout's bends.
std::vector<Curve> curves_in(const Layout& layout, const Line& line, const Grid& grid);

/// "3-40:250 40-61:250/0 end", where 0 stands for a straight.
std::string text_of(std::span<const Curve> curves);
/// None unless the text is whole, and suits a line of so many vertices.
std::vector<Curve> parse_curves(const std::string& text, std::size_t vertices);

} // namespace corridor
