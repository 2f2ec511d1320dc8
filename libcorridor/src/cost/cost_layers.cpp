#include "cost/cost_layers.hpp"

#include <algorithm>

namespace corridor {

void CostLayers::append(const CostLayers& other, std::span<const std::uint32_t> picked) {
    for (const std::uint32_t cell : picked) {
        if (!other.heights.empty()) {
            heights.push_back(other.heights[cell]);
        }
        if (!other.slopes.empty()) {
            slopes.push_back(other.slopes[cell]);
        }
    }
    const auto place_of = [&](std::uint32_t cell) {
        return static_cast<std::uint32_t>(cells) +
               static_cast<std::uint32_t>(std::ranges::lower_bound(picked, cell) - picked.begin());
    };
    rules.resize(other.rules.size());
    for (std::size_t rule = 0; rule < rules.size(); ++rule) {
        for (const Stretch& stretch : other.rules[rule]) {
            if (const Stretch own{place_of(stretch.first), place_of(stretch.end), stretch.penalty};
                own.first < own.end) {
                rules[rule].push_back(own);
            }
        }
    }
    cells += picked.size();
}

std::vector<double> CostLayers::costs(const TerrainCosts& terrain, std::span<const Rule> all,
                                      const Factors& factors) const {
    std::vector<double> values(cells, terrain.base);
    const auto add = [&](const std::vector<double>& layer, double weight) {
        for (std::size_t cell = 0; cell < layer.size(); ++cell) {
            values[cell] += weight * layer[cell];
        }
    };
    add(heights, terrain.elevation_weight.value_or(0) * factors[0]);
    add(slopes, terrain.slope_weight * factors[1]);
    for (std::size_t rule = 0; rule < rules.size(); ++rule) {
        const double weight = all[rule].weight * factors[terrain_factors + rule];
        for (const auto& [first, end, penalty] : rules[rule]) {
            all[rule].apply(penalty * weight, values.data() + first, values.data() + end);
        }
    }
    return values;
}

std::size_t CostLayers::bytes() const {
    std::size_t total = (heights.size() + slopes.size()) * sizeof(double);
    for (const std::vector<Stretch>& stretches : rules) {
        total += stretches.capacity() * sizeof(Stretch);
    }
    return total;
}

} // namespace corridor
