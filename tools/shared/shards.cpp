#include "shared/shards.hpp"

#include <fmt/core.h>

namespace corridor::tools {
namespace {

Shard parse_shard(const std::string& word) {
    const std::size_t slash = word.find('/');
    if (slash == std::string::npos) {
        throw UsageError(fmt::format("'{}' is not I/N, such as 1/4", word));
    }
    const std::int64_t count = parse_integer(word.substr(slash + 1), 1, 1'000'000);
    return {static_cast<std::size_t>(parse_integer(word.substr(0, slash), 1, count)),
            static_cast<std::size_t>(count)};
}

} // namespace

void ShardOptions::declare(CommandLine& line, const std::string& items,
                           std::set<std::string> incidental) {
    m_incidental = std::move(incidental);
    m_incidental.insert({"shard", "merge"});
    line.value("shard", m_shard, "I/N",
               fmt::format("Do only share I, from 1 to N, of the {}.", items), parse_shard);
    line.flag("merge", m_merges,
              "Join the shard files named after the cost raster, in place of doing the work.");
    line.operands(m_files);
}

Shards ShardOptions::shards(const CommandLine& line) const {
    line.exclude("merge", {"shard"});
    if (!m_merges && !m_files.empty()) {
        refuse_operand(m_files.front().path());
    }
    if (m_merges && m_files.empty()) {
        throw UsageError("--merge needs the shard files, named after the cost raster.");
    }
    Shards wanted{m_shard, {}, line.settings(m_incidental)};
    std::ranges::transform(m_files, std::back_inserter(wanted.merged), &plan::Source::path);
    return wanted;
}

} // namespace corridor::tools
