#include "cost/cost_model.hpp"

#include "cost/recipe.hpp"
#include "grid/cached_raster.hpp"
#include "grid/raster_source.hpp"
#include "io/raster/raster_reader.hpp"
#include "io/raster/resample.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <numbers>

namespace corridor {
namespace {

/// The rise per cell in the direction `along`, where some neighbours are void.
double rise_among_voids(const double* centre, std::ptrdiff_t along, std::ptrdiff_t across) {
    double sum = 0;
    double weights = 0;
    for (const int side : {-1, 0, 1}) {
        const double* middle = centre + side * across;
        for (const double rise : {(middle[along] - middle[-along]) / 2, middle[along] - *middle,
                                  *middle - middle[-along]}) {
            if (std::isfinite(rise)) {
                sum += (side == 0 ? 2 : 1) * rise;
                weights += side == 0 ? 2 : 1;
                break;
            }
        }
    }
    return weights > 0 ? sum / weights : 0;
}

double rise(const double* centre, std::ptrdiff_t along, std::ptrdiff_t across) {
    const auto line = [across](const double* middle) {
        return middle[-across] + 2 * *middle + middle[across];
    };
    const double whole = (line(centre + along) - line(centre - along)) / 8;
    return std::isfinite(whole) ? whole : rise_among_voids(centre, along, across);
}

/// `costs` with the elevation weight and base that it leaves open chosen from `heights`.
TerrainCosts with_elevation_defaults(TerrainCosts costs, const RasterSource& heights,
                                     const Context& context) {
    if (costs.elevation_weight && (costs.elevation_base || *costs.elevation_weight == 0)) {
        costs.elevation_base = costs.elevation_base.value_or(0);
        return costs;
    }
    const std::vector<Window> blocks = split_window(heights.grid().window(), heights.block_size());
    std::mutex mutex;
    Interval allowed;
    parallel_for(blocks.size(), context, "reading heights", [&](std::size_t index) {
        const double limit = std::min(costs.max_elevation, std::numeric_limits<double>::max());
        Interval range;
        for (const double height : heights.values(blocks[index])) {
            range.low = std::min(range.low, height);
            range.high = std::max(range.high, height <= limit ? height : -infinity);
        }
        const std::scoped_lock lock(mutex);
        allowed = {std::min(allowed.low, range.low), std::max(allowed.high, range.high)};
    });
    const double base = costs.elevation_base.value_or(allowed.empty() ? 0 : allowed.low);
    costs.elevation_base = base;
    costs.elevation_weight =
        costs.elevation_weight.value_or(allowed.high > base ? 1 / (allowed.high - base) : 0);
    return costs;
}

/// Slopes in degrees, row by row, by Horn's method as in gdaldem. `heights` covers `window` and
/// one cell round it. Beside a void or an edge, differences are taken from the other side.
std::vector<double> slopes_of(const std::vector<double>& heights, const Window& window,
                              const Grid& grid) {
    const Window area = window.grown({1, 1});
    std::vector<double> slopes(window.size());
    auto slope = slopes.begin();
    for (int y = window.top; y < window.bottom; ++y) {
        const CellScale& scale = grid.scale(y);
        const double per_area = 1 / std::abs(cross(scale.column, scale.row));
        const double* centre = &heights[area.offset({window.left, y})];
        for (int x = 0; x < window.width(); ++x, ++centre) {
            const Point gradient = scale.row * rise(centre, 1, area.width()) -
                                   scale.column * rise(centre, area.width(), 1);
            *slope++ = std::atan(norm(gradient) * per_area) * (180 / std::numbers::pi);
        }
    }
    return slopes;
}

/// Opens each raster once, and keeps the blocks of as many as fit in a share of the memory.
class Rasters {
  public:
    explicit Rasters(const Context& context) : m_context(context) {}

    RasterSourcePtr open(const RasterRequest& request) {
        const std::scoped_lock lock(m_mutex);
        RasterSourcePtr& raster = m_rasters[{request.path, request.quantity}];
        if (!raster) {
            raster = open_raster(m_context, request);
            const std::size_t bytes = raster->grid().window().size() *
                                      (raster->holds_floats() ? sizeof(float) : sizeof(double));
            if (bytes <= m_room) {
                m_room -= bytes;
                raster = std::make_shared<CachedRaster>(raster);
            }
        }
        return raster;
    }

  private:
    const Context& m_context;
    std::mutex m_mutex;
    std::map<std::pair<std::string, Quantity>, RasterSourcePtr> m_rasters;
    std::size_t m_room = std::min(memory_limit() / 4, std::size_t{1} << 30U);
};

void look_up_classes(Rule& rule, const Context& context) {
    try {
        rule.values = values_named(rule.values, has_raster_source(context, rule)
                                                    ? read_classes(context, rule.raster())
                                                    : std::vector<RasterClass>());
    } catch (const Error& error) {
        const std::string cause = error.what();
        throw DataError(fmt::format("{}, column values: {}{}", rule.origin, cause,
                                    cause.ends_with('.') ? "" : "."));
    }
}

std::unique_ptr<Cover> cover_of(const Context& context, Rule& rule, const Grid& grid,
                                Rasters& rasters, const std::string& other_filters) {
    try {
        if (!has_raster_source(context, rule)) {
            rule.buffer = rule.buffer_field.empty() ? rule.buffer : greatest_buffer(context, rule);
            return vector_cover(context, rule, grid, other_filters);
        }
        if (rule.crossings) {
            throw DataError(fmt::format(
                "{} is a raster, and the columns crossing_cost, min_angle, approach and clearance "
                "are for map "
                "layers. Give "
                "it a penalty instead, or turn it into polygons with gdal_polygonize.py.",
                display_name(rule.source)));
        }
        if (!rule.label.empty()) {
            context.warn(fmt::format("{}: {} is a raster, so its label is not used.", rule.origin,
                                     display_name(rule.source)));
        }
        return raster_cover(context, rule, rasters.open({rule.raster()}), grid);
    } catch (const DataError& error) {
        throw DataError(fmt::format("{}: {}", rule.origin, error.what()));
    }
}

void apply(const Rule& rule, double penalty, double* first, double* last) {
    rule.apply(penalty < infinity ? penalty * rule.weight : infinity, first, last);
}

} // namespace

/// A window's heights, with one cell round it, and slopes. Each is empty if it is not needed.
struct CostModel::Ground {
    Window window;
    std::vector<double> heights{};
    std::vector<double> slopes{};

    const double* height_row(int y) const {
        return &heights[window.grown({1, 1}).offset({window.left, window.top + y})];
    }
};

void Tally::add(const Tally& other) {
    voids += other.voids;
    too_high += other.too_high;
    too_steep += other.too_steep;
    passable += other.passable;
    costs = {std::min(costs.low, other.costs.low), std::max(costs.high, other.costs.high)};
    rules.resize(other.rules.size());
    for (std::size_t index = 0; index < rules.size(); ++index) {
        rules[index].touched += other.rules[index].touched;
        rules[index].forbidden += other.rules[index].forbidden;
        rules[index].beyond_source += other.rules[index].beyond_source;
    }
}

CostModel::CostModel(const Context& context, Recipe recipe, Grid grid)
    : m_recipe(std::move(recipe)), m_grid(std::move(grid)), m_rules(read_rules(context, m_recipe)),
      m_covers(m_rules.size()) {
    Rasters rasters(context);
    if (!m_recipe.dem.empty()) {
        const RasterRequest dem{.path = m_recipe.dem,
                                .quantity = Quantity::height,
                                .metres_per_unit = m_recipe.dem_unit};
        m_heights = resample(rasters.open(dem), m_grid, Sampling::bilinear, context,
                             display_name(dem.path));
    }
    std::map<std::pair<std::string, std::string>, std::string> filters; // by source and layer
    for (Rule& rule : m_rules) {
        if (!rule.values.names.empty()) {
            look_up_classes(rule, context);
        }
        filters[{rule.source, rule.layer}] += rule.where + '\n';
    }
    parallel_for(m_rules.size(), context, "reading layers", [&](std::size_t index) {
        Rule& rule = m_rules[index];
        m_covers[index] =
            cover_of(context, rule, m_grid, rasters, filters.at({rule.source, rule.layer}));
    });
    // It is recorded only where it makes a difference.
    if (std::none_of(m_rules.begin(), m_rules.end(),
                     [](const Rule& rule) { return rule.may_forbid() && rule.buffer > 0; })) {
        m_recipe.forbidden_buffer = ForbiddenBuffer::centres;
    }
    if (m_heights) {
        m_recipe.terrain = with_elevation_defaults(m_recipe.terrain, *m_heights, context);
    }
}

CostModel::Ground CostModel::ground_of(const Window& window) const {
    Ground ground{window};
    if (m_heights) {
        ground.heights = m_heights->values(window.grown({1, 1}));
        if (m_recipe.terrain.slope_weight > 0 || m_recipe.terrain.max_slope < infinity) {
            ground.slopes = slopes_of(ground.heights, window, m_grid);
        }
    }
    return ground;
}

Tally CostModel::price_ground(const Ground& ground, Plane<double> out) const {
    const TerrainCosts terrain = m_recipe.terrain;
    const int width = ground.window.width();
    Tally tally;
    if (ground.heights.empty()) {
        out.fill(width, ground.window.height(), terrain.base);
        return tally;
    }
    for (int y = 0; y < ground.window.height(); ++y) {
        const double* heights = ground.height_row(y);
        double* costs = out.row(y);
        for (int x = 0; x < width; ++x) {
            const double height = heights[x];
            const double slope = ground.slopes.empty() ? 0 : ground.slopes[y * width + x];
            const bool known = height < infinity;
            const bool high = height > terrain.max_elevation;
            const bool steep = slope > terrain.max_slope;
            tally.voids += known ? 0 : 1;
            tally.too_high += known && high ? 1 : 0;
            tally.too_steep += known && steep ? 1 : 0;
            const double cost =
                terrain.base +
                *terrain.elevation_weight * std::max(height - *terrain.elevation_base, 0.0) +
                terrain.slope_weight * slope;
            costs[x] = known && !high && !steep ? cost : infinity;
        }
    }
    return tally;
}

/// Closes the voids that a rule has set, and checks and counts the cells.
void CostModel::finish(const Ground& ground, Plane<double> out, Tally& tally) const {
    const Window& window = ground.window;
    for (int y = 0; y < window.height(); ++y) {
        double* costs = out.row(y);
        for (int x = 0; x < window.width() && tally.voids > 0; ++x) {
            costs[x] = ground.height_row(y)[x] < infinity ? costs[x] : infinity;
        }
        Interval range = tally.costs;
        std::size_t passable = 0;
        for (int x = 0; x < window.width(); ++x) {
            passable += costs[x] < infinity ? 1 : 0;
            range.low = std::min(range.low, costs[x]);
            range.high = std::max(range.high, costs[x] < infinity ? costs[x] : 0);
        }
        tally.passable += passable;
        tally.costs = range;
        if (range.low < 0) {
            const auto x =
                static_cast<int>(std::find(costs, costs + window.width(), range.low) - costs);
            throw DataError(fmt::format("the rules give the cell at {} the negative cost {:g}. "
                                        "Raise --base, or use the mode multiply for a discount.",
                                        m_grid.describe(window.origin() + Cell{x, y}), range.low));
        }
    }
}

Tally CostModel::evaluate(const Window& window, Plane<double> out) const {
    const Ground ground = ground_of(window);
    Tally tally = price_ground(ground, out);
    std::vector<Run> runs;
    for (std::size_t index = 0; index < m_rules.size(); ++index) {
        Tally::OfRule& counts = tally.rules.emplace_back();
        runs.clear();
        counts.beyond_source = m_covers[index]->find_runs(window, runs);
        for (const auto& [y, span, penalty] : runs) {
            double* first = &out[Cell{span.left, y} - window.origin()];
            const auto cells = static_cast<std::size_t>(span.right - span.left);
            apply(m_rules[index], penalty, first, first + cells);
            counts.touched += cells;
            counts.forbidden += penalty == infinity ? cells : 0;
        }
    }
    finish(ground, out, tally);
    return tally;
}

CostLayers CostModel::layers_of(const Window& window) const {
    Ground ground = ground_of(window);
    const TerrainCosts& terrain = m_recipe.terrain;
    CostLayers layers{window.size()};
    for (int y = 0; y < window.height() && m_heights && terrain.elevation_weight > 0.0; ++y) {
        std::transform(ground.height_row(y), ground.height_row(y) + window.width(),
                       std::back_inserter(layers.heights), [&](double height) {
                           return std::max(height - *terrain.elevation_base, 0.0);
                       });
    }
    if (terrain.slope_weight > 0) {
        layers.slopes = std::move(ground.slopes);
    }
    std::vector<Run> runs;
    for (const auto& cover : m_covers) {
        std::vector<CostLayers::Stretch>& stretches = layers.rules.emplace_back();
        runs.clear();
        cover->find_runs(window, runs);
        for (const auto& [y, span, penalty] : runs) {
            if (const auto first = static_cast<std::uint32_t>(window.offset({span.left, y}));
                penalty < infinity) {
                stretches.push_back(
                    {first, first + static_cast<std::uint32_t>(span.right - span.left), penalty});
            }
        }
    }
    return layers;
}

Breakdown CostModel::explain(const Window& window) const {
    const Ground ground = ground_of(window);
    const TerrainCosts& terrain = m_recipe.terrain;
    const std::vector<double> zeros(window.size());
    std::vector<double> costs = zeros;
    price_ground(ground, {costs.data(), window.width()});
    Breakdown parts{std::vector(window.size(), terrain.base), zeros, zeros, {}, {}};
    for (std::size_t at = 0; at < costs.size(); ++at) {
        parts.slope[at] = ground.slopes.empty() ? 0 : terrain.slope_weight * ground.slopes[at];
        parts.elevation[at] = terrain.elevation_weight > 0.0
                                  ? std::max(costs[at] - terrain.base - parts.slope[at], 0.0)
                                  : 0;
    }
    for (std::size_t index = 0; index < m_rules.size(); ++index) {
        parts.rules.push_back(zeros);
        parts.touched.emplace_back(window.size());
        std::vector<Run> runs;
        m_covers[index]->find_runs(window, runs);
        for (const auto& [y, span, penalty] : runs) {
            for (int x = span.left; x < span.right; ++x) {
                const std::size_t at = window.offset({x, y});
                double before = costs[at];
                apply(m_rules[index], penalty, &costs[at], &costs[at] + 1);
                if (m_rules[index].mode == Mode::set) {
                    before = parts.base[at] = parts.elevation[at] = parts.slope[at] = 0;
                    std::for_each(parts.rules.begin(), parts.rules.end(),
                                  [at](std::vector<double>& earlier) { earlier[at] = 0; });
                }
                const double change = before < infinity ? costs[at] - before : 0;
                parts.rules[index][at] = penalty < infinity ? change : infinity;
                parts.touched[index][at] = true;
            }
        }
    }
    return parts;
}

} // namespace corridor
