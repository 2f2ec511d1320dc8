#pragma once

#include "base/context.hpp"
#include "io/output/output.hpp"
#include "shared/command_line.hpp"

#include <memory>

namespace corridor::tools {

/// What a tool has once its arguments are parsed.
class Invocation {
  public:
    Invocation(const Context& context, const CommandLine& line, OutputRequest request)
        : m_context(context), m_line(line), m_request(std::move(request)) {}

    const Context& context() const { return m_context; }
    const CommandLine& line() const { return m_line; }

    /// The output that -o names, with --of, --co, --lco and --update. It is required, unless there
    /// is a `fallback` path. Ask for outputs before the work, so that a refusal comes early.
    Output& main_output(const std::string& fallback = "");

    /// Another output, whose extension picks its format; null if `path` is empty.
    Output* extra_output(const std::string& path);

    /// Commits every output. This happens by itself when the tool's `run` returns.
    void commit();

  private:
    const Context& m_context;
    const CommandLine& m_line;
    OutputRequest m_request;
    std::vector<std::unique_ptr<Output>> m_outputs;
};

/// A tool declares its options, checks how they combine, and runs.
class Tool {
  public:
    Tool() = default;
    Tool(const Tool&) = delete;
    Tool& operator=(const Tool&) = delete;
    virtual ~Tool() = default;

    virtual CommandLine declare() = 0;
    /// Opens no file. Throws UsageError.
    virtual void check(const CommandLine& line) = 0;
    virtual void run(Invocation& invocation) = 0;
};

/// Adds the options of every tool, runs `tool`, and alone turns exceptions into an exit status.
int run_tool(Tool& tool, int argc, char** argv) noexcept;

template <typename SomeTool> int run_tool(int argc, char** argv) {
    SomeTool tool;
    return run_tool(tool, argc, argv);
}

} // namespace corridor::tools
