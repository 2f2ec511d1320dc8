#pragma once

#include "base/context.hpp"
#include "io/output/output.hpp"
#include "shared/command_line.hpp"

#include <memory>

namespace corridor::tools {

/// What a tool has once its arguments are parsed.
struct Invocation {
    const Context& context;
    const CommandLine& line;
    OutputRequest output;
};

/// A tool declares its options, makes one call to the library, and prints.
class Tool {
  public:
    Tool() = default;
    Tool(const Tool&) = delete;
    Tool& operator=(const Tool&) = delete;
    virtual ~Tool() = default;

    virtual CommandLine declare() = 0;
    virtual void run(const Invocation& invocation) = 0;
};

/// Adds the options of every tool, runs `tool`, and alone turns exceptions into an exit status.
int run_tool(Tool& tool, int argc, char** argv) noexcept;

/// Ends the process without unloading GDAL's hundred libraries. Under a sanitizer, which reports
/// at the usual end, it returns the status instead.
int exit_quickly(int status);

template <typename SomeTool> int run_tool(int argc, char** argv) {
    SomeTool tool;
    return exit_quickly(run_tool(tool, argc, argv));
}

} // namespace corridor::tools
