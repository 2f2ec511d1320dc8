#include "shared/command_line.hpp"

#include "base/parse.hpp"

#include <corridor/grid/error.hpp>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/variables_map.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor::tools {
namespace {

namespace po = boost::program_options;

[[noreturn]] void refuse_empty(const Option& option) {
    throw UsageError(fmt::format("--{} needs a value: {}.", option.name, option.metavar));
}

/// Tells Boost how many words an option takes, and is called by it with them.
class Semantic : public po::untyped_value {
  public:
    explicit Semantic(const Option& option)
        : untyped_value(option.metavar.empty()), m_option(option) {}

    void xparse(boost::any& stored, const std::vector<std::string>& words) const override {
        if (!m_option.repeats) {
            po::validators::check_first_occurrence(stored);
        }
        const std::string value = words.empty() ? "" : words.front();
        if (value.empty() && !m_option.metavar.empty()) {
            refuse_empty(m_option);
        }
        stored = (stored.empty() ? "" : boost::any_cast<std::string>(stored)) + value + '\n';
        try {
            m_option.store(value);
        } catch (const UsageError& error) {
            const std::string_view reason = error.what();
            throw UsageError(
                fmt::format("--{}: {}{}", m_option.name, reason, reason.ends_with('.') ? "" : "."));
        }
    }

  private:
    const Option& m_option;
};

class Parser {
  public:
    explicit Parser(const std::deque<Option>& options) : m_options(options) {
        for (const Option& option : options) {
            m_described.add_options()(option.name.c_str(),
                                      std::make_unique<Semantic>(option).release());
        }
    }

    ParsedArguments parse(const std::vector<std::string>& arguments) const {
        using namespace po::command_line_style;
        // Without short options, Boost cannot take an unknown -ot for -o t.
        const po::parsed_options parsed =
            po::command_line_parser(arguments)
                .options(m_described)
                .style(allow_long | long_allow_adjacent | long_allow_next)
                .extra_style_parser(
                    [this](std::vector<std::string>& words) { return gdal_style(words); })
                .run();
        for (const po::option& entry : parsed.options) {
            // Boost takes whatever follows for the value, even in -o --overwrite.
            if (const auto& words = entry.original_tokens;
                words.size() > 1 && (words[1].starts_with("--") || find(words[1]) != nullptr)) {
                refuse_empty(*find("--" + entry.string_key));
            }
        }
        po::variables_map values;
        po::store(parsed, values);
        ParsedArguments result{{},
                               po::collect_unrecognized(parsed.options, po::include_positional)};
        for (const auto& [name, value] : values) {
            result.values[name] = value.as<std::string>();
        }
        return result;
    }

    const Option* find(const std::string& spelling) const {
        for (const Option& option : m_options) {
            if (spelling == "--" + option.name ||
                std::count(option.aliases.begin(), option.aliases.end(), spelling) > 0) {
                return &option;
            }
        }
        return nullptr;
    }

    [[noreturn]] void refuse_unknown(const std::string& spelling) const {
        std::vector<std::string> names;
        for (const Option& option : m_options) {
            names.push_back(option.name);
        }
        const auto likely = nearest_word(
            spelling.substr(std::min(spelling.find_first_not_of('-'), spelling.size())), names);
        throw UsageError(fmt::format("there is no option {}.{}", spelling,
                                     likely ? " Did you mean --" + *likely + "?" : ""));
    }

  private:
    /// What GDAL's users type and Boost has no style for: -t_srs, -te 1 2 3 4, --config KEY VALUE.
    /// Other words are left to Boost's own parsers.
    std::vector<po::option> gdal_style(std::vector<std::string>& words) const {
        const std::string word = words.front();
        const std::string spelling = word.substr(0, word.find('='));
        const Option* option = find(spelling);
        const bool single_dash =
            word.size() > 1 && word[0] == '-' && word.find_first_of("-.0123456789", 1) != 1;
        const bool usual = option != nullptr && spelling == "--" + option->name &&
                           option->words == 1 && !option->is_setting && word != spelling + '=';
        if (usual || (option == nullptr && !single_dash)) {
            return {};
        }
        po::option entry(option != nullptr ? option->name : spelling, {});
        entry.original_tokens = {word};
        words.erase(words.begin());
        if (spelling != word) {
            const bool bare_flag =
                option != nullptr && option->metavar.empty() && word.ends_with('=');
            entry.value.assign(bare_flag ? 0 : 1, word.substr(spelling.size() + 1));
        } else if (const std::size_t count = option != nullptr ? words_of_value(*option, words) : 0;
                   count > 1) {
            const auto end = words.begin() + static_cast<std::ptrdiff_t>(count);
            entry.value = {
                fmt::format("{}", fmt::join(words.begin(), end, option->is_setting ? "=" : ","))};
            entry.original_tokens.push_back(words.front());
            words.erase(words.begin(), end);
        }
        return {entry};
    }

    static std::size_t words_of_value(const Option& option, const std::vector<std::string>& words) {
        if (option.is_setting) {
            return words.size() > 1 && words[0].find('=') == std::string::npos ? 2 : 1;
        }
        const auto most = words.begin() + std::min<std::ptrdiff_t>(option.words, std::ssize(words));
        return static_cast<std::size_t>(std::find_if_not(words.begin(), most, to_number) -
                                        words.begin());
    }

    const std::deque<Option>& m_options;
    po::options_description m_described;
};

} // namespace

ParsedArguments parse_arguments(const std::deque<Option>& options,
                                const std::vector<std::string>& arguments) {
    const Parser parser(options);
    try {
        return parser.parse(arguments);
    } catch (const po::unknown_option& error) {
        const std::string word = error.get_option_name();
        parser.refuse_unknown(word.substr(0, word.find('=')));
    } catch (const po::multiple_occurrences& error) {
        throw UsageError(fmt::format("{} is given twice. Keep one.", error.get_option_name()));
    } catch (const po::invalid_syntax& error) {
        if (const Option* option = parser.find(error.get_option_name());
            option != nullptr && !option->metavar.empty()) {
            refuse_empty(*option);
        }
        throw UsageError(std::string(error.what()) + '.');
    } catch (const po::error& error) {
        throw UsageError(std::string(error.what()) + '.');
    }
}

} // namespace corridor::tools
