#include "io/vector/sql_tokens.hpp"

#include "base/parse.hpp"
#include "io/gdal/text.hpp"

#include <algorithm>

namespace corridor::sql {
namespace {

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

} // namespace

bool Token::is(std::initializer_list<std::string_view> words) const {
    return std::find(words.begin(), words.end(), lowercase(text)) != words.end();
}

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

std::size_t find(Tokens tokens, std::initializer_list<std::string_view> words) {
    return std::find_if(tokens.begin(), tokens.end(),
                        [&](const Token& token) {
                            return token.depth == tokens.front().depth && token.is(words);
                        }) -
           tokens.begin();
}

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

std::string unquoted(std::string_view text) {
    const bool quoted = text.size() > 1 && text.find_first_of("'\"[`") == 0;
    const std::string quote(text.substr(0, 1));
    return quoted ? replace_all(std::string(text.substr(1, text.size() - 2)), quote + quote, quote)
                  : std::string(text);
}

bool is_literal(Tokens tokens) {
    return tokens.size() == 1 && (tokens[0].text.starts_with('\'') || to_number(tokens[0].text));
}

} // namespace corridor::sql
