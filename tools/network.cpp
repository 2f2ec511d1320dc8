#include "shared/option_groups.hpp"
#include "shared/outputs.hpp"

#include <fmt/core.h>

namespace corridor::tools {
namespace {

class NetworkTool : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-network", "COST --places FILE -o NETWORK [OPTION]...",
                         "Finds the cheapest tree that joins many places, with junctions wherever "
                         "they save cost.");
        line.operand("the cost raster", m_files.cost);
        line.section("Places");
        line.input("places", m_places, "FILE", "The points, lines, polygons or cells to join.");
        line.input("existing", m_options.existing, "FILE",
                   "A network already built, which may be joined anywhere for nothing.");
        declare_id_field(line, m_options.placing);
        declare_split_parts(line, m_options.placing);
        declare_placing(line, m_options.placing);
        declare_costs(line, m_files, m_options.search.pricing);
        declare_crossing_lines(line, m_files);
        line.section("Shape");
        declare_search(line, m_options.search);
        declare_seed(line, m_options.seed, "Another seed may give another tree (default 1).");
        declare_ground_limits(line, m_options.search.design);
        declare_dem(line, m_files.dem, m_files.dem_unit, "Heights, for --max-grade.");
        return line;
    }

    void check_ranges() const override { own_options(m_options.search).check_ranges(); }

    void run(const Invocation& invocation) override {
        const CommandLine& line = invocation.line;
        line.require("places");
        line.only_with({"dem"}, "max-grade");
        line.need({"max-grade"}, line.has("dem"), "--dem");
        line.only_with({"dem-unit"}, "dem");
        own_options(m_options.search).check();
        Outputs outputs(invocation);
        outputs.routes();
        const plan::Result result = plan::network(plan::Site(m_files, invocation.control), m_places,
                                                  m_options, invocation.control);
        outputs.commit(result);
        if (const std::size_t count = result.failures().size(); count > 0) {
            throw NoRouteError(fmt::format(
                "{} place{} not joined. The rest are written. Move {}, {} --snap, or open a way.",
                count, count == 1 ? " is" : "s are", count == 1 ? "it" : "them",
                line.has("snap") ? "raise" : "give"));
        }
    }

  private:
    plan::SiteInputs m_files;
    plan::Source m_places;
    plan::NetworkOptions m_options;
};

} // namespace

std::unique_ptr<Tool> network_tool() { return std::make_unique<NetworkTool>(); }

} // namespace corridor::tools
