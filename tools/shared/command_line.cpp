#include "shared/command_line.hpp"

#include "base/range.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

namespace corridor::tools {
namespace {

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

} // namespace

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

Option& Option::as_two_words() {
    is_setting = true;
    return *this;
}

CommandLine::CommandLine(std::string tool, std::string synopsis, std::string summary)
    : m_tool(std::move(tool)), m_synopsis(std::move(synopsis)), m_summary(std::move(summary)) {}

Option& CommandLine::add(std::string name, std::string metavar, std::string help,
                         std::function<void(const std::string&)> store) {
    return m_options.emplace_back(
        Option{std::move(name), std::move(metavar), std::move(help), m_section, std::move(store)});
}

Option& CommandLine::flag(std::string name, bool& target, std::string help) {
    return add(std::move(name), "", std::move(help), [&target](const auto&) { target = true; })
        .repeatable();
}

Option& CommandLine::text(std::string name, std::string& target, std::string metavar,
                          std::string help) {
    return add(std::move(name), std::move(metavar), std::move(help),
               [&target](const std::string& word) { target = word; });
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

void CommandLine::store_operand(const std::string& word) {
    if (m_operands_given < m_operands.size()) {
        *m_operands[m_operands_given++].target = word;
    } else if (m_rest != nullptr) {
        m_rest->push_back(word);
    } else {
        refuse_operand(word);
    }
}

void CommandLine::parse(const std::vector<std::string>& arguments,
                        const std::function<void()>& check_ranges) {
    std::deque<Option> checked = m_options;
    for (Option& option : checked) {
        option.store = [store = option.store, &check_ranges](const std::string& word) {
            try {
                store(word);
                check_ranges();
            } catch (const RangeError& error) {
                throw UsageError(fmt::format("'{}' is not {}", word, error.wanted));
            }
        };
    }
    const ParsedArguments parsed = parse_arguments(checked, arguments);
    m_given = parsed.values;
    for (const std::string& word : parsed.operands) {
        store_operand(word);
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

const Option& CommandLine::declared(const std::string& name) const {
    const auto option = std::ranges::find(m_options, name, &Option::name);
    return option != m_options.end()
               ? *option
               : throw std::logic_error(m_tool + " does not declare --" + name);
}

bool CommandLine::has(const std::string& name) const {
    return m_given.contains(declared(name).name);
}

bool CommandLine::has_any(Names names) const {
    return std::ranges::count_if(names, [this](const char* name) { return has(name); }) > 0;
}

void CommandLine::require(const char* name) const {
    if (!has(name)) {
        throw UsageError(fmt::format("--{} is required.", name));
    }
}

void CommandLine::exclude(const char* name, Names others) const {
    for (const char* other : others) {
        if (has(other) && has(name)) {
            throw UsageError(fmt::format("--{} cannot be combined with --{}.", name, other));
        }
    }
}

void CommandLine::only_with(Names names, bool condition, const std::string& what) const {
    for (const char* name : names) {
        if (has(name) && !condition) {
            throw UsageError(fmt::format("--{} applies only with {}.", name, what));
        }
    }
}

void CommandLine::only_with(Names names, const char* needed) const {
    only_with(names, has(needed), fmt::format("--{}", needed));
}

void refuse_operand(const std::string& word) {
    throw UsageError(fmt::format("unexpected argument '{}'.{}", word,
                                 to_number(word) ? " Write a point as X,Y with no space." : ""));
}

std::string CommandLine::settings(const std::set<std::string>& except) const {
    std::string text = m_tool;
    for (const auto& [name, values] : m_given) {
        const std::string& section = declared(name).section;
        if (section != "Output" && section != "General" && !except.contains(name)) {
            text += fmt::format(" --{} {}", name, values);
        }
    }
    return text;
}

} // namespace corridor::tools
