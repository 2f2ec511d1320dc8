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
        line.value("width", m_strip.width, "DISTANCE",
                   "The full width of the strip, centred on the routes.", parse_distance);
        line.input("like", m_strip.like, "RASTER", "The grid of a mask, or the CRS of polygons.");
        line.input("cost", m_files.cost, "RASTER", "The cost raster for --within.");
        line.value("within", m_options.within, "SHARE",
                   "Take each cell that a route this much over the optimum passes, such as 5%.",
                   parse_tolerance);
        line.value("within-cost", m_options.within_cost, "COST",
                   "The same, for a route that costs this much more.", parse_number);
        declare_neighbours(line, m_options.search.neighbours);
        declare_dem(line, m_files.dem, m_files.dem_unit, "Heights, for --grade-table.");
        declare_grade_table(line, m_options.search.design);
        declare_ends(line, m_places);
        declare_costs(line, m_files, m_options.search.pricing);
        declare_crossing_lines(line, m_files);
        return line;
    }

    void check_ranges() const override { own_options(m_options).check_ranges(); }

    void run(const Invocation& invocation) override {
        const plan::Control& control = invocation.control;
        check(invocation.line);
        Outputs outputs(invocation);
        outputs.primary(std::nullopt);
        const plan::Source routes = m_routes.empty() ? plan::Source() : m_routes.front();
        outputs.commit(m_files.cost.empty()
                           ? plan::strip(routes, m_strip, control)
                           : plan::cost_corridor(plan::Site(m_files, control), routes, m_places,
                                                 m_options, control));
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
        line.need({"grade-table"}, m_options.search.pricing.step_cost != StepCost::cell,
                  "--step-cost length");
        if (is_by_cost) {
            line.require("cost");
        } else if (m_strip.width == 0) {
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

    std::vector<plan::Source> m_routes; // one file, unless the ends are given
    plan::StripOptions m_strip;
    plan::SiteInputs m_files;
    plan::Places m_places;
    plan::CorridorOptions m_options;
};

} // namespace

std::unique_ptr<Tool> buffer_tool() { return std::make_unique<BufferTool>(); }

} // namespace corridor::tools
