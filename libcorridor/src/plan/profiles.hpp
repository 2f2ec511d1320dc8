#pragma once

#include "plan/site.hpp"

namespace corridor {

struct ProfileOptions {
    Pricing pricing{};
    GivenDesign given{}; ///< in place of what the routes record
    bool keeps_levels = false;
    bool has_costs = true; ///< otherwise the site's costs are only its grid
};

struct Profiles {
    RouteSet set;
    std::vector<std::string> failures{}; ///< a message for each route that is left out
};

/// Each route of a set with the cheapest works of its facility, or with those at its own levels.
Profiles plan_profiles(const Site& site, RouteSet set, const ProfileOptions& options,
                       const Context& context);

} // namespace corridor
