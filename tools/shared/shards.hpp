#pragma once

#include "io/gdal/dataset.hpp"
#include "plan/routes.hpp"
#include "shared/tool.hpp"

namespace corridor::tools {

/// --shard and --merge.
class ShardOptions {
  public:
    /// `items` are what the shards share out, and `incidental` the options that do not bear on
    /// them.
    void declare(CommandLine& line, const std::string& items, std::set<std::string> incidental);
    /// Throws UsageError if the options are wrong. The result refers to its arguments, and needs
    /// `site` to be open only when it merges.
    Sharding sharding(const Invocation& invocation, const Site& site, const Pricing& pricing) const;
    /// What marks the output as a shard; empty if it is none.
    Metadata mark(const CommandLine& line, const std::optional<Batch>& batch,
                  const RouteSet& set) const;

  private:
    std::optional<Shard> m_shard;
    bool m_merges = false;
    std::vector<std::string> m_files;
    std::set<std::string> m_incidental;
};

} // namespace corridor::tools
