#include "plan/network.hpp"
#include "files/route_layers.hpp"
#include "shared/option_groups.hpp"
#include "shared/outputs.hpp"

#include <fmt/core.h>

namespace corridor::tools {
namespace {

std::string summary_of(const Network& network) {
    double cost = 0;
    double objective = 0;
    double length = 0;
    for (const Route& link : network.links.routes) {
        cost += link.price.cost;
        objective += link.minimised();
        length += link.price.length;
    }
    const auto junctions =
        std::count_if(network.links.nodes.begin(), network.links.nodes.end(),
                      [](const Node& node) { return node.kind == Node::Kind::junction; });
    return fmt::format(
        "{} link{} and {} junction{}: cost {:.12g}{}, length {:.0f} m. {}",
        network.links.routes.size(), network.links.routes.size() == 1 ? "" : "s", junctions,
        junctions == 1 ? "" : "s", cost,
        objective != cost ? fmt::format(", objective {:.12g}", objective) : "", length,
        network.is_exact ? "It is the exact optimum." : "It is not proved to be the cheapest.");
}

class NetworkTool : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-network", "COST --places FILE -o NETWORK [OPTION]...",
                         "Finds the cheapest tree that joins many places, with junctions wherever "
                         "they save cost.");
        line.operand("the cost raster", m_files.costs);
        line.section("Places");
        line.text("places", m_path, "FILE", "The points, lines, polygons or cells to join.");
        line.text("existing", m_existing, "FILE",
                  "A network already built, which may be joined anywhere for nothing.");
        declare_id_field(line, m_places);
        declare_split_parts(line, m_splits_parts);
        declare_placing(line, m_places);
        declare_costs(line, m_files, m_options.search.pricing);
        declare_crossing_lines(line, m_files);
        line.section("Shape");
        declare_search(line, m_options.search);
        declare_seed(line, m_options.seed, "Another seed may give another tree (default 1).");
        declare_ground_limits(line, m_options.search.design);
        declare_dem(line, m_files.dem, m_files.dem_unit, "Heights, for --max-grade.");
        return line;
    }

    void check_ranges() const override { m_options.search.check_ranges(); }

    void run(const Invocation& invocation) override {
        const Context& context = invocation.context;
        const CommandLine& line = invocation.line;
        line.require("places");
        line.only_with({"dem"}, "max-grade");
        line.need({"max-grade"}, line.has("dem"), "--dem");
        line.only_with({"dem-unit"}, "dem");
        m_options.search.check();
        Outputs outputs(invocation);
        const RouteOutput output(outputs);

        const Site site = m_files.open(context);
        const Objective objective = objective_for(site, m_options.search);
        const PlaceFinder finder = m_places.finder(context, objective);
        const Place places =
            in_patches(finder.find({{m_path, "--places", most_network_places}}).front(),
                       m_splits_parts, context);
        finder.warn_of_world_edge(places.cells.bounds(), places.cells.bounds());
        require_distinct_ids(places, "--places " + places.name);
        Place existing;
        if (!m_existing.empty()) {
            const PlaceFinder without_ids(context, objective, m_places.points_crs, m_places.snap);
            existing =
                without_ids.find({{.source = m_existing, .label = "--existing", .is_built = true}})
                    .front();
        }
        Network network = plan_network(site, places, existing, m_options, context);

        output.write(network.links);
        outputs.commit();
        context.inform(summary_of(network));
        for (const std::string& failure : network.failures) {
            context.warn(failure);
        }
        if (const std::size_t count = network.failures.size(); count > 0) {
            throw NoRouteError(fmt::format(
                "{} place{} not joined. The rest are written. Move {}, {} --snap, or open a way.",
                count, count == 1 ? " is" : "s are", count == 1 ? "it" : "them",
                line.has("snap") ? "raise" : "give"));
        }
    }

  private:
    SiteFiles m_files;
    std::string m_path;
    std::string m_existing;
    PlaceSources m_places; // only how they are placed and named
    bool m_splits_parts = false;
    NetworkOptions m_options;
};

} // namespace

std::unique_ptr<Tool> network_tool() { return std::make_unique<NetworkTool>(); }

} // namespace corridor::tools
