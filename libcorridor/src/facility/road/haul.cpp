#include "facility/road/haul.hpp"

#include <map>

namespace corridor {
namespace {

/// Takes so much slope from the first kinks of a convex function, or from its last.
void flatten(std::map<double, double>& kinks, double slope, bool from_last) {
    while (true) {
        const auto kink = from_last ? std::prev(kinks.end()) : kinks.begin();
        if (kink->second > slope || kinks.size() == 1) {
            kink->second -= slope;
            return;
        }
        slope -= kink->second;
        kinks.erase(kink);
    }
}

} // namespace

// The least cost so far is a convex function of the volume carried onward, and is kept as its
// kinks. Dumping and digging bound its slopes, and each stretch of haul adds a kink at zero.
MassHaul cheapest_haul(const Road& road, std::span<const double> chainages,
                       std::span<const double> surpluses) {
    constexpr double metres_a_kilometre = 1000;
    // Where something is free, these still balance the earth and keep the hauls short.
    const double spread = road.minds_balance() ? road.waste_cost + road.shortage_cost()
                          : road.haul_cost > 0 ? 1e-9 * road.haul_cost
                                               : 1;
    const double haul = std::max(road.haul_cost, 1e-9 * spread) / metres_a_kilometre;

    std::map<double, double> kinks{{0, spread}};
    std::vector<std::pair<double, double>> worth_bringing(surpluses.size());
    double shift = 0;
    for (std::size_t at = 0; at < surpluses.size(); ++at) {
        worth_bringing[at] = {kinks.begin()->first + shift, kinks.rbegin()->first + shift};
        shift += surpluses[at];
        if (at + 1 < surpluses.size()) {
            const double price = std::min(haul * (chainages[at + 1] - chainages[at]), spread);
            kinks[-shift] += 2 * price;
            flatten(kinks, price, false);
            flatten(kinks, price, true);
        }
    }
    MassHaul plan{std::vector<double>(surpluses.size())};
    for (std::size_t at = surpluses.size(); at-- > 0;) {
        const double wanted = plan.carried[at] - surpluses[at];
        const double brought =
            std::clamp(wanted, worth_bringing[at].first, worth_bringing[at].second);
        constexpr double least_volume = 1e-6; // less is what rounding leaves
        (brought > wanted ? plan.waste : plan.shortage) +=
            std::abs(brought - wanted) > least_volume ? std::abs(brought - wanted) : 0;
        if (at > 0) {
            plan.carried[at - 1] = brought;
            plan.moment +=
                std::abs(brought) * (chainages[at] - chainages[at - 1]) / metres_a_kilometre;
        }
    }
    return plan;
}

} // namespace corridor
