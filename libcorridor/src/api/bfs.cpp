#include "api/bfs.hpp"

#include "routing/router.hpp"

namespace corridor {

void BfsRequest::check() const {
    require(ends.from);
    require(ends.to);
}

RoutesResult run_bfs(const BfsRequest& request, const Context& context) {
    request.check();
    Outputs outputs(context, request.output);
    const RouteOutput output(outputs);
    CostRequest costs = request.costs;
    costs.is_blind = true;
    const Objective objective(costs.open(context).surface, {costs.pricing(), *request.neighbours});
    const std::vector<Place> ends = request.ends.find(context, objective);
    RoutesResult result{objective.grid(),
                        {fewest_steps_route(objective, ends[0].cells, ends[1].cells, context)}};
    mark_ends(result.routes, ends[0], ends[1]);
    rank_routes(result.routes);
    output.write(result.routes, objective);
    outputs.commit();
    return result;
}

} // namespace corridor
