#include "api/bfs.hpp"
#include "shared/option_groups.hpp"
#include "shared/route_summary.hpp"
#include "shared/tool.hpp"

namespace corridor::tools {
namespace {

class Bfs : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-bfs", "COST --from PLACE --to PLACE -o ROUTES [OPTION]...",
                         "Finds the route of fewest steps, whatever it costs, round barriers and "
                         "inside a corridor.");
        line.operand("the cost raster", m_request.costs.path);
        declare_ends(line, m_request.ends);
        line.section("Shape");
        declare_neighbours(line, m_request.neighbours, 8);
        declare_costs(line, m_request.costs);
        return line;
    }

    void run(const Invocation& invocation) override {
        m_request.output = invocation.output;
        print_routes(run_bfs(m_request, invocation.context).routes, invocation.context);
    }

  private:
    BfsRequest m_request;
};

} // namespace
} // namespace corridor::tools

int main(int argc, char** argv) {
    return corridor::tools::run_tool<corridor::tools::Bfs>(argc, argv);
}
