#pragma once

#include "io/vector/colours.hpp"
#include "report/view.hpp"

namespace corridor {

/// What one rule, or one kind of crossing line, has in a view.
struct MapLayer {
    enum class Symbol { point, line, area };
    struct Item {
        Shape shape; ///< in dots
        std::string label{};
    };

    std::string name; ///< printable
    Colour colour = 0;
    bool forbids = false;
    std::vector<Item> items{};
    Region cells{}; ///< of a rule on a raster

    /// The largest kind of its parts.
    Symbol symbol() const;
    /// Costly ground is dark, and would hide the colour. Hatching is to show through.
    Colour tint() const;
    double opacity() const;
    /// How an area looks over its ground.
    Colour fill() const;
};

/// Those that show in a view, from the bottom up. A raster that gives every cell a value of its own
/// is seen in the costs.
std::vector<MapLayer> map_layers(const Study& study, const View& view, const Context& context);

} // namespace corridor
