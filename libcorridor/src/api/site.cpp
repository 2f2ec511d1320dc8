#include "api/site.hpp"

#include "api/control.hpp"
#include "api/plain_data.hpp"
#include "files/corridor_file.hpp"
#include "files/crossing_file.hpp"
#include "io/raster/resample.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

bool can_be_read(const Context& context, const std::string& raster) {
    try {
        return is_raster(context, raster, true);
    } catch (const DataError&) {
        return false;
    }
}

/// Passes on the lines of `inputs`, and warns if none is of the `rules` that the costs were made
/// with.
void give_checked_lines(const plan::SiteInputs& inputs, const std::string& rules, const Grid& grid,
                        const Context& context, const CrossingSink& sink) {
    bool belongs = rules.empty();
    const std::string lines = path_of(inputs.crossing_lines, "crossing_lines");
    read_crossing_lines(context, lines, grid, [&](const CrossingLine& line) {
        belongs =
            belongs || (", " + rules + ", ").find(", " + line.rule + ", ") != std::string::npos;
        sink(line);
    });
    if (!belongs) {
        context.warn(fmt::format("{} has no line of the crossing rules that {} was made with ({}). "
                                 "Check that it is the right file.",
                                 display_name(lines), display_name(path_of(inputs.cost, "cost")),
                                 rules));
    }
}

/// Null if the two have one CRS.
Overlay::Conversion conversion_to(const Grid& raster, const Grid& grid) {
    const Reprojection reprojection(grid.crs(), raster.crs());
    if (reprojection.is_identity()) {
        return nullptr;
    }
    return [reprojection, raster, period = longitude_period(raster.crs())](Line& places) {
        reprojection.apply(places);
        for (Point& place : places) {
            place = wrap_longitude(place, raster, period);
        }
    };
}

bool covers(const Overlay& overlay, const Grid& grid) {
    const Point last = as_point({grid.columns(), grid.rows()}) - Point{1, 1};
    return std::ranges::all_of(Line{{1, 1}, {last.x, 1}, {1, last.y}, last}, [&](Point corner) {
        return overlay.raster().grid().contains(cell_at(overlay.own(corner)));
    });
}

/// A surface model has levels, where heights above the ground are wanted.
void warn_if_not_above_ground(const Site& site, const std::string& name, const Context& context) {
    constexpr int samples = 12;     // each way
    constexpr double tallest = 120; // metres, of any tree
    const Overlay& obstacles = site.overlays.obstacles.value();
    const Grid& grid = site.grid();
    int known = 0;
    int too_tall = 0;
    for_each_cell({0, 0, samples, samples}, [&](Cell sample) {
        const Point place{(sample.x + 0.5) * grid.columns() / samples,
                          (sample.y + 0.5) * grid.rows() / samples};
        const double height = obstacles.raster().at(cell_at(obstacles.own(place)));
        known += height < infinity ? 1 : 0;
        too_tall += height < infinity && height > tallest ? 1 : 0;
    });
    if (2 * too_tall > known) {
        context.warn(fmt::format("most of {} is over {:g} m. Obstacles are heights above the "
                                 "ground, so take the DEM from a surface model first.",
                                 name, tallest));
    }
}

/// Without costs, the site has the DEM's grid, and nothing costs anything.
Site open_site(const plan::SiteInputs& inputs, const Context& context) {
    const std::string dem = path_of(inputs.dem, "dem");
    const std::string costs =
        dem.empty() ? required_path(inputs.cost, "cost") : path_of(inputs.cost, "cost");
    Metadata metadata;
    const auto open_dem = [&] {
        return open_raster(
            context,
            {.path = dem, .quantity = Quantity::height, .metres_per_unit = inputs.dem_unit});
    };
    Site site{.costs = nullptr, .name = display_name(costs)};
    if (costs.empty()) {
        site.dem = open_dem();
        site.costs = std::make_shared<CachedRaster>(
            computed_raster(site.dem->grid(), [](const Window& window, Plane<double> out) {
                out.fill(window.width(), window.height(), 0);
            }));
    } else {
        site.costs = open_surface(
            context, {costs, Quantity::cost, inputs.band, inputs.nodata, {}, &metadata},
            path_of(inputs.corridor, "corridor"));
    }
    const Grid& grid = site.grid();
    const std::string rules = metadata[crossing_rules_key];
    if (!inputs.crossing_lines.empty()) {
        site.crossing_lines = std::make_shared<CrossingLines>(
            [inputs, rules, grid, &context](const CrossingSink& sink) {
                give_checked_lines(inputs, rules, grid, context, sink);
            },
            grid, display_name(path_of(inputs.crossing_lines, "crossing_lines")));
    } else if (!rules.empty() && !inputs.ignores_crossings) {
        context.warn(fmt::format(
            "{} was made with crossing rules ({}), which count only with its lines. Give "
            "--crossing-lines, with the lines that corridor-costraster makes along with it.",
            site.name, rules));
    }
    if (!dem.empty()) {
        site.dem = site.dem ? site.dem : open_dem();
        site.heights = std::make_shared<CachedRaster>(
            resample(site.dem, grid, Sampling::bilinear, context, display_name(dem)));
        if (!site.dem->grid().has_cells_of(grid)) {
            site.terrain = [own = std::make_shared<CachedRaster>(site.dem), grid] {
                return Terrain(own, grid, conversion_to(own->grid(), grid));
            };
        }
    }
    const auto open_overlay = [&](const RasterRequest& request, const char* beyond) {
        const RasterSourcePtr raster = open_raster(context, request);
        Overlay overlay(std::make_shared<CachedRaster>(raster), grid,
                        conversion_to(raster->grid(), grid));
        if (!covers(overlay, grid)) {
            context.warn(fmt::format("{} does not cover all of {}. Beyond it, {}.",
                                     display_name(request.path),
                                     display_name(costs.empty() ? dem : costs), beyond));
        }
        return overlay;
    };
    if (const std::string footprint = path_of(inputs.footprint, "footprint"); !footprint.empty()) {
        site.overlays.footprint =
            open_overlay({.path = footprint, .quantity = Quantity::cost, .nodata = inputs.nodata},
                         "a facility may not touch the ground");
    }
    if (const std::string obstacles = path_of(inputs.obstacles, "obstacles"); !obstacles.empty()) {
        site.overlays.obstacles = open_overlay(
            {.path = obstacles, .quantity = Quantity::height, .metres_per_unit = inputs.dem_unit},
            "there are taken to be no obstacles");
        warn_if_not_above_ground(site, display_name(obstacles), context);
    }
    return site;
}

} // namespace

void check_dem_unit(std::optional<double> metres) { above_zero.check("dem-unit", metres); }

plan::Site::Site(const SiteInputs& inputs, const Control& control) {
    const auto contents = std::make_shared<Contents>(Contents{inputs, context_for(control)});
    run_job(*contents->context, control.wording, [&] {
        zero_or_more.check("band", inputs.band);
        check_dem_unit(inputs.dem_unit);
        contents->site = open_site(inputs, *contents->context);
    });
    m_contents = contents;
}

const std::string& plan::Site::crs() const { return m_contents->site.grid().crs(); }

const Site& plan::Site::Contents::priced() const {
    required_path(inputs.cost, "cost");
    return site;
}

RasterSourcePtr plan::Site::Contents::open_other(const std::string& path,
                                                 const Context& reading) const {
    return resample(
        open_raster(reading, {.path = path, .quantity = Quantity::cost, .nodata = inputs.nodata}),
        site.grid(), Sampling::nearest, reading, display_name(path));
}

Recipe plan::Site::Contents::recipe(const std::string& rules, const Context& reading) const {
    Recipe recipe;
    recipe.scale = PenaltyScale::open; // without a recipe, no penalty is too large
    recipe.forbidden_buffer = ForbiddenBuffer::centres;
    recipe = read_recipe(reading, inputs.cost.path()).value_or(recipe);
    recipe.rules = rules;
    if (!recipe.dem.empty() && !can_be_read(reading, recipe.dem)) {
        if (inputs.dem.empty()) {
            reading.warn(fmt::format("{} was made from {}, which is gone. Give that DEM as --dem.",
                                     site.name, recipe.dem));
        }
        recipe.dem = path_of(inputs.dem, "dem");
    }
    return recipe;
}

} // namespace corridor
