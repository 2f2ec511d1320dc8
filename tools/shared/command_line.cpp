#include "shared/command_line.hpp"

#include "base/range.hpp"
#include "files/place_finder.hpp"
#include "files/source_path.hpp"
#include "io/gdal/dataset.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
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

/// Stores a value, and words a RangeError as a fault of what was typed.
void store_checked(const Option& option, const std::string& word,
                   const std::function<void()>& check_ranges) {
    try {
        option.store(word);
        check_ranges();
    } catch (const RangeError& error) {
        throw UsageError(fmt::format("'{}' is not {}", word, error.wanted));
    }
}

bool parse_flag(const std::string& word) {
    for (const auto& [yes, no] :
         {std::pair{"yes", "no"}, {"true", "false"}, {"on", "off"}, {"1", "0"}, {"", "no"}}) {
        if (lowercase(word) == yes || lowercase(word) == no) {
            return lowercase(word) == yes;
        }
    }
    throw UsageError(fmt::format("'{}' is not yes or no", word));
}

/// A setting's value as it would be typed in the working folder.
std::string as_argument(const Option& option, const std::string& value, const std::string& folder) {
    const auto located = [&](const std::string& path) {
        const std::string file = split_layer_name(path).first;
        return locate_source(file, folder) + path.substr(file.size());
    };
    const std::string& kind = option.metavar;
    if (value.empty()) {
        throw UsageError("it needs a value: " + kind);
    }
    if (kind == "RASTER" || kind == "TABLE" ||
        ((kind == "FILE" || kind == "PLACE") && !looks_like_point(value)) ||
        (kind == "CRS" && lowercase(value).ends_with(".prj"))) {
        return located(value);
    }
    if (const std::size_t equals = value.rfind('=');
        kind == "SOURCE=PENALTY" && equals != std::string::npos) {
        return located(value.substr(0, equals)) + value.substr(equals);
    }
    if (option.words > 1 && value.find(',') == std::string::npos) {
        std::istringstream words(value);
        const std::vector<std::string> numbers(std::istream_iterator<std::string>(words), {});
        return std::ranges::all_of(
                   numbers, [](const std::string& word) { return to_number(word).has_value(); })
                   ? fmt::format("{}", fmt::join(numbers, ","))
                   : value;
    }
    return value;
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

Option& Option::in_result() {
    is_in_result = true;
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

Option& CommandLine::input(std::string name, plan::Source& target, std::string metavar,
                           std::string help) {
    return add(std::move(name), std::move(metavar), std::move(help),
               [&target](const std::string& word) { target = word; });
}

Option& CommandLine::output(std::string name, std::string& path, std::string help) {
    Option& option = text(std::move(name), path, "FILE", std::move(help));
    option.is_output = true;
    return option;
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

void CommandLine::operand(std::string metavar, plan::Source& target) {
    m_operands.push_back({std::move(metavar), &target});
}

void CommandLine::store_operand(const std::string& word) {
    if (m_operands_given < m_operands.size()) {
        *m_operands[m_operands_given++].target = word;
    } else if (m_rest != nullptr) {
        m_rest->emplace_back(word);
    } else {
        refuse_operand(word);
    }
}

void CommandLine::parse(const std::vector<std::string>& arguments,
                        const std::function<void()>& check_ranges) {
    std::deque<Option> checked = m_options;
    for (Option& option : checked) {
        option.store = [plain = option, &check_ranges](const std::string& word) {
            store_checked(plain, word, check_ranges);
        };
    }
    const ParsedArguments parsed = parse_arguments(checked, arguments);
    m_given = parsed.values;
    for (const std::string& word : parsed.operands) {
        store_operand(word);
    }
}

void CommandLine::apply(const Settings& settings, const std::function<void()>& check_ranges) {
    const std::map<std::string, std::string> typed = m_given;
    std::map<std::string, std::string> places;
    for (const Setting& setting : settings.lines) {
        const Option& option = *std::ranges::find_if(m_options, [&](const Option& one) {
            return one.name == setting.name ||
                   std::ranges::count(one.aliases, "--" + setting.name) > 0;
        });
        const bool is_flag = option.metavar.empty();
        if (const auto [first, is_new] = places.emplace(option.name, setting.place);
            !is_new && (is_flag || !option.repeats)) {
            throw UsageError(fmt::format("{}: {} is given twice; also at {}. Keep one.",
                                         setting.place, option.name, first->second));
        }
        try {
            if (!typed.contains(option.name) && (!is_flag || parse_flag(setting.value))) {
                const std::string word =
                    is_flag ? "" : as_argument(option, setting.value, settings.folder);
                store_checked(option, word, check_ranges);
                m_given[option.name] += word + '\n';
                m_settings[option.name] = setting;
            }
        } catch (const UsageError& error) {
            const std::string_view reason = error.what();
            throw UsageError(fmt::format("{}: {}: {}{}", setting.place, setting.name, reason,
                                         reason.ends_with('.') ? "" : "."));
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

std::string CommandLine::as_given(const std::string& name) const {
    return "--" + name +
           (is_from_settings(name) ? fmt::format(" ({})", m_settings.at(name).place) : "");
}

void CommandLine::exclude(const char* name, Names others) const {
    const auto rank = [this](const char* option) {
        return !is_from_settings(option) ? 2 : m_settings.at(option).is_in_section ? 1 : 0;
    };
    for (const char* other : others) {
        pass_over({rank(name) < rank(other) ? name : other},
                  has(name) && has(other) && rank(name) != rank(other));
        conflict(name, other);
    }
}

void CommandLine::conflict(const char* name, const char* other) const {
    if (has(name) && has(other)) {
        throw UsageError(
            fmt::format("{} cannot be combined with {}.", as_given(name), as_given(other)));
    }
}

void CommandLine::pass_over(Names names, bool of_no_use) const {
    for (const char* name : names) {
        if (has(name) && of_no_use && is_from_settings(name)) {
            throw PassOver(m_settings.at(name).name);
        }
    }
}

void CommandLine::need(Names names, bool condition, const std::string& what) const {
    for (const char* name : names) {
        if (has(name) && !condition) {
            throw UsageError(fmt::format("{} applies only with {}.", as_given(name), what));
        }
    }
}

void CommandLine::only_with(Names names, bool condition, const std::string& what) const {
    pass_over(names, !condition);
    need(names, condition, what);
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
