#include "shared/tool.hpp"

#include "base/instruction_set.hpp"
#include "base/memory.hpp"
#include "base/parse.hpp"
#include "base/secrets.hpp"
#include "io/gdal/held.hpp"
#include "shared/command_line.hpp"
#include "shared/console.hpp"
#include "shared/profile_arguments.hpp"
#include "shared/stats_options.hpp"

#include <corridor/grid/error.hpp>

#include <dlfcn.h>
#include <fmt/core.h>

#include <cstdio>
#include <forward_list>
#include <tuple>

namespace corridor::tools {
namespace {

enum ExitStatus { done = 0, bad_data = 1, bad_usage = 2, no_route = 3 };

struct CommonOptions {
    OutputRequest output;
    std::string settings;
    std::vector<std::string> configuration;
    int threads = available_threads();
    std::optional<std::size_t> memory;
    bool skip_damaged = false;
    bool quiet = false;
    bool progress = false;
    bool help = false;
    bool version = false;
    std::optional<Shell> completion;
};

Option& add_setting(CommandLine& line, const char* name, std::vector<std::string>& target,
                    const std::string& help) {
    const auto checked = [](const std::string& word) {
        if (const auto equals = word.find('='); equals == 0 || equals == std::string::npos) {
            throw UsageError(fmt::format("'{}' is not KEY=VALUE", word));
        }
        return word;
    };
    return line.list(name, target, "KEY=VALUE", help, checked).alias(fmt::format("-{}", name));
}

void declare_common(CommandLine& line, CommonOptions& options) {
    line.section("Output");
    line.output("output", options.output.path, "The file to write; - is standard output.")
        .alias("-o");
    line.text("of", options.output.format, "DRIVER",
              "The GDAL driver, where the extension does not tell.")
        .alias("-of")
        .alias("-f");
    add_setting(line, "co", options.output.creation_options, "A GDAL creation option.");
    add_setting(line, "lco", options.output.layer_options, "A GDAL layer creation option.");
    line.flag("overwrite", options.output.overwrite, "Replace outputs that exist.")
        .alias("-overwrite");
    line.flag("update", options.output.update,
              "Add or replace a layer of a GeoPackage, and keep its others.")
        .alias("-update");

    line.section("General");
    line.text("settings", options.settings, "FILE",
              "Lines of option = value, which every tool shares. The command line wins.");
    add_setting(line, "config", options.configuration, "A GDAL configuration option.")
        .as_two_words();
    line.value("threads", options.threads, "N", "Threads to use (default: one for each processor).",
               [](const std::string& word) {
                   return static_cast<int>(parse_integer(word, 1, most_threads));
               });
    line.value("memory", options.memory, "SIZE",
               "Memory to stay within, such as 4G (default: half of what there is).", parse_size);
    line.flag("skip-damaged", options.skip_damaged,
              "Leave out, and name, features whose shapes are damaged.");
    line.flag("quiet", options.quiet, "Print only warnings and errors.").alias("-q");
    line.flag("progress", options.progress, "Show progress even when not on a terminal.");
    line.flag("help", options.help, "Print this text.").alias("-h");
    line.flag("version", options.version, "Print the version.");
    line.choice<Shell>("completion", options.completion,
                       "Print a script with which that shell completes these options.",
                       {{"bash", Shell::bash}, {"zsh", Shell::zsh}});
}

Vocabulary vocabulary_of_all_tools() {
    Vocabulary vocabulary;
    const auto add = [&](CommandLine line) {
        CommonOptions unused;
        declare_common(line, unused);
        for (const Option& option : line.options()) {
            vocabulary[line.tool()][option.name] = option.choices;
            for (const std::string& alias : option.aliases) {
                if (alias.starts_with("--")) {
                    vocabulary[line.tool()][alias.substr(2)] = option.choices;
                }
            }
        }
    };
    for (const ToolMaker make :
         {anneal_tool, bfs_tool, buffer_tool, costraster_tool, dijkstra_tool, network_tool}) {
        add(make()->declare());
    }
    // These two tools themselves would bring Cairo with them.
    add(ProfileArguments().declare());
    add(StatsOptions().declare());
    return vocabulary;
}

/// A tool with its arguments stored.
struct ParsedTool {
    ParsedTool(ToolMaker make, const std::vector<std::string>& arguments, const Settings& settings)
        : tool(make()), line(tool->declare()) {
        declare_common(line, options);
        const auto check_ranges = [this] { tool->check_ranges(); };
        line.parse(arguments, check_ranges);
        line.apply(settings, check_ranges);
    }
    ParsedTool(const ParsedTool&) = delete;
    ParsedTool& operator=(const ParsedTool&) = delete;

    std::unique_ptr<Tool> tool;
    CommandLine line;
    CommonOptions options;
};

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

/// The library's messages are in the tools' words already.
plan::Control control_for(const std::shared_ptr<const Context>& context) {
    return {context->threads(),
            [context](const std::string& message) { context->warn(message); },
            [context](const std::string& message) { context->inform(message); },
            [context](const std::string& stage, double share) { context->progress(stage, share); },
            context->stop_token(),
            context->skips_damaged(),
            std::identity()};
}

/// What some options set for the whole process, while it lives.
class ProcessSettings {
  public:
    explicit ProcessSettings(const CommonOptions& options) {
        if (options.memory) {
            m_earlier_memory = memory_limit();
            set_memory_limit(*options.memory);
        }
        if (const char* set = std::getenv("CORRIDOR_SIMD"); set != nullptr && *set != '\0') {
            limit_instruction_set(set);
        }
        for (const std::string& setting : options.configuration) {
            m_gdal.emplace_front(setting.substr(0, setting.find('=')),
                                 setting.substr(setting.find('=') + 1));
        }
    }
    ProcessSettings(const ProcessSettings&) = delete;
    ProcessSettings& operator=(const ProcessSettings&) = delete;
    ~ProcessSettings() {
        if (m_earlier_memory) {
            set_memory_limit(*m_earlier_memory);
        }
        while (!m_gdal.empty()) { // the latest first, since a key may be given twice
            m_gdal.pop_front();
        }
    }

  private:
    std::optional<std::size_t> m_earlier_memory;
    std::forward_list<GdalSetting> m_gdal;
};

/// Ends the process without unloading GDAL's hundred libraries. Under a sanitizer, which reports
/// at the usual end, it returns the status instead.
int exit_quickly(int status) {
    if (dlsym(RTLD_DEFAULT, "__sanitizer_set_report_path") == nullptr) {
        std::ignore = std::fflush(nullptr);
        std::_Exit(status);
    }
    return status;
}

int exit_status_of(ToolMaker make, int argc, char** argv) noexcept {
    Console console;
    try {
        console.set_tool(make()->declare().tool());
        handle_signals();
        recycle_freed_memory();
        invoke(make, {argv + 1, argv + argc}, [&](bool quiet, bool shows_progress) {
            return console.listener(quiet, shows_progress);
        });
        console.end_progress();
        return done;
    } catch (const UsageError& error) {
        console.error(without_secrets(error.what()).c_str(), "Try --help.");
        return bad_usage;
    } catch (const NoRouteError& error) {
        console.error(without_secrets(error.what()).c_str());
        return no_route;
    } catch (const std::bad_alloc&) {
        console.error("out of memory. Give a lower --memory, so that more goes to a scratch file, "
                      "or a smaller or coarser raster.");
    } catch (const std::exception& error) {
        console.error(without_secrets(error.what()).c_str());
    }
    return bad_data;
}

} // namespace

void invoke(ToolMaker make, const std::vector<std::string>& arguments,
            const ListenerMaker& listener, const Host& host) {
    std::optional<ParsedTool> parsed(std::in_place, make, arguments, Settings());
    const std::string name = parsed->line.tool();
    if (parsed->options.help || parsed->options.version) {
        print_result(parsed->options.help ? parsed->line.help() : name + " " CORRIDOR_VERSION "\n");
        return;
    }
    if (const std::optional<Shell> shell = parsed->options.completion) {
        print_result(completion_script(parsed->line, *shell));
        return;
    }
    parsed->line.require_operands();
    Settings settings;
    if (!parsed->options.settings.empty()) {
        settings = read_settings(Context(1, listener(true, false)), parsed->options.settings, name,
                                 vocabulary_of_all_tools());
        std::erase_if(settings.lines, [&](const Setting& setting) {
            return std::ranges::count(host.unset, setting.name) > 0;
        });
        parsed.emplace(make, arguments, settings);
    }
    const CommonOptions options = parsed->options;
    std::string command = name;
    for (const std::string& argument : arguments) {
        if (!argument.ends_with(no_file)) {
            command += ' ' + shell_word(with_held_names(without_secrets(argument)));
        }
    }
    command = without_secrets(command); // some secrets are known only by the word before them
    const ProcessSettings process(options);
    const auto shared = std::make_shared<Context>(
        options.threads, listener(options.quiet, options.progress), host.stop);
    shared->set_skips_damaged(options.skip_damaged);
    const Context& context = *shared;
    const plan::Control control = control_for(shared);
    const Job job(context);
    if (options.memory && spills_to_memory()) {
        context.warn("the scratch folder is itself in memory, so --memory may be exceeded. Set "
                     "TMPDIR to a folder on a disk.");
    }
    if (!options.settings.empty()) {
        context.note_input(options.settings);
    }
    for (bool is_done = false; !is_done;) {
        try {
            parsed->options.output.command = command;
            parsed->tool->run({context, control, parsed->line, parsed->options.output, host.take});
            is_done = true;
        } catch (const PassOver& idle) {
            std::erase_if(settings.lines,
                          [&](const Setting& setting) { return setting.name == idle.name; });
            parsed.emplace(make, arguments, settings);
        }
    }
    if (options.memory && !host.take && peak_memory() > *options.memory) {
        context.warn(fmt::format("this took {}M, which is over --memory, since not everything can "
                                 "go to the scratch file. Allow that much for such work.",
                                 (peak_memory() >> 20U) + 1));
    }
}

CommandLine options_of(ToolMaker make) {
    CommonOptions unused;
    const std::unique_ptr<Tool> tool = make();
    CommandLine line = tool->declare();
    declare_common(line, unused);
    CommandLine copy(line.tool(), "", line.summary());
    for (const Option& option : line.options()) {
        (copy.add("", "", "", {}) = option).store = nullptr;
    }
    return copy;
}

int tool_main(ToolMaker make, int argc, char** argv) noexcept {
    return exit_quickly(exit_status_of(make, argc, argv));
}

} // namespace corridor::tools
