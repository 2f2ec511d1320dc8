#include "api/options.hpp"
#include "api/places.hpp"
#include "api/result.hpp"
#include "api/tool_calls.hpp"
#include "files/pair_table.hpp"

namespace corridor {
namespace {

PairList pairs_of_features(std::vector<Place> ends, const plan::Places& places, Each each,
                           const Context& context) {
    if (each != Each::to) {
        ends.front() = in_patches(ends.front(), places.placing.split_parts, context);
        require_distinct_ids(ends.front(), "--from");
    }
    if (each != Each::from) {
        ends.back() = in_patches(ends.back(), places.placing.split_parts, context);
        require_distinct_ids(ends.back(), "--to");
    }
    const Place& split = each == Each::to ? ends.back() : ends.front();
    const auto* from = std::get_if<plan::Source>(&*places.from);
    const auto* to = std::get_if<plan::Source>(&*places.to);
    const bool are_one_file =
        split.parts.size() > 1 && from != nullptr && to != nullptr && from->path() == to->path();
    if (are_one_file) {
        ends = {split, split};
    }
    return {pairs_of_each(ends.front(), ends.back(), each, are_one_file), ends, each};
}

} // namespace

plan::Result pairs_in_shards(const plan::Site& site, const plan::Source& table,
                             const plan::Places& places, std::optional<Each> end,
                             const plan::RouteOptions& options, const Shards& shards,
                             const plan::Control& control) {
    return result_of(&site, control, [&](Findings& findings, const Context& context) {
        refuse_vias(places, "many pairs");
        const Site& open = site.contents().priced();
        RouteOptions own = own_options(options);
        read_tables(options.search.design, own.search.design, context);
        const Objective objective = objective_for(open, own.search);
        const PlaceFinder finder = finder_for(places.placing, objective, context);
        const PairList list =
            end ? pairs_of_features(find_stops(places, open, own.search, context), places, *end,
                                    context)
                : PairList{.pairs = read_pairs(context, required_path(table, "pairs"), finder),
                           .snap_again = snapping_again(finder)};
        PairRoutes found = plan_pairs(
            open, list, own, shards.sharding(*open.costs, own.search.pricing, context), context);
        Metadata mark = shards.mark(found.batch, found.set);
        findings.add_routes(std::move(found.set), std::move(mark));
        findings.add_failures(std::move(found.failures));
        findings.pairs_tried = found.tried;
    });
}

namespace plan {

Result route(const Site& site, const Places& places, const RouteOptions& options,
             const Control& control) {
    return result_of(&site, control, [&](Findings& findings, const Context& context) {
        const auto& open = site.contents().priced();
        auto own = own_options(options);
        read_tables(options.search.design, own.search.design, context);
        const auto stops = find_stops(places, open, own.search, context);
        findings.add_routes(plan_route(open, stops, own, context));
    });
}

Result pairs(const Site& site, const Source& table, const Placing& placing,
             const RouteOptions& options, const Control& control) {
    return pairs_in_shards(site, table, {.placing = placing}, std::nullopt, options, {}, control);
}

Result each(const Site& site, const Places& places, Each end, const RouteOptions& options,
            const Control& control) {
    return pairs_in_shards(site, {}, places, end, options, {}, control);
}

Result tradeoff(const Site& site, const Places& places, const TradeoffOptions& options,
                const Control& control) {
    return result_of(&site, control, [&](Findings& findings, const Context& context) {
        const auto& open = site.contents().priced();
        RouteSettings search = own_options(options.search);
        read_tables(options.search.design, search.design, context);
        const auto stops = find_stops(places, open, search, context);
        const RasterSourcePtr other =
            site.contents().open_other(required_path(options.tradeoff, "tradeoff"), context);
        findings.add_routes(
            plan_tradeoff(open, other, stops, search, options.tradeoff_routes, context));
    });
}

Result fewest_steps(const Site& site, const Places& places, const Search& search,
                    const Control& control) {
    return result_of(&site, control, [&](Findings& findings, const Context& context) {
        refuse_vias(places, "the route of fewest steps");
        if (search.straighten || !own_options(search.design).reset.empty()) {
            throw UsageError("the route of fewest steps has no design, and is not straightened.");
        }
        const auto& open = site.contents().priced();
        const corridor::Site costs_alone{.costs = open.costs, .name = open.name};
        RouteSettings own = own_options(search);
        const auto stops = find_stops(places, costs_alone, own, context);
        findings.add_routes(plan_fewest_steps(costs_alone, stops, own, context));
    });
}

} // namespace plan
} // namespace corridor
