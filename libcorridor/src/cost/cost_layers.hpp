#pragma once

#include "cost/recipe.hpp"

#include <cstdint>
#include <span>
#include <vector>

namespace corridor {

/// What multiplies each weight of a recipe: that of elevation, that of slope, and then each rule's.
using Factors = std::vector<double>;
inline constexpr std::size_t terrain_factors = 2;

/// A recipe rasterised on a list of cells, before any weight is applied. What forbids is left out,
/// so it tells the costs only of cells that are known to be passable.
struct CostLayers {
    /// Cells `first` to `end - 1` of the list.
    struct Stretch {
        std::uint32_t first = 0;
        std::uint32_t end = 0;
        double penalty = 0;
    };

    std::size_t cells = 0;
    std::vector<double> heights{}; ///< above the elevation base; empty where they have no weight
    std::vector<double> slopes{};
    std::vector<std::vector<Stretch>> rules{};

    /// Adds some cells of other layers to the list. `picked` is in order.
    void append(const CostLayers& other, std::span<const std::uint32_t> picked);

    /// A discount may make a cost negative.
    std::vector<double> costs(const TerrainCosts& terrain, std::span<const Rule> all,
                              const Factors& factors) const;

    std::size_t bytes() const;
};

} // namespace corridor
