#include "files/pair_table.hpp"
#include "files/route_file.hpp"
#include "io/raster/raster_writer.hpp"
#include "plan/cost_distance.hpp"
#include "plan/revision.hpp"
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
        CommandLine line("corridor-dijkstra",
                         "COST {--from PLACE --to PLACE | --revise ROUTE} -o ROUTES [OPTION]...",
                         "Finds the least-cost path across a cost raster.");
        line.operand("the cost raster", m_files.costs);
        declare_ends(line, m_places);
        declare_via(line, m_places);
        declare_id_field(line, m_places);
        line.value("max-cost", m_options.max_cost, "COST", "Search no farther than this total.",
                   parse_number);
        declare_routing(line, m_options.search, m_files);

        line.section("Revision");
        line.text("revise", m_revise, "FILE",
                  "Make this route feasible or better with little change. It gives the ends and "
                  "the design.");
        declare_change_cost(line, m_change_cost);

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
        declare_split_parts(line, m_splits_parts);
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
        zero_or_more.check("change-cost", m_change_cost);
        tradeoff_routes_range.check("tradeoff-routes", m_tradeoff_routes);
    }

    void run(const Invocation& invocation) override {
        const Context& context = invocation.context;
        Site site;
        const Sharding sharding = m_shards.sharding(invocation, site, m_options.search.pricing);
        if (!m_revise.empty()) {
            revise(invocation);
            return;
        }
        check(invocation.line);
        Outputs outputs(invocation);
        std::optional<RouteOutput> output;
        if (!m_pairs.empty() || m_places.to) {
            output.emplace(outputs, m_bends);
        }
        Output* accumulated = outputs.extra(m_accumulated);
        Output* allocated = outputs.extra(m_allocation);

        site = m_files.open_with(m_options.search.design, context);
        m_options.search.design.pins = m_places.find_pins(context, site);
        const Objective objective =
            objective_for(site, m_options.search, output ? Goal::routes : Goal::totals);
        const PlaceFinder finder = m_places.finder(context, objective);
        const std::vector<Place> places = m_places.find(context, objective);
        if (!places.empty()) {
            warn_of_inexact_ends(m_options.search, std::array{places.front(), places.back()},
                                 context);
        }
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
    void revise(const Invocation& invocation) {
        const CommandLine& line = invocation.line;
        const Context& context = invocation.context;
        RouteSettings& search = m_options.search;
        line.exclude("revise", {"pairs", "each", "alternatives", "tradeoff", "accumulated",
                                "allocation", "max-cost", "shard", "merge"});
        line.only_with({"method", "separation", "max-overlap", "max-stretch"}, "alternatives");
        line.only_with({"tradeoff-routes"}, "tradeoff");
        line.only_with({"id-field", "split-parts"}, false, "a search, and not with --revise");
        line.pass_over({"from", "to"}, true); // they may be those of another route
        check_grade_options(line, search.pricing);
        Outputs outputs(invocation);
        const RouteOutput output(outputs, m_bends);
        const Site site = m_files.open_with(search.design, context);
        const RouteSet old = read_route_set(context, m_revise, site.grid());

        const auto if_given = [&](const char* name, auto value) {
            return line.has(name) ? std::optional(value) : std::nullopt;
        };
        RevisionOptions options{given_design(line, search.design),
                                if_given("corners", search.pricing.corners),
                                if_given("step-cost", search.pricing.step_cost),
                                if_given("neighbours", search.neighbours),
                                search.straighten,
                                search.exact_ends,
                                {},
                                search.effort,
                                m_change_cost};
        const std::vector<Place> places = m_places.find(context, Objective(site.costs, {}));
        std::span<const Place> vias = places;
        if (m_places.from) {
            options.ends[0] = places.front();
            vias = vias.subspan(1);
        }
        if (m_places.to) {
            options.ends[1] = places.back();
            vias = vias.first(vias.size() - 1);
        }
        options.given.design.vias = vias_in(cells_of(vias));
        options.given.design.pins = m_places.find_pins(context, site, old.routes);
        if (!m_places.pins.empty() && !old.design.pins.empty()) {
            context.inform(fmt::format("--pin replaces the pins that {} records.", old.name));
        }
        if (options.given.over(old.design).minds_grade() && !site.heights) {
            throw UsageError(fmt::format(
                "{} was found with a limit or a price on grade, which needs heights. Give --dem.",
                old.name));
        }
        if (old.design.facility && !site.heights) {
            throw UsageError(fmt::format(
                "{} was found with a facility, which needs heights. Give --dem.", old.name));
        }
        line.need({"footprint", "obstacles"}, old.design.facility || search.design.facility,
                  "--facility");
        for (const std::string& name : site.overlays.wanting_for(old.design)) {
            context.warn(
                fmt::format("{} was found with --{}, and is revised without. Give that raster too.",
                            old.name, name));
        }
        if (old.design.crossings.are_minded && !site.crossing_lines) {
            context.warn(fmt::format(
                "{} was found with crossing lines, and is revised without. Give --crossing-lines.",
                old.name));
        }
        const RouteSet revised = plan_revision(site, old, options, context);
        output.write(revised);
        outputs.commit();
        print_routes(revised.routes, context);
    }

    void check(const CommandLine& line) const {
        line.only_with({"change-cost"}, "revise");
        line.only_with({"split-parts"}, "each");
        line.exclude("pairs", {"from", "to", "id-field", "each", "via", "pin", "tradeoff",
                               "accumulated", "allocation"});
        line.exclude("each", {"via", "pin", "tradeoff", "accumulated", "allocation"});
        // A raster of totals is all that is wanted, unless there is somewhere to write a route.
        const bool wants_rasters = line.has_any({"accumulated", "allocation"});
        line.pass_over({"to"}, wants_rasters && !line.has("output"));
        line.pass_over({"facility", "footprint", "obstacles", "min-tangent", "from-level",
                        "to-level", "straighten", "exact-ends", "from-bearing", "to-bearing", "pin",
                        "max-turn", "min-leg", "min-radius", "bend-cost"},
                       wants_rasters && !line.has("to"));
        line.exclude("facility",
                     {"method", "tradeoff", "shard", "merge", "accumulated", "allocation"});
        line.pass_over({"id-field"}, !m_places.has_a_file());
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

    /// From the table, or else from the features of the ends.
    PairList pairs_of(std::vector<Place> ends, const PlaceFinder& finder,
                      const Context& context) const {
        if (!m_each) {
            return {.pairs = read_pairs(context, m_pairs, finder),
                    .snap_again = snapping_again(finder)};
        }
        if (m_each != Each::to) {
            ends.front() = in_patches(ends.front(), m_splits_parts, context);
            require_distinct_ids(ends.front(), "--from");
        }
        if (m_each != Each::from) {
            ends.back() = in_patches(ends.back(), m_splits_parts, context);
            require_distinct_ids(ends.back(), "--to");
        }
        const Place& split = m_each == Each::to ? ends.back() : ends.front();
        const bool are_one_file = split.parts.size() > 1 && m_places.from == m_places.to;
        if (are_one_file) {
            ends = {split, split};
        }
        return {pairs_of_each(ends.front(), ends.back(), *m_each, are_one_file), ends, *m_each};
    }

    InputFiles m_files;
    PlaceSources m_places;
    RouteOptions m_options;
    std::string m_revise;
    std::optional<double> m_change_cost;
    std::string m_tradeoff;
    int m_tradeoff_routes = 1000;
    std::string m_pairs;
    std::optional<Each> m_each;
    bool m_splits_parts = false;
    ShardOptions m_shards;
    std::string m_accumulated;
    std::string m_allocation;
    std::string m_bends;
};

} // namespace

std::unique_ptr<Tool> dijkstra_tool() { return std::make_unique<DijkstraTool>(); }

} // namespace corridor::tools
