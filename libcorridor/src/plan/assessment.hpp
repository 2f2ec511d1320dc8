#pragma once

#include "plan/site.hpp"
#include "stats/study_tables.hpp"
#include "stats/uncertainty.hpp"

namespace corridor {

/// What else routes can be measured against. Any of it may be left out.
struct Yardsticks {
    std::optional<RouteSet> baseline{};
    RasterSourcePtr other_costs{}; ///< on the site's grid
    std::string other_name{};      ///< for messages
    std::shared_ptr<const CostModel> rules{};
};

struct AssessOptions {
    Pricing pricing{};
    GivenDesign given{}; ///< in place of what the routes record
    Labels labels{};
    // Metres.
    std::optional<double> separation{};
    std::optional<double> fallback{};
    std::optional<double> refusal{};
    std::optional<double> within{};      ///< of a route, for the features that it affects
    std::optional<double> change_cost{}; ///< for a reroute, as in a revision
    std::optional<double> uncertainty{}; ///< a share of each weight; it needs the rules
    int draws = UncertaintyRequest{}.draws;
    std::int64_t seed = UncertaintyRequest{}.seed;
    bool wants_affected = false;
    bool wants_likelihood = false;
    bool skips_stretch = false;
    bool skips_overlap = false;
    // Figures that none of these three shows are not worked out.
    PrintRequest print{Format::json, std::nullopt};
    std::size_t compared_on_page = 0; ///< so many routes of each group; zero without a page
    bool has_map = false;

    /// Throws RangeError.
    void check_ranges() const;
};

/// Prices, checks and compares routes, all under one design. They are on the site's grid.
Study assess_routes(const Site& site, std::vector<RouteSet> sets, const AssessOptions& options,
                    const Context& context, Yardsticks yardsticks = {});

} // namespace corridor
