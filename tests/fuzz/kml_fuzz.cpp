#include "fuzz.hpp"

#include "io/gdal/memory_dataset.hpp"
#include "io/vector/kml_layer.hpp"

void corridor::fuzz(std::string_view input) {
    const std::string path = "/vsimem/map.kml";
    store(path, input);
    start_gdal();
    const GdalErrors quiet(path);
    if (const auto layer = read_kml(Context(), path, "", {path})) {
        const Dataset dataset = dataset_with({*layer}, {}, "");
        require(OGR_L_GetFeatureCount(GDALDatasetGetLayer(dataset.get(), 0), TRUE) ==
                std::ssize(layer->features));
    }
}
