#pragma once

#include "io/gdal/gdal.hpp"

class OGRFeatureQuery;

namespace corridor {

/// A filter on a layer's fields that picks the same features with every version of GDAL.
class LayerFilter {
  public:
    /// Sets it on the layer. `filter` is in the layer's encoding. Its faults go through `errors`.
    LayerFilter(GDALDatasetH dataset, OGRLayerH layer, const std::string& filter,
                const GdalErrors& errors, std::string_view problem, std::string_view remedy);
    LayerFilter(const LayerFilter&) = delete;
    LayerFilter& operator=(const LayerFilter&) = delete;
    ~LayerFilter();

    /// Ask this of each feature that the layer gives.
    bool keeps(OGRFeatureH feature) const;

  private:
    bool set_reworded(GDALDatasetH dataset, OGRLayerH layer, const std::string& filter);

    std::unique_ptr<OGRFeatureQuery> m_query; ///< null if the driver does all the filtering
};

} // namespace corridor
