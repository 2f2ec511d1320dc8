#include "shared/option_groups.hpp"
#include "shared/outputs.hpp"
#include "shared/shards.hpp"

#include <fmt/core.h>

namespace corridor::tools {
namespace {

bool is_file(const std::optional<plan::Place>& place) {
    return place && std::holds_alternative<plan::Source>(*place);
}

class DijkstraTool : public Tool {
  public:
    CommandLine declare() override {
        CommandLine line("corridor-dijkstra",
                         "COST {--from PLACE --to PLACE | --revise ROUTE} -o ROUTES [OPTION]...",
                         "Finds the least-cost path across a cost raster.");
        line.operand("the cost raster", m_files.cost);
        declare_ends(line, m_places);
        declare_via(line, m_places.via, m_places.pin);
        declare_id_field(line, m_places.placing);
        line.value("max-cost", m_options.max_cost, "COST", "Search no farther than this total.",
                   parse_number);
        declare_routing(line, m_options.search, m_files);

        line.section("Revision");
        line.input("revise", m_revise, "FILE",
                   "Make this route feasible or better with little change. It gives the ends and "
                   "the design.");
        declare_change_cost(line, m_change_cost);

        line.section("Several routes");
        line.value("alternatives", m_options.alternatives, "N",
                   "Find this many routes, the cheapest included.", parse_count);
        line.choice<ClassicMethod>(
            "method", m_options.method, "How to find them (default penalty).",
            {{"gateway", ClassicMethod::gateway}, {"penalty", ClassicMethod::penalty}});
        declare_diversity(line, m_options.diversity);
        line.input("tradeoff", m_tradeoff.tradeoff, "FILE",
                   "Find the routes that trade cost against this second cost raster.");
        line.value("tradeoff-routes", m_tradeoff.tradeoff_routes, "N",
                   "The most of those to find (default 1000).", parse_count);
        line.input("pairs", m_pairs, "TABLE", "Route each row of id, from_x, from_y, to_x, to_y.");
        line.choice<Each>("each", m_each,
                          "A route for each feature of that end, or for every pair of features.",
                          {{"to", Each::to}, {"from", Each::from}, {"both", Each::both}});
        declare_split_parts(line, m_places.placing);
        m_shards.declare(line, "pairs", {"pairs", "bends"});

        line.section("More outputs");
        line.output("accumulated", m_accumulated,
                    "The cost distance: a raster of the least cost from the start to each cell.")
            .in_result();
        line.output("allocation", m_allocation,
                    "A raster of which feature of --from is cheapest to come from.")
            .in_result();
        declare_bends(line, m_bends);
        return line;
    }

    void check_ranges() const override {
        own_options(m_options).check_ranges();
        zero_or_more.check("change-cost", m_change_cost);
        tradeoff_routes_range.check("tradeoff-routes", m_tradeoff.tradeoff_routes);
    }

    void run(const Invocation& invocation) override {
        const Shards shards = m_shards.shards(invocation.line);
        if (m_revise.empty()) {
            check(invocation.line, invocation.line.has("output") || invocation.take);
        } else {
            check_revision(invocation.line);
        }
        Outputs outputs(invocation);
        const bool has_routes = m_places.to || !m_pairs.empty() || !m_revise.empty();
        if (has_routes) {
            outputs.routes(m_bends);
        }
        outputs.part("accumulated", m_accumulated);
        outputs.part("allocation", m_allocation);

        plan::Control control = invocation.control;
        const plan::Site site(m_files, control);
        std::optional<plan::Result> result;
        if (has_routes) {
            result = find_routes(site, shards, control);
            control.on_note = nullptr; // of the places, which the cost distance finds again
        }
        if (!m_accumulated.empty() || !m_allocation.empty()) {
            const plan::Result rasters = plan::cost_distance(
                site, m_places, {m_options.search, m_options.max_cost, !m_allocation.empty()},
                control);
            result = result ? joined(*result, rasters) : rasters;
        }
        outputs.commit(result.value());
        if (has_routes) {
            print_routes(*result, invocation.context);
        }
        if (!result->failures().empty()) {
            throw NoRouteError(
                fmt::format("there is no route for {} of {} pairs. The rest are written.",
                            result->failures().size(), result->contents().pairs_tried));
        }
    }

  private:
    plan::Result find_routes(const plan::Site& site, const Shards& shards,
                             const plan::Control& control) {
        if (!m_revise.empty()) {
            return plan::revision(site, m_revise, m_places, {m_options.search, m_change_cost},
                                  control);
        }
        if (!m_pairs.empty() || m_each) {
            return pairs_in_shards(site, m_pairs, m_places, m_each, m_options, shards, control);
        }
        m_tradeoff.search = m_options.search;
        return m_tradeoff.tradeoff.empty() ? plan::route(site, m_places, m_options, control)
                                           : plan::tradeoff(site, m_places, m_tradeoff, control);
    }

    void check_revision(const CommandLine& line) const {
        line.exclude("revise", {"pairs", "each", "alternatives", "tradeoff", "accumulated",
                                "allocation", "max-cost", "shard", "merge"});
        line.only_with({"method", "separation", "max-overlap", "max-stretch"}, "alternatives");
        line.only_with({"tradeoff-routes"}, "tradeoff");
        line.only_with({"id-field", "split-parts"}, false, "a search, and not with --revise");
        line.pass_over({"from", "to"}, true); // they may be those of another route
        check_grade_options(line, m_options.search.pricing);
    }

    void check(const CommandLine& line, bool has_output) const {
        line.only_with({"change-cost"}, "revise");
        line.only_with({"split-parts"}, "each");
        line.exclude("pairs", {"from", "to", "id-field", "each", "via", "pin", "tradeoff",
                               "accumulated", "allocation"});
        line.exclude("each", {"via", "pin", "tradeoff", "accumulated", "allocation"});
        // A raster of totals is all that is wanted, unless there is somewhere to write a route.
        const bool wants_rasters = line.has_any({"accumulated", "allocation"});
        line.pass_over({"to"}, wants_rasters && !has_output);
        line.pass_over({"facility", "footprint", "obstacles", "min-tangent", "from-level",
                        "to-level", "straighten", "exact-ends", "from-bearing", "to-bearing", "pin",
                        "max-turn", "min-leg", "min-radius", "bend-cost"},
                       wants_rasters && !line.has("to"));
        line.exclude("facility",
                     {"method", "tradeoff", "shard", "merge", "accumulated", "allocation"});
        line.pass_over({"id-field"}, !is_file(m_places.from) && !is_file(m_places.to) &&
                                         std::ranges::none_of(m_places.via, is_file));
        check_routing(line, m_options.search);
        line.exclude("alternatives", {"tradeoff"});
        line.only_with({"effort"}, "straighten");
        line.exclude("tradeoff", {"max-cost"});
        line.only_with({"method", "separation", "max-overlap", "max-stretch"}, "alternatives");
        line.only_with({"tradeoff-routes"}, "tradeoff");
        line.only_with({"shard", "merge"}, line.has_any({"pairs", "each"}), "--pairs or --each");
        for (const char* raster : {"accumulated", "allocation"}) {
            for (const char* limit :
                 {"max-turn", "min-leg", "min-radius", "bend-cost", "from-bearing", "to-bearing"}) {
                line.conflict(raster, limit);
            }
        }
        if (m_pairs.empty()) {
            line.require("from");
            if (!wants_rasters) {
                line.require("to");
            }
            line.only_with({"output", "via", "alternatives", "tradeoff", "bends", "straighten"},
                           "to");
        }
    }

    plan::SiteInputs m_files;
    plan::Places m_places;
    plan::RouteOptions m_options;
    plan::Source m_revise;
    std::optional<double> m_change_cost;
    plan::TradeoffOptions m_tradeoff;
    plan::Source m_pairs;
    std::optional<Each> m_each;
    ShardOptions m_shards;
    std::string m_accumulated;
    std::string m_allocation;
    std::string m_bends;
};

} // namespace

std::unique_ptr<Tool> dijkstra_tool() { return std::make_unique<DijkstraTool>(); }

} // namespace corridor::tools
