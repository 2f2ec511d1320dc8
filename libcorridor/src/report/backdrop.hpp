#pragma once

#include "io/vector/colours.hpp"
#include "report/map_layers.hpp"
#include "report/view.hpp"

namespace corridor {

/// The key to a range of colours.
struct Ramp {
    std::string caption; ///< text
    std::vector<Colour> colours;
    std::array<std::string, 3> labels; ///< at its left end, its middle and its right end
};

/// The ground under the routes: cost over hillshade, impassable cells hatched, any layers,
/// the likelihood and the corridor.
struct Backdrop {
    std::vector<Colour> dots; ///< row by row
    bool has_impassable = false;
    std::vector<Ramp> ramps;
};

/// The hatching runs diagonally, one line in this many dots.
inline constexpr int hatch_spacing = 9;
inline constexpr Colour hatch_colour = 0x6F7682;

/// `boldness` multiplies the width of lines, for a picture that will be shown reduced.
Backdrop paint_backdrop(const Study& study, const View& view, std::span<const MapLayer> layers,
                        int boldness, const Context& context);

} // namespace corridor
