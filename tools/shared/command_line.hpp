#pragma once

#include "api/parameter.hpp"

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
    bool is_setting = false; ///< KEY=VALUE may also come as two words, as GDAL takes it

    Option& alias(std::string spelling);
    Option& up_to_words(int count);
    Option& repeatable();
    Option& as_two_words();
};

/// A tool's arguments. Values are stored as they are parsed, and no file is opened.
class CommandLine {
  public:
    CommandLine(std::string tool, std::string synopsis, std::string summary);

    const std::string& tool() const { return m_tool; }
    const std::deque<Option>& options() const { return m_options; }

    /// Heads the options that follow in --help.
    void section(std::string title) { m_section = std::move(title); }

    /// `store` throws UsageError for a bad value; the option's name is added to the message.
    Option& add(std::string name, std::string metavar, std::string help,
                std::function<void(const std::string&)> store);

    // These declare a member of a request, under its own name.

    Option& flag(Flag& target, std::string help);
    Option& text(Parameter<std::string>& target, std::string metavar, std::string help);
    Option& integer(Parameter<int>& target, const std::string& help, int least, int most);

    template <typename Value, typename Parse>
    Option& value(Parameter<Value>& target, const std::string& metavar, const std::string& help,
                  Parse convert) {
        return add(target.name, metavar, help,
                   [&target, convert](const std::string& word) { target = convert(word); });
    }

    template <typename Item, typename Parse>
    Option& list(Parameter<std::vector<Item>>& target, const std::string& metavar,
                 const std::string& help, Parse convert) {
        return add(target.name, metavar, help,
                   [&target, convert](const std::string& word) { target.push_back(convert(word)); })
            .repeatable();
    }

    template <typename Value>
    Option& choice(Parameter<Value>& target, const std::string& help,
                   const std::vector<std::pair<std::string, Value>>& choices) {
        std::vector<std::string> words;
        words.reserve(choices.size());
        for (const auto& entry : choices) {
            words.push_back(entry.first);
        }
        return add_choice(target.name, help, words, [&target, choices](std::size_t index) {
            target = choices[index].second;
        });
    }

    /// The next argument that is not an option.
    void operand(std::string metavar, std::string& target);

    /// Takes every remaining operand.
    void operands(std::vector<std::string>& target) { m_rest = &target; }

    void parse(const std::vector<std::string>& arguments);
    std::string help() const;

    // After parsing.

    void require_operands() const;
    /// The options given that bear on the result, with their values as typed, in a fixed order.
    std::string settings(const std::set<std::string>& except) const;

  private:
    struct Operand {
        std::string metavar;
        std::string* target;
    };

    Option& add_choice(std::string name, std::string help, const std::vector<std::string>& words,
                       std::function<void(std::size_t)> store);
    void store_operand(const std::string& word);

    std::string m_tool;
    std::string m_synopsis;
    std::string m_summary;
    std::string m_section = "Options";
    std::deque<Option> m_options;
    std::vector<Operand> m_operands;
    std::size_t m_operands_given = 0;
    std::vector<std::string>* m_rest = nullptr;
    std::map<std::string, std::string> m_given;
};

} // namespace corridor::tools
