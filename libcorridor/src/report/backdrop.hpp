#pragma once

#include "io/vector/colours.hpp"
#include "report/layers.hpp"
#include "report/view.hpp"

namespace corridor {

/// The ground under the routes: cost over hillshade, impassable cells hatched, the rules' layers,
/// the likelihood and the corridor.
struct Backdrop {
    std::vector<Colour> dots; ///< row by row
    CostScale scale;
    bool has_impassable = false;
    std::vector<MapLayer> layers{};
};

/// The hatching runs diagonally, one line in this many dots.
inline constexpr int hatch_spacing = 9;
inline constexpr Colour hatch_colour = 0x6F7682;

/// `boldness` multiplies the width of lines, for a picture that will be shown reduced.
Backdrop paint_backdrop(const Study& study, const View& view, int boldness, const Context& context);

/// "Cost per metre", or what else a cell's value means. It is text.
std::string cost_caption(const Study& study);

inline constexpr const char* likelihood_caption = "Draws whose optimum passes";

/// A cost as a legend shows it.
std::string legend_number(double cost);

} // namespace corridor
