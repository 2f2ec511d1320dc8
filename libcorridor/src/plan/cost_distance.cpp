#include "plan/cost_distance.hpp"

#include "search/tiled/totals.hpp"

namespace corridor {

CostDistance::CostDistance(const Site& site, Place start, const RouteSettings& search,
                           double max_cost, const Context& context)
    : m_objective([&] {
          const Job reading(context);
          return joining(objective_for(site, search, Goal::totals), start);
      }()),
      m_start(std::move(start)) {
    const Job job(context);
    any_limit.check("max-cost", max_cost);
    if (search.design.limits_bends() || search.design.charges_bends() ||
        search.design.min_radius > 0) {
        throw UsageError("a cost distance cannot limit or price bends.");
    }
    m_totals =
        accumulated_cost(m_objective.model(), Direction::forward, m_start.cells, max_cost,
                         [&context](double share) { context.progress("accumulating", share); });
}

RasterSourcePtr CostDistance::allocate(std::span<const double> labels,
                                       const Context& context) const {
    const Job job(context);
    std::vector<Seed> seeds;
    for (std::size_t part = 0; part < labels.size(); ++part) {
        seeds.push_back({&m_start.parts.at(part).cells, labels[part]});
    }
    return allocation(m_objective.model(), *m_totals, seeds, context);
}

} // namespace corridor
