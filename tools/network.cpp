#include "api/network.hpp"

#include "shared/option_groups.hpp"
#include "shared/tool.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor::tools {
namespace {

std::string summary_of(const Network& network) {
    double cost = 0;
    double objective = 0;
    double length = 0;
    for (const Route& link : network.links) {
        cost += link.price.cost;
        objective += link.minimised();
        length += link.price.length;
    }
    const auto junctions =
        std::count_if(network.nodes.begin(), network.nodes.end(),
                      [](const Node& node) { return node.kind == Node::Kind::junction; });
    return fmt::format(
        "{} link{} and {} junction{}: cost {:.12g}{}, length {:.0f} m. {}", network.links.size(),
        network.links.size() == 1 ? "" : "s", junctions, junctions == 1 ? "" : "s", cost,
        objective != cost ? fmt::format(", objective {:.12g}", objective) : "", length,
        network.is_exact ? "It is the exact optimum." : "It is not proved to be the cheapest.");
}

class NetworkTool : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-network", "COST --places FILE -o NETWORK [OPTION]...",
                         "Finds the cheapest tree that joins many places, with junctions wherever "
                         "they save cost.");
        line.operand("the cost raster", m_request.costs.path);
        line.section("Places");
        line.text(m_request.places, "FILE", "The points, lines, polygons or cells to join.");
        line.text(m_request.existing, "FILE",
                  "A network already built, which may be joined anywhere for nothing.");
        declare_id_field(line, m_request.ends);
        declare_snap(line, m_request.ends);
        declare_costs(line, m_request.costs);
        declare_crossing_lines(line, m_request.costs);
        line.section("Shape");
        declare_search(line, m_request.shape);
        declare_seed(line, m_request.seed, "Another seed may give another tree (default 1).");
        declare_ground_limits(line, m_request.shape);
        declare_dem(line, m_request.shape.dem, "Heights, for --max-grade.");
        return line;
    }

    void run(const Invocation& invocation) override {
        m_request.output = invocation.output;
        const Network network = run_network(m_request, invocation.context);
        invocation.context.inform(summary_of(network));
        for (const UnjoinedPlace& place : network.unjoined) {
            invocation.context.warn(place.message);
        }
        if (const std::size_t count = network.unjoined.size(); count > 0) {
            throw NoRouteError(fmt::format(
                "{} place{} not joined. The rest are written. Move {}, {} --snap, or open a way.",
                count, count == 1 ? " is" : "s are", count == 1 ? "it" : "them",
                m_request.ends.snap ? "raise" : "give"));
        }
    }

  private:
    NetworkRequest m_request;
};

} // namespace
} // namespace corridor::tools

int main(int argc, char** argv) {
    return corridor::tools::run_tool<corridor::tools::NetworkTool>(argc, argv);
}
