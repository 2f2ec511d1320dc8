#pragma once

#include "base/parse.hpp"
#include "shared/settings_file.hpp"

#include <corridor/plan/data.hpp>
#include <deque>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace corridor::tools {

/// One option, declared once for parsing, --help and completion.
struct Option {
    std::string name;    ///< without its dashes
    std::string metavar; ///< empty for a flag
    std::string help;
    std::string section;
    std::function<void(const std::string& value)> store;
    std::vector<std::string> choices{};
    std::vector<std::string> aliases{}; ///< with their dashes: "-o", "-t_srs", "--neighbors"
    int words = 1; ///< a value may also come as up to this many numbers, which are joined by commas
    bool repeats = false;
    bool is_setting = false;   ///< KEY=VALUE may also come as two words, as GDAL takes it
    bool is_output = false;    ///< it names a file to write
    bool is_in_result = false; ///< and the tool's result holds the same, so it may be `no_file`

    Option& alias(std::string spelling);
    Option& up_to_words(int count);
    Option& repeatable();
    Option& as_two_words();
    Option& in_result();
};

/// In place of an output's path, asks a tool for that part of its result alone.
inline constexpr const char* no_file = "/vsimem/no-file";

struct ParsedArguments {
    std::map<std::string, std::string> values; ///< of each option given, a line for each time
    std::vector<std::string> operands;
};

/// Parses with Boost.Program_options, and stores each option's value. Throws UsageError.
ParsedArguments parse_arguments(const std::deque<Option>& options,
                                const std::vector<std::string>& arguments);

/// A line of a settings file is of no use with the other options. The tool starts again without it.
struct PassOver : std::exception {
    explicit PassOver(std::string option) : name(std::move(option)) {}

    std::string name;
};

/// A tool's arguments. Values are stored as they are parsed, and no file is opened. Options are
/// known by their names, without the dashes.
class CommandLine {
  public:
    using Names = std::initializer_list<const char*>;

    CommandLine(std::string tool, std::string synopsis, std::string summary);

    const std::string& tool() const { return m_tool; }
    const std::string& summary() const { return m_summary; }
    const std::deque<Option>& options() const { return m_options; }

    /// Heads the options that follow in --help.
    void section(std::string title) { m_section = std::move(title); }

    /// `store` throws UsageError for a bad value; the option's name is added to the message.
    Option& add(std::string name, std::string metavar, std::string help,
                std::function<void(const std::string&)> store);

    Option& flag(std::string name, bool& target, std::string help);
    Option& text(std::string name, std::string& target, std::string metavar, std::string help);
    Option& input(std::string name, plan::Source& target, std::string metavar, std::string help);
    Option& output(std::string name, std::string& path, std::string help);

    template <typename Target, typename Parse>
    Option& value(const char* name, Target& target, const char* metavar, const std::string& help,
                  Parse convert) {
        return add(name, metavar, help,
                   [&target, convert](const std::string& word) { target = convert(word); });
    }

    template <typename Item, typename Parse>
    Option& list(const char* name, std::vector<Item>& target, const char* metavar,
                 const std::string& help, Parse convert) {
        return add(name, metavar, help,
                   [&target, convert](const std::string& word) { target.push_back(convert(word)); })
            .repeatable();
    }

    template <typename Value, typename Target>
    Option& choice(const char* name, Target& target, const std::string& help,
                   const std::vector<std::pair<std::string, Value>>& choices) {
        std::vector<std::string> words;
        words.reserve(choices.size());
        for (const auto& entry : choices) {
            words.push_back(entry.first);
        }
        return add_choice(name, help, words, [&target, choices](std::size_t index) {
            target = choices[index].second;
        });
    }

    /// The next argument that is not an option.
    void operand(std::string metavar, plan::Source& target);

    /// Takes every remaining operand.
    void operands(std::vector<plan::Source>& target) { m_rest = &target; }

    /// `check_ranges` is called after each value is stored, so that a RangeError can quote it.
    void parse(const std::vector<std::string>& arguments,
               const std::function<void()>& check_ranges);
    /// Stores the settings that the arguments do not replace. Call it after `parse`.
    void apply(const Settings& settings, const std::function<void()>& check_ranges);
    std::string help() const;

    // After parsing.

    /// Throws std::logic_error for a name that was not declared.
    bool has(const std::string& name) const;
    bool has_any(Names names) const;
    bool is_from_settings(const std::string& name) const { return m_settings.contains(name); }

    /// Whether it is a setting at the top of its file, for every tool.
    bool is_shared_setting(const std::string& name) const {
        return is_from_settings(name) && !m_settings.at(name).is_in_section;
    }

    // The rules on what must be given, and what combines. Each throws UsageError, or PassOver for a
    // setting that can give way.
    void require_operands() const;
    void require(const char* name) const;
    /// If `name` is given, none of `others` may be. Arguments outrank a section, and that the top.
    void exclude(const char* name, Names others) const;
    /// The two may not both be given, and neither gives way.
    void conflict(const char* name, const char* other) const;
    /// None of `names` may be given unless `condition` holds; `what` puts that in words.
    void only_with(Names names, bool condition, const std::string& what) const;
    void only_with(Names names, const char* needed) const;
    /// As `only_with`, for options that are never passed over, since the result would be wrong.
    void need(Names names, bool condition, const std::string& what) const;
    /// Passes over those of `names` that are settings, if they are `of_no_use`.
    void pass_over(Names names, bool of_no_use) const;

    /// The options given that bear on the result, with their values as typed, in a fixed order.
    std::string settings(const std::set<std::string>& except) const;

  private:
    struct Operand {
        std::string metavar;
        plan::Source* target;
    };

    Option& add_choice(std::string name, std::string help, const std::vector<std::string>& words,
                       std::function<void(std::size_t)> store);
    const Option& declared(const std::string& name) const;
    void store_operand(const std::string& word);
    /// "--dem", with its line if it is a setting.
    std::string as_given(const std::string& name) const;

    std::string m_tool;
    std::string m_synopsis;
    std::string m_summary;
    std::string m_section = "Options";
    std::deque<Option> m_options;
    std::vector<Operand> m_operands;
    std::size_t m_operands_given = 0;
    std::vector<plan::Source>* m_rest = nullptr;
    std::map<std::string, std::string> m_given;
    std::map<std::string, Setting> m_settings; // of those, the ones from a file
};

/// For an argument that is no option, and that the tool has no use for.
[[noreturn]] void refuse_operand(const std::string& word);

enum class Shell { bash, zsh };

/// A script with which the shell completes the tool's options, their choices and file names.
std::string completion_script(const CommandLine& line, Shell shell);

} // namespace corridor::tools
