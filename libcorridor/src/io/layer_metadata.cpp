#include "io/layer_metadata.hpp"

#include "io/gdal.hpp"

namespace corridor {

Metadata read_layer_metadata(const Job& job, const std::string& path,
                             const std::string& usual_layer) {
    const auto [file, layer] = split_layer_name(path);
    const Dataset dataset = open_dataset(job, file, GDAL_OF_RASTER | GDAL_OF_VECTOR);
    const GdalErrors ignored(path);
    GDALMajorObjectH holder =
        GDALDatasetGetLayerByName(dataset.get(), (layer.empty() ? usual_layer : layer).c_str());
    const CPLStringList items(GDALGetMetadata(holder != nullptr ? holder : dataset.get(), nullptr),
                              FALSE);
    Metadata metadata;
    for (int index = 0; index < items.size(); ++index) {
        const std::string item = items[index];
        if (const auto equals = item.find('=');
            item.starts_with("CORRIDOR_") && equals != std::string::npos) {
            metadata[item.substr(0, equals)] = item.substr(equals + 1);
        }
    }
    return metadata;
}

} // namespace corridor
