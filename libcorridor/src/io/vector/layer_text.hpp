#pragma once

#include "io/gdal/gdal.hpp"

namespace corridor {

/// How a layer's text differs from UTF-8. Shapefiles often name no code page, or the wrong one.
class LayerText {
  public:
    LayerText() = default;

    /// Looks for the layer's first accented letter, which may take a pass over its features.
    LayerText(OGRLayerH layer, const Context& context, const std::string& name);

    /// A filter or a field's name as the layer spells it.
    std::string as_stored(const std::string& text) const;

    /// Whatever a layer gives, as UTF-8.
    static std::string as_utf8(const char* stored);

  private:
    enum class Fault { none, legacy, encoded_twice };
    Fault m_fault = Fault::none;
};

} // namespace corridor
