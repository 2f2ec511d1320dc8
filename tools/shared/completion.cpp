#include "shared/command_line.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor::tools {
namespace {

std::vector<std::string> spellings_of(const Option& option) {
    std::vector<std::string> spellings{"--" + option.name};
    spellings.insert(spellings.end(), option.aliases.begin(), option.aliases.end());
    return spellings;
}

bool takes_file(const Option& option) {
    for (const char* word : {"FILE", "RASTER", "TABLE", "SOURCE", "PLACE", "END", "OTHER"}) {
        if (option.metavar.find(word) != std::string::npos) {
            return true;
        }
    }
    return false;
}

std::string bash_script(const CommandLine& line) {
    std::string cases;
    std::string names;
    for (const Option& option : line.options()) {
        names += (names.empty() ? "--" : " --") + option.name;
        const std::string pattern = fmt::format("{}", fmt::join(spellings_of(option), "|"));
        if (!option.choices.empty()) {
            cases +=
                fmt::format("        {}) words='{}' ;;\n", pattern, fmt::join(option.choices, " "));
        } else if (takes_file(option)) {
            cases += fmt::format("        {}) return ;;\n", pattern);
        } else if (!option.metavar.empty()) {
            cases += fmt::format("        {}) ;;\n", pattern);
        }
    }
    // An early return leaves it to bash, which completes file names.
    return fmt::format(R"(# bash completion for {0}
_{0}() {{
    local word=$2 option=$3 words=
    if [[ $option == = ]]; then
        option=${{COMP_WORDS[COMP_CWORD - 2]}}
    fi
    case $option in
{1}        *)
            [[ $word == -* ]] || return
            words='{2}'
            ;;
    esac
    compopt +o default 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _{0} {0}
)",
                       line.tool(), cases, names);
}

/// For a description in an _arguments specification, which is in single quotes.
std::string zsh_text(const std::string& text) {
    std::string escaped;
    for (const char letter : text) {
        if (letter == '\'') {
            escaped += R"('\')";
        } else if (std::string_view(R"([]:\$`)").find(letter) != std::string_view::npos) {
            escaped += '\\';
        }
        escaped += letter;
    }
    return escaped;
}

std::string zsh_script(const CommandLine& line) {
    std::string script = fmt::format("#compdef {}\n\n_arguments -S \\\n", line.tool());
    for (const Option& option : line.options()) {
        std::string value;
        if (!option.choices.empty()) {
            value = fmt::format(":{}:({})", option.name, fmt::join(option.choices, " "));
        } else if (!option.metavar.empty()) {
            value = fmt::format(":{}:{}", zsh_text(option.metavar),
                                takes_file(option) ? "_files" : " ");
        }
        for (const std::string& spelling : spellings_of(option)) {
            script +=
                fmt::format("    '{}{}{}[{}]{}' \\\n", option.repeats && !value.empty() ? "*" : "",
                            spelling, spelling.starts_with("--") && !value.empty() ? "=" : "",
                            zsh_text(option.help), value);
        }
    }
    return script + "    '*:file:_files'\n";
}

} // namespace

std::string completion_script(const CommandLine& line, Shell shell) {
    return shell == Shell::bash ? bash_script(line) : zsh_script(line);
}

} // namespace corridor::tools
