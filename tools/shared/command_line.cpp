#include "shared/command_line.hpp"

#include "base/parse.hpp"

#include <corridor/grid/error.hpp>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

namespace corridor::tools {
namespace {

namespace po = boost::program_options;

bool looks_like_option(const std::string& word) {
    return word.size() > 1 && word[0] == '-' && word[1] != '.' && (word[1] < '0' || word[1] > '9');
}

/// `text` in lines of at most 80 columns; the caller has indented the first.
std::string wrapped(const std::string& text, std::size_t indent) {
    std::string result;
    std::size_t column = indent;
    std::istringstream words(text);
    for (std::string word; words >> word;) {
        if (column > indent && column + 1 + word.size() > 80) {
            result += '\n' + std::string(indent, ' ');
            column = indent;
        }
        const std::string piece = column > indent ? ' ' + word : word;
        result += piece;
        column += piece.size();
    }
    return result + '\n';
}

/// The value that starts at `arguments[at]`; leaves `at` on its last word.
std::string take_value(const Option& option, const std::vector<std::string>& arguments,
                       std::size_t& at) {
    std::string value = arguments[at];
    if (option.name == "config" && value.find('=') == std::string::npos &&
        at + 1 < arguments.size()) {
        return value + '=' + arguments[++at]; // GDAL's classic spelling
    }
    for (int words = 1; words < option.words && to_number(arguments[at]) &&
                        at + 1 < arguments.size() && to_number(arguments[at + 1]);
         ++words) {
        value += ',' + arguments[++at];
    }
    return value;
}

} // namespace

void refuse_operand(const std::string& word) {
    throw UsageError(fmt::format("unexpected argument '{}'.{}", word,
                                 to_number(word) ? " Write a point as X,Y with no space." : ""));
}

Option& Option::alias(std::string spelling) {
    aliases.push_back(std::move(spelling));
    return *this;
}

Option& Option::up_to_words(int count) {
    words = count;
    return *this;
}

Option& Option::repeatable() {
    repeats = true;
    return *this;
}

CommandLine::CommandLine(std::string tool, std::string synopsis, std::string summary)
    : m_tool(std::move(tool)), m_synopsis(std::move(synopsis)), m_summary(std::move(summary)) {}

Option& CommandLine::add(std::string name, std::string metavar, std::string help,
                         std::function<void(const std::string&)> store) {
    return m_options.emplace_back(
        Option{std::move(name), std::move(metavar), std::move(help), m_section, std::move(store)});
}

Option& CommandLine::flag(std::string name, std::string help, bool& target) {
    return add(std::move(name), "", std::move(help), [&target](const auto&) { target = true; })
        .repeatable();
}

Option& CommandLine::text(std::string name, std::string metavar, std::string help,
                          std::string& target) {
    return add(std::move(name), std::move(metavar), std::move(help),
               [&target](const std::string& word) { target = word; });
}

Option& CommandLine::list(std::string name, std::string metavar, std::string help,
                          std::vector<std::string>& target) {
    return add(std::move(name), std::move(metavar), std::move(help),
               [&target](const std::string& word) { target.push_back(word); })
        .repeatable();
}

Option& CommandLine::integer(const std::string& name, const std::string& help, int& target,
                             int least, int most) {
    return value(name, "N", help, target, [=](const std::string& word) {
        return static_cast<int>(parse_integer(word, least, most));
    });
}

Option& CommandLine::add_choice(std::string name, std::string help,
                                const std::vector<std::string>& words,
                                std::function<void(std::size_t)> store) {
    Option& option =
        add(std::move(name), fmt::format("{}", fmt::join(words, "|")), std::move(help),
            [words, store = std::move(store)](const std::string& word) {
                const auto found = std::find(words.begin(), words.end(), lowercase(word));
                if (found == words.end()) {
                    throw UsageError(
                        fmt::format("'{}' is not one of {}", word, fmt::join(words, ", ")));
                }
                store(static_cast<std::size_t>(found - words.begin()));
            });
    option.choices = words;
    return option;
}

void CommandLine::operand(std::string metavar, std::string& target) {
    m_operands.push_back({std::move(metavar), &target});
}

const Option* CommandLine::find(const std::string& spelling) const {
    for (const Option& option : m_options) {
        if (spelling == "--" + option.name ||
            std::count(option.aliases.begin(), option.aliases.end(), spelling) > 0) {
            return &option;
        }
    }
    return nullptr;
}

void CommandLine::refuse_unknown(const std::string& spelling) const {
    std::vector<std::string> names;
    for (const Option& option : m_options) {
        names.push_back(option.name);
    }
    const auto likely = nearest_word(
        spelling.substr(std::min(spelling.find_first_not_of('-'), spelling.size())), names);
    throw UsageError(fmt::format("there is no option {}.{}", spelling,
                                 likely ? " Did you mean --" + *likely + "?" : ""));
}

/// Rewrites every option as --name or --name=value. Left to itself, Boost reads an unknown -ot as
/// -o t, and takes the option after one that lacks its value for that value.
std::vector<std::string> CommandLine::normalised(const std::vector<std::string>& arguments) const {
    std::vector<std::string> result;
    for (std::size_t at = 0; at < arguments.size(); ++at) {
        const std::string& word = arguments[at];
        if (word == "--") {
            result.insert(result.end(), arguments.begin() + static_cast<std::ptrdiff_t>(at),
                          arguments.end());
            break;
        }
        if (!looks_like_option(word)) {
            result.push_back(word);
            continue;
        }
        const std::size_t equals = word.find('=');
        const Option* option = find(word.substr(0, equals));
        if (option == nullptr) {
            refuse_unknown(word.substr(0, equals));
        }
        std::string value;
        if (equals != std::string::npos) {
            value = word.substr(equals + 1);
        } else if (!option->metavar.empty() && at + 1 < arguments.size() &&
                   !arguments[at + 1].starts_with("--") && find(arguments[at + 1]) == nullptr) {
            value = take_value(*option, arguments, ++at);
        }
        if (value.empty() && !option->metavar.empty()) {
            throw UsageError(fmt::format("--{} needs a value: {}.", option->name, option->metavar));
        }
        result.push_back("--" + option->name + (value.empty() ? "" : '=' + value));
    }
    return result;
}

void CommandLine::store_operand(const std::string& word) {
    if (m_operands_given < m_operands.size()) {
        *m_operands[m_operands_given++].target = word;
    } else if (m_rest != nullptr) {
        m_rest->push_back(word);
    } else {
        refuse_operand(word);
    }
}

void CommandLine::parse(const std::vector<std::string>& arguments) {
    po::options_description described;
    for (const Option& option : m_options) {
        described.add_options()(
            option.name.c_str(),
            std::make_unique<po::untyped_value>(option.metavar.empty()).release());
    }
    std::vector<po::option> parsed;
    try {
        using namespace po::command_line_style;
        parsed = po::command_line_parser(normalised(arguments))
                     .options(described)
                     .style(allow_long | long_allow_adjacent)
                     .run()
                     .options;
    } catch (const po::error& error) {
        throw UsageError(std::string(error.what()) + '.');
    }
    for (const po::option& entry : parsed) {
        const std::string value = entry.value.empty() ? "" : entry.value.front();
        const Option* option = find("--" + entry.string_key);
        if (option == nullptr) {
            store_operand(value);
            continue;
        }
        if (given(option->name) && !option->repeats) {
            throw UsageError(fmt::format("--{} is given twice. Keep one.", option->name));
        }
        m_given[option->name] += value + '\n';
        try {
            option->store(value);
        } catch (const UsageError& error) {
            const std::string_view reason = error.what();
            throw UsageError(
                fmt::format("--{}: {}{}", option->name, reason, reason.ends_with('.') ? "" : "."));
        }
    }
}

std::string CommandLine::help() const {
    constexpr std::size_t indent = 30;
    std::string text = fmt::format("Usage: {} {}\n\n{}", m_tool, m_synopsis, wrapped(m_summary, 0));
    std::string section;
    for (const Option& option : m_options) {
        if (option.section != section) {
            section = option.section;
            text += fmt::format("\n{}:\n", section);
        }
        std::string head = "  --" + option.name;
        for (const std::string& alias : option.aliases) {
            head += ", " + alias;
        }
        head += option.metavar.empty() ? "" : ' ' + option.metavar;
        text += head.size() + 2 > indent ? head + '\n' + std::string(indent, ' ')
                                         : fmt::format("{:{}}", head, indent);
        text += wrapped(option.help, indent);
    }
    return text + fmt::format("\nSee man {} and man 7 corridor.\n", m_tool);
}

void CommandLine::require_operands() const {
    if (m_operands_given < m_operands.size()) {
        throw UsageError(fmt::format("{} is missing.", m_operands[m_operands_given].metavar));
    }
}

std::string CommandLine::settings(const std::set<std::string>& except) const {
    std::string text = m_tool;
    for (const auto& [name, values] : m_given) {
        const std::string& section = find("--" + name)->section;
        if (section != "Output" && section != "General" && !except.contains(name)) {
            text += fmt::format(" --{} {}", name, values);
        }
    }
    return text;
}

void CommandLine::require(const std::string& name) const {
    if (!given(name)) {
        throw UsageError(fmt::format("--{} is required.", name));
    }
}

void CommandLine::exclude(const std::string& name, const std::vector<std::string>& others) const {
    for (const std::string& other : others) {
        if (given(name) && given(other)) {
            throw UsageError(fmt::format("--{} cannot be combined with --{}.", name, other));
        }
    }
}

void CommandLine::only_with(const std::vector<std::string>& names, bool condition,
                            const std::string& what) const {
    for (const std::string& name : names) {
        if (given(name) && !condition) {
            throw UsageError(fmt::format("--{} applies only with {}.", name, what));
        }
    }
}

} // namespace corridor::tools
