#pragma once

#include "io/vector/colours.hpp"
#include "report/view.hpp"

namespace corridor {

/// The ground under the routes: cost over hillshade, impassable cells hatched, and the corridor.
struct Backdrop {
    std::vector<Colour> dots; ///< row by row
    CostScale scale;
    bool has_impassable = false;
};

/// The hatching runs diagonally, one line in this many dots.
inline constexpr int hatch_spacing = 9;
inline constexpr Colour hatch_colour = 0x6F7682;

/// `boldness` multiplies the width of lines, for a picture that will be shown reduced.
Backdrop paint_backdrop(const AssessmentInputs& inputs, const View& view, int boldness,
                        int threads);

/// "Cost per metre", or what else a cell's value means.
const char* cost_caption(const AssessmentInputs& inputs);

/// A cost as a legend shows it.
std::string legend_number(double cost);

} // namespace corridor
