#pragma once

#include "cost/cost_layers.hpp"
#include "cost/cover.hpp"
#include "cost/recipe.hpp"

namespace corridor {

/// How many cells each part of a recipe acted on.
struct Tally {
    struct OfRule {
        std::size_t touched = 0;
        std::size_t forbidden = 0;
        std::size_t beyond_source = 0;
    };

    std::size_t voids = 0;
    std::size_t too_high = 0;
    std::size_t too_steep = 0;
    std::vector<OfRule> rules;
    std::size_t passable = 0;
    Interval costs; ///< of the passable cells

    void add(const Tally& other);
};

/// A window's costs by what they are owed to. Each array is row-major, and in a passable cell
/// they add up to its cost. A rule that multiplies is owed the difference that it makes, and one
/// that sets a cell takes the place of all before it.
struct Breakdown {
    std::vector<double> base;
    std::vector<double> elevation;
    std::vector<double> slope;
    std::vector<std::vector<double>> rules; ///< infinite where the rule forbids
    std::vector<std::vector<bool>> touched; ///< for each rule, even where it adds nothing
};

/// A recipe applied to a grid. Safe to use from many threads; `context` must outlive it.
class CostModel {
  public:
    /// Reads the rules, burns their features and, if the recipe leaves them open, chooses the
    /// elevation weight and base.
    CostModel(const Context& context, Recipe recipe, Grid grid);

    const Grid& grid() const { return m_grid; }
    /// With what was chosen filled in.
    const Recipe& recipe() const { return m_recipe; }
    const std::vector<Rule>& rules() const { return m_rules; }
    const Cover& cover(std::size_t rule) const { return *m_covers[rule]; }

    /// The costs of `window`, which lies inside the grid; infinite where impassable.
    Tally evaluate(const Window& window, Plane<double> out) const;

    Breakdown explain(const Window& window) const;
    /// Of its cells, row by row.
    CostLayers layers_of(const Window& window) const;

  private:
    struct Ground;
    Ground ground_of(const Window& window) const;
    Tally price_ground(const Ground& ground, Plane<double> out) const;
    void finish(const Ground& ground, Plane<double> out, Tally& tally) const;

    Recipe m_recipe;
    Grid m_grid;
    std::vector<Rule> m_rules;
    std::vector<std::unique_ptr<Cover>> m_covers;
    RasterSourcePtr m_heights; // null without a DEM
};

} // namespace corridor
