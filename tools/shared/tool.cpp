#include "shared/tool.hpp"

#include "base/instruction_set.hpp"
#include "base/memory.hpp"
#include "base/parse.hpp"
#include "shared/completion.hpp"
#include "shared/console.hpp"
#include "shared/signals.hpp"

#include <corridor/grid/error.hpp>

#include <dlfcn.h>
#include <fmt/core.h>

#include <cstdio>
#include <filesystem>
#include <tuple>

namespace corridor::tools {
namespace {

enum ExitStatus { done = 0, bad_data = 1, bad_usage = 2, no_route = 3 };

struct CommonOptions {
    FileName output{"output"};
    Parameter<std::string> format{"of"};
    Parameter<std::vector<std::string>> creation_options{"co"};
    Parameter<std::vector<std::string>> layer_options{"lco"};
    Flag overwrite{"overwrite"};
    Flag update{"update"};
    Parameter<std::vector<std::string>> configuration{"config"};
    Parameter<int> threads{"threads", available_threads()};
    Parameter<std::size_t> memory{"memory"};
    Flag skip_damaged{"skip-damaged"};
    Flag quiet{"quiet"};
    Flag progress{"progress"};
    Flag help{"help"};
    Flag version{"version"};
    Parameter<Shell> completion{"completion"};
};

Option& add_setting(CommandLine& line, Parameter<std::vector<std::string>>& target,
                    const std::string& help) {
    const auto checked = [](const std::string& word) {
        if (const auto equals = word.find('='); equals == 0 || equals == std::string::npos) {
            throw UsageError(fmt::format("'{}' is not KEY=VALUE", word));
        }
        return word;
    };
    return line.list(target, "KEY=VALUE", help, checked).alias(fmt::format("-{}", target.name));
}

void declare_common(CommandLine& line, CommonOptions& options) {
    line.section("Output");
    line.text(options.output, "FILE", "The file to write; - is standard output.").alias("-o");
    line.text(options.format, "DRIVER", "The GDAL driver, where the extension does not tell.")
        .alias("-of")
        .alias("-f");
    add_setting(line, options.creation_options, "A GDAL creation option.");
    add_setting(line, options.layer_options, "A GDAL layer creation option.");
    line.flag(options.overwrite, "Replace outputs that exist.").alias("-overwrite");
    line.flag(options.update, "Add or replace a layer of a GeoPackage, and keep its others.")
        .alias("-update");

    line.section("General");
    add_setting(line, options.configuration, "A GDAL configuration option.").as_two_words();
    line.integer(options.threads, "Threads to use (default: one for each processor).", 1, 1024);
    line.value(options.memory, "SIZE",
               "Memory to stay within, such as 4G (default: half of what there is).", parse_size);
    line.flag(options.skip_damaged, "Leave out, and name, features whose shapes are damaged.");
    line.flag(options.quiet, "Print only warnings and errors.").alias("-q");
    line.flag(options.progress, "Show progress even when not on a terminal.");
    line.flag(options.help, "Print this text.").alias("-h");
    line.flag(options.version, "Print the version.");
    line.choice(options.completion, "Print a script with which that shell completes these options.",
                {{"bash", Shell::bash}, {"zsh", Shell::zsh}});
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
    if (options.completion) {
        print_result(completion_script(line, *options.completion));
        return;
    }
    line.require_operands();

    std::string command = line.tool();
    for (const std::string& argument : arguments) {
        command += ' ' + shell_word(argument);
    }
    recycle_freed_memory();
    if (options.memory) {
        set_memory_limit(*options.memory);
    }
    if (const char* name = std::getenv("CORRIDOR_SIMD"); name != nullptr && *name != '\0') {
        limit_instruction_set(name);
    }
    for (const std::string& setting : *options.configuration) {
        configure_gdal(setting.substr(0, setting.find('=')), setting.substr(setting.find('=') + 1));
    }
    Context context(*options.threads, console.listener(*options.quiet, *options.progress));
    context.set_skips_damaged(*options.skip_damaged);
    if (options.memory && spills_to_memory()) {
        context.warn("the scratch folder is itself in memory, so --memory may be exceeded. Set "
                     "TMPDIR to a folder on a disk.");
    }
    tool.run({context,
              line,
              {*options.output, *options.format, *options.creation_options, *options.layer_options,
               *options.overwrite, *options.update, command}});
    if (options.memory && peak_memory() > *options.memory) {
        context.warn(fmt::format("this took {}M, which is over --memory, since not everything can "
                                 "go to the scratch file. Allow that much for such work.",
                                 (peak_memory() >> 20U) + 1));
    }
}

} // namespace

int exit_quickly(int status) {
    if (dlsym(RTLD_DEFAULT, "__sanitizer_set_report_path") == nullptr) {
        std::ignore = std::fflush(nullptr);
        std::_Exit(status);
    }
    return status;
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
