#include "geos/buffer.hpp"
#include "base/parse.hpp"
#include "files/corridor_file.hpp"
#include "io/output/driver.hpp"
#include "io/vector/vector_reader.hpp"
#include "routing/router.hpp"
#include "search/tiled/totals.hpp"
#include "shared/route_options.hpp"

#include <fmt/core.h>

namespace corridor::tools {
namespace {

class Buffer : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line(
            "corridor-buffer",
            "ROUTES {--width DISTANCE | --cost COST --within SHARE} -o CORRIDOR [OPTION]...",
            "Makes a corridor: a strip along routes, or all the ground that a nearly cheapest "
            "route passes.");
        line.operands(m_routes);
        line.section("Corridor");
        line.value("width", "DISTANCE", "The full width of the strip, centred on the routes.",
                   m_width, parse_distance);
        line.text("like", "RASTER", "The grid of a mask, or the CRS of polygons.", m_like);
        line.text("cost", "RASTER", "The cost raster for --within.", m_costs.raster.path);
        line.value("within", "SHARE",
                   "Take each cell that a route this much over the optimum passes, such as 5%.",
                   m_within, [](const std::string& word) {
                       if (!word.ends_with('%') && parse_share(word) > 1) {
                           throw UsageError(fmt::format(
                               "'{0}' is ambiguous. Write a percentage, such as {0}%", word));
                       }
                       return parse_share(word);
                   });
        declare_neighbours(line, m_neighbours);
        m_ends.declare(line);
        m_costs.declare(line);
        return line;
    }

    void check(const CommandLine& line) override {
        line.exclude("within", {"width", "like"});
        line.only_with({"cost", "neighbours", "from", "to", "points-crs", "snap", "band", "nodata",
                        "corridor", "corners", "step-cost"},
                       line.given("within"), "--within");
        if (line.given("within")) {
            line.require("cost");
        } else if (m_width == 0) {
            throw UsageError("give a --width above zero, or --cost and --within.");
        }
        if (line.given("from") || line.given("to") || line.given("points-crs")) {
            line.require("from");
            line.require("to");
        }
        if (m_routes.size() != (line.given("from") ? 0U : 1U)) {
            throw UsageError(
                "name one routes file or, with --within, give --from and --to instead.");
        }
    }

    void run(Invocation& invocation) override {
        const Context& context = invocation.context();
        Output& output = invocation.main_output();
        if (m_width == 0) {
            write_cost_corridor(output, context);
        } else if (wants_raster(output)) {
            write_mask(output, context);
        } else {
            write_strip(output, context);
        }
    }

  private:
    void write_strip(Output& output, const Context& context) const {
        VectorReader reader(context, {.path = m_routes[0], .usual_layer = "routes"});
        const std::string like = m_like.empty() ? "" : read_grid(context, m_like).crs();
        const std::string crs = like.empty() ? reader.crs() : like;
        write_corridor(output, crs, {buffer_layer(reader, m_width / 2, crs)});
    }

    void write_mask(Output& output, const Context& context) const {
        if (m_like.empty()) {
            throw UsageError("a mask needs a grid. Give --like RASTER, or write a .gpkg.");
        }
        const Grid grid = read_grid(context, m_like);
        VectorReader reader(context, {.path = m_routes[0], .usual_layer = "routes"});
        write_corridor(output, grid, cells_near(reader, m_width / 2, grid));
    }

    void write_cost_corridor(Output& output, const Context& context) const {
        const Objective objective(m_costs.open(context), {m_costs.pricing, m_neighbours});
        std::vector<Region> ends;
        if (m_routes.empty()) {
            ends = m_ends.find(context, objective.surface());
        } else {
            ends = m_ends.finder(context, objective.surface()).ends_of(m_routes[0]);
        }
        const double optimum = objective.legs(required_route(objective, ends, infinity, context));
        const Region cells =
            cost_corridor(objective.model(), ends[0], ends[1], optimum, m_within, context);
        write_corridor(output, objective.grid(), cells);
        context.inform(fmt::format("{} cells lie on routes within {:g}% of the optimum, {:.12g}",
                                   cells.size(), 100 * m_within, optimum));
    }

    std::vector<std::string> m_routes;
    double m_width = 0;
    std::string m_like;
    double m_within = 0;
    int m_neighbours = 8;
    EndOptions m_ends;
    SurfaceOptions m_costs;
};

} // namespace
} // namespace corridor::tools

int main(int argc, char** argv) {
    return corridor::tools::run_tool<corridor::tools::Buffer>(argc, argv);
}
