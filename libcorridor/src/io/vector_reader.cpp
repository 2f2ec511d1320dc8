#include "io/vector_reader.hpp"

#include "io/dataset.hpp"
#include "io/ogr_shape.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

OGRLayerH choose_layer(GDALDatasetH dataset, const std::string& wanted, const std::string& usual,
                       const std::string& name) {
    std::vector<OGRLayerH> layers;
    std::string names;
    for (int index = 0; index < GDALDatasetGetLayerCount(dataset); ++index) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, index);
        if (EQUAL(OGR_L_GetName(layer), (wanted.empty() ? usual : wanted).c_str())) {
            return layer;
        }
        if (OGR_L_GetGeomType(layer) != wkbNone) {
            layers.push_back(layer);
            names += fmt::format("{}{}", names.empty() ? "" : ", ", OGR_L_GetName(layer));
        }
    }
    if (layers.empty()) {
        throw DataError(fmt::format("{} has no layer with geometries. Check the file.", name));
    }
    if (!wanted.empty()) {
        throw DataError(fmt::format("{} has no layer '{}'. It has: {}.", name, wanted, names));
    }
    if (layers.size() > 1) {
        throw DataError(fmt::format("{0} has several layers: {1}. Choose one as "
                                    "'{0}|layername=NAME', or in a rule's layer column.",
                                    name, names));
    }
    return layers.front();
}

Value value_of(OGRFeatureH feature, int field) {
    if (field < 0 || OGR_F_IsFieldSetAndNotNull(feature, field) == 0) {
        return {};
    }
    switch (OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, field))) {
    case OFTInteger:
    case OFTInteger64:
        return std::int64_t{OGR_F_GetFieldAsInteger64(feature, field)};
    case OFTReal:
        return OGR_F_GetFieldAsDouble(feature, field);
    default:
        return OGR_F_GetFieldAsString(feature, field);
    }
}

} // namespace

struct VectorReader::State {
    const Job* job = nullptr;
    std::string name;
    Dataset dataset;
    OGRLayerH layer = nullptr;
    std::string crs;
    std::vector<int> fields;
};

VectorReader::VectorReader(const Job& job, const VectorRequest& request)
    : m_state(std::make_unique<State>()) {
    constexpr std::string_view marker = "|layername=";
    const std::size_t split = request.path.find(marker);
    const std::string path = request.path.substr(0, split);
    State& state = *m_state;
    state.job = &job;
    state.name = display_name(path);
    state.dataset = open_dataset(job, path, GDAL_OF_VECTOR);
    const GdalErrors errors(state.name, &job);
    state.layer = choose_layer(
        state.dataset.get(),
        split == std::string::npos ? request.layer : request.path.substr(split + marker.size()),
        request.usual_layer, state.name);
    state.crs = wkt_of(OGR_L_GetSpatialRef(state.layer));
    for (const std::string& field : request.fields) {
        state.fields.push_back(
            OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(state.layer), field.c_str()));
    }
    if (!request.where.empty()) {
        errors.check(OGR_L_SetAttributeFilter(state.layer, request.where.c_str()) == OGRERR_NONE,
                     fmt::format("cannot filter by '{}'", request.where),
                     "Check the filter against the fields that ogrinfo -so lists.");
    }
}

VectorReader::~VectorReader() = default;

const std::string& VectorReader::name() const { return m_state->name; }

const std::string& VectorReader::crs() const { return m_state->crs; }

std::vector<std::string> VectorReader::field_names() const {
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(m_state->layer);
    std::vector<std::string> names;
    names.reserve(static_cast<std::size_t>(OGR_FD_GetFieldCount(definition)));
    for (int index = 0; index < OGR_FD_GetFieldCount(definition); ++index) {
        names.emplace_back(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, index)));
    }
    return names;
}

std::optional<Feature> VectorReader::next() {
    const GdalErrors errors(name(), m_state->job);
    while (true) {
        const OgrFeature stored(OGR_L_GetNextFeature(m_state->layer));
        errors.check(true, "cannot be read", "Check any filter, and that the file is whole.");
        if (!stored) {
            return std::nullopt;
        }
        Feature feature{
            shape_of(OGR_F_GetGeometryRef(stored.get())), {}, OGR_F_GetFID(stored.get())};
        if (!feature.shape.empty()) {
            for (const int field : m_state->fields) {
                feature.values.push_back(value_of(stored.get(), field));
            }
            return feature;
        }
    }
}

Reprojection VectorReader::reprojection_to(const Grid& grid) const {
    warn_of_missing_crs(*m_state->job, name(), crs(), grid);
    return {crs(), grid.crs()};
}

void VectorReader::for_each_near(const Grid& grid, double /*margin*/,
                                 const std::function<void(Feature&&)>& visit) {
    const Reprojection to_grid = reprojection_to(grid);
    while (auto feature = next()) {
        bool converted = true;
        for_each_part(feature->shape, [&](Line& part) { converted &= to_grid.apply(part); });
        if (!converted) {
            throw DataError(fmt::format("{}: feature {} cannot be converted to {}. Check its CRS.",
                                        name(), feature->id, crs_name(grid.crs())));
        }
        feature->shape = grid.to_pixel(std::move(feature->shape));
        visit(std::move(*feature));
    }
}

} // namespace corridor
