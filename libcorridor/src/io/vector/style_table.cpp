#include "io/vector/style_table.hpp"

#include <array>

namespace corridor {
namespace {

constexpr const char* table_name = "layer_styles";
constexpr const char* style_name = "Corridor";
constexpr const char* our_note = "Written by Corridor, and replaced with its layer.";

OGRLayerH create_table(GDALDatasetH dataset) {
    OGRLayerH table = GDALDatasetCreateLayer(dataset, table_name, nullptr, wkbNone, nullptr);
    for (const std::string_view name :
         {"f_table_catalog", "f_table_schema", "f_table_name", "f_geometry_column", "styleName",
          "styleQML", "styleSLD", "useAsDefault", "description", "owner", "ui", "update_time"}) {
        const Owner<OGRFieldDefnH, OGR_Fld_Destroy> field(
            OGR_Fld_Create(name.data(), name == "update_time" ? OFTDateTime : OFTString));
        if (name == "useAsDefault") {
            OGR_Fld_SetType(field.get(), OFTInteger);
            OGR_Fld_SetSubType(field.get(), OFSTBoolean);
        }
        if (table == nullptr || OGR_L_CreateField(table, field.get(), TRUE) != OGRERR_NONE) {
            return nullptr;
        }
    }
    return table;
}

std::string text_in(OGRFeatureH row, const char* name) {
    const int field = OGR_F_GetFieldIndex(row, name);
    return field < 0 ? "" : OGR_F_GetFieldAsString(row, field);
}

} // namespace

bool store_style(GDALDatasetH dataset, OGRLayerH layer, const std::string& qml) {
    OGRLayerH table = GDALDatasetGetLayerByName(dataset, table_name);
    std::vector<GIntBig> ours;
    bool user_has_default = false;
    if (table != nullptr) {
        OGR_L_ResetReading(table);
        while (const OgrFeature row{OGR_L_GetNextFeature(table)}) {
            if (text_in(row.get(), "f_table_name") != OGR_L_GetName(layer)) {
                continue;
            }
            if (text_in(row.get(), "description") == our_note) {
                ours.push_back(OGR_F_GetFID(row.get()));
            } else if (text_in(row.get(), "useAsDefault") == "1") {
                user_has_default = true;
            }
        }
    } else if (table = create_table(dataset); table == nullptr) {
        return false;
    }
    for (const GIntBig id : ours) {
        if (OGR_L_DeleteFeature(table, id) != OGRERR_NONE) {
            return false;
        }
    }

    // QGIS looks for a schema that is empty, not null.
    const std::array<std::pair<const char*, const char*>, 9> values{
        {{"f_table_catalog", ""},
         {"f_table_schema", ""},
         {"f_table_name", OGR_L_GetName(layer)},
         {"f_geometry_column", OGR_L_GetGeometryColumn(layer)},
         {"styleName", style_name},
         {"styleQML", qml.c_str()},
         {"useAsDefault", user_has_default ? "0" : "1"},
         {"description", our_note},
         {"update_time", "2000-01-01T00:00:00Z"}}};
    const OgrFeature row(OGR_F_Create(OGR_L_GetLayerDefn(table)));
    for (const auto& [name, value] : values) {
        if (const int field = OGR_F_GetFieldIndex(row.get(), name); field >= 0) {
            OGR_F_SetFieldString(row.get(), field, value);
        }
    }
    return OGR_L_CreateFeature(table, row.get()) == OGRERR_NONE;
}

} // namespace corridor
