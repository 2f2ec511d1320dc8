#pragma once

#include "io/vector/colours.hpp"
#include "report/view.hpp"

namespace corridor {

/// An entry of the legend.
struct MapLayer {
    enum class Symbol { point, line, area };

    std::string name; ///< printable
    Colour colour = 0;
    Symbol symbol = Symbol::area;
    Colour fill = 0; ///< how an area looks over its ground
};

/// Draws the layers of the study's rules, or else its crossing lines, over the dots of a view.
/// Returns those that show in it.
std::vector<MapLayer> paint_layers(std::vector<Colour>& dots, const Study& study, const View& view,
                                   double boldness, const Context& context);

} // namespace corridor
