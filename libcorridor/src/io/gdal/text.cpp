#include "io/gdal/text.hpp"

#include "base/parse.hpp"
#include "io/gdal/gdal.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <iconv.h>
#include <unicode/normalizer2.h>
#include <unicode/unistr.h>

#include <algorithm>

namespace corridor {
namespace {

using namespace std::string_view_literals;

/// The encoding of a file whose characters take several bytes each, or null.
const char* wide_encoding(std::string_view bytes) {
    if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
        return "UTF-32";
    }
    if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
        return "UTF-16";
    }
    if (bytes.size() > 1 && (bytes[0] == 0) != (bytes[1] == 0)) {
        return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
    }
    return nullptr;
}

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

bool is_ascii(std::string_view bytes) {
    return std::all_of(bytes.begin(), bytes.end(), [](unsigned char byte) { return byte < 0x80; });
}

bool is_utf8(std::string_view bytes) {
    return is_ascii(bytes) || CPLIsUTF8(std::string(bytes).c_str(), -1) != 0;
}

std::optional<std::string> recoded(std::string_view bytes, const char* from, const char* to) {
    iconv_t handle = iconv_open(to, from);
    if (reinterpret_cast<std::intptr_t>(handle) == -1) {
        return std::nullopt;
    }
    const Owner<iconv_t, iconv_close> converter(handle);
    std::string result(bytes.size() * 3, '\0');
    char* in = const_cast<char*>(bytes.data());
    char* out = result.data();
    std::size_t unread = bytes.size();
    std::size_t room = result.size();
    if (unread > 0 && iconv(handle, &in, &unread, &out, &room) != 0) {
        return std::nullopt;
    }
    result.resize(result.size() - room);
    return result;
}

std::string from_legacy(std::string_view bytes) {
    // Windows-1252 leaves five bytes undefined; Latin-1 has them all.
    const auto text = recoded(bytes, "CP1252", "UTF-8");
    return text ? *text : recoded(bytes, "ISO-8859-1", "UTF-8").value_or("");
}

std::string decode_text(std::string_view bytes, const Context& context, const std::string& name) {
    const char* wide = wide_encoding(bytes);
    std::optional<std::string> text =
        wide != nullptr ? recoded(bytes, wide, "UTF-8") : std::string(bytes);
    if (!text || text->find('\0') != std::string::npos) {
        throw DataError(fmt::format(
            "{} is not text, or is cut short. Save it as CSV in UTF-8, .xlsx or .ods.", name));
    }
    if (text->starts_with("\xEF\xBB\xBF")) {
        text->erase(0, 3);
    }
    if (text->ends_with('\x1A')) { // how DOS ends a file
        text->pop_back();
    }
    if (is_utf8(*text)) {
        return std::move(*text);
    }
    context.warn(
        fmt::format("{} is not UTF-8, and is read as Windows-1252. If its accents come out "
                    "wrong, save it as UTF-8.",
                    name));
    return from_legacy(*text);
}

std::string_view without_padding(std::string_view text) {
    for (std::size_t before = std::string_view::npos; text.size() != before;) {
        before = text.size();
        text = trimmed(text);
        for (const std::string_view space : {"\u00A0", "\u202F", "\u200B", "\u3000", "\uFEFF"}) {
            text.remove_prefix(text.starts_with(space) ? space.size() : 0);
            text.remove_suffix(text.ends_with(space) ? space.size() : 0);
        }
    }
    return text;
}

std::string base64(std::string_view bytes) {
    return GdalText(CPLBase64Encode(static_cast<int>(bytes.size()),
                                    reinterpret_cast<const GByte*>(bytes.data())))
        .get();
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
    std::string result;
    std::size_t start = 0;
    for (std::size_t at = 0; (at = text.find(from, start)) != std::string::npos;) {
        result.append(text, start, at - start).append(to);
        start = at + from.size();
    }
    return start == 0 ? std::move(text) : std::move(result.append(text, start));
}

std::string listed(std::string_view noun, std::span<const std::string> names, std::size_t most) {
    return fmt::format("{}{} {}{}", noun, names.size() > 1 ? "s" : "",
                       fmt::join(names.first(std::min(names.size(), most)), ", "),
                       names.size() > most ? fmt::format(" and {} more", names.size() - most) : "");
}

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
