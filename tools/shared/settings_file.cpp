#include "shared/settings_file.hpp"

#include "base/parse.hpp"
#include "corridor/grid/error.hpp"
#include "files/source_path.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/text.hpp"

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <sstream>

namespace corridor::tools {
namespace {

constexpr char hidden_hash = '\x01';

/// Boost takes any # for the start of a comment. Here one inside a word or quotes is text.
std::string with_hashes_hidden(std::string line) {
    bool is_quoted = false;
    for (std::size_t at = 1; at < line.size(); ++at) {
        is_quoted = is_quoted != (line[at] == '"');
        if (line[at] == '#' &&
            (is_quoted || (line[at - 1] != ' ' && line[at - 1] != '\t' && line[at - 1] != ']'))) {
            line[at] = hidden_hash;
        }
    }
    return line;
}

/// The option on a line, whose name begins with its section's and a dot. Boost does not count
/// lines, so it is given them one at a time.
boost::program_options::option parsed_line(const std::string& text, const std::string& place) {
    namespace po = boost::program_options;
    std::istringstream stream(text);
    try {
        if (const auto parsed = po::parse_config_file(stream, po::options_description(), true);
            parsed.options.size() == 1) {
            return parsed.options.front();
        }
    } catch (const po::error&) { // NOLINT(bugprone-empty-catch): it is refused below
    }
    throw UsageError(fmt::format("{} is neither `option = value` nor a section such as [anneal]. "
                                 "For a flag, write `straighten = yes`; a comment begins with #.",
                                 place));
}

std::string did_you_mean(std::string_view typed, const std::vector<std::string>& words) {
    const auto likely = nearest_word(typed, words);
    return likely ? " Did you mean " + *likely + "?" : "";
}

std::string tool_of_section(const std::string& line, const std::string& place,
                            const Vocabulary& vocabulary) {
    constexpr std::string_view prefix = "corridor-";
    const std::string key = parsed_line(line + "\nx=", place).string_key;
    const std::string name = lowercase(trimmed(std::string_view(key).substr(0, key.rfind('.'))));
    std::vector<std::string> sections;
    for (const auto& [tool, options] : vocabulary) {
        if (name == tool || name == sections.emplace_back(tool.substr(prefix.size()))) {
            return tool;
        }
    }
    throw UsageError(fmt::format("{}: there is no tool for the section [{}].{}", place, name,
                                 did_you_mean(name, sections)));
}

/// `section` is empty at the top of the file.
void check_name(const Setting& setting, const std::string& section, const Vocabulary& vocabulary) {
    std::vector<std::string> names;
    for (const auto& [tool, options] : vocabulary) {
        for (const auto& [name, choices] : options) {
            if (section.empty() || section == tool) {
                names.push_back(name);
            }
        }
    }
    for (const char* name : {"settings", "help", "version", "completion"}) {
        if (setting.name == name) {
            throw UsageError(
                fmt::format("{}: {} belongs on the command line.", setting.place, name));
        }
    }
    if (std::ranges::count(names, setting.name) == 0) {
        const std::string_view bare =
            std::string_view(setting.name)
                .substr(std::min(setting.name.find_first_not_of('-'), setting.name.size()));
        throw UsageError(fmt::format(
            "{}: {} has {} option '{}'.{}", setting.place, section.empty() ? "no tool" : section,
            section.empty() ? "the" : "no", setting.name, did_you_mean(bare, names)));
    }
}

/// Whether a line at the top is for a tool: it has the option, and the value is not only another
/// tool's, as `method = paper` is.
bool serves(const Setting& setting, const std::string& tool, const Vocabulary& vocabulary) {
    const auto has_choice = [&](const auto& entry) {
        const auto option = entry.second.find(setting.name);
        return option != entry.second.end() &&
               std::ranges::count(option->second, lowercase(setting.value)) > 0;
    };
    const auto own = vocabulary.find(tool);
    return own->second.contains(setting.name) &&
           (has_choice(*own) || std::ranges::none_of(vocabulary, has_choice));
}

} // namespace

Settings read_settings(const Context& context, const std::string& path, const std::string& tool,
                       const Vocabulary& vocabulary) {
    constexpr std::size_t most_bytes = std::size_t{1} << 20U;
    const std::string name = display_name(path);
    const std::string text = decode_text(read_bytes(context, path, most_bytes), context, name);
    std::istringstream lines(
        replace_all(replace_all(replace_all(text, "\r\n", "\n"), "\r", "\n"), "\u00A0", " "));
    Settings settings{folder_of(path)};
    std::string section;
    int number = 0;
    for (std::string raw; std::getline(lines, raw);) {
        const std::string place = fmt::format("{}, line {}", name, ++number);
        const std::string line = with_hashes_hidden(std::string(without_padding(trimmed(raw))));
        if (line.empty() || line.starts_with('#') || line.starts_with(';')) {
            continue;
        }
        if (line.starts_with('[')) {
            section = tool_of_section(line, place, vocabulary);
            continue;
        }
        const boost::program_options::option option = parsed_line(line, place);
        std::string value = option.value.empty() ? "" : option.value.front();
        std::ranges::replace(value, hidden_hash, '#');
        if (value.size() > 1 && value.starts_with('"') && value.ends_with('"')) {
            value = value.substr(1, value.size() - 2);
        }
        const Setting setting{lowercase(option.string_key), value, place, !section.empty()};
        check_name(setting, section, vocabulary);
        if (section == tool) {
            std::erase_if(settings.lines, [&](const Setting& other) {
                return other.name == setting.name && !other.is_in_section;
            });
        }
        if (section == tool || (section.empty() && serves(setting, tool, vocabulary))) {
            settings.lines.push_back(setting);
        }
    }
    return settings;
}

} // namespace corridor::tools
