#pragma once

#include "shared/command_line.hpp"

namespace corridor::tools {

struct ParsedArguments {
    std::map<std::string, std::string> values; ///< of each option given, a line for each time
    std::vector<std::string> operands;
};

/// Parses with Boost.Program_options, and stores each option's value. Throws UsageError.
ParsedArguments parse_arguments(const std::deque<Option>& options,
                                const std::vector<std::string>& arguments);

} // namespace corridor::tools
