#include "io/vector/typed_comparison.hpp"

#include "base/parse.hpp"
#include "io/vector/layer_text.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>

#include <chrono>

namespace corridor {
namespace {

/// The digits of a text as 9, with / and . as -.
std::string pattern_of(std::string_view text) {
    std::string pattern(text);
    for (char& letter : pattern) {
        letter = std::isdigit(static_cast<unsigned char>(letter)) != 0 ? '9'
                 : letter == '/' || letter == '.'                      ? '-'
                                                                       : letter;
    }
    return pattern;
}

/// Seconds, from a date whose year comes first, with any time and zone. A year or a month alone
/// comes just before its first day, as its text would.
std::optional<double> instant_of(const std::string& text, bool may_be_partial) {
    const std::string pattern = pattern_of(text);
    const bool is_partial = may_be_partial && (pattern == "9999" || pattern == "9999-99");
    if (!is_partial && !pattern.starts_with("9999-9")) {
        return std::nullopt;
    }
    std::string whole = text + (!is_partial ? "" : pattern == "9999" ? "-01-01" : "-01");
    // Later versions of GDAL want two digits in the month and in the day.
    for (const std::size_t part : {5U, 8U}) {
        if (const std::string rest = pattern_of(whole.substr(std::min(part, whole.size())));
            rest.starts_with('9') && !rest.starts_with("99")) {
            whole.insert(part, "0");
        }
    }
    OGRField field;
    if (OGRParseDate(whole.c_str(), &field, 0) == 0) {
        return std::nullopt;
    }
    const auto& date = field.Date;
    constexpr int utc = 100; // GDAL counts zones from this, in quarters of an hour
    const int zone_minutes = date.TZFlag > 1 ? (date.TZFlag - utc) * 15 : 0;
    const std::chrono::sys_days day(std::chrono::year(date.Year) / date.Month / date.Day);
    return ((static_cast<double>(day.time_since_epoch().count()) * 24 + date.Hour) * 60 +
            date.Minute - zone_minutes) *
               60 +
           date.Second - (is_partial ? 1e-3 : 0);
}

bool is_day_or_month_first(const std::string& text) {
    const std::string pattern = pattern_of(text);
    return std::ranges::any_of(std::array{"9-9-9999", "99-9-9999", "9-99-9999", "99-99-9999"},
                               [&](const char* start) { return pattern.starts_with(start); });
}

/// The texts of the operands, if each is one literal; a date may lack its quotes.
std::optional<std::vector<std::string_view>> literals_of(sql::Tokens right,
                                                         const std::string& sign) {
    std::vector<sql::Tokens> operands{right};
    if (sign == "between") {
        operands = sql::split(right, "and");
    } else if (sign == "in" && sql::is_bracketed(right)) {
        operands = sql::split(sql::inside(right), ",");
    }
    std::vector<std::string_view> texts;
    for (const sql::Tokens operand : operands) {
        if (operand.size() != 1 ||
            !(sql::is_literal(operand) || pattern_of(operand[0].text).starts_with("9999-9"))) {
            return std::nullopt;
        }
        texts.push_back(operand[0].text);
    }
    return sign != "between" || texts.size() == 2 ? std::optional(texts) : std::nullopt;
}

} // namespace

std::optional<TypedComparison> TypedComparison::of(sql::Tokens tokens, OGRFeatureDefnH fields) {
    const std::size_t at =
        sql::find(tokens, {"=", "==", "<>", "!=", "<", "<=", ">", ">=", "in", "between"});
    if (at == 0 || at + 1 >= tokens.size()) {
        return std::nullopt;
    }
    TypedComparison found;
    found.m_sign = lowercase(tokens[at].text);
    found.m_is_negated = tokens[at - 1].is({"not"}) || tokens[at].is({"<>", "!="});
    sql::Tokens left = tokens.first(tokens[at - 1].is({"not"}) ? at - 1 : at);
    sql::Tokens right = tokens.subspan(at + 1);
    if (sql::is_literal(left) && right.size() == 1) {
        std::swap(left, right);
        found.m_sign[0] = found.is_equality()      ? found.m_sign[0]
                          : found.m_sign[0] == '<' ? '>'
                                                   : '<';
    }
    const auto texts = literals_of(right, found.m_sign);
    const std::string name =
        left.size() == 1 && !sql::is_literal(left) ? sql::unquoted(left[0].text) : "";
    found.m_field = OGR_FD_GetFieldIndex(fields, name.c_str());
    if (found.m_field < 0 || !texts) {
        return std::nullopt;
    }
    const OGRFieldType type = OGR_Fld_GetType(OGR_FD_GetFieldDefn(fields, found.m_field));
    const bool is_date = type == OFTDate || type == OFTDateTime;
    const bool is_number = type == OFTInteger || type == OFTInteger64 || type == OFTReal;
    found.m_has_dates = is_date || !to_number(texts->front());
    for (const std::string_view text : *texts) {
        const std::string plain = sql::unquoted(text);
        std::optional<double> literal = to_number(text);
        if (found.m_has_dates) {
            literal = literal ? std::nullopt : instant_of(plain, is_date);
        }
        if (!plain.empty() &&
            ((is_date && !literal) || (!found.is_equality() && is_day_or_month_first(plain)))) {
            throw UsageError(fmt::format("{} is no date to compare {} with. Write the year first, "
                                         "in single quotes, as in '2020-12-31'",
                                         text, LayerText::as_utf8(name.c_str())));
        }
        if (is_number && !plain.empty() && !to_number(plain)) {
            throw UsageError(fmt::format(
                "{} holds numbers, and {} is none. Compare it with a number",
                LayerText::as_utf8(name.c_str()), LayerText::as_utf8(std::string(text).c_str())));
        }
        if (literal) {
            found.m_literals.push_back(*literal);
        }
    }
    return (is_date || type == OFTString) && found.m_literals.size() == texts->size()
               ? std::optional(found)
               : std::nullopt;
}

bool TypedComparison::is_equality() const {
    return m_sign == "<>" || (m_sign[0] != '<' && m_sign[0] != '>' && m_sign != "between");
}

std::optional<bool>
TypedComparison::holds_for(OGRFeatureH feature,
                           const std::function<void(const std::string&)>& warn) const {
    if (OGR_F_IsFieldSetAndNotNull(feature, m_field) == 0) {
        return std::nullopt;
    }
    const std::string text(trimmed(OGR_F_GetFieldAsString(feature, m_field)));
    const auto value = m_has_dates ? instant_of(text, true) : to_number(text);
    if (is_equality()) {
        return (value && std::ranges::count(m_literals, *value) > 0) != m_is_negated;
    }
    if (!value) {
        if (!text.empty()) {
            warn(fmt::format(
                "leaves out the features whose {} is no {}, such as '{:.40}'. Correct them, or "
                "pick them by their text",
                LayerText::as_utf8(OGR_Fld_GetNameRef(OGR_F_GetFieldDefnRef(feature, m_field))),
                m_has_dates ? "date with its year first" : "number",
                LayerText::as_utf8(text.c_str())));
        }
        return std::nullopt;
    }
    if (m_sign == "between") {
        return (*value >= m_literals[0] && *value <= m_literals[1]) != m_is_negated;
    }
    return *value == m_literals[0] ? m_sign.ends_with('=')
                                   : (*value < m_literals[0]) == m_sign.starts_with('<');
}

} // namespace corridor
