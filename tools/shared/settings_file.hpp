#pragma once

#include "base/context.hpp"

#include <map>
#include <string>
#include <vector>

namespace corridor::tools {

/// A line of a settings file.
struct Setting {
    std::string name; ///< of a long option
    std::string value;
    std::string place; ///< "job.ini, line 3", for messages
    bool is_in_section = false;
};

struct Settings {
    std::string folder{}; ///< that its paths start at
    std::vector<Setting> lines{};
};

/// For each tool, such as "corridor-anneal", its options, each with its choices if it has any.
using Vocabulary = std::map<std::string, std::map<std::string, std::vector<std::string>>>;

/// The lines of a file that serve `tool`. Those of its section take the place of any at the top for
/// the same option. Throws UsageError for a line that no tool could take.
Settings read_settings(const Context& context, const std::string& path, const std::string& tool,
                       const Vocabulary& vocabulary);

} // namespace corridor::tools
