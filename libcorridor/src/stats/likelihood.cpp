#include "base/memory.hpp"
#include "cost/cost_model.hpp"
#include "grid/burn.hpp"
#include "route/path.hpp"
#include "routing/grid_route.hpp"
#include "stats/uncertainty.hpp"

#include <fmt/core.h>

#include <corridor/grid/error.hpp>

#include <algorithm>
#include <atomic>
#include <mutex>

namespace corridor {
namespace {

/// The rules, rasterised a block at a time as searches ask for them, and kept for all the draws.
class RasterisedRules {
  public:
    explicit RasterisedRules(const Study& study)
        : m_study(study), m_indices(study.inputs.grid().window().blocks(side)),
          m_blocks(m_indices.size()) {}

    /// The cost raster that corridor-costraster would write, within the corridor.
    CachedRasterPtr costs_under(const Factors& factors) {
        const CachedRasterPtr& ground = m_study.inputs.ground;
        const auto compute = [this, &factors, ground](const Window& window, Plane<double> out) {
            ground->read(window, out);
            for (const Window& part : split_window(window, {side, side})) {
                const Cell index{part.left / side, part.top / side};
                const std::vector<double> costs = layers_of(index)->costs(
                    m_study.model->recipe().terrain, m_study.model->rules(), factors);
                const Window block = Window::of_block(index, side).clipped(ground->grid().window());
                for_each_cell(part, [&](Cell cell) {
                    if (double& cost = out[cell - window.origin()]; cost < infinity) {
                        cost = static_cast<float>(std::clamp<double>(
                            costs[block.offset(cell)], 0, std::numeric_limits<float>::max()));
                    }
                });
            }
        };
        return std::make_shared<CachedRaster>(computed_raster(ground->grid(), compute),
                                              m_study.inputs.surface->corridor());
    }

  private:
    static constexpr int side = 256;

    struct Block {
        std::mutex mutex;
        std::shared_ptr<const CostLayers> layers;
    };

    std::shared_ptr<const CostLayers> layers_of(Cell index) {
        Block& block = m_blocks[m_indices.offset(index)];
        const std::scoped_lock lock(block.mutex);
        if (block.layers) {
            return block.layers;
        }
        const Window cells = Window::of_block(index, side).clipped(m_study.inputs.grid().window());
        auto layers = std::make_shared<const CostLayers>(checked_layers(m_study, cells));
        if (m_kept < memory_limit() / 3) {
            m_kept += layers->bytes();
            block.layers = layers;
        }
        return layers;
    }

    const Study& m_study;
    Window m_indices;
    std::vector<Block> m_blocks;
    std::atomic<std::size_t> m_kept = 0; // bytes
};

CrossingRules crossings_under(const Study& study, const Factors& factors) {
    if (!study.inputs.crossings) {
        return {};
    }
    const auto give = [&](const CrossingIndex::Sink& sink) {
        for (CrossingLine line : study.inputs.crossings->lines()) {
            const auto weight = weight_of(line, *study.model);
            line.cost *= weight ? factors[*weight] : 1;
            line.approach = 0;
            sink(line);
        }
    };
    return CrossingRules::of(std::make_shared<CrossingIndex>(give, study.inputs.grid().window()));
}

std::vector<Region> stops_along(const StudiedRoute& lead, const Group& group) {
    std::vector<Region> stops{Region(lead.first_cell)};
    for (const Point via : group.vias) {
        stops.emplace_back(cell_at(via));
    }
    stops.emplace_back(lead.last_cell);
    return stops;
}

} // namespace

void add_likelihood(Study& study, const Context& context) {
    Uncertainty& uncertainty = *study.uncertainty;
    const Grid& grid = study.inputs.grid();
    std::vector<std::pair<std::vector<Region>, double>> searches; // stops, and half the separation
    for (const Group& group : study.groups) {
        if (const StudiedRoute& lead = study.routes[group.lead]; lead.has_cost()) {
            searches.emplace_back(stops_along(lead, group), group.separation / 2);
        }
    }
    if (searches.empty()) {
        throw DataError("--likelihood takes its ends from a route that can be priced, and there is "
                        "none. Give one that keeps to passable ground.");
    }
    RasterisedRules rules(study);
    std::vector<Region> near(uncertainty.draws.size());
    uncertainty.optima.assign(study.groups.size() == 1 ? near.size() : 0, infinity);
    parallel_for(near.size(), context, "finding each draw's optimum", [&](std::size_t draw) {
        const Factors& factors = uncertainty.draws[draw];
        const Objective objective(rules.costs_under(factors),
                                  {.pricing = study.inputs.pricing,
                                   .design = {.crossings = crossings_under(study, factors)}});
        Region::Builder cells;
        for (const auto& [stops, distance] : searches) {
            const auto path = grid_route(objective, stops, {}, Context()).path;
            if (!path) {
                context.warn(fmt::format("no 8-neighbour route from {} keeps the angles of the "
                                         "crossing lines, so the likelihood has nothing of it.",
                                         grid.describe(stops.front().first())));
                continue;
            }
            cells.add(
                region_near(line_through(vertices_of(*path)), std::max(distance, 1e-6), grid));
            if (!uncertainty.optima.empty()) {
                uncertainty.optima[draw] = objective.legs(*path);
            }
        }
        near[draw] = cells.build();
    });
    uncertainty.likelihood = std::make_shared<CachedRaster>(
        computed_raster(grid, [near = std::move(near)](const Window& window, Plane<double> out) {
            out.fill(window.width(), window.height(), 0);
            for (const Region& cells : near) {
                cells.for_each_cell(window, [&](Cell cell) { ++out[cell - window.origin()]; });
            }
            for_each_cell(window, [&](Cell cell) {
                out[cell - window.origin()] /= static_cast<double>(near.size());
            });
        }));
}

} // namespace corridor
