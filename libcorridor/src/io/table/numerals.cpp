#include "io/table/numerals.hpp"

#include "base/parse.hpp"
#include "io/gdal/text.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace corridor {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// A number cut at its marks.
struct Numeral {
    std::string sign;
    std::vector<std::string> groups{""};
    std::string marks; ///< the one before each group but the first
    std::string rest;

    explicit Numeral(std::string_view typed) {
        std::string text = replace_all(std::string(typed), "\u2212", "-");
        for (const char* space : {"\u00A0", "\u202F", "\u2009"}) {
            text = replace_all(std::move(text), space, " ");
        }
        text = replace_all(std::move(text), "\u2019", "'");
        std::size_t at = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
        sign = text.substr(0, at);
        for (; at < text.size(); ++at) {
            if (is_digit(text[at])) {
                groups.back() += text[at];
            } else if (std::string_view(".,' ").find(text[at]) != std::string_view::npos &&
                       is_digit(text[at + 1])) {
                marks += text[at];
                groups.emplace_back();
            } else {
                break;
            }
        }
        rest = text.substr(at);
    }

    /// Whether the first `count` marks set off thousands.
    bool grouped(std::size_t count) const {
        for (std::size_t index = 0; index < count; ++index) {
            if (marks[index] != marks[0] || groups[index + 1].size() != 3) {
                return false;
            }
        }
        const std::string& first = groups.front();
        return count == 0 || (!first.empty() && first.size() <= 3 && first[0] != '0');
    }

    bool reads_as_whole() const {
        const bool exponent = rest.starts_with('e') || rest.starts_with('E');
        return !exponent && grouped(marks.size());
    }

    bool reads_as_decimal() const {
        return (marks.ends_with('.') || marks.ends_with(',')) && grouped(marks.size() - 1) &&
               marks.find(marks.back()) == marks.size() - 1;
    }

    std::string spelt(bool decimal) const {
        std::string text = sign;
        for (const std::string& group : groups) {
            text += (decimal && &group == &groups.back() ? "." : "") + group;
        }
        return text + rest;
    }
};

} // namespace

char evident_decimal_mark(std::string_view text) {
    const Numeral numeral(text);
    return numeral.reads_as_decimal() && !numeral.reads_as_whole() ? numeral.marks.back() : '\0';
}

bool has_signed_exponent(std::string_view text) {
    return lowercase(text).find("e+") != std::string::npos &&
           to_number(replace_all(std::string(text), ",", "."));
}

std::optional<std::string> whole_digits(std::string_view text) {
    const bool scientific = text.find('.') == 1 && text.find_first_of("eE") < text.size();
    const auto number = to_number(text);
    if (!number || *number != std::round(*number) || std::abs(*number) >= 0x1p53 ||
        !(scientific || has_signed_exponent(text) || text.ends_with(".0"))) {
        return std::nullopt;
    }
    return fmt::format("{:.0f}", *number);
}

std::string plain_numeral(std::string_view text, DecimalMarks marks) {
    const Numeral numeral(text);
    if (!numeral.reads_as_decimal() || (marks.comma_groups && numeral.marks == ",")) {
        return numeral.reads_as_whole() ? numeral.spelt(false) : std::string(text);
    }
    if (numeral.reads_as_whole() && !(numeral.marks == "." ? marks.point : marks.comma)) {
        throw UsageError(fmt::format("'{}' may be a decimal, or have a thousands separator. Write "
                                     "{}, or {}{}{}{}0{}",
                                     text, numeral.spelt(false), numeral.sign, numeral.groups[0],
                                     numeral.marks, numeral.groups[1], numeral.rest));
    }
    return numeral.spelt(true);
}

} // namespace corridor
