#include "io/vector/layer_text.hpp"

#include "io/gdal/text.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

/// The UTF-8 that `text` was before it was mistaken for Latin-1, if it was.
std::optional<std::string> before_second_encoding(const std::string& text) {
    auto bytes = recoded(text, "UTF-8", "ISO-8859-1");
    return bytes && is_utf8(*bytes) ? bytes : std::nullopt;
}

std::string first_accented_text(OGRLayerH layer) {
    const GdalErrors left_to_the_reader(OGR_L_GetName(layer));
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer);
    const int fields = OGR_FD_GetFieldCount(definition);
    for (int field = 0; field < fields; ++field) {
        if (const char* name = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, field));
            !is_ascii(name)) {
            return name;
        }
    }
    while (const OgrFeature feature{OGR_L_GetNextFeature(layer)}) {
        for (int field = 0; field < fields; ++field) {
            if (const char* text = OGR_F_GetFieldAsString(feature.get(), field); !is_ascii(text)) {
                return text;
            }
        }
    }
    return "";
}

} // namespace

LayerText::LayerText(OGRLayerH layer, const Context& context, const std::string& name) {
    const std::string sample = first_accented_text(layer);
    OGR_L_ResetReading(layer);
    if (!is_utf8(sample)) {
        m_fault = Fault::legacy;
        context.warn(
            fmt::format("{} does not name its code page, and is read as Windows-1252, as in "
                        "'{}'. If that is wrong, name it in a .cpg file.",
                        name, from_legacy(sample)));
    } else if (!sample.empty() && before_second_encoding(sample)) {
        m_fault = Fault::encoded_twice;
    }
}

std::string LayerText::as_stored(const std::string& text) const {
    if (m_fault == Fault::legacy) {
        return recoded(text, "UTF-8", "CP1252").value_or(text);
    }
    return m_fault == Fault::none ? text : recoded(text, "ISO-8859-1", "UTF-8").value_or(text);
}

std::string LayerText::as_utf8(const char* stored) {
    std::string text = text_or_empty(stored);
    if (is_ascii(text)) {
        return text;
    }
    return is_utf8(text) ? before_second_encoding(text).value_or(text) : from_legacy(text);
}

} // namespace corridor
