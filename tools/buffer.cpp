#include "api/buffer.hpp"
#include "base/parse.hpp"
#include "shared/option_groups.hpp"
#include "shared/tool.hpp"

#include <fmt/format.h>

namespace corridor::tools {
namespace {

double parse_tolerance(const std::string& word) {
    if (!word.ends_with('%') && parse_share(word) > 1) {
        throw UsageError(fmt::format("'{0}' is ambiguous. Write a percentage, such as {0}%", word));
    }
    return parse_share(word);
}

class Buffer : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line(
            "corridor-buffer",
            "ROUTES {--width DISTANCE | --cost COST --within SHARE} -o CORRIDOR [OPTION]...",
            "Makes a corridor: a strip along routes, or all the ground that a nearly cheapest "
            "route passes.");
        line.operands(m_request.routes);
        line.section("Corridor");
        line.value(m_request.width, "DISTANCE",
                   "The full width of the strip, centred on the routes.", parse_distance);
        line.text(m_request.like, "RASTER", "The grid of a mask, or the CRS of polygons.");
        line.add("cost", "RASTER", "The cost raster for --within.",
                 [this](const std::string& path) { m_request.costs.path = path; });
        line.value(m_request.within, "SHARE",
                   "Take each cell that a route this much over the optimum passes, such as 5%.",
                   parse_tolerance);
        line.value(m_request.within_cost, "COST",
                   "The same, for a route that costs this much more.", parse_non_negative);
        declare_neighbours(line, m_request.neighbours);
        declare_dem(line, m_request.dem, "Heights, for --grade-table.");
        declare_grade_table(line, m_request.design);
        declare_ends(line, m_request.ends);
        declare_costs(line, m_request.costs);
        declare_crossing_lines(line, m_request.costs);
        return line;
    }

    void run(const Invocation& invocation) override {
        m_request.output = invocation.output;
        if (const auto result = run_buffer(m_request, invocation.context)) {
            invocation.context.inform(
                fmt::format("{} cells lie on routes within {} of the optimum, {:.12g}",
                            result->cells, m_request.margin(), result->optimum));
        }
    }

  private:
    BufferRequest m_request;
};

} // namespace
} // namespace corridor::tools

int main(int argc, char** argv) {
    return corridor::tools::run_tool<corridor::tools::Buffer>(argc, argv);
}
