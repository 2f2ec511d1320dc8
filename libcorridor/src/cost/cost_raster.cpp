#include "cost/cost_raster.hpp"

#include "cost/breach.hpp"
#include "cost/rule_crossings.hpp"
#include "files/crossing_file.hpp"
#include "io/raster/raster_writer.hpp"
#include "io/vector/qgis_style.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

std::string describe_grid(const Grid& grid) {
    const CellScale& scale = grid.scale(grid.rows() / 2);
    return fmt::format("Grid: {} x {} cells of {:.4g} x {:.4g}{}, {}", grid.columns(), grid.rows(),
                       norm(scale.column), norm(scale.row), grid.crs().empty() ? "" : " m",
                       crs_name(grid.crs()));
}

std::string summary_of(const CostModel& model, const Tally& tally) {
    const TerrainCosts& terrain = model.recipe().terrain;
    std::string text = describe_grid(model.grid()) + '\n';
    if (!model.recipe().dem.empty()) {
        text += fmt::format("Heights: --elevation-base {:.7g} --elevation-weight {:.7g}\n",
                            *terrain.elevation_base, *terrain.elevation_weight);
    }
    std::string rows;
    const auto add_row = [&](const auto& touched, const auto& forbidden, const std::string& name) {
        rows += fmt::format("{:>12} {:>12}  {}\n", touched, forbidden, name);
    };
    if (tally.voids > 0) {
        add_row(tally.voids, tally.voids, "no height");
    }
    if (terrain.max_elevation < infinity) {
        add_row(tally.too_high, tally.too_high, fmt::format("above {} m", terrain.max_elevation));
    }
    if (terrain.max_slope < infinity) {
        add_row(tally.too_steep, tally.too_steep,
                fmt::format("steeper than {} degrees", terrain.max_slope));
    }
    for (std::size_t index = 0; index < tally.rules.size(); ++index) {
        add_row(tally.rules[index].touched, tally.rules[index].forbidden,
                model.rules()[index].name);
    }
    if (!rows.empty()) {
        text += fmt::format("{:>12} {:>12}  rule\n{}", "touched", "forbidden", rows);
    }
    text += fmt::format("Passable: {} of {} cells", tally.passable, model.grid().window().size());
    return tally.passable == 0 ? text
                               : text + fmt::format(", costing {:.6g} to {:.6g} a metre",
                                                    tally.costs.low, tally.costs.high);
}

void warn_of_rule(const Context& context, const Rule& rule, const Tally::OfRule& counts,
                  std::size_t cells, std::size_t voids) {
    const std::string subject = fmt::format("{}: the rule '{}'", rule.origin, rule.name);
    const bool bare_values = !rule.field.empty() && rule.values.empty();
    if (counts.beyond_source == cells) {
        context.warn(fmt::format("{} {}: {} misses the grid. Check its CRS and place.", subject,
                                 counts.touched == 0 ? "touched no cell" : "has no data",
                                 display_name(rule.source)));
    } else if (counts.touched == 0) {
        const bool picks = !rule.where.empty() || !rule.values.empty();
        context.warn(fmt::format("{} touched no cell. Check {}that {} lies on the grid and has the "
                                 "right CRS.",
                                 subject, picks ? "what it picks, and " : "",
                                 display_name(rule.source)));
    } else if (counts.beyond_source > 0 && bare_values) {
        context.warn(
            fmt::format("{} has no value for {} cells beyond {}, so they are impassable. To "
                        "leave them as they are, give it values, such as >=0.",
                        subject, counts.beyond_source, display_name(rule.source)));
    } else if (counts.beyond_source > voids + cells / 100 && !rule.values.nodata) {
        context.warn(
            fmt::format("{} does not reach {} cells of the grid. To price them, give it a rule "
                        "whose values are nodata.",
                        display_name(rule.source), counts.beyond_source));
    }
}

void report(const Context& context, const CostModel& model, const Tally& tally) {
    const std::size_t cells = model.grid().window().size();
    if (tally.voids == cells) {
        throw DataError(fmt::format("{} has no height anywhere on the grid. Check its CRS and "
                                    "place, and that --extent is in the grid's CRS.",
                                    display_name(model.recipe().dem)));
    }
    context.inform(summary_of(model, tally));
    for (std::size_t index = 0; index < tally.rules.size(); ++index) {
        warn_of_rule(context, model.rules()[index], tally.rules[index], cells, tally.voids);
    }
    warn_of_breaches(context, model);
    if (tally.passable == 0) {
        context.warn("every cell is impassable. Loosen a limit, or a rule that forbids.");
    }
}

} // namespace

void evaluate_costs(const CostModel& model, const Context& context,
                    const std::function<void(const RasterSource& costs)>& read) {
    std::mutex mutex;
    Tally tally;
    const RasterSourcePtr costs =
        computed_raster(model.grid(), [&](const Window& window, Plane<double> out) {
            const Tally part = model.evaluate(window, out);
            const std::scoped_lock lock(mutex);
            tally.add(part);
        });
    read(*costs);
    report(context, model, tally);
}

Metadata cost_metadata(const CostModel& model, const std::string& path) {
    Metadata metadata = recipe_metadata(model.recipe(), path);
    if (const std::string names = crossing_rules_of(model); !names.empty()) {
        metadata[crossing_rules_key] = names;
    }
    return metadata;
}

void write_cost_raster(Output& output, const RasterSource& costs, const CostModel& model) {
    write_with_ramp(output, costs, [&](const RasterSource& sampled) {
        write_raster(output, sampled, CellType::float32,
                     [&] { return cost_metadata(model, output.request().path); });
    });
}

} // namespace corridor
