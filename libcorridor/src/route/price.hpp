#pragma once

#include "grid/cached_raster.hpp"

#include <corridor/plan/choices.hpp>
#include <numeric>
#include <optional>
#include <span>

namespace corridor {

inline const char* name_of(Corners rule) {
    return std::array{"none", "one", "both"}.at(static_cast<std::size_t>(rule));
}
inline const char* name_of(StepCost rule) { return rule == StepCost::cell ? "cell" : "length"; }

struct Pricing {
    Corners corners = Corners::one;
    StepCost step_cost = StepCost::length;
};

/// Whether the rule lets a route pass between two cells that touch, themselves passable.
inline bool corner_is_open(const CachedRaster& surface, Cell from, Cell to, Corners rule) {
    if (rule == Corners::none || from.x == to.x || from.y == to.y) {
        return true;
    }
    const bool first_side = surface.passable({from.x, to.y});
    return first_side == (rule == Corners::one) ? first_side : surface.passable({to.x, from.y});
}

struct Obstacle {
    enum class Kind { off_raster, impassable, outside_corridor, corner };
    Kind kind = Kind::impassable;
    Cell cell;
};

/// What a line pays to the cost raster.
struct LinePrice {
    double cost = 0; ///< infinite if there is an obstacle
    double length = 0;
    std::int64_t cells = 0;
    std::optional<Obstacle> obstacle{}; ///< the first
};

/// A total, as named parts that add up to it.
struct Price {
    struct Part {
        std::string name; ///< in lower case, such as "bends"; the field is NAME_cost
        double amount = 0;
    };

    std::vector<Part> parts;

    double total() const {
        return std::accumulate(parts.begin(), parts.end(), 0.0,
                               [](double sum, const Part& part) { return sum + part.amount; });
    }
};

/// The part of a line in one cell. It costs `weight` times the cell's value.
struct Piece {
    Cell cell;
    Point from;
    Point to;
    double length = 0;
    double weight = 0;
};

/// Prices a line in pixel coordinates. Every cost that a tool reports comes from here.
/// `observe`, if given, sees each piece in order.
LinePrice price_line(const CachedRaster& surface, std::span<const Point> line,
                     const Pricing& pricing, const std::function<void(const Piece&)>& observe = {});

/// "crosses impassable ground at ...", for messages.
std::string describe(const Obstacle& obstacle, const Grid& grid);

} // namespace corridor
