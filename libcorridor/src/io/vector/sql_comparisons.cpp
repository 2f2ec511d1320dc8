#include "io/vector/sql_comparisons.hpp"

#include "io/gdal/text.hpp"
#include "io/vector/sql_tokens.hpp"

namespace corridor {
namespace {

using namespace sql;

std::string unquoted(std::string_view text) {
    const bool quoted = text.size() > 1 && text.find_first_of("'\"[`") == 0;
    const std::string quote(text.substr(0, 1));
    return quoted ? replace_all(std::string(text.substr(1, text.size() - 2)), quote + quote, quote)
                  : std::string(text);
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

std::vector<FieldComparison> comparisons_in(const std::string& filter) {
    std::vector<FieldComparison> found;
    add_comparisons(split_tokens(filter), true, filter, found);
    return found;
}

} // namespace corridor
