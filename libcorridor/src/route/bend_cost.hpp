#pragma once

#include "plane/cell.hpp"

#include <string>
#include <string_view>

namespace corridor {

/// What a bend costs, by its deflection.
class BendCost {
  public:
    struct Class {
        double up_to = 180; ///< degrees
        double cost = 0;

        friend bool operator==(const Class&, const Class&) = default;
    };

    /// One price for every bend.
    BendCost(double each = 0) : BendCost(std::vector<Class>{{180, each}}) {}
    /// The angles rise, and there is at least one.
    explicit BendCost(std::vector<Class> classes);

    friend bool operator==(const BendCost&, const BendCost&) = default;

    const std::vector<Class>& classes() const { return m_classes; }
    double least() const { return m_least; }
    double most() const { return m_most; }
    bool varies() const { return m_least != m_most; }
    /// A sharper bend is forbidden.
    double sharpest() const { return m_classes.back().up_to; }

    /// The index of a deflection's class, or of the last if it is forbidden.
    std::size_t class_of(double degrees) const;
    /// Of the turn from one direction to another, both in ground metres. One that is forbidden
    /// costs what the last class does.
    double of(Point before, Point after) const;

    BendCost scaled(double factor) const;

  private:
    std::vector<Class> m_classes;
    std::vector<double> m_cosines;
    double m_least = infinity;
    double m_most = 0;
};

/// From "1000", or from "5:30000,15:70000". Throws UsageError.
BendCost parse_bend_cost(std::string_view text);
/// As `parse_bend_cost` reads it.
std::string text_of(const BendCost& cost);

} // namespace corridor
