#include "base/secrets.hpp"

#include "base/parse.hpp"

#include <algorithm>

namespace corridor {
namespace {

constexpr std::string_view word_ends = " \t\r\n";

bool is_name_letter(char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_' ||
           letter == '-' || letter == '.';
}

/// Short words such as `key` count only at the end of a longer name, or in a URL's query.
bool names_a_secret(const std::string& name, bool is_in_query) {
    const auto parts = {"password",      "passwd",
                        "passphrase",    "pwd",
                        "secret",        "token",
                        "signature",     "credential",
                        "cookie",        "bearer",
                        "authorization", "header.",
                        "http_headers",  "connection_string",
                        "apikey",        "accountkey",
                        "access_key",    "private_key"};
    const std::size_t split = name.find_last_of("_-.");
    const auto endings = {"key", "sig", "sas", "auth", "pass", "pw", "proxy"};
    const auto in_queries = {"key", "auth", "jwt", "session", "ticket", "hmac"};
    const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
    return std::ranges::any_of(parts, has) ||
           (is_in_query && std::ranges::any_of(in_queries, has)) ||
           ((is_in_query || split != std::string::npos) &&
            std::ranges::count(endings, name.substr(split + 1)) > 0);
}

/// The place of the quote that ends a quoted text, which may hold others behind a backslash.
std::size_t closing_quote(const std::string& text, std::size_t at, char quote) {
    constexpr std::string_view in_shell = R"('\'')";
    while (at < text.size()) {
        if (text.compare(at, in_shell.size(), in_shell) == 0) {
            at += in_shell.size();
        } else if (text[at] == quote) {
            return at;
        } else {
            at += text[at] == '\\' ? 2 : 1;
        }
    }
    return text.size();
}

/// The end of a value that no quote opens, without the punctuation of a sentence round it.
std::size_t end_of_bare_value(const std::string& text, std::size_t start, bool is_in_query) {
    const std::size_t end =
        std::min(text.find_first_of(is_in_query ? " \t\r\n&|'\"" : word_ends, start), text.size());
    return std::max(text.find_last_not_of(":,.)'\"", end - 1) + 1, start);
}

/// NAME=VALUE, and NAME VALUE after --config.
void mask_settings(std::string& text) {
    for (std::size_t start = 0, end = 0; start < text.size(); start = std::max(end, start + 1)) {
        end = std::find_if_not(text.begin() + static_cast<std::ptrdiff_t>(start), text.end(),
                               is_name_letter) -
              text.begin();
        const std::string_view earlier = std::string_view(text).substr(0, start);
        const bool is_in_query = earlier.ends_with('?') || earlier.ends_with('&');
        const std::string name = lowercase(std::string_view(text).substr(start, end - start));
        const std::size_t sign = name == "password" ? text.find_first_not_of(' ', end) : end;
        if (sign >= text.size() ||
            (text[sign] != '=' && (text[sign] != ' ' || !earlier.ends_with("-config ")))) {
            continue;
        }
        std::size_t value =
            std::min(text.find_first_not_of(sign > end ? " " : "", sign + 1), text.size());
        const std::string word =
            lowercase(text.substr(value, end_of_bare_value(text, value, true) - value));
        const bool is_encoded_url =
            is_in_query && name == "url" &&
            (word.find("%40") != std::string::npos || word.find("%3f") != std::string::npos);
        if (!is_encoded_url && !names_a_secret(name, is_in_query)) {
            continue;
        }
        if (earlier.ends_with('\'') || earlier.ends_with("'--config=")) {
            end = closing_quote(text, value, '\'');
        } else if (const char quote = text[value]; quote == '\'' || quote == '"' || quote == '{') {
            value += text.compare(value, 4, R"('\'')") == 0 ? 0 : 1;
            end = closing_quote(text, value, quote == '{' ? '}' : quote);
        } else {
            end = end_of_bare_value(text, value, is_in_query);
        }
        text.replace(value, end - value, secret_mask);
        end = value + secret_mask.size();
    }
}

/// scheme://user:password@host, scheme://token@host, and the user/password@database of Oracle and
/// ODBC.
void mask_logins(std::string& text) {
    for (std::size_t colon = 0; (colon = text.find(':', colon + 1)) != std::string::npos;) {
        std::size_t first_letter = colon;
        while (first_letter > 0 && is_name_letter(text[first_letter - 1])) {
            --first_letter;
        }
        const std::string scheme = lowercase(text.substr(first_letter, colon - first_letter));
        const bool is_database =
            scheme == "oci" || scheme == "odbc" || scheme == "georaster" || scheme == "geor";
        const std::size_t start = is_database ? colon + 1 : text.find_first_not_of('/', colon + 1);
        if (start == std::string::npos || (!is_database && start == colon + 1)) {
            continue;
        }
        const std::string word = text.substr(start, text.find_first_of(word_ends, start) - start);
        const std::size_t split = word.find_first_of(is_database ? "/,@" : ":/@");
        if (split == std::string::npos) {
            continue;
        }
        // A password may hold a slash, which otherwise follows a port.
        const std::size_t after_digits =
            std::min(word.find_first_not_of("0123456789", split + 1), word.size());
        const bool has_password = is_database ? word[split] != '@'
                                              : word[split] == ':' && (after_digits == split + 1 ||
                                                                       word[after_digits] != '/');
        const std::size_t first_at = word.find('@');
        const std::size_t end = first_at != std::string::npos
                                    ? word.rfind('@', word.find('/', first_at))
                                : is_database ? word.size()
                                              : first_at;
        if (end != std::string::npos && (has_password || (!is_database && word[split] == '@'))) {
            const std::size_t first = has_password ? split + 1 : 0;
            text.replace(start + first, end - first, secret_mask);
        }
    }
}

} // namespace

std::string without_secrets(std::string text) {
    mask_logins(text);
    mask_settings(text);
    return text;
}

} // namespace corridor
