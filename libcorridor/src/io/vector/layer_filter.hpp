#pragma once

#include "io/gdal/gdal.hpp"
#include "io/vector/sql_tokens.hpp"

#include <functional>

namespace corridor {

/// A filter on a layer's fields that picks the same features in every format, but for letter case,
/// and with every version of GDAL.
class LayerFilter {
  public:
    /// How its faults are told: through `errors`, or as a sentence without its subject to `warn`.
    struct Faults {
        const GdalErrors& errors;
        std::string problem{};
        std::string remedy{};
        std::function<void(const std::string&)> warn = [](const std::string&) {};
    };

    /// Sets it on the layer. `filter` is in the layer's encoding.
    LayerFilter(GDALDatasetH dataset, OGRLayerH layer, const std::string& filter,
                const Faults& faults);

    /// Ask this of each feature that the layer gives.
    bool keeps(OGRFeatureH feature) const { return !m_test || m_test(feature); }

  private:
    using Test = std::function<bool(OGRFeatureH)>;

    bool set_reworded(const std::string& filter);
    Test compiled(const std::string& filter) const;
    Test picked_by_driver(sql::Tokens tokens, bool wanted, const Faults& faults) const;
    Test typed_test(sql::Tokens tokens, bool wanted, const Faults& faults) const;

    GDALDatasetH m_dataset;
    OGRLayerH m_layer;
    Test m_test; ///< none if the driver does all the filtering
};

} // namespace corridor
