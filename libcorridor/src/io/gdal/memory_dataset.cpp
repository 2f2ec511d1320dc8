#include "io/gdal/memory_dataset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

namespace corridor {
namespace {

/// In the order of `Raster::cells`.
constexpr std::array cell_types{GDT_Float32, GDT_Float64, GDT_Byte,  GDT_Int16, GDT_UInt16,
                                GDT_Int32,   GDT_UInt32,  GDT_Int64, GDT_UInt64};

GDALRasterBandH add_band(GDALDatasetH dataset, const void* cells, GDALDataType type,
                         std::ptrdiff_t column_stride, std::ptrdiff_t row_stride) {
    column_stride = column_stride != 0 ? column_stride : GDALGetDataTypeSizeBytes(type);
    row_stride = row_stride != 0 ? row_stride : column_stride * GDALGetRasterXSize(dataset);
    GDALAddBand(dataset, type,
                string_list({fmt::format("DATAPOINTER={}", cells),
                             fmt::format("PIXELOFFSET={}", column_stride),
                             fmt::format("LINEOFFSET={}", row_stride)})
                    .List());
    return GDALGetRasterBand(dataset, GDALGetRasterCount(dataset));
}

void set_nodata(GDALRasterBandH band, double nodata) {
    // The greatest whole numbers become larger ones as doubles, so the conversion clamps.
    const GDALDataType type = GDALGetRasterDataType(band);
    std::uint64_t whole = 0;
    if (type != GDT_Int64 && type != GDT_UInt64) {
        GDALSetRasterNoDataValue(band, nodata);
    } else if (nodata == std::round(nodata) && (nodata >= 0 || type == GDT_Int64)) {
        GDALCopyWords(&nodata, GDT_Float64, 0, &whole, type, 0, 1);
        type == GDT_Int64 ? GDALSetRasterNoDataValueAsInt64(band, static_cast<std::int64_t>(whole))
                          : GDALSetRasterNoDataValueAsUInt64(band, whole);
    }
}

void set_items(GDALMajorObjectH object, const Metadata& metadata) {
    for (const auto& [key, value] : metadata) {
        GDALSetMetadataItem(object, key.c_str(), value.c_str(), nullptr);
    }
}

/// A field is text unless it has values, and all are numbers.
OGRFieldType type_of_field(const plan::Layer& layer, std::size_t field) {
    std::optional<OGRFieldType> type;
    for (const plan::Feature& feature : layer.features) {
        if (field >= feature.values.size()) {
            continue;
        }
        const plan::Value& value = feature.values[field];
        if (std::holds_alternative<std::string>(value)) {
            return OFTString;
        }
        if (value.index() != 0) {
            type = std::holds_alternative<double>(value) ? OFTReal : type.value_or(OFTInteger64);
        }
    }
    return type.value_or(OFTString);
}

/// Null for a feature without a shape.
OgrGeometry geometry_in(const plan::Feature& feature) {
    std::span<const double> z = feature.z;
    const auto through = [&z](std::span<const Point> vertices, OGRwkbGeometryType type) {
        OgrGeometry part(OGR_G_CreateGeometry(type));
        for (const Point vertex : vertices) {
            if (z.empty()) {
                OGR_G_AddPoint_2D(part.get(), vertex.x, vertex.y);
            } else {
                OGR_G_AddPoint(part.get(), vertex.x, vertex.y, z.front());
                z = z.subspan(1);
            }
        }
        return part;
    };
    std::vector<OgrGeometry> parts;
    for (const Point& point : feature.points) {
        parts.push_back(through({&point, 1}, wkbPoint));
    }
    for (const Line& line : feature.lines) {
        parts.push_back(through(line, wkbLineString));
    }
    for (const std::vector<Line>& rings : feature.polygons) {
        OGRGeometryH polygon = parts.emplace_back(OGR_G_CreateGeometry(wkbPolygon)).get();
        for (const Line& ring : rings) {
            OGR_G_AddGeometryDirectly(polygon, through(ring, wkbLinearRing).release());
        }
        OGR_G_CloseRings(polygon);
    }
    if (parts.size() <= 1) {
        return parts.empty() ? nullptr : std::move(parts.front());
    }
    const auto kind_of = [](const OgrGeometry& part) {
        return wkbFlatten(OGR_G_GetGeometryType(part.get()));
    };
    OgrGeometry whole(OGR_G_CreateGeometry(kind_of(parts.front()) == kind_of(parts.back())
                                               ? OGR_GT_GetCollection(kind_of(parts.front()))
                                               : wkbGeometryCollection));
    for (OgrGeometry& part : parts) {
        OGR_G_AddGeometryDirectly(whole.get(), part.release());
    }
    return whole;
}

void set_value(OGRFeatureH row, int field, const plan::Value& value) {
    if (value.index() == 0) {
        OGR_F_SetFieldNull(row, field);
    } else if (const auto* flag = std::get_if<bool>(&value)) {
        OGR_F_SetFieldInteger(row, field, *flag ? 1 : 0);
    } else {
        OGR_F_SetFieldString(row, field, plain_text(value).c_str());
    }
}

} // namespace

std::string plain_text(const plan::Value& value) {
    return std::visit(
        []<typename Plain>(const Plain& plain) {
            if constexpr (std::is_same_v<Plain, std::monostate>) {
                return std::string();
            } else {
                return fmt::format("{}", plain);
            }
        },
        value);
}

std::size_t field_called(plan::Layer& layer, const std::string& name) {
    const auto is_called_so = [&](const std::string& own) {
        return EQUAL(own.c_str(), name.c_str());
    };
    const auto field = static_cast<std::size_t>(std::ranges::find_if(layer.fields, is_called_so) -
                                                layer.fields.begin());
    layer.fields.resize(std::max(layer.fields.size(), field + 1), name);
    return field;
}

void fill_field(plan::Layer& layer, const std::string& name, plan::Value value) {
    const std::size_t field = field_called(layer, name);
    std::vector<plan::Value>& values = layer.features.back().values;
    values.resize(layer.fields.size());
    if (values[field].index() == 0) {
        values[field] = std::move(value);
    }
}

Dataset dataset_over(const plan::Raster& raster, const std::string& path) {
    Dataset dataset(GDALCreate(GDALGetDriverByName("MEM"), path.c_str(), raster.columns,
                               raster.rows, 0, GDT_Byte, nullptr));
    if (!dataset) {
        return dataset;
    }
    GDALRasterBandH band =
        add_band(dataset.get(), std::visit([](const void* cells) { return cells; }, raster.cells),
                 cell_types.at(raster.cells.index()), raster.column_stride, raster.row_stride);
    if (raster.valid != nullptr) {
        GDALSetRasterColorInterpretation(add_band(dataset.get(), raster.valid, GDT_Byte, 0, 0),
                                         GCI_AlphaBand);
    }
    if (raster.nodata) {
        set_nodata(band, *raster.nodata);
    }
    GDALSetRasterScale(band, raster.scale);
    GDALSetRasterOffset(band, raster.offset);
    GDALSetRasterUnitType(band, raster.unit.c_str());
    std::array<double, 6> transform = raster.transform;
    GDALSetGeoTransform(dataset.get(), transform.data());
    if (const SpatialReference crs = spatial_reference(raster.crs)) {
        GDALSetSpatialRef(dataset.get(), crs.get());
    }
    set_items(dataset.get(), raster.metadata);
    return dataset;
}

Dataset dataset_with(const std::vector<plan::Layer>& layers, const Metadata& metadata,
                     const std::string& path) {
    // From 3.11, MEM holds layers too, and the driver Memory is on its way out.
    const bool has_one_driver =
        GDALGetMetadataItem(GDALGetDriverByName("MEM"), GDAL_DCAP_VECTOR, nullptr) != nullptr;
    Dataset dataset(GDALCreate(GDALGetDriverByName(has_one_driver ? "MEM" : "Memory"), path.c_str(),
                               0, 0, 0, GDT_Unknown, nullptr));
    for (const plan::Layer& layer : layers) {
        OGRLayerH stored =
            GDALDatasetCreateLayer(dataset.get(), layer.name.c_str(),
                                   spatial_reference(layer.crs).get(), wkbUnknown, nullptr);
        set_items(stored, metadata);
        for (std::size_t index = 0; index < layer.fields.size(); ++index) {
            const Owner<OGRFieldDefnH, OGR_Fld_Destroy> field(
                OGR_Fld_Create(layer.fields[index].c_str(), type_of_field(layer, index)));
            OGR_L_CreateField(stored, field.get(), TRUE);
        }
        std::set<std::int64_t> ids;
        for (const plan::Feature& feature : layer.features) {
            ids.insert(std::max<std::int64_t>(feature.id.value_or(-1), -1));
        }
        // A feature would replace another of its id.
        const bool keeps_ids = ids.size() == layer.features.size() && !ids.contains(-1);
        for (const plan::Feature& feature : layer.features) {
            const OgrFeature row(OGR_F_Create(OGR_L_GetLayerDefn(stored)));
            OGR_F_SetFID(row.get(), keeps_ids ? *feature.id : &feature - layer.features.data() + 1);
            for (std::size_t field = 0; field < feature.values.size(); ++field) {
                set_value(row.get(), static_cast<int>(field), feature.values[field]);
            }
            OGR_F_SetGeometryDirectly(row.get(), geometry_in(feature).release());
            if (OGR_L_CreateFeature(stored, row.get()) != OGRERR_NONE) {
                throw std::bad_alloc();
            }
        }
    }
    return dataset;
}

} // namespace corridor
