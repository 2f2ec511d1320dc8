#pragma once

#include "shared/command_line.hpp"

namespace corridor::tools {

enum class Shell { bash, zsh };

/// A script with which the shell completes the tool's options, their choices and file names.
std::string completion_script(const CommandLine& line, Shell shell);

} // namespace corridor::tools
