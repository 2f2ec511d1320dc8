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
        line.operand("the cost raster", m_files.cost);
        declare_ends(line, m_places);
        line.section("Shape");
        declare_neighbours(line, m_search.neighbours, 8);
        declare_costs(line, m_files, m_search.pricing);
        return line;
    }

    void check_ranges() const override { own_options(m_search).check_ranges(); }

    void run(const Invocation& invocation) override {
        invocation.line.require("from");
        invocation.line.require("to");
        Outputs outputs(invocation);
        outputs.routes();
        const plan::Result result = plan::fewest_steps(plan::Site(m_files, invocation.control),
                                                       m_places, m_search, invocation.control);
        outputs.commit(result);
        print_routes(result, invocation.context);
    }

  private:
    plan::SiteInputs m_files{.ignores_crossings = true};
    plan::Places m_places;
    plan::Search m_search;
};

} // namespace

std::unique_ptr<Tool> bfs_tool() { return std::make_unique<BfsTool>(); }

} // namespace corridor::tools
