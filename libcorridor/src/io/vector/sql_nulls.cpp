#include "io/vector/sql_nulls.hpp"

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

} // namespace

std::string with_sql_nulls(const std::string& filter) {
    const std::vector<Token> tokens = split_tokens(filter);
    const bool at_risk = std::any_of(tokens.begin(), tokens.end(), [](const Token& token) {
        return token.is({"not", "in"});
    });
    return at_risk ? condition(tokens, true) : filter;
}

} // namespace corridor
