#include "report/plain_words.hpp"

#include "base/parse.hpp"
#include "io/gdal/text.hpp"
#include "route/chainage.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ctime>
#include <map>

namespace corridor {
namespace {

bool is_name_of_figure(std::string_view word) {
    return word.starts_with("min_") || word.starts_with("max_") || word.starts_with("drill_") ||
           word.starts_with("k_") || word.ends_with("_pressure") || word.ends_with("_catenary") ||
           word.ends_with("_cost");
}

std::string unit_of(std::string_view option) {
    return option.ends_with("grade") ? "%"
           : option.ends_with("turn") || option.ends_with("bearing") || option.ends_with("angle")
               ? "\u00B0"
           : option.starts_with("--min-") || option == "--row-width" ? " m"
                                                                     : "";
}

std::string without_jargon(std::string text) {
    for (std::size_t at = 0; (at = text.find(" (column ", at)) != std::string::npos;) {
        text.erase(at, text.find(')', at) - at + 1);
    }
    std::string plain;
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t end = std::max(
            std::min(text.find_first_not_of("abcdefghijklmnopqrstuvwxyzDEM_-", at), text.size()),
            at + 1);
        const std::string word = text.substr(at, end - at);
        const bool is_option = word.starts_with("--") && word.size() > 2;
        const bool has_article = plain.ends_with("its ") || plain.ends_with("the ");
        plain += is_option || is_name_of_figure(word)
                     ? (has_article ? "" : "the ") + name_in_words(word)
                 : word == "DEM"                 ? "height model"
                 : word.starts_with("objective") ? replace_all(word, "objective", "total")
                                                 : word;
        at = end;
        if (const std::size_t after = text.find_first_not_of("0123456789.", at + 1);
            is_option && !unit_of(word).empty() && at + 1 < text.size() && text[at] == ' ' &&
            after > at + 1) {
            const std::string figure = text.substr(at, after - at);
            at += figure.size() - (figure.ends_with('.') ? 1 : 0);
            plain += " of" + figure.substr(0, at - end) + unit_of(word);
        }
    }
    return replace_all(replace_all(plain, "an total", "a total"), "passes for nothing",
                       "passes, unpriced,");
}

} // namespace

std::string name_in_words(std::string_view name) {
    static const std::map<std::string, std::string> meanings{
        {"dem", "heights of the ground"},
        {"row width", "width of the right of way"},
        {"footprint", "map of sites and land"},
        {"obstacles", "heights of trees and buildings"},
        {"crossing lines", "lines that are crossed"},
        {"facility", "design of the works"},
        {"via", "places to be passed"},
        {"pin", "fixed point"},
        {"step", "spacing of stations"},
        {"fallback", "radius of a refusal"},
        {"from bearing", "bearing at the start"},
        {"to bearing", "bearing at the end"},
        {"k crest", "curve over a crest"},
        {"k sag", "curve through a dip"},
        {"hot catenary", "radius of the wire when hottest"},
        {"cold catenary", "radius of the wire when coldest"},
        {"max section", "greatest run between tension towers"},
        {"borrow cost", "cost of earth brought in"},
        {"waste cost", "cost of earth taken away"},
        {"haul cost", "cost of moving earth"},
        {"side slope cost", "cost of working across slopes"},
        {"roughness mm", "roughness"},
        {"viscosity cst", "viscosity"},
        {"grade table", "table of grades"}};
    std::string words(name.substr(name.starts_with("--") ? 2 : 0));
    std::ranges::replace_if(
        words, [](char letter) { return letter == '_' || letter == '-'; }, ' ');
    const auto meaning = meanings.find(words);
    return meaning != meanings.end()
               ? meaning->second
               : replace_all(replace_all(words, "max ", "greatest "), "min ", "least ");
}

std::string warning_in_words(const std::string& warning) {
    std::size_t end = 0;
    do {
        end = warning.find(". ", end + 1);
    } while (end != std::string::npos &&
             std::isupper(static_cast<unsigned char>(warning[end + 2])) == 0);
    std::string sentence =
        without_jargon(end == std::string::npos ? warning : warning.substr(0, end + 1));
    // The name of a file keeps its case.
    if (const std::string first = sentence.substr(0, sentence.find(' '));
        !first.empty() && first.find_first_of("./_") == std::string::npos) {
        sentence.front() =
            static_cast<char>(std::toupper(static_cast<unsigned char>(sentence.front())));
    }
    return sentence;
}

std::string fault_in_words(const Fault& fault, const Route& route, const Grid& grid) {
    return without_jargon(replace_all(
        fault.reason, grid.describe(cell_at(fault.place)),
        fmt::format("km {:.2f}", Chainage(route.line, grid).nearest(fault.place) / 1000)));
}

std::string unchecked_in_words(const AssessmentInputs& inputs) {
    std::vector<std::string> names = inputs.unchecked();
    std::ranges::transform(names, names.begin(),
                           [](const std::string& name) { return "the " + name_in_words(name); });
    return fmt::format("{}", fmt::join(names, ", "));
}

std::string date_in_words() {
    constexpr std::array months{"January",   "February", "March",    "April",
                                "May",       "June",     "July",     "August",
                                "September", "October",  "November", "December"};
    constexpr double latest = 1e11; // seconds
    const char* given = std::getenv("SOURCE_DATE_EPOCH");
    const double seconds = given != nullptr ? to_number(given).value_or(-1) : -1;
    const bool is_given = seconds >= 0 && seconds < latest;
    const std::time_t moment = is_given ? static_cast<std::time_t>(seconds) : std::time(nullptr);
    std::tm day{};
    (is_given ? gmtime_r : localtime_r)(&moment, &day);
    return fmt::format("{} {} {}", day.tm_mday, months.at(static_cast<std::size_t>(day.tm_mon)),
                       1900 + day.tm_year);
}

} // namespace corridor
