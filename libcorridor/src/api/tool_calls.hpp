#pragma once

#include "routing/batch.hpp"
#include "stats/study_tables.hpp"

#include <corridor/plan.hpp>

// The public calls, with what only a command line needs: shards, and printouts.

namespace corridor {

struct Shards {
    std::optional<Shard> shard{};
    std::vector<std::string> merged{}; ///< files to join, in place of doing the work
    std::string as_typed{};            ///< the options, by which release 0.1.0 matched its shards

    /// It refers to its arguments.
    Sharding sharding(const CachedRaster& costs, const Pricing& pricing,
                      const Context& context) const;
    /// What marks the output as a shard; empty if it is none.
    Metadata mark(const std::optional<Batch>& batch, const RouteSet& set) const;
};

/// `plan::each` if there is an `end`, and otherwise `plan::pairs`.
plan::Result pairs_in_shards(const plan::Site& site, const plan::Source& table,
                             const plan::Places& places, std::optional<Each> end,
                             const plan::RouteOptions& options, const Shards& shards,
                             const plan::Control& control);

plan::Result alternatives_in_shards(const plan::Site& site, const plan::Places& places,
                                    const plan::AnnealOptions& options, const Shards& shards,
                                    const plan::Control& control);

/// What will be shown of an assessment. Other figures are not worked out.
struct Showing {
    std::optional<Format> format{}; ///< by default, all the figures in the format of their file
    std::optional<Part> part{};
    bool has_map = false;
    /// May refuse the routes that were read, before the work.
    std::function<void(std::span<const RouteSet> sets, const Design& given)> check{};
};

plan::Result assessment_to_show(const plan::Site& site, const std::vector<plan::Source>& routes,
                                const plan::AssessOptions& options, const Showing& showing,
                                const plan::Control& control);

} // namespace corridor
