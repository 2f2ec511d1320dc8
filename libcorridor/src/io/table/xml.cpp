#include "io/table/xml.hpp"

#include "io/gdal/gdal.hpp"
#include "io/gdal/text.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <array>
#include <exception>

namespace corridor {
namespace {

/// Exceptions must not pass through Expat, so they wait here.
struct Relay {
    XmlReader& reader;
    std::exception_ptr failure{};

    template <typename Call> static void to_reader(void* data, Call call) {
        auto& relay = *static_cast<Relay*>(data);
        try {
            if (!relay.failure) {
                call(relay.reader);
            }
        } catch (...) {
            relay.failure = std::current_exception();
        }
    }
};

void on_start(void* data, const char* name, const char** attributes) {
    Relay::to_reader(data, [&](XmlReader& reader) {
        reader.start({without_prefix(name), attributes});
    });
}

void on_end(void* data, const char* name) {
    Relay::to_reader(data, [&](XmlReader& reader) { reader.end(without_prefix(name)); });
}

void on_text(void* data, const char* text, int size) {
    Relay::to_reader(data, [&](XmlReader& reader) {
        reader.text({text, static_cast<std::size_t>(size)});
    });
}

/// Expat itself knows no code page but Latin-1. A byte that is no character by itself is refused.
int on_code_page(void* /*data*/, const char* name, XML_Encoding* encoding) {
    for (int byte = 0; byte < 256; ++byte) {
        const auto wide = recoded(std::string(1, static_cast<char>(byte)), name, "UTF-16BE");
        encoding->map[byte] = wide && wide->size() == 2
                                  ? static_cast<unsigned char>((*wide)[0]) * 256 +
                                        static_cast<unsigned char>((*wide)[1])
                                  : -1;
    }
    return XML_STATUS_OK;
}

std::uint64_t line_of(XML_Parser parser) {
#if XML_MAJOR_VERSION > 2 || XML_MINOR_VERSION >= 9
    return XML_GetCurrentLineNumber64(parser);
#else
    return XML_GetCurrentLineNumber(parser);
#endif
}

} // namespace

std::vector<std::pair<std::string_view, std::string_view>> XmlTag::attributes() const {
    std::vector<std::pair<std::string_view, std::string_view>> all;
    for (const char** pair = m_attributes; *pair != nullptr; pair += 2) {
        all.emplace_back(without_prefix(pair[0]), pair[1]);
    }
    return all;
}

std::string_view XmlTag::operator[](std::string_view attribute) const {
    for (const char** pair = m_attributes; *pair != nullptr; pair += 2) {
        if (without_prefix(pair[0]) == attribute) {
            return pair[1];
        }
    }
    return {};
}

void XmlReader::read(const std::string& path, const std::string& name, const std::string& remedy) {
    const GdalErrors errors(name);
    const File file(VSIFOpenL(path.c_str(), "rb"));
    const Owner<XML_Parser, XML_ParserFree> parser(XML_ParserCreate(nullptr));
    Relay relay{*this};
    XML_SetUserData(parser.get(), &relay);
    XML_SetElementHandler(parser.get(), on_start, on_end);
    XML_SetCharacterDataHandler(parser.get(), on_text);
    XML_SetUnknownEncodingHandler(parser.get(), on_code_page, nullptr);
    std::array<char, 1U << 16U> chunk{};
    bool sound = file != nullptr;
    for (int size = 1; sound && size > 0 && !relay.failure;) {
        size = static_cast<int>(VSIFReadL(chunk.data(), 1, chunk.size(), file.get()));
        sound = XML_Parse(parser.get(), chunk.data(), size, size == 0 ? 1 : 0) == XML_STATUS_OK;
    }
    if (relay.failure) {
        std::rethrow_exception(relay.failure);
    }
    const XML_Error cause = XML_GetErrorCode(parser.get());
    errors.check(sound,
                 cause == XML_ERROR_NONE
                     ? "is damaged"
                     : fmt::format("is damaged ({}, in line {} of its XML)", XML_ErrorString(cause),
                                   line_of(parser.get())),
                 remedy);
}

} // namespace corridor
