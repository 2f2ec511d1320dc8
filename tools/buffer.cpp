#include "geos/buffer.hpp"
#include "files/corridor_file.hpp"
#include "files/route_file.hpp"
#include "io/output/driver.hpp"
#include "plan/corridor.hpp"
#include "shared/option_groups.hpp"
#include "shared/outputs.hpp"

#include <fmt/core.h>

namespace corridor::tools {
namespace {

double parse_tolerance(const std::string& word) {
    if (!word.ends_with('%') && parse_share(word) > 1) {
        throw UsageError(fmt::format("'{0}' is ambiguous. Write a percentage, such as {0}%", word));
    }
    return parse_share(word);
}

class BufferTool : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line(
            "corridor-buffer",
            "ROUTES {--width DISTANCE | --cost COST --within SHARE} -o CORRIDOR [OPTION]...",
            "Makes a corridor: a strip along routes, or all the ground that a nearly cheapest "
            "route passes.");
        line.operands(m_routes);
        line.section("Corridor");
        line.value("width", m_width, "DISTANCE",
                   "The full width of the strip, centred on the routes.", parse_distance);
        line.text("like", m_like, "RASTER", "The grid of a mask, or the CRS of polygons.");
        line.text("cost", m_files.costs, "RASTER", "The cost raster for --within.");
        line.value("within", m_options.margin.share, "SHARE",
                   "Take each cell that a route this much over the optimum passes, such as 5%.",
                   parse_tolerance);
        line.value("within-cost", m_options.margin.cost, "COST",
                   "The same, for a route that costs this much more.", parse_number);
        declare_neighbours(line, m_options.search.neighbours);
        declare_dem(line, m_files.dem, m_files.dem_unit, "Heights, for --grade-table.");
        declare_grade_table(line, m_files);
        declare_ends(line, m_places);
        declare_costs(line, m_files, m_options.search.pricing);
        declare_crossing_lines(line, m_files);
        return line;
    }

    void check_ranges() const override { m_options.check_ranges(); }

    void run(const Invocation& invocation) override {
        const Context& context = invocation.context;
        check(invocation.line);
        Outputs outputs(invocation);
        Output& output = outputs.primary();
        if (m_files.costs.empty()) {
            write_strip(output, context);
            outputs.commit();
            return;
        }
        const Site site = m_files.open_with(m_options.search.design, context);
        const Objective objective = objective_for(site, m_options.search, Goal::totals);
        const RouteSet held =
            m_routes.empty() ? RouteSet() : read_route_set(context, m_routes[0], site.grid());
        const std::vector<Place> places = m_places.find(context, objective);
        const auto ends = places.empty()
                              ? m_places.finder(context, objective).ends_of(held.routes, held.name)
                              : std::array{places[0].cells, places[1].cells};
        const CostCorridor found = plan_corridor(site, ends, held, m_options, context, places);
        write_corridor(output, site.grid(), found.cells);
        outputs.commit();
        context.inform(fmt::format("{} cells lie on routes within {} of the optimum, {:.12g}",
                                   found.cells.size(), m_options.margin.text(), found.optimum));
    }

  private:
    void check(const CommandLine& line) const {
        const bool is_by_cost = line.has_any({"within", "within-cost"});
        line.pass_over({"from", "to", "points-crs"}, !m_routes.empty());
        line.exclude("within", {"width", "like", "within-cost"});
        line.exclude("within-cost", {"width", "like"});
        line.only_with({"cost", "neighbours", "from", "to", "points-crs", "snap", "band", "nodata",
                        "corridor", "corners", "step-cost", "crossing-lines", "grade-table"},
                       is_by_cost, "--within or --within-cost");
        line.need({"grade-table"}, line.has("dem"), "--dem");
        line.only_with({"dem-unit"}, "dem");
        line.only_with({"dem"}, "grade-table");
        line.need({"grade-table"}, m_options.search.pricing.step_cost == StepCost::length,
                  "--step-cost length");
        if (is_by_cost) {
            line.require("cost");
        } else if (m_width == 0) {
            throw UsageError("give a --width above zero, or --cost and --within.");
        }
        if (line.has_any({"from", "to", "points-crs"})) {
            line.require("from");
            line.require("to");
        }
        if (m_routes.size() != (m_places.from ? 0U : 1U)) {
            throw UsageError(
                "name one routes file or, with --within, give --from and --to instead.");
        }
    }

    void write_strip(Output& output, const Context& context) const {
        const bool is_mask = wants_raster(output);
        if (is_mask && m_like.empty()) {
            throw UsageError("a mask needs a grid. Give --like RASTER, or write a .gpkg.");
        }
        const Grid grid = m_like.empty() ? Grid() : read_grid(context, m_like);
        VectorReader reader(context,
                            {.path = m_routes[0], .usual_layer = "routes", .straight_legs = true});
        if (is_mask) {
            write_corridor(output, grid, cells_near(reader, m_width / 2, grid));
        } else {
            const std::string crs = grid.crs().empty() ? reader.crs() : grid.crs();
            write_corridor(output, crs, {buffer_layer(reader, m_width / 2, crs, context)});
        }
    }

    std::vector<std::string> m_routes; // one file, unless the ends are given
    double m_width = 0;
    std::string m_like;
    InputFiles m_files;
    PlaceSources m_places;
    CorridorOptions m_options;
};

} // namespace

std::unique_ptr<Tool> buffer_tool() { return std::make_unique<BufferTool>(); }

} // namespace corridor::tools
