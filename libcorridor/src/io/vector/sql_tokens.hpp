#pragma once

#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// The words of a filter, and its structure as far as brackets and connectives give it.

namespace corridor::sql {

struct Token {
    std::string_view text;
    int depth = 0; ///< of the brackets round it

    /// In any case; `words` are in lower case.
    bool is(std::initializer_list<std::string_view> words) const;
};

using Tokens = std::span<const Token>;

/// Empty if quotes or brackets do not pair, or if the filter has what only a database reads.
std::vector<Token> split_tokens(std::string_view rest);

std::string_view text_of(Tokens tokens);

/// The place of the first of `words` outside brackets, or else the size.
std::size_t find(Tokens tokens, std::initializer_list<std::string_view> words);

/// Splits outside brackets. The AND that follows a BETWEEN belongs to it.
std::vector<Tokens> split(Tokens tokens, std::string_view separator);

bool is_bracketed(Tokens tokens);
Tokens inside(Tokens bracketed);
bool is_literal(Tokens tokens);

/// A text or a name without the quotes that it may have.
std::string unquoted(std::string_view text);

} // namespace corridor::sql
