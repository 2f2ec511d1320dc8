#pragma once

#include "api/tool_calls.hpp"
#include "shared/command_line.hpp"

namespace corridor::tools {

/// --shard and --merge.
class ShardOptions {
  public:
    /// `items` are what the shards share out, and `incidental` the options that do not bear on
    /// them.
    void declare(CommandLine& line, const std::string& items, std::set<std::string> incidental);
    /// Throws UsageError if the options are wrong.
    Shards shards(const CommandLine& line) const;

  private:
    std::optional<Shard> m_shard;
    bool m_merges = false;
    std::vector<plan::Source> m_files;
    std::set<std::string> m_incidental;
};

} // namespace corridor::tools
