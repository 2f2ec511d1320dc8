#include "io/vector/cad_layer.hpp"

#include "io/vector/ogr_shape.hpp"

namespace corridor {

Dataset dataset_of(const CadRoutes& file, const std::string& name) {
    start_gdal();
    const GdalErrors errors(name);
    Dataset dataset(GDALCreate(GDALGetDriverByName("Memory"), "", 0, 0, 0, GDT_Unknown, nullptr));
    OGRLayerH layer = GDALDatasetCreateLayer(
        dataset.get(), "routes", spatial_reference(file.crs).get(), wkbUnknown, nullptr);
    for (const CadRoutes::Entry& route : file.routes) {
        for (const auto& [label, value] : route.properties) {
            if (OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer), label.c_str()) < 0) {
                const Owner<OGRFieldDefnH, OGR_Fld_Destroy> field(
                    OGR_Fld_Create(label.c_str(), OFTString));
                OGR_L_CreateField(layer, field.get(), TRUE);
            }
        }
    }
    GIntBig id = 0;
    for (const CadRoutes::Entry& route : file.routes) {
        const OgrFeature row(OGR_F_Create(OGR_L_GetLayerDefn(layer)));
        OGR_F_SetFID(row.get(), ++id);
        for (const auto& [label, value] : route.properties) {
            if (const int field = OGR_F_GetFieldIndex(row.get(), label.c_str());
                OGR_F_IsFieldSet(row.get(), field) == 0) {
                OGR_F_SetFieldString(row.get(), field, value.c_str());
            }
        }
        OgrGeometry line = geometry_of({{}, {route.line}, {}}, wkbLineString);
        if (!route.levels.empty()) {
            set_heights(line.get(), route.levels);
        }
        OGR_F_SetGeometryDirectly(row.get(), line.release());
        errors.check(OGR_L_CreateFeature(layer, row.get()) == OGRERR_NONE, "cannot be read",
                     "Check that there is memory to spare.");
    }
    return dataset;
}

} // namespace corridor
