#include "api/inputs.hpp"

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

/// Passes on the lines of `files`, and warns if none is of the `rules` that the costs were made
/// with.
void give_checked_lines(const SiteFiles& files, const std::string& rules, const Grid& grid,
                        const Context& context, const CrossingSink& sink) {
    bool belongs = rules.empty();
    read_crossing_lines(context, files.crossing_lines, grid, [&](const CrossingLine& line) {
        belongs =
            belongs || (", " + rules + ", ").find(", " + line.rule + ", ") != std::string::npos;
        sink(line);
    });
    if (!belongs) {
        context.warn(fmt::format("{} has no line of the crossing rules that {} was made with ({}). "
                                 "Check that it is the right file.",
                                 display_name(files.crossing_lines), display_name(files.costs),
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

} // namespace

Site SiteFiles::open(const Context& context) const {
    Metadata metadata;
    const auto open_dem = [&] {
        return open_raster(
            context, {.path = dem, .quantity = Quantity::height, .metres_per_unit = dem_unit});
    };
    Site site{.costs = nullptr, .name = display_name(costs)};
    if (costs.empty()) {
        site.dem = open_dem();
        site.costs = std::make_shared<CachedRaster>(
            computed_raster(site.dem->grid(), [](const Window& window, Plane<double> out) {
                out.fill(window.width(), window.height(), 0);
            }));
    } else {
        site.costs =
            open_surface(context, {costs, Quantity::cost, band, nodata, {}, &metadata}, corridor);
    }
    const Grid& grid = site.grid();
    const std::string rules = metadata[crossing_rules_key];
    if (!crossing_lines.empty()) {
        site.crossing_lines = std::make_shared<CrossingLines>(
            [files = *this, rules, grid, &context](const CrossingSink& sink) {
                give_checked_lines(files, rules, grid, context, sink);
            },
            grid, display_name(crossing_lines));
    } else if (!rules.empty() && !is_blind) {
        context.warn(fmt::format(
            "{} was made with crossing rules ({}), which count only with its lines. Give "
            "--crossing-lines, with the file that corridor-costraster --crossing-lines writes.",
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
    if (!footprint.empty()) {
        site.overlays.footprint =
            open_overlay({.path = footprint, .quantity = Quantity::cost, .nodata = nodata},
                         "a facility may not touch the ground");
    }
    if (!obstacles.empty()) {
        site.overlays.obstacles = open_overlay(
            {.path = obstacles, .quantity = Quantity::height, .metres_per_unit = dem_unit},
            "there are taken to be no obstacles");
        warn_if_not_above_ground(site, display_name(obstacles), context);
    }
    return site;
}

RasterSourcePtr SiteFiles::open_other(const Context& context, const std::string& path,
                                      const Grid& grid) const {
    return resample(
        open_raster(context, {.path = path, .quantity = Quantity::cost, .nodata = nodata}), grid,
        Sampling::nearest, context, display_name(path));
}

Recipe SiteFiles::recipe(const Context& context, const std::string& rules) const {
    Recipe recipe;
    recipe.scale = PenaltyScale::open; // without a recipe, no penalty is too large
    recipe.forbidden_buffer = ForbiddenBuffer::centres;
    recipe = read_recipe(context, costs).value_or(recipe);
    recipe.rules = rules;
    if (!recipe.dem.empty() && !can_be_read(context, recipe.dem)) {
        if (dem.empty()) {
            context.warn(fmt::format("{} was made from {}, which is gone. Give that DEM as --dem.",
                                     display_name(costs), recipe.dem));
        }
        recipe.dem = dem;
    }
    return recipe;
}

Line PlaceSources::find_pins(const Context& context, const Site& site,
                             std::span<const Route> routes) const {
    Line all;
    for (const PlaceSource& source : pins) {
        std::ranges::copy(finder(context, Objective(site.costs, {})).pins(source, routes),
                          std::back_inserter(all));
    }
    return all;
}

std::vector<Place> PlaceSources::find(const Context& context, const Objective& objective) const {
    std::vector<NamedPlace> wanted;
    if (from) {
        wanted.push_back({*from, "--from"});
    }
    for (const PlaceSource& place : via) {
        wanted.push_back({place, "--via"});
    }
    if (to) {
        wanted.push_back({*to, "--to"});
    }
    return wanted.empty() ? std::vector<Place>() : finder(context, objective).find(wanted);
}

} // namespace corridor
