#include "io/vector/sql_filter.hpp"

#include "io/gdal/text.hpp"
#include "io/vector/sql_tokens.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace corridor {
namespace {

using namespace sql;

/// True where all `conditions` are, or else where any is.
std::string joined(const std::vector<std::string>& conditions, bool all) {
    return conditions.size() == 1
               ? conditions.front()
               : fmt::format("({})", fmt::join(conditions, all ? " AND " : " OR "));
}

/// True where `comparison` of `operands` is `wanted`, and never because one of them is null.
std::string guarded(std::string_view comparison, std::initializer_list<Tokens> operands,
                    bool wanted) {
    std::vector<std::string> conditions{fmt::format("{}({})", wanted ? "" : "NOT ", comparison)};
    for (const Tokens operand : operands) {
        if (!wanted && !is_literal(operand)) {
            conditions.push_back(fmt::format("({}) IS NOT NULL", text_of(operand)));
        }
    }
    return joined(conditions, true);
}

std::string compared(Tokens left, std::string_view sign, Tokens right, bool wanted) {
    return guarded(fmt::format("{} {} {}", text_of(left), sign, text_of(right)), {left, right},
                   wanted);
}

/// A null in the list must not hide a match with another member.
std::string membership(Tokens value, Tokens list, bool wanted) {
    std::vector<std::string> conditions;
    std::vector<std::string_view> literals;
    for (const Tokens member : split(list, ",")) {
        if (is_literal(member)) {
            literals.push_back(text_of(member));
        } else {
            conditions.push_back(compared(value, "=", member, wanted));
        }
    }
    if (!literals.empty()) {
        conditions.push_back(guarded(
            fmt::format("{} IN ({})", text_of(value), fmt::join(literals, ", ")), {value}, wanted));
    }
    return joined(conditions, !wanted);
}

std::string predicate(Tokens tokens, bool wanted) {
    const std::size_t at = find(
        tokens, {"=", "==", "<>", "!=", "<", "<=", ">", ">=", "in", "between", "like", "ilike"});
    if (at == 0 || at + 1 >= tokens.size() || find(tokens, {"is"}) < tokens.size()) {
        return guarded(text_of(tokens), {}, wanted);
    }
    const bool negated = tokens[at - 1].is({"not"});
    const Tokens left = tokens.first(negated ? at - 1 : at);
    const Tokens right = tokens.subspan(at + 1);
    const bool holds = wanted != negated;
    if (tokens[at].is({"in"})) {
        return is_bracketed(right) && right.size() > 2 ? membership(left, inside(right), holds)
                                                       : guarded(text_of(tokens), {}, wanted);
    }
    if (const std::vector<Tokens> ends = split(right, "and"); ends.size() == 2) {
        return joined({compared(left, ">=", ends[0], holds), compared(left, "<=", ends[1], holds)},
                      holds);
    }
    return guarded(fmt::format("{} {}", text_of(left), text_of(tokens.subspan(at))),
                   {left, right.first(find(right, {"escape"}))}, holds);
}

/// A filter that is true just where, in SQL, `tokens` are `wanted`. NOT is moved inwards, to where
/// the operands that may be null are known.
std::string condition(Tokens tokens, bool wanted) {
    for (const std::string_view connective : {"or", "and"}) {
        if (const std::vector<Tokens> parts = split(tokens, connective); parts.size() > 1) {
            std::vector<std::string> conditions(parts.size());
            std::transform(parts.begin(), parts.end(), conditions.begin(),
                           [&](Tokens part) { return condition(part, wanted); });
            return joined(conditions, (connective == "and") == wanted);
        }
    }
    for (; !tokens.empty() && tokens.front().is({"not"}); tokens = tokens.subspan(1)) {
        wanted = !wanted;
    }
    return is_bracketed(tokens) ? condition(inside(tokens), wanted) : predicate(tokens, wanted);
}

/// The one word of an operand, inside functions that leave it the same text; null otherwise.
const Token* word_in(Tokens operand) {
    while (true) {
        if (is_bracketed(operand)) {
            operand = inside(operand);
        } else if (operand.size() > 1 && operand[0].is({"lower", "upper", "trim"})) {
            operand = operand.subspan(1);
        } else {
            return operand.size() == 1 ? operand.data() : nullptr;
        }
    }
}

std::string as_wildcards(const std::string& like, const std::string& escape) {
    std::string pattern;
    for (std::size_t at = 0; at < like.size(); ++at) {
        if (like.substr(at, 1) == escape && at + 1 < like.size()) {
            pattern += {'\\', like[++at]};
        } else if (like[at] == '%' || like[at] == '_') {
            pattern += like[at] == '%' ? '*' : '?';
        } else {
            pattern +=
                std::string_view("*?[\\").find(like[at]) != std::string_view::npos ? "\\" : "";
            pattern += like[at];
        }
    }
    return pattern;
}

std::vector<std::string> literals_in(const Token& sign, Tokens right) {
    const std::size_t escape = find(right, {"escape"});
    std::vector<Tokens> operands;
    if (sign.is({"in"}) && is_bracketed(right)) {
        operands = split(inside(right), ",");
    } else if (sign.is({"=", "==", "<>", "!=", "like", "ilike", "glob"})) {
        operands = {right.first(escape)};
    }
    std::vector<std::string> literals;
    for (const Tokens operand : operands) {
        if (const Token* word = word_in(operand); word != nullptr && word->text.starts_with('\'')) {
            literals.push_back(unquoted(word->text));
            if (sign.is({"like", "ilike"})) {
                literals.back() = as_wildcards(
                    literals.back(), escape < right.size() ? unquoted(right.back().text) : "");
            }
        }
    }
    return literals;
}

void add_comparison(Tokens tokens, bool wanted, const std::string& filter,
                    std::vector<FieldComparison>& found) {
    const std::size_t at = find(tokens, {"=", "==", "<>", "!=", "<", "<=", ">", ">=", "in",
                                         "between", "like", "ilike", "glob"});
    if (at == 0 || at + 1 >= tokens.size() || find(tokens, {"is"}) < tokens.size()) {
        return;
    }
    const bool after_not = tokens[at - 1].is({"not"});
    Tokens left = tokens.first(after_not ? at - 1 : at);
    Tokens right = tokens.subspan(at + 1);
    if (is_literal(left) && tokens[at].is({"=", "==", "<>", "!="})) {
        std::swap(left, right);
    }
    if (const Token* field = word_in(left); field != nullptr && !is_literal({field, 1})) {
        const std::string_view text = text_of(tokens);
        const bool negated = after_not || tokens[at].is({"<>", "!="});
        found.push_back({static_cast<std::size_t>(text.data() - filter.data()), text.size(),
                         unquoted(field->text), negated, negated == wanted,
                         tokens[at].is({"like", "ilike", "glob"}), literals_in(tokens[at], right)});
    }
}

void add_comparisons(Tokens tokens, bool wanted, const std::string& filter,
                     std::vector<FieldComparison>& found) {
    for (const std::string_view connective : {"or", "and"}) {
        if (const std::vector<Tokens> parts = split(tokens, connective); parts.size() > 1) {
            for (const Tokens part : parts) {
                add_comparisons(part, wanted, filter, found);
            }
            return;
        }
    }
    for (; !tokens.empty() && tokens.front().is({"not"}); tokens = tokens.subspan(1)) {
        wanted = !wanted;
    }
    if (is_bracketed(tokens)) {
        add_comparisons(inside(tokens), wanted, filter, found);
    } else {
        add_comparison(tokens, wanted, filter, found);
    }
}

} // namespace

std::string with_sql_nulls(const std::string& filter) {
    const std::vector<Token> tokens = split_tokens(filter);
    const bool at_risk = std::any_of(tokens.begin(), tokens.end(), [](const Token& token) {
        return token.is({"not", "in"});
    });
    return at_risk ? condition(tokens, true) : filter;
}

std::vector<std::string> names_in(const std::string& filter) {
    const std::vector<Token> tokens = split_tokens(filter);
    std::vector<std::string> names;
    for (const Token& token : tokens) {
        const bool is_function = &token != &tokens.back() && (&token)[1].is({"("});
        if (!is_function && !is_literal({&token, 1}) &&
            !token.is({"and", "or", "not", "in", "is", "null", "like", "ilike", "between", "escape",
                       "as"})) {
            names.push_back(unquoted(token.text));
        }
    }
    return names;
}

std::vector<FieldComparison> comparisons_in(const std::string& filter) {
    std::vector<FieldComparison> found;
    add_comparisons(split_tokens(filter), true, filter, found);
    return found;
}

} // namespace corridor
