#pragma once

#include "base/context.hpp"
#include "io/output/output.hpp"
#include "shared/command_line.hpp"

#include <corridor/plan.hpp>
#include <memory>

namespace corridor::tools {

/// Is given a tool's result, and the command as a file would record it.
using ResultTaker = std::function<void(const plan::Result& result, const std::string& command)>;

/// What a tool has once its arguments are parsed.
struct Invocation {
    const Context& context;
    const plan::Control& control; ///< which speaks to that context
    const CommandLine& line;
    OutputRequest output;
    const ResultTaker& take; ///< empty in a tool's own process
};

/// A tool declares its options, makes one of the library's public calls, and writes and prints.
class Tool {
  public:
    Tool() = default;
    Tool(const Tool&) = delete;
    Tool& operator=(const Tool&) = delete;
    virtual ~Tool() = default;

    virtual CommandLine declare() = 0;
    /// Has the library check the options that are stored so far. Throws RangeError.
    virtual void check_ranges() const = 0;
    virtual void run(const Invocation& invocation) = 0;
};

using ToolMaker = std::unique_ptr<Tool> (*)();

std::unique_ptr<Tool> anneal_tool();
std::unique_ptr<Tool> bfs_tool();
std::unique_ptr<Tool> buffer_tool();
std::unique_ptr<Tool> costraster_tool();
std::unique_ptr<Tool> dijkstra_tool();
std::unique_ptr<Tool> network_tool();
std::unique_ptr<Tool> profile_tool();
std::unique_ptr<Tool> stats_tool();

using ListenerMaker = std::function<Listener(bool quiet, bool shows_progress)>;

/// A program that runs a tool inside itself.
struct Host {
    std::stop_token stop{};
    ResultTaker take{};               ///< with this, the tool need write no file
    std::vector<std::string> unset{}; ///< options that are off, whatever a settings file says
};

/// Adds the options of every tool, and runs a tool on some arguments.
void invoke(ToolMaker make, const std::vector<std::string>& arguments,
            const ListenerMaker& listener, const Host& host = {});

/// All of a tool's options, to be read: they store nothing.
CommandLine options_of(ToolMaker make);

/// Invokes a tool as a whole process, and alone turns exceptions into an exit status.
int tool_main(ToolMaker make, int argc, char** argv) noexcept;

/// Makes an interrupted tool remove its staged outputs before it dies of the signal, and makes a
/// closed pipe or a file-size limit an ordinary write error. Call it before starting any thread.
void handle_signals();

} // namespace corridor::tools
