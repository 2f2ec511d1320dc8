#include "shared/tool.hpp"

#include "base/memory.hpp"
#include "base/parse.hpp"
#include "shared/completion.hpp"
#include "shared/console.hpp"
#include "shared/signals.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <filesystem>

namespace corridor::tools {
namespace {

enum ExitStatus { done = 0, bad_data = 1, bad_usage = 2, no_route = 3 };

struct CommonOptions {
    OutputRequest output;
    std::vector<std::string> configuration;
    int threads = available_threads();
    std::size_t memory = 0;
    bool quiet = false;
    bool progress = false;
    bool help = false;
    bool version = false;
    Shell completion = Shell::none;
};

void add_setting(CommandLine& line, const std::string& name, const std::string& help,
                 std::vector<std::string>& target) {
    line.add(name, "KEY=VALUE", help,
             [&target](const std::string& word) {
                 if (const auto equals = word.find('=');
                     equals == 0 || equals == std::string::npos) {
                     throw UsageError(fmt::format("'{}' is not KEY=VALUE", word));
                 }
                 target.push_back(word);
             })
        .repeatable()
        .alias('-' + name);
}

void declare_common(CommandLine& line, CommonOptions& options) {
    OutputRequest& output = options.output;
    line.section("Output");
    line.text("output", "FILE", "The file to write; - is standard output.", output.path)
        .alias("-o");
    line.text("of", "DRIVER", "The GDAL driver, where the extension does not tell.", output.format)
        .alias("-of")
        .alias("-f");
    add_setting(line, "co", "A GDAL creation option.", output.creation_options);
    add_setting(line, "lco", "A GDAL layer creation option.", output.layer_options);
    line.flag("overwrite", "Replace outputs that exist.", output.overwrite).alias("-overwrite");
    line.flag("update", "Add or replace a layer of a GeoPackage, and keep its others.",
              output.update)
        .alias("-update");

    line.section("General");
    add_setting(line, "config", "A GDAL configuration option.", options.configuration);
    line.integer("threads", "Threads to use (default: one for each processor).", options.threads, 1,
                 1024);
    line.value("memory", "SIZE",
               "Memory to stay within, such as 4G (default: half of what there is).",
               options.memory, parse_size);
    line.flag("quiet", "Print only warnings and errors.", options.quiet).alias("-q");
    line.flag("progress", "Show progress even when not on a terminal.", options.progress);
    line.flag("help", "Print this text.", options.help).alias("-h");
    line.flag("version", "Print the version.", options.version);
    line.choice("completion", "Print a script with which that shell completes these options.",
                options.completion, {{"bash", Shell::bash}, {"zsh", Shell::zsh}});
}

std::string shell_word(const std::string& word) {
    constexpr std::string_view plain =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./,=:%+@";
    if (!word.empty() && word.find_first_not_of(plain) == std::string::npos) {
        return word;
    }
    std::string quoted = "'";
    for (const char letter : word) {
        quoted += letter == '\'' ? std::string(R"('\'')") : std::string(1, letter);
    }
    return quoted + '\'';
}

void parse_and_run(Tool& tool, CommandLine& line, const std::vector<std::string>& arguments,
                   Console& console) {
    CommonOptions options;
    declare_common(line, options);
    line.parse(arguments);
    if (options.help || options.version) {
        print_result(options.help ? line.help() : line.tool() + " " CORRIDOR_VERSION "\n");
        return;
    }
    if (options.completion != Shell::none) {
        print_result(completion_script(line, options.completion));
        return;
    }
    line.require_operands();
    tool.check(line);

    options.output.command = line.tool();
    for (const std::string& argument : arguments) {
        options.output.command += ' ' + shell_word(argument);
    }
    if (options.memory > 0) {
        set_memory_limit(options.memory);
    }
    for (const std::string& setting : options.configuration) {
        configure_gdal(setting.substr(0, setting.find('=')), setting.substr(setting.find('=') + 1));
    }
    const Context context(options.threads, console.listener(options.quiet, options.progress));
    Invocation invocation(context, line, options.output);
    tool.run(invocation);
    invocation.commit();
}

} // namespace

Output& Invocation::main_output(const std::string& fallback) {
    OutputRequest request = m_request;
    if (request.path.empty()) {
        request.path = fallback;
    }
    if (request.path.empty()) {
        throw UsageError("there is no output. Give -o FILE, or -o - for standard output.");
    }
    return *m_outputs.emplace_back(std::make_unique<Output>(m_context, request));
}

Output* Invocation::extra_output(const std::string& path) {
    if (path.empty()) {
        return nullptr;
    }
    const OutputRequest request{
        .path = path, .overwrite = m_request.overwrite, .command = m_request.command};
    return m_outputs.emplace_back(std::make_unique<Output>(m_context, request)).get();
}

void Invocation::commit() {
    std::vector<Output*> outputs;
    for (const auto& output : m_outputs) {
        outputs.push_back(output.get());
    }
    Output::commit(outputs);
    m_outputs.clear();
}

int run_tool(Tool& tool, int argc, char** argv) noexcept {
    Console console;
    try {
        CommandLine line = tool.declare();
        console.set_tool(line.tool());
        handle_signals();
        parse_and_run(tool, line, {argv + 1, argv + argc}, console);
        console.end_progress();
        return done;
    } catch (const UsageError& error) {
        console.error(error.what(), "Try --help.");
        return bad_usage;
    } catch (const NoRouteError& error) {
        console.error(error.what());
        return no_route;
    } catch (const std::bad_alloc&) {
        console.error("out of memory. Give a lower --memory, so that more goes to a scratch file, "
                      "or a smaller or coarser raster.");
    } catch (const std::exception& error) {
        console.error(error.what());
    }
    return bad_data;
}

} // namespace corridor::tools
