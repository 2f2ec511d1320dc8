#include "io/gdal/unicode.hpp"

#include "base/parse.hpp"
#include "io/gdal/text.hpp"

#include <unicode/normalizer2.h>
#include <unicode/unistr.h>

namespace corridor {
namespace {

icu::UnicodeString in_nfd(const icu::UnicodeString& text) {
    UErrorCode status = U_ZERO_ERROR;
    // Static, since ThreadSanitizer cannot see ICU's own guard on making it once.
    static const icu::Normalizer2* const form = icu::Normalizer2::getNFDInstance(status);
    return form != nullptr ? form->normalize(text, status) : text;
}

std::string as_utf8(const icu::UnicodeString& text) {
    std::string bytes;
    text.toUTF8String(bytes);
    return bytes;
}

} // namespace

std::string decomposed(const std::string& text) {
    return as_utf8(in_nfd(icu::UnicodeString::fromUTF8(text)));
}

std::string folded(const std::string& text) {
    if (is_ascii(text)) {
        return lowercase(text);
    }
    const icu::UnicodeString letters = in_nfd(icu::UnicodeString::fromUTF8(text).foldCase());
    // Unicode does not count a stroke as an accent, but those who type without accents do.
    constexpr std::u16string_view stroked = u"\u0142\u00F8\u0111\u0127\u0131";
    constexpr std::u16string_view plain = u"lodhi";
    icu::UnicodeString bare;
    for (int index = 0; index < letters.length(); ++index) {
        const char16_t letter = letters[index];
        if (const bool is_accent = letter >= 0x300 && letter < 0x370; !is_accent) {
            const std::size_t at = stroked.find(letter);
            bare.append(at < plain.size() ? plain[at] : letter);
        }
    }
    return as_utf8(bare);
}

} // namespace corridor
