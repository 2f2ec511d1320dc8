#include "plan/network.hpp"

#include "stats/hidden_faults.hpp"

namespace corridor {

Network plan_network(const Site& site, const Place& places, const Region& existing,
                     const NetworkOptions& options, const Context& context) {
    const Job job(context);
    const Design& design = options.search.design;
    if (design != Design{.max_grade = design.max_grade,
                         .row_width = design.row_width,
                         .crossings = design.crossings}) {
        throw UsageError("of a design, a network keeps only the grade and the width.");
    }
    Network network = cheapest_network(objective_for(site, options.search), places, existing,
                                       static_cast<std::uint64_t>(options.seed), context);
    warn_of_hidden_faults(network.links, options.search.straighten,
                          site.dem ? site.dem : site.heights, context);
    return network;
}

} // namespace corridor
