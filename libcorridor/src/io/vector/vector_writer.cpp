#include "io/vector/vector_writer.hpp"

#include "base/parse.hpp"
#include "io/gdal/archive.hpp"
#include "io/gdal/crs.hpp"
#include "io/gdal/gdal.hpp"
#include "io/gdal/text.hpp"
#include "io/output/checked_write.hpp"
#include "io/output/driver.hpp"
#include "io/table/csv.hpp"
#include "io/vector/kml_look.hpp"
#include "io/vector/ogr_shape.hpp"
#include "io/vector/qgis_style.hpp"
#include "io/vector/style_table.hpp"
#include "plane/antimeridian.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

OGRwkbGeometryType ogr_type(Layer::Geometry geometry) {
    if (geometry == Layer::Geometry::point) {
        return wkbPoint;
    }
    return geometry == Layer::Geometry::line ? wkbLineString : wkbMultiPolygon;
}

OGRFieldType ogr_type(Column::Type type, bool wide_integers) {
    if (type == Column::Type::integer) {
        return wide_integers ? OFTInteger64 : OFTInteger;
    }
    return type == Column::Type::real ? OFTReal : OFTString;
}

/// Polygons in degrees as parts on each side of 180, since readers take a wrapped one for invalid.
Shape cut_at_antimeridian(Shape shape) {
    unwrap_longitudes(shape, 360);
    const Box bounds = bounds_of(shape);
    if (bounds.least.x >= -180 && bounds.greatest.x <= 180) {
        return shape;
    }
    const OgrGeometry whole = geometry_of(shape, wkbMultiPolygon);
    Shape parts;
    for (const double east : {-360.0, 0.0, 360.0}) {
        const Line side{{east - 180, -90},
                        {east + 180, -90},
                        {east + 180, 90},
                        {east - 180, 90},
                        {east - 180, -90}};
        const OgrGeometry common(OGR_G_Intersection(
            whole.get(), geometry_of({{}, {}, {{side}}}, wkbMultiPolygon).get()));
        Shape part = shape_of(common.get());
        for_each_vertex(part, [east](Point& point) { point.x -= east; });
        parts.polygons.insert(parts.polygons.end(), part.polygons.begin(), part.polygons.end());
    }
    return parts;
}

// libkml puts text with markup into a CDATA section as it is, so the end of one is written with an
// invisible word joiner in it. That is taken out again of a .kml, though not inside a .kmz.
constexpr std::string_view joined_cdata_end = "]]\u2060>";

/// XML forbids control characters.
std::string as_kml_text(std::string text, bool is_libkml) {
    std::ranges::replace_if(
        text,
        [](unsigned char letter) {
            return letter < ' ' && letter != '\t' && letter != '\n' && letter != '\r';
        },
        ' ');
    const bool is_escaped = !is_libkml || text.find("<![CDATA[") != std::string::npos;
    return is_escaped ? text : replace_all(std::move(text), "]]>", joined_cdata_end);
}

Point first_vertex(const Shape& shape) {
    return !shape.points.empty()  ? shape.points[0]
           : !shape.lines.empty() ? shape.lines[0].at(0)
                                  : shape.polygons.at(0).at(0).at(0);
}

/// How far a point moves from the CRS that a file states to the one that it was given in; in units
/// of that.
double shift_in_file(const std::string& path, const std::string& crs, Point point) {
    const GdalErrors quiet(path);
    const Dataset dataset(GDALOpenEx(path.c_str(), GDAL_OF_VECTOR, nullptr, nullptr, nullptr));
    OGRLayerH layer = dataset ? GDALDatasetGetLayer(dataset.get(), 0) : nullptr;
    try {
        const auto moved =
            Reprojection(layer != nullptr ? wkt_of(OGR_L_GetSpatialRef(layer)) : "", crs)
                .apply(point);
        return moved ? norm(*moved - point) : infinity;
    } catch (const DataError&) {
        return infinity;
    }
}

Driver driver_for_layers(const Output& output) {
    if (!wants_landxml(output)) {
        return choose_driver(output, DataKind::vector);
    }
    if (!output.request().format.empty() || output.request().update) {
        throw UsageError(
            fmt::format("{}: LandXML holds only routes. Write a .gpkg or a .dxf.", output.name()));
    }
    // As it was before there was LandXML.
    output.context().warn(fmt::format("{}: LandXML holds only routes, so this is written as PDS4, "
                                      "which GDAL takes .xml for. For CAD, write a .dxf.",
                                      output.name()));
    return {"PDS4", "xml"};
}

/// GDAL's settings while a file is written.
class WriteSettings {
  public:
    WriteSettings(const OutputRequest& request, const Driver& driver)
        : m_is_plain(!request.update && request.creation_options.empty() &&
                     request.layer_options.empty()),
          m_spatialite("SPATIALITE_LOAD", m_is_plain && driver.name == "GPKG" ? "NO" : "YES", true),
          m_validation("GDAL_VALIDATE_CREATION_OPTIONS", m_is_plain ? "NO" : "YES", true) {}

  private:
    // A fixed date makes the bytes repeat, and the staged file needs no journal on disk.
    CPLConfigOptionSetter m_date{"OGR_CURRENT_DATE", "2000-01-01T00:00:00.000Z", true};
    CPLConfigOptionSetter m_unsynchronised{"OGR_SQLITE_SYNCHRONOUS", "OFF", true};
    CPLConfigOptionSetter m_journal{"OGR_SQLITE_JOURNAL", "MEMORY", true};
    // GDAL 3.10 would move a field called id into an attribute of the placemark, unescaped.
    CPLConfigOptionSetter m_placemark_id{"LIBKML_ID_FIELD", "", false};
    // The next two take milliseconds, and a new file with no options of the user's needs neither.
    bool m_is_plain;
    CPLConfigOptionSetter m_spatialite;
    CPLConfigOptionSetter m_validation;
};

/// Where a vector driver writes an output. Those for GeoJSON, KML, CSV and others do not notice a
/// full disk, so they write to memory, and their files are staged from there.
class VectorStaging {
  public:
    VectorStaging(Output& output, const Driver& driver)
        : m_name(output.name()), m_driver(driver.name), m_staged(output.stage(driver.extension)) {
        // SQLite checks every write, and an update starts from a copy on disk.
        // netCDF claims to write to memory, and cannot.
        if (driver.name != "GPKG" && driver.name != "netCDF" &&
            GDALGetMetadataItem(GDALGetDriverByName(driver.name.c_str()), GDAL_DCAP_VIRTUALIO,
                                nullptr) != nullptr) {
            m_memory = m_folder.path();
        }
    }

    std::string path() const {
        return m_memory.empty() ? m_staged : m_memory / m_staged.filename();
    }

    /// Call it once the dataset is closed.
    void stage() const {
        if (m_memory.empty()) {
            check_room_beside(m_staged, m_name);
            return;
        }
        const CPLStringList files(VSIReadDirRecursive(m_memory.c_str()));
        for (int index = 0; index < files.size(); ++index) {
            const std::filesystem::path file = m_staged.parent_path() / files[index];
            std::filesystem::create_directories(file.parent_path());
            if (file.has_filename()) {
                vsi_l_offset size = 0;
                const GByte* bytes =
                    VSIGetMemFileBuffer((m_memory / files[index]).c_str(), &size, FALSE);
                const std::string_view text(reinterpret_cast<const char*>(bytes), size);
                const std::string extension = lowercase(file.extension().string());
                if (m_driver == "KML") {
                    const std::string kml = with_looks_as_elements(std::string(text));
                    write_file(file, extension == ".kmz" ? as_kmz(kml) : kml, m_name);
                } else if (extension == ".kml") {
                    write_file(file,
                               replace_all(std::string(text), joined_cdata_end, "]]]]><![CDATA[>"),
                               m_name);
                } else {
                    write_file(file, text, m_name);
                }
            }
        }
    }

  private:
    std::string m_name;
    std::string m_driver;
    std::filesystem::path m_staged;
    MemoryFolder m_folder;
    std::filesystem::path m_memory; // its path; empty if the driver writes to disk
};

class Writer {
  public:
    Writer(Output& output, const std::string& crs)
        : m_output(output), m_driver(driver_for_layers(output)),
          m_settings(output.request(), m_driver),
          m_remedy(write_remedy(m_driver, DataKind::vector)), m_staging(output, m_driver),
          m_errors(output.name(), &output.context()), m_crs(spatial_reference(crs)) {
        const std::string path = m_staging.path();
        if (output.request().update && output.stage_copy()) {
            const std::array<const char*, 2> drivers{"GPKG", nullptr};
            m_dataset.reset(GDALOpenEx(path.c_str(), GDAL_OF_VECTOR | GDAL_OF_UPDATE,
                                       drivers.data(), nullptr, nullptr));
            m_errors.check(m_dataset != nullptr, "is not a GeoPackage that can be updated",
                           "Give --overwrite, without --update, to replace it.");
        } else {
            CPLStringList options = string_list(creation_options(output, m_driver));
            m_dataset.reset(GDALCreate(GDALGetDriverByName(m_driver.name.c_str()), path.c_str(), 0,
                                       0, 0, GDT_Unknown, options.List()));
            m_errors.check(m_dataset != nullptr, "cannot be created", m_remedy);
        }
        suit_crs_to_format(crs);
        m_in_transaction = GDALDatasetTestCapability(m_dataset.get(), ODsCTransactions) != 0 &&
                           GDALDatasetStartTransaction(m_dataset.get(), FALSE) == OGRERR_NONE;
    }

    void add(const Layer& given, const Metadata& metadata) {
        const Layer layer = is_kml() ? as_placemarks(given) : given;
        const bool was_first = GDALDatasetGetLayerCount(m_dataset.get()) > 1 &&
                               layer.name == OGR_L_GetName(GDALDatasetGetLayer(m_dataset.get(), 0));
        OGRLayerH stored = create(layer);
        for (std::size_t index = 0; index < layer.count; ++index) {
            Feature feature = layer.feature(index);
            if (!m_sample && !feature.shape.empty()) {
                m_sample = first_vertex(feature.shape);
            }
            const OgrFeature row(OGR_F_Create(OGR_L_GetLayerDefn(stored)));
            for (std::size_t column = 0; column < layer.columns.size(); ++column) {
                const Column& field = layer.columns[column];
                const Value& value = feature.values.at(column);
                if ((!field.is_dispensable || holds(value)) &&
                    !set_field(row.get(), field.name, value) && !field.if_lost.empty()) {
                    m_output.context().warn(fmt::format("{}: {}", m_output.name(), field.if_lost));
                }
            }
            if (const std::string style = is_kml() ? placemark_style(layer, index) : "";
                !style.empty()) {
                OGR_F_SetStyleString(row.get(), style.c_str());
            }
            if (is("GPX")) { // a receiver lists them by name
                set_field(row.get(), "name", fmt::format("{} {}", layer.name, index + 1));
            }
            OgrGeometry geometry = stored_geometry(std::move(feature.shape), layer);
            if (layer.has_z && (!feature.heights.empty() || !wraps())) {
                for (double& height : feature.heights) {
                    height /= m_metres_per_z_unit;
                }
                set_heights(geometry.get(), std::move(feature.heights));
            }
            OGR_F_SetGeometryDirectly(row.get(), geometry.release());
            m_errors.check(OGR_L_CreateFeature(stored, row.get()) == OGRERR_NONE,
                           "cannot be written", m_remedy);
        }
        // The layer's copy outlives a later --update of another layer.
        set_metadata(stored, metadata);
        if (is("GPKG")) {
            m_errors.check(store_style(m_dataset.get(), stored, layer_style(layer)),
                           "cannot take the layer's style", m_remedy);
            if (was_first) {
                move_to_front(layer.name);
            }
        }
    }

    /// Takes away a layer that an earlier result of ours left in a file that is being updated.
    void remove(const std::string& name) {
        for (int index = 0; index < GDALDatasetGetLayerCount(m_dataset.get()); ++index) {
            if (OGRLayerH layer = GDALDatasetGetLayer(m_dataset.get(), index);
                name == OGR_L_GetName(layer) && own_metadata(layer).contains(version_key)) {
                m_errors.check(GDALDatasetDeleteLayer(m_dataset.get(), index) == OGRERR_NONE,
                               "cannot be updated", m_remedy);
                return;
            }
        }
    }

    void finish(const Metadata& metadata, const std::string& crs) {
        set_metadata(m_dataset.get(), metadata);
        const bool committed =
            !m_in_transaction || GDALDatasetCommitTransaction(m_dataset.get()) == OGRERR_NONE;
        m_dataset.reset();
        m_errors.check(committed, "cannot be written", m_remedy);
        if (!crs.empty() && m_sample && !is("GPKG")) {
            check_crs(crs, *m_sample);
        }
        m_staging.stage();
    }

  private:
    /// Some formats store a CRS by a few parameters, which may be those of another.
    void check_crs(const std::string& crs, Point sample) const {
        if (wraps() || is("GeoJSONSeq") || is_rfc_7946()) {
            warn_of_ballpark(m_output.context(), m_output.name(), crs, parse_crs("EPSG:4326"),
                             sample);
            return;
        }
        constexpr double metres_a_turn = 4e7;
        constexpr double most_error = 0.5; // metres
        const double shift = is("GeoJSON") ? 0
                                           : shift_in_file(m_staging.path(), crs,
                                                           sample); // which is warned of beforehand
        if (const double error =
                shift * (m_period > 0 ? metres_a_turn / m_period : m_metres_per_unit);
            error > most_error) {
            m_output.context().warn(fmt::format(
                "{}: {} changes the CRS, {}, so that its features {}. Write a .gpkg.",
                m_output.name(), m_driver.name, crs_name(crs),
                error < infinity ? fmt::format("lie {:.0f} m off", error) : "cannot be placed"));
        }
    }

    bool is(const char* driver) const { return m_driver.name == driver; }

    bool is_kml() const { return is("KML") || is("LIBKML"); }

    bool is_rfc_7946() const {
        return string_list(m_output.request().layer_options).FetchBoolean("RFC7946", FALSE) != 0;
    }

    std::string about_driver(const char* key) const {
        return text_or_empty(
            GDALGetMetadataItem(GDALGetDatasetDriver(m_dataset.get()), key, nullptr));
    }

    /// These formats hold only WGS 84, with longitudes up to 180 degrees.
    bool wraps() const { return is_kml() || is("GPX"); }

    OgrGeometry stored_geometry(Shape shape, const Layer& layer) const {
        const Layer::Geometry type = layer.geometry;
        if (m_period > 0 && !layer.has_z) {
            split_long_edges(shape, m_period);
        } else if (type == Layer::Geometry::polygons && m_period == 0 && m_metres_per_unit > 0 &&
                   (wraps() || is("GeoJSONSeq"))) {
            // Only the vertices are converted to degrees, in which a long edge is bent.
            constexpr double longest = 2000;
            const OgrGeometry dense = geometry_of(shape, ogr_type(type));
            OGR_G_Segmentize(dense.get(), longest / m_metres_per_unit);
            shape = shape_of(dense.get());
        }
        if (wraps() && m_crs) {
            for_each_part(shape, [&](Line& part) {
                m_errors.check(m_to_stored.apply(part), "has places with no longitude and latitude",
                               m_remedy);
                for (Point& point : part) { // the driver would do it too, but with a warning
                    point.x = std::remainder(point.x, 360);
                }
            });
            if (type == Layer::Geometry::polygons) {
                shape = cut_at_antimeridian(std::move(shape));
            }
        }
        return geometry_of(shape, ogr_type(type));
    }

    void suit_crs_to_format(const std::string& crs) {
        m_period = longitude_period(crs);
        m_metres_per_unit = m_crs ? OSRGetLinearUnits(m_crs.get(), nullptr) : 0;
        // Those two drivers convert to degrees, and heights with them only if the CRS has any.
        const bool is_converted = is("GeoJSONSeq") || is_rfc_7946();
        m_metres_per_z_unit =
            wraps() || (is_converted && !height_unit(crs)) ? 1 : metres_per_z_unit(crs);
        if (is("XLSX") || is("ODS")) {
            m_output.context().warn(fmt::format("{}: a workbook takes the fields, but no geometry. "
                                                "Write a .gpkg for any further work.",
                                                m_output.name()));
        } else if (m_crs && wraps()) {
            const std::string degrees = parse_crs("EPSG:4326");
            m_to_stored = Reprojection(crs, degrees);
            m_crs = spatial_reference(degrees);
        } else if (!m_crs && is("GPKG")) {
            // Otherwise the coordinates are declared to be degrees.
            m_crs = spatial_reference(R"(LOCAL_CS["Undefined Cartesian SRS"])");
        } else if (is("GPKG") && m_metres_per_unit != 1 &&
                   OSRGetUTMZone(m_crs.get(), nullptr) != 0 &&
                   OSRGetAuthorityCode(m_crs.get(), nullptr) == nullptr) {
            // Otherwise GDAL gives it the code of the same zone in metres.
            OSRSetAuthority(m_crs.get(), "PROJCS", "CUSTOM", 1);
        } else if (is("GML") && m_crs && OSRGetAuthorityCode(m_crs.get(), nullptr) == nullptr) {
            m_output.context().warn(
                m_output.name() +
                ": GML cannot name this CRS, and is written without one. Write a .gpkg.");
        } else if (is("GeoJSON") &&
                   (!m_crs ||
                    (!is_rfc_7946() && OSRGetAuthorityCode(m_crs.get(), nullptr) == nullptr))) {
            m_output.context().warn(fmt::format("{}: GeoJSON cannot name this CRS, so readers will "
                                                "take the coordinates for degrees. Write a .gpkg.",
                                                m_output.name()));
        }
    }

    OGRLayerH create(const Layer& layer) {
        CPLStringList options = string_list(m_output.request().layer_options);
        const auto suggest = [&](const char* driver, const char* key, const char* value) {
            if (is(driver) && options.FetchNameValue(key) == nullptr) {
                options.SetNameValue(key, value);
            }
        };
        suggest("ESRI Shapefile", "ENCODING", "UTF-8");
        suggest("CSV", "GEOMETRY",
                layer.geometry != Layer::Geometry::point ? "AS_WKT"
                : layer.has_z                            ? "AS_XYZ"
                                                         : "AS_XY");
        suggest("GPKG", "OVERWRITE", "YES");
        suggest("GPKG", "SPATIAL_INDEX", layer.count > 100 ? "YES" : "NO");
        const OGRwkbGeometryType flat = ogr_type(layer.geometry);
        OGRLayerH stored =
            GDALDatasetCreateLayer(m_dataset.get(), layer.name.c_str(), m_crs.get(),
                                   layer.has_z ? OGR_GT_SetZ(flat) : flat, options.List());
        m_errors.check(stored != nullptr, fmt::format("cannot take the layer '{}'", layer.name),
                       "Write a .gpkg, which holds any layers.");
        // DXF and GPX have fixed fields, and still take the geometry.
        const GdalErrors refusals(m_output.name());
        const std::string types = about_driver(GDAL_DMD_CREATIONFIELDDATATYPES);
        // GDAL 3.6 cannot open a MapInfo file with the LargeInt fields that later versions write.
        const bool wide_integers =
            !is("MapInfo File") && (types.empty() || types.find("Integer64") != std::string::npos);
        for (const Column& column : layer.columns) {
            const Owner<OGRFieldDefnH, OGR_Fld_Destroy> field(
                OGR_Fld_Create(column.name.c_str(), ogr_type(column.type, wide_integers)));
            if (OGR_L_CreateField(stored, field.get(), TRUE) != OGRERR_NONE) {
                m_output.context().warn(fmt::format("{}: {} has no place for fields such as cost.",
                                                    m_output.name(), m_driver.name));
            }
        }
        return stored;
    }

    /// A replaced layer is listed last, and many programs open only the first.
    void move_to_front(const std::string& name) const {
        const GdalText literal(CPLEscapeString(name.c_str(), -1, CPLES_SQL));
        for (const char* table : {"gpkg_contents", "gpkg_geometry_columns"}) {
            const std::string statement = fmt::format(
                "UPDATE {0} SET rowid = (SELECT MIN(rowid) - 1 FROM {0}) WHERE table_name = '{1}'",
                table, literal.get());
            GDALDatasetReleaseResultSet(
                m_dataset.get(),
                GDALDatasetExecuteSQL(m_dataset.get(), statement.c_str(), nullptr, nullptr));
        }
    }

    /// Returns whether the format holds all of the value.
    bool set_field(OGRFeatureH row, const std::string& name, const Value& value) const {

        const int field = OGR_F_GetFieldIndex(
            row,
            name.substr(0, is("ESRI Shapefile") ? longest_shapefile_name : name.size()).c_str());
        if (field < 0) {
            return false;
        }
        if (const auto* integer = std::get_if<std::int64_t>(&value)) {
            OGR_F_SetFieldInteger64(row, field, *integer);
        } else if (const auto* real = std::get_if<double>(&value)) {
            OGR_F_SetFieldDouble(row, field, *real);
        } else if (const auto* text = std::get_if<std::string>(&value)) {
            OGR_F_SetFieldString(row, field,
                                 (is("CSV")  ? inert_text(*text)
                                  : is_kml() ? as_kml_text(*text, is("LIBKML"))
                                             : *text)
                                     .c_str());
        } else {
            OGR_F_SetFieldNull(row, field);
        }
        return holds(value);
    }

    bool holds(const Value& value) const {
        const auto* text = std::get_if<std::string>(&value);
        return text == nullptr || text->size() <= longest_portable_text ||
               !(is("ESRI Shapefile") || is("MapInfo File"));
    }

    void set_metadata(GDALMajorObjectH object, const Metadata& metadata) const {
        if (!is("GPKG")) {
            return;
        }
        CPLStringList items;
        const CPLStringList earlier = metadata_of(object);
        for (int index = 0; index < earlier.size(); ++index) {
            if (!STARTS_WITH(earlier[index], "CORRIDOR_")) {
                items.AddString(earlier[index]);
            }
        }
        for (const auto& [key, value] : metadata) {
            items.SetNameValue(key.c_str(), value.c_str());
        }
        GDALSetMetadata(object, items.List(), nullptr);
    }

    Output& m_output;
    Driver m_driver;
    WriteSettings m_settings;
    std::string m_remedy;
    VectorStaging m_staging;
    GdalErrors m_errors;
    SpatialReference m_crs;
    double m_period = 0;
    double m_metres_per_unit = 0;
    double m_metres_per_z_unit = 1;
    Reprojection m_to_stored{"", ""};
    std::optional<Point> m_sample; // the first vertex that is written
    Dataset m_dataset;
    bool m_in_transaction = false;
};

} // namespace

void write_layers(Output& output, const std::string& crs, const std::vector<Layer>& layers,
                  const Metadata& metadata, const std::vector<std::string>& stale) {
    Metadata items = metadata;
    items.merge(output.provenance());
    Writer writer(output, crs);
    for (const Layer& layer : layers) {
        writer.add(layer, items);
    }
    for (const std::string& name : output.request().update ? stale : std::vector<std::string>()) {
        if (std::ranges::count(layers, name, &Layer::name) == 0) {
            writer.remove(name);
        }
    }
    writer.finish(items, crs);
}

} // namespace corridor
