#pragma once

#include "io/cad/cad_routes.hpp"
#include "io/gdal/gdal.hpp"
#include "io/vector/table_layer.hpp"
#include "io/vector/vector_reader.hpp"

namespace corridor {

/// The layer that a request means, in a form in which GDAL gives all of it.
struct OpenLayer {
    OpenLayer(const Context& context, const VectorRequest& request);

    std::string name; ///< the file's, for messages
    MemoryFolder copies;
    std::optional<TableLayer> table;
    Dataset dataset;
    OGRLayerH layer = nullptr;
    bool is_from_kml = false;
    bool is_from_cad = false;                ///< it is a copy of some `CadRoutes`, with Z in metres
    std::optional<double> metres_per_unit{}; ///< of their coordinates

  private:
    void take(const CadRoutes& routes);
};

} // namespace corridor
