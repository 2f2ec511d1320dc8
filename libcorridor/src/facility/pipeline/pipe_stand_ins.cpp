#include "facility/pipeline/pipe_stand_ins.hpp"

#include "grid/cached_raster.hpp"

#include <algorithm>

namespace corridor {
namespace {

/// A raster that is worked out cell by cell, and kept.
CachedRasterPtr raster_of(const Grid& grid, std::function<double(Point centre)> value) {
    return std::make_shared<CachedRaster>(
        computed_raster(grid, [value = std::move(value)](const Window& window, Plane<double> out) {
            for_each_cell(window,
                          [&](Cell cell) { out[cell - window.origin()] = value(centre_of(cell)); });
        }));
}

/// The least metres across the barred footprint at a place; infinite if that is over `most`.
double barred_width(const BuildingGround& ground, Point place, double most) {
    constexpr int axes = 6;
    constexpr double most_probes = 12;
    const double probe = std::max(most / most_probes, ground.grid.cell_size() / 2);
    const CellScale& scale = ground.grid.scale(index_of(place.y));
    double least = infinity;
    for (int axis = 0; axis < axes; ++axis) {
        const double angle = 180.0 / axes * axis * radians_a_degree;
        double width = probe;
        for (const double way : {-probe, probe}) {
            const Point step = scale.pixels(Point{std::cos(angle), std::sin(angle)} * way);
            for (Point at = place + step;
                 width <= std::min(most + probe, least) && !ground.footprint.value().passable(at);
                 at = at + step) {
                width += probe;
            }
        }
        least = std::min(least, width <= most + probe ? width : infinity);
    }
    return least;
}

/// What a metre pays to the footprint, or for a drill if that is less.
double laying_rate(const ReachSurveyor& surveyor, Point place) {
    constexpr double longest_minded = 3000; // metres, of a drill
    const BuildingGround& ground = surveyor.ground;
    const std::optional<Drilling>& drilling = surveyor.pipeline.drilling;
    const double trench =
        ground.footprint ? ground.footprint->raster().at(cell_at(ground.footprint->own(place))) : 0;
    if (!drilling) {
        return trench;
    }
    const double longest = std::min(drilling->longest, longest_minded);
    double width = trench < infinity ? longest : barred_width(ground, place, longest);
    width = drilling->longest > longest ? std::min(width, longest) : width;
    return width < infinity
               ? std::min(trench, drilling->price_of(std::max(width, drilling->shortest)) / width)
               : infinity;
}

/// What the stand-ins of one search share.
struct PipeGround {
    PipeGround(const ReachSurveyor& by, double typical)
        : surveyor(by), typical_cost(typical),
          rates(raster_of(by.ground.grid, [&by](Point place) { return laying_rate(by, place); })),
          heights(raster_of(by.ground.grid,
                            [&by](Point place) { return by.ground.terrain.near(place); })) {}

    const ReachSurveyor& surveyor;
    double typical_cost;
    CachedRasterPtr rates;
    CachedRasterPtr heights;
};

/// Ground to keep to. Its lift is its height plus the friction on the way to it.
struct HeightBand {
    Interval lift{-infinity, infinity};
    double lowest = -infinity;
    double softness = 0.1; // the metres outside it at which a metre of line costs twice as much
};

class PipeLean : public ObjectiveTerm {
  public:
    PipeLean(std::shared_ptr<const PipeGround> shared, Point inlet, HeightBand band)
        : m_shared(std::move(shared)), m_pipeline(m_shared->surveyor.pipeline),
          m_grid(m_shared->surveyor.ground.grid), m_inlet(inlet), m_band(band) {}

    bool is_directed() const override { return false; }
    bool charges() const override { return true; }

    CachedRasterPtr repriced(CachedRasterPtr ground) const override {
        return std::make_shared<CachedRaster>(
            computed_raster(m_grid, [this, ground](const Window& window, Plane<double> out) {
                ground->read(window, out);
                for_each_cell(window, [&](Cell cell) {
                    double& cost = out[cell - window.origin()];
                    cost += cost < infinity ? m_shared->rates->at(cell) + for_pressure(cell) : 0;
                });
            }));
    }

    double leg(const Leg& leg) const override {
        const Point way = m_grid.scale(index_of(leg.from.y)).metres(leg.to - leg.from);
        return leg.from == leg.to || !m_pipeline.minds_side_slope()
                   ? 0
                   : norm(way) *
                         (rate_across(gradient_at(cell_at(leg.from)), way * (1 / norm(way))) +
                          rate_across(gradient_at(cell_at(leg.to)), way * (1 / norm(way)))) /
                         2;
    }

    StepPricer step_pricer() const override {
        return [this, gradients = std::vector<Point>(tile_cells), rates = TileValues()](
                   const Window& cells, std::span<const TileSteps> steps) mutable {
            if (!m_pipeline.minds_side_slope()) {
                return;
            }
            for_each_cell(tile_window, [&](Cell cell) {
                gradients[static_cast<std::size_t>(tile_offset(cell))] =
                    gradient_at(cells.origin() + cell);
            });
            for (const TileSteps& move : steps) {
                const Point way = m_grid.scale(cells.top).metres(as_point(move.stencil.move));
                const double length = norm(way);
                std::ranges::transform(gradients, rates.data(), [&](Point gradient) {
                    return rate_across(gradient, way * (1 / length)) * length / 2;
                });
                move.for_each_row([&](Cell start, double* weights, int count) {
                    const double* from = rates.data() + tile_offset(start);
                    const double* to = from + tile_offset(move.stencil.move);
                    for (int at = 0; at < count; ++at) {
                        weights[at] += from[at] + to[at];
                    }
                });
            }
        };
    }

  private:
    double for_pressure(Cell cell) const {
        constexpr double usual_detour = 1.1; // a route's length over the distance
        if (!m_pipeline.hydraulics) {
            return 0;
        }
        const Hydraulics& liquid = *m_pipeline.hydraulics;
        const double height = m_shared->heights->at(cell);
        const double lift =
            height + liquid.friction * usual_detour * m_grid.distance(m_inlet, centre_of(cell));
        return height == infinity
                   ? infinity
                   : liquid.friction * liquid.cost_of_head +
                         m_shared->typical_cost / m_band.softness *
                             std::max({lift - m_band.lift.high, m_band.lift.low - lift,
                                       m_band.lowest - height, 0.0});
    }

    /// In per cent, to the east and the north.
    Point gradient_at(Cell cell) const {
        const CachedRaster& heights = *m_shared->heights;
        const auto rise = [&](Cell way) {
            const double both = (heights.at(cell + way) - heights.at(cell - way)) / 2;
            return std::isfinite(both) ? both : 0;
        };
        const CellScale& scale = m_grid.scale(std::min(cell.y, m_grid.rows() - 1));
        const Point turned = scale.row * rise({1, 0}) - scale.column * rise({0, 1});
        return Point{turned.y, -turned.x} * (100 / cross(scale.column, scale.row));
    }

    double rate_across(Point gradient, Point way) const {
        constexpr double dearness_of_breach = 10; // over the cost of a metre
        const double slope = std::abs(cross(gradient, way));
        const double trench =
            m_pipeline.cost_across(slope) +
            (slope > m_pipeline.max_side_slope ? dearness_of_breach * m_shared->typical_cost : 0);
        return m_pipeline.drilling
                   ? std::min(trench, 2 * m_pipeline.drilling->cost + m_shared->typical_cost)
                   : trench;
    }

    std::shared_ptr<const PipeGround> m_shared;
    const Pipeline& m_pipeline;
    const Grid& m_grid;
    Point m_inlet;
    HeightBand m_band;
};

std::vector<HeightBand> bands_for(const ReachSurveyor& surveyor, const Course& known) {
    constexpr std::size_t most_ceilings = 3;
    const Hydraulics& liquid = surveyor.pipeline.hydraulics.value();
    const Terrain& terrain = surveyor.ground.terrain;
    const double step = std::max(terrain.cell_size(), known.length() / 2000);
    std::vector<Pose> poses(static_cast<std::size_t>(known.length() / step) + 1);
    known.sample(0, step, poses);
    Interval lifts;
    double lowest = infinity;
    for (std::size_t at = 0; at < poses.size(); ++at) {
        if (const double height = terrain.near(poses[at].place); height < infinity) {
            lifts.include(height + liquid.friction * step * static_cast<double>(at));
            lowest = std::min(lowest, height);
        }
    }
    const double first = terrain.near(known.corners.front().place);
    const double last = terrain.near(known.corners.back().place);
    if (first + last == infinity) {
        return {};
    }
    // No line needs less energy than its outlet does, or gains by having less than its inlet gives.
    const double at_outlet = last + liquid.friction * known.length() + liquid.outlet;
    const double least_ceiling = std::max(at_outlet, first + liquid.inlet) - liquid.least;
    const double floor = std::min(at_outlet, first + liquid.inlet) - liquid.most;
    const double margin = liquid.range() / 100;
    std::vector<HeightBand> bands;
    // Each pump lifts by at most the pipe's range.
    const double unpumped = first + liquid.inlet - liquid.least;
    for (double pumps = std::ceil((lifts.high - unpumped) / liquid.range());
         pumps >= 0 && bands.size() < most_ceilings; --pumps) {
        if (const double ceiling = unpumped + pumps * liquid.range();
            ceiling >= least_ceiling - margin && (ceiling < lifts.high + liquid.range() / 4) &&
            (pumps == 0 || liquid.station_cost < infinity)) {
            bands.push_back({{floor, ceiling - margin}});
        }
    }
    for (const double share : {0.0, 0.5}) {
        if (lifts.high > least_ceiling + margin && bands.size() < most_ceilings) {
            bands.push_back(
                {{floor, std::lerp(least_ceiling, lifts.high, share) - margin}, -infinity, 3});
        }
    }
    if (const double at_rest = first + liquid.inlet - liquid.most + margin;
        lowest < at_rest && last > at_rest - margin) {
        bands.push_back({{floor, std::max(least_ceiling, lifts.high)}, at_rest});
    } else if (bands.empty() && lifts.low < floor + margin) {
        bands.push_back({{floor + margin, infinity}});
    }
    return bands;
}

} // namespace

std::vector<StandIn> pipe_stand_ins(const ReachSurveyor& surveyor, const Design& design,
                                    double typical_cost, const Course& known) {
    const auto shared = std::make_shared<const PipeGround>(surveyor, typical_cost);
    Design leaning = design;
    if (const std::optional<Drilling>& drilling = surveyor.pipeline.drilling;
        drilling && design.crossings.lines && !design.crossings.lines->terms().empty()) {
        // No line costs more to cross than the shortest drill does.
        const double dearest =
            std::ranges::max(design.crossings.lines->terms(), {}, &CrossingIndex::Terms::cost).cost;
        const double drill = drilling->price_of(drilling->shortest);
        leaning.crossings.weight *= dearest > drill ? drill / dearest : 1;
    }
    std::vector<HeightBand> bands =
        surveyor.pipeline.hydraulics ? bands_for(surveyor, known) : std::vector<HeightBand>();
    bands.insert(bands.begin(), HeightBand());
    std::vector<StandIn> stand_ins;
    stand_ins.reserve(bands.size());
    for (const HeightBand& band : bands) {
        stand_ins.push_back(
            {leaning, std::make_shared<PipeLean>(shared, known.corners.front().place, band)});
    }
    return stand_ins;
}

} // namespace corridor
