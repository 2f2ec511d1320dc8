#pragma once

#include "cost/recipe.hpp"
#include "plan/site.hpp"

#include <corridor/plan.hpp>

namespace corridor {

struct plan::Site::Contents {
    plan::SiteInputs inputs;
    std::shared_ptr<const Context> context{}; ///< which `site` reads under
    corridor::Site site{};

    /// The site, for a call that needs costs. Throws UsageError if it has only heights.
    const corridor::Site& priced() const;
    /// A second cost raster, on the grid of the first. It refers to `reading`.
    RasterSourcePtr open_other(const std::string& path, const Context& reading) const;
    /// What the cost raster was made from, as far as it says, with a table of rules.
    Recipe recipe(const std::string& rules, const Context& reading) const;
};

/// Throws RangeError.
void check_dem_unit(std::optional<double> metres);

} // namespace corridor
