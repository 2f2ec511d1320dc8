#include "api/options.hpp"
#include "api/places.hpp"
#include "api/result.hpp"
#include "api/tool_calls.hpp"
#include "files/annealing_record.hpp"
#include "files/route_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor {
namespace {

void warn_of_lost_design(const RouteSet& initial, const RouteSettings& search, const Site& site,
                         std::span<const Place> vias, const Context& context) {
    Design design = search.design;
    design.vias = vias_in(cells_of(vias));
    design.crossings.are_minded = site.crossing_lines != nullptr;
    design.overlays = site.overlays.names();
    std::vector<std::string> options = options_not_in(initial.design, design);
    const Drawing drawing = initial.drawing.value_or(Drawing());
    // Fewest steps are only a start, however they were priced.
    const Pricing pricing = initial.routes.front().method != "bfs"
                                ? initial.pricing.value_or(search.pricing)
                                : search.pricing;
    for (const auto& [is_lost, option] :
         {std::pair{drawing.straighten && !search.straighten, "--straighten"},
          {drawing.exact_ends && !search.exact_ends && !design.facility, "--exact-ends"},
          {pricing.corners != Pricing().corners && pricing.corners != search.pricing.corners,
           "--corners"},
          {pricing.step_cost != Pricing().step_cost &&
               pricing.step_cost != search.pricing.step_cost,
           "--step-cost"}}) {
        if (is_lost) {
            options.emplace_back(option);
        }
    }
    if (!options.empty()) {
        context.warn(fmt::format("{} was found with {}, which this run lacks or gives another "
                                 "value. For alternatives under the same design, give the same "
                                 "options to both.",
                                 initial.name, fmt::join(options, ", ")));
    }
}

void add_alternatives(Findings& findings, Alternatives alternatives, bool keeps_chain,
                      Metadata mark) {
    RouteSet set = std::move(alternatives.set);
    const auto found = std::make_shared<const Alternatives>(Alternatives{
        {.grid = set.grid}, std::move(alternatives.trace), std::move(alternatives.chain)});
    findings.add_routes(std::move(set), std::move(mark),
                        keeps_chain
                            ? std::vector{chain_layer(found->chain, found->trace, found->set.grid)}
                            : std::vector<Layer>());
    // This also keeps what the chain's layer refers to.
    findings.files.emplace_back("trace",
                                [found](Output& output) { output.write(trace_csv(found->trace)); });
    findings.add_layer("trace", [found](const Context&) {
        ResultTable table{"trace"};
        for (const char* column : trace_columns) {
            table.columns.push_back({column});
        }
        std::ranges::transform(found->trace, std::back_inserter(table.rows), trace_values);
        return plain_layer(table);
    });
}

} // namespace

plan::Result alternatives_in_shards(const plan::Site& site, const plan::Places& places,
                                    const plan::AnnealOptions& options, const Shards& shards,
                                    const plan::Control& control) {
    return result_of(&site, control, [&](Findings& findings, const Context& context) {
        const Site& open = site.contents().priced();
        AnnealOptions own = own_options(options);
        own.check_ranges();
        read_tables(options.search.design, own.search.design, context);
        std::vector<Place> stops;
        RouteSet initial;
        if (options.initial.empty()) {
            stops = find_stops(places, open, own.search, context);
        } else if (places.from || places.to) {
            throw UsageError(
                "--initial gives the ends, and cannot be combined with --from or --to.");
        } else {
            own.search.design.pins = find_pins(places, open, context);
            stops = find_places(places, objective_for(open, own.search), context);
            initial = read_route_set(context, path_of(options.initial, "initial"), open.grid());
            warn_of_lost_design(initial, own.search, open, stops, context);
        }
        Alternatives found =
            plan_alternatives(open, stops, own, context, initial,
                              shards.sharding(*open.costs, own.search.pricing, context));
        Metadata mark = shards.mark(found.batch, found.set);
        add_alternatives(findings, std::move(found), own.keeps_chain, std::move(mark));
    });
}

plan::Result plan::alternatives(const Site& site, const Places& places,
                                const AnnealOptions& options, const Control& control) {
    return alternatives_in_shards(site, places, options, {}, control);
}

} // namespace corridor
