#include "io/vector/sql_nulls.hpp"

#include "base/parse.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <initializer_list>
#include <span>
#include <vector>

namespace corridor {
namespace {

struct Token {
    std::string_view text;
    int depth = 0; ///< of the brackets round it

    bool is(std::initializer_list<std::string_view> words) const {
        return std::find(words.begin(), words.end(), lowercase(text)) != words.end();
    }
};

using Tokens = std::span<const Token>;

constexpr std::string_view spaces = " \t\r\n";

/// Of the token that `rest` starts with; 0 if a quote is not closed.
std::size_t token_length(std::string_view rest) {
    const char first = rest.front();
    if (first == '\'' || first == '"') {
        for (std::size_t at = 1; at < rest.size(); ++at) {
            const bool escapes = rest[at] == first || rest[at] == '\\';
            if (escapes && at + 1 < rest.size() && rest[at + 1] == first) {
                ++at;
            } else if (rest[at] == first) {
                return at + 1;
            }
        }
        return 0;
    }
    constexpr std::string_view signs = "<>=!";
    const std::size_t end = signs.find(first) != std::string_view::npos
                                ? rest.find_first_not_of(signs)
                                : rest.find_first_of(" \t\r\n<>=!(),'\"");
    return std::clamp<std::size_t>(end, 1, rest.size());
}

/// Empty if quotes or brackets do not pair, or if the filter has what only a database reads.
std::vector<Token> split_tokens(std::string_view rest) {
    constexpr int deepest = 100;
    std::vector<Token> tokens;
    int depth = 0;
    while (rest.find_first_not_of(spaces) != std::string_view::npos) {
        rest.remove_prefix(rest.find_first_not_of(spaces));
        Token token{rest.substr(0, token_length(rest))};
        rest.remove_prefix(token.text.size());
        depth -= token.is({")"}) ? 1 : 0;
        token.depth = depth;
        depth += token.is({"("}) ? 1 : 0;
        if (token.text.empty() || depth < 0 || depth > deepest || token.is({"select", "when"}) ||
            token.text.starts_with("--") || token.text.starts_with("/*")) {
            return {};
        }
        tokens.push_back(token);
    }
    return depth == 0 ? tokens : std::vector<Token>{};
}

std::string_view text_of(Tokens tokens) {
    return tokens.empty() ? ""
                          : std::string_view(tokens.front().text.begin(), tokens.back().text.end());
}

/// The place of the first of `words` outside brackets, or else the size.
std::size_t find(Tokens tokens, std::initializer_list<std::string_view> words) {
    return std::find_if(tokens.begin(), tokens.end(),
                        [&](const Token& token) {
                            return token.depth == tokens.front().depth && token.is(words);
                        }) -
           tokens.begin();
}

/// Splits outside brackets. The AND that follows a BETWEEN belongs to it.
std::vector<Tokens> split(Tokens tokens, std::string_view separator) {
    std::vector<Tokens> parts;
    std::size_t start = 0;
    bool in_range = false;
    for (std::size_t at = 0; at < tokens.size(); ++at) {
        if (tokens[at].depth != tokens.front().depth) {
            continue;
        }
        if (tokens[at].is({in_range ? "and" : "between"})) {
            in_range = !in_range;
        } else if (tokens[at].is({separator})) {
            parts.push_back(tokens.subspan(start, at - start));
            start = at + 1;
        }
    }
    parts.push_back(tokens.subspan(start));
    return parts;
}

bool is_bracketed(Tokens tokens) {
    return tokens.size() > 1 && tokens.front().is({"("}) &&
           find(tokens, {")"}) == tokens.size() - 1;
}

Tokens inside(Tokens bracketed) { return bracketed.subspan(1, bracketed.size() - 2); }

bool is_literal(Tokens tokens) {
    return tokens.size() == 1 && (tokens[0].text.starts_with('\'') || to_number(tokens[0].text));
}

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
