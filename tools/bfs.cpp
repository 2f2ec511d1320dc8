#include "routing/router.hpp"
#include "shared/route_options.hpp"

namespace corridor::tools {
namespace {

class Bfs : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-bfs", "COST --from PLACE --to PLACE -o ROUTES [OPTION]...",
                         "Finds the route of fewest steps, whatever it costs, round barriers and "
                         "inside a corridor.");
        line.operand("the cost raster", m_costs.raster.path);
        m_ends.declare(line);
        line.section("Shape");
        declare_neighbours(line, m_neighbours, 8);
        m_costs.declare(line);
        return line;
    }

    void check(const CommandLine& line) override {
        line.require("from");
        line.require("to");
    }

    void run(Invocation& invocation) override {
        const Context& context = invocation.context();
        const RouteOutput output(invocation, "");
        const Objective objective(m_costs.open(context), {m_costs.pricing, m_neighbours});
        const std::vector<Region> ends = m_ends.find(context, objective.surface());
        output.write({fewest_steps_route(objective, ends[0], ends[1], context)}, objective);
    }

  private:
    SurfaceOptions m_costs;
    EndOptions m_ends;
    int m_neighbours = 8;
};

} // namespace
} // namespace corridor::tools

int main(int argc, char** argv) {
    return corridor::tools::run_tool<corridor::tools::Bfs>(argc, argv);
}
