#pragma once

#include "base/context.hpp"

#include <optional>
#include <span>
#include <string>
#include <string_view>

// Text in the encodings that users' software saves it in.

namespace corridor {

bool is_ascii(std::string_view bytes);
bool is_utf8(std::string_view bytes);

/// Converts between encodings that iconv knows, or gives nothing if a character does not fit.
std::optional<std::string> recoded(std::string_view bytes, const char* from, const char* to);

/// Legacy text as UTF-8, taken to be Windows-1252. Never fails.
std::string from_legacy(std::string_view bytes);

/// A text file's contents as UTF-8. Knows UTF-16 and UTF-32; warns if it has to assume a code page.
std::string decode_text(std::string_view bytes, const Context& context, const std::string& name);

/// Without the spaces at its ends, no-break and zero-width ones included.
std::string_view without_padding(std::string_view text);

std::string replace_all(std::string text, std::string_view from, std::string_view to);

std::string base64(std::string_view bytes);

/// "feature 3" or "features 3, 5 and 40 more", with no more than `most` named.
std::string listed(std::string_view noun, std::span<const std::string> names, std::size_t most);

// Text that a reader would take for the same. All of it is UTF-8.

/// With each accent as a character of its own, which is Unicode's form NFD.
std::string decomposed(const std::string& text);

/// In lower case and without accents.
std::string folded(const std::string& text);

} // namespace corridor
