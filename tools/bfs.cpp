#include "plan/routes.hpp"
#include "shared/option_groups.hpp"
#include "shared/outputs.hpp"

namespace corridor::tools {
namespace {

class BfsTool : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-bfs", "COST --from PLACE --to PLACE -o ROUTES [OPTION]...",
                         "Finds the route of fewest steps, whatever it costs, round barriers and "
                         "inside a corridor.");
        line.operand("the cost raster", m_files.costs);
        declare_ends(line, m_places);
        line.section("Shape");
        declare_neighbours(line, m_search.neighbours, 8);
        declare_costs(line, m_files, m_search.pricing);
        return line;
    }

    void check_ranges() const override { m_search.check_ranges(); }

    void run(const Invocation& invocation) override {
        const Context& context = invocation.context;
        invocation.line.require("from");
        invocation.line.require("to");
        Outputs outputs(invocation);
        const RouteOutput output(outputs);
        const Site site = m_files.open(context);
        const RouteSet set = plan_fewest_steps(
            site, m_places.find(context, objective_for(site, m_search)), m_search, context);
        output.write(set);
        outputs.commit();
        print_routes(set.routes, context);
    }

  private:
    SiteFiles m_files{.is_blind = true};
    PlaceSources m_places;
    RouteSettings m_search;
};

} // namespace

std::unique_ptr<Tool> bfs_tool() { return std::make_unique<BfsTool>(); }

} // namespace corridor::tools
