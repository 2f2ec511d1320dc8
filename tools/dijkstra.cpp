#include "files/pair_table.hpp"
#include "io/raster/raster_writer.hpp"
#include "plan/cost_distance.hpp"
#include "plan/routes.hpp"
#include "shared/option_groups.hpp"
#include "shared/outputs.hpp"
#include "shared/shards.hpp"

#include <fmt/core.h>

namespace corridor::tools {
namespace {

/// For --allocation.
std::vector<std::int64_t> whole_ids(const Place& start) {
    std::vector<std::int64_t> ids;
    for (const Place::Part& part : start.parts) {
        const PlaceId id = part.known_as();
        if (const auto* number = std::get_if<std::int64_t>(&id);
            number != nullptr && *number != -1) {
            ids.push_back(*number);
        } else if (!part.cells.empty()) {
            throw DataError(fmt::format("--allocation holds whole numbers other than -1, and a "
                                        "feature of --from has the id {}. Give it such ids.",
                                        text_of(id)));
        } else {
            ids.push_back(0);
        }
    }
    return ids;
}

/// Either output may be null.
void write_cost_distance(const Site& site, const Place& start, const RouteOptions& options,
                         Output* accumulated, Output* allocated, const Context& context) {
    const auto own = allocated != nullptr ? whole_ids(start) : std::vector<std::int64_t>();
    std::vector<std::int64_t> ids = own;
    std::sort(ids.begin(), ids.end());
    std::vector<double> ranks;
    for (const std::int64_t id : own) {
        ranks.push_back(static_cast<double>(std::ranges::lower_bound(ids, id) - ids.begin()));
    }
    const CostDistance distance(site, start, options.search, options.max_cost, context);
    // Writing and allocating each have stages that keep only one thread busy.
    const Context quiet(context.threads());
    RasterSourcePtr nearest;
    parallel_for(2, context.threads(), [&](std::size_t task) {
        if (task == 0 && accumulated != nullptr) {
            write_raster(*accumulated, distance.totals(), CellType::float64);
        } else if (task == 1 && allocated != nullptr) {
            nearest = distance.allocate(ranks, accumulated != nullptr ? quiet : context);
        }
    });
    if (allocated != nullptr) {
        write_ids(*allocated, *nearest, ids);
    }
}

class DijkstraTool : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-dijkstra", "COST --from PLACE --to PLACE -o ROUTES [OPTION]...",
                         "Finds the least-cost path across a cost raster.");
        line.operand("the cost raster", m_files.costs);
        declare_ends(line, m_places);
        declare_via(line, m_places);
        declare_id_field(line, m_places);
        line.value("max-cost", m_options.max_cost, "COST", "Search no farther than this total.",
                   parse_number);
        declare_routing(line, m_options.search, m_files);

        line.section("Several routes");
        line.value("alternatives", m_options.diversity.count, "N",
                   "Find this many routes, the cheapest included.", parse_count);
        line.choice<ClassicMethod>(
            "method", m_options.method, "How to find them (default penalty).",
            {{"gateway", ClassicMethod::gateway}, {"penalty", ClassicMethod::penalty}});
        declare_diversity(line, m_options.diversity);
        line.text("tradeoff", m_tradeoff, "FILE",
                  "Find the routes that trade cost against this second cost raster.");
        line.value("tradeoff-routes", m_tradeoff_routes, "N",
                   "The most of those to find (default 1000).", parse_count);
        line.text("pairs", m_pairs, "TABLE", "Route each row of id, from_x, from_y, to_x, to_y.");
        line.choice<Each>("each", m_each,
                          "A route for each feature of that end, or for every pair of features.",
                          {{"to", Each::to}, {"from", Each::from}, {"both", Each::both}});
        m_shards.declare(line, "pairs", {"pairs", "bends"});

        line.section("More outputs");
        line.text("accumulated", m_accumulated, "FILE",
                  "The cost distance: a raster of the least cost from the start to each cell.");
        line.text("allocation", m_allocation, "FILE",
                  "A raster of which feature of --from is cheapest to come from.");
        declare_bends(line, m_bends);
        return line;
    }

    void check_ranges() const override {
        m_options.check_ranges();
        tradeoff_routes_range.check("tradeoff-routes", m_tradeoff_routes);
    }

    void run(const Invocation& invocation) override {
        const Context& context = invocation.context;
        Site site;
        const Sharding sharding = m_shards.sharding(invocation, site, m_options.search.pricing);
        check(invocation.line);
        Outputs outputs(invocation);
        std::optional<RouteOutput> output;
        if (!m_pairs.empty() || m_places.to) {
            output.emplace(outputs, m_bends);
        }
        Output* accumulated = outputs.extra(m_accumulated);
        Output* allocated = outputs.extra(m_allocation);

        site = m_files.open_with(m_options.search.design, context);
        const Objective objective =
            objective_for(site, m_options.search, output ? Goal::routes : Goal::totals);
        const PlaceFinder finder = m_places.finder(context, objective);
        const std::vector<Place> places = m_places.find(context, objective);
        PairRoutes found{};
        if (!m_pairs.empty() || m_each) {
            found =
                plan_pairs(site, pairs_of(places, finder, context), m_options, sharding, context);
        } else if (!m_tradeoff.empty()) {
            found.set = plan_tradeoff(site, m_files.open_other(context, m_tradeoff, site.grid()),
                                      places, m_options.search, m_tradeoff_routes, context);
        } else if (output) {
            found.set = plan_route(site, places, m_options, context);
        }

        if (output) {
            output->write(found.set, m_shards.mark(invocation.line, found.batch, found.set));
        }
        if (accumulated != nullptr || allocated != nullptr) {
            finder.warn_of_world_edge(places[0].cells.bounds(), site.grid().window());
            write_cost_distance(site, places[0], m_options, accumulated, allocated, context);
        }
        outputs.commit();
        print_routes(found.set.routes, context);
        for (const std::string& failure : found.failures) {
            context.warn(failure);
        }
        if (!found.failures.empty()) {
            throw NoRouteError(
                fmt::format("there is no route for {} of {} pairs. The rest are written.",
                            found.failures.size(), found.tried));
        }
    }

  private:
    void check(const CommandLine& line) const {
        check_routing(line, m_options.search);
        line.exclude("pairs", {"from", "to", "id-field", "each", "via", "tradeoff", "accumulated",
                               "allocation"});
        line.exclude("each", {"via", "tradeoff", "accumulated", "allocation"});
        line.exclude("alternatives", {"tradeoff"});
        line.only_with({"effort"}, "straighten");
        line.exclude("tradeoff", {"max-cost"});
        line.only_with({"method", "separation", "max-overlap", "max-stretch"}, "alternatives");
        line.only_with({"tradeoff-routes"}, "tradeoff");
        line.only_with({"shard", "merge"}, line.has_any({"pairs", "each"}), "--pairs or --each");
        for (const char* raster : {"accumulated", "allocation"}) {
            line.exclude(raster, {"max-turn", "min-leg", "min-radius", "bend-cost"});
        }
        if (m_pairs.empty()) {
            line.require("from");
            if (!line.has_any({"accumulated", "allocation"})) {
                line.require("to");
            }
            line.only_with({"output", "via", "alternatives", "tradeoff", "bends", "straighten"},
                           "to");
        }
    }

    /// From the table, or else from the features of the ends.
    PairList pairs_of(const std::vector<Place>& ends, const PlaceFinder& finder,
                      const Context& context) const {
        if (!m_each) {
            return {.pairs = read_pairs(context, m_pairs, finder),
                    .snap_again = snapping_again(finder)};
        }
        if (m_each != Each::to) {
            require_distinct_ids(ends.front(), "--from");
        }
        if (m_each != Each::from) {
            require_distinct_ids(ends.back(), "--to");
        }
        const bool are_one_file = ends.front().parts.size() > 1 && m_places.from == m_places.to;
        return {pairs_of_each(ends.front(), ends.back(), *m_each, are_one_file), ends, *m_each};
    }

    InputFiles m_files;
    PlaceSources m_places;
    RouteOptions m_options;
    std::string m_tradeoff;
    int m_tradeoff_routes = 1000;
    std::string m_pairs;
    std::optional<Each> m_each;
    ShardOptions m_shards;
    std::string m_accumulated;
    std::string m_allocation;
    std::string m_bends;
};

} // namespace

std::unique_ptr<Tool> dijkstra_tool() { return std::make_unique<DijkstraTool>(); }

} // namespace corridor::tools
