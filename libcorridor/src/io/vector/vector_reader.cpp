#include "io/vector/vector_reader.hpp"

#include "base/parse.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/misplacement.hpp"
#include "io/gdal/text.hpp"
#include "io/vector/csv_layer.hpp"
#include "io/vector/damaged_shapes.hpp"
#include "io/vector/layer_filter.hpp"
#include "io/vector/layer_text.hpp"
#include "io/vector/near_misses.hpp"
#include "io/vector/ogr_shape.hpp"
#include "io/vector/shape_projector.hpp"
#include "plane/antimeridian.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

namespace corridor {
namespace {

/// GPX always has five layers, two of which repeat the vertices of others; KML has empty folders.
bool holds_features_of_its_own(GDALDatasetH dataset, OGRLayerH layer) {
    if (is_driver(dataset, "GPX") && std::string_view(OGR_L_GetName(layer)).ends_with("_points")) {
        return false;
    }
    const GdalErrors left_to_the_reader(OGR_L_GetName(layer));
    const OgrFeature first(OGR_L_GetNextFeature(layer));
    OGR_L_ResetReading(layer);
    return first != nullptr || !left_to_the_reader.first_failure().empty();
}

OGRLayerH choose_layer(GDALDatasetH dataset, const std::string& wanted,
                       const VectorRequest& request, const std::string& name) {
    std::vector<OGRLayerH> layers;
    for (int index = 0; index < GDALDatasetGetLayerCount(dataset); ++index) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, index);
        if (OGR_L_GetGeomType(layer) == wkbNone && !is_driver(dataset, "CSV")) {
            continue;
        }
        if (EQUAL(OGR_L_GetName(layer), (wanted.empty() ? request.usual_layer : wanted).c_str())) {
            return layer;
        }
        layers.push_back(layer);
    }
    if (layers.empty()) {
        throw DataError(fmt::format("{} has no layer with geometries. Check the file.", name));
    }
    if (wanted.empty() && layers.size() > 1) {
        OGRLayerH any = layers.front();
        std::erase_if(layers, [&](OGRLayerH layer) {
            return OGR_L_GetName(layer) == request.unwanted_layer ||
                   !holds_features_of_its_own(dataset, layer);
        });
        layers.resize(std::max<std::size_t>(layers.size(), 1), any);
    }
    std::vector<std::string> names(layers.size());
    std::transform(layers.begin(), layers.end(), names.begin(), OGR_L_GetName);
    if (!wanted.empty()) {
        throw DataError(
            fmt::format("{} has no layer '{}'. It has: {}.", name, wanted, fmt::join(names, ", ")));
    }
    if (layers.size() > 1) {
        throw DataError(fmt::format("{0} has several layers: {1}. Choose one as "
                                    "'{0}|layername=NAME', or in a rule's layer column.",
                                    name, fmt::join(names, ", ")));
    }
    return layers.front();
}

/// Empty if there is none, or if it is wanted `quickly` and would take a scan.
Box extent_of(OGRLayerH layer, bool quickly) {
    OGR_L_SetSpatialFilter(layer, nullptr);
    OGREnvelope envelope;
    if ((quickly && OGR_L_TestCapability(layer, OLCFastGetExtent) == 0) ||
        OGR_L_GetExtent(layer, &envelope, quickly ? FALSE : TRUE) != OGRERR_NONE) {
        return {};
    }
    return {{envelope.MinX, envelope.MinY}, {envelope.MaxX, envelope.MaxY}};
}

/// Lets the driver skip what lies outside `boxes`, where that is most of the layer.
void filter_by_place(OGRLayerH layer, const std::vector<Box>& boxes) {
    const Box extent = extent_of(layer, true);
    Box wanted;
    for (const Box& box : boxes) {
        if (box.meets(extent)) {
            wanted.include(box.least);
            wanted.include(box.greatest);
        }
    }
    const auto area = [](const Box& box) {
        return (box.greatest.x - box.least.x) * (box.greatest.y - box.least.y);
    };
    if (!wanted.empty() && area(wanted) < area(extent) / 4) {
        OGR_L_SetSpatialFilterRect(layer, wanted.least.x, wanted.least.y, wanted.greatest.x,
                                   wanted.greatest.y);
    }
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
        return LayerText::as_utf8(OGR_F_GetFieldAsString(feature, field));
    }
}

/// In these formats longitudes end at 180 degrees, and an edge takes the short way round.
bool wraps_longitudes(GDALDatasetH dataset) {
    bool wraps = false;
    const auto examine = [&](GDALDatasetH part, const std::string& /*path*/) {
        wraps =
            wraps || is_driver(part, "KML") || is_driver(part, "LIBKML") || is_driver(part, "GPX");
    };
    examine(dataset, "");
    for_each_source(dataset, examine);
    return wraps;
}

bool is_finite(const Shape& shape) {
    bool finite = true;
    for_each_vertex(shape, [&](Point point) {
        finite = finite && std::abs(point.x) + std::abs(point.y) < 1e100;
    });
    return finite;
}

} // namespace

struct VectorReader::State {
    const Context* context = nullptr;
    std::string name;
    Dataset dataset;
    std::optional<CsvLayer> csv;
    OGRLayerH layer = nullptr;
    std::optional<LayerFilter> filter;
    std::string where; ///< in the layer's encoding
    std::optional<DamagedShapes> damage;
    std::string crs;
    double period = 0;
    bool wraps = false;
    bool warned_of_long_edge = false;
    bool straight_legs = false;
    std::vector<int> fields;
    std::string problem = "cannot be read";
    std::string remedy = damaged_file_remedy;

    /// Null at the end.
    OgrFeature next_stored(GdalErrors& errors) {
        while (true) {
            OgrFeature stored(OGR_L_GetNextFeature(layer));
            const std::string failure = errors.first_failure();
            if (!failure.empty() && damage->explain(failure)) {
                errors.forget();
            }
            errors.check(true, problem, remedy);
            if (stored && OGR_F_GetGeometryRef(stored.get()) == nullptr &&
                is_driver(dataset.get(), "GeoJSON")) {
                damage->survey();
            }
            if (stored ? !filter || filter->keeps(stored.get()) : !loses_one_feature(failure)) {
                return stored;
            }
        }
    }

    /// Empty if it has none, or is left out.
    Shape shape_in(OGRFeatureH stored) const {
        Shape shape;
        try {
            shape = csv ? csv->place_of(stored) : shape_of(OGR_F_GetGeometryRef(stored));
        } catch (const DataError& error) {
            damage->leave_out(error.what());
        }
        if (!is_finite(shape)) {
            damage->leave_out(
                fmt::format("{}: feature {} has a vertex that is no place. Repair or delete it.",
                            name, OGR_F_GetFID(stored)));
            return {};
        }
        return shape;
    }

    void follow_across_antimeridian(Feature& feature) {
        if (wraps) {
            unwrap_longitudes(feature.shape, period);
            return;
        }
        join_at_antimeridian(feature.shape.lines, period);
        if (const auto start = find_wrapped_edge(feature.shape, period);
            start && !std::exchange(warned_of_long_edge, true)) {
            context->warn(fmt::format("{}: feature {} has an edge from {} that runs nearly round "
                                      "the world. If it crosses 180 degrees instead, cut it there "
                                      "with ogr2ogr -wrapdateline.",
                                      name, feature.id, describe(*start)));
        }
    }

    std::optional<Feature> next(GdalErrors& errors) {
        while (const OgrFeature stored = next_stored(errors)) {
            Feature feature{shape_in(stored.get()), {}, OGR_F_GetFID(stored.get())};
            if (feature.shape.empty()) {
                continue;
            }
            if (period > 0) {
                follow_across_antimeridian(feature);
            }
            feature.values.reserve(fields.size());
            for (const int field : fields) {
                feature.values.push_back(value_of(stored.get(), field));
            }
            return feature;
        }
        return std::nullopt;
    }
};

VectorReader::VectorReader(const Context& context, const VectorRequest& request)
    : m_state(std::make_unique<State>()) {
    const auto [path, layer] = split_layer_name(request.path);
    State& state = *m_state;
    state.context = &context;
    state.name = display_name(path);
    if (is_csv(path)) {
        check_csv_text(path);
    }
    state.dataset = open_dataset(context, path, GDAL_OF_VECTOR);
    const GdalErrors errors(state.name, &context);
    state.layer = choose_layer(state.dataset.get(), layer.empty() ? request.layer : layer, request,
                               state.name);
    state.damage.emplace(context, GDALGetDescription(state.dataset.get()),
                         OGR_L_GetName(state.layer), state.name);
    if (is_driver(state.dataset.get(), "CSV")) {
        state.csv.emplace(state.layer, state.name);
    }
    state.crs = wkt_of(OGR_L_GetSpatialRef(state.layer));
    if (state.crs.empty() && state.csv && state.csv->names_degrees()) {
        state.crs = parse_crs("EPSG:4326");
        context.warn(fmt::format("{} has no CRS, and is taken to be in WGS 84.", state.name));
    }
    state.period = longitude_period(state.crs);
    state.wraps = state.period > 0 && wraps_longitudes(state.dataset.get());
    state.straight_legs = request.straight_legs;
    const std::vector<std::string> names = field_names();
    for (const std::string& field : request.fields) {
        state.fields.push_back(index_of_field(field));
    }
    errors.check(true, state.problem, state.remedy);
    if (request.where.empty()) {
        return;
    }
    // Some drivers find a filter's faults only when they read.
    state.problem = fmt::format("cannot be read with the filter {}", request.where);
    state.remedy = fmt::format("Put text in single quotes{}. The fields are: {}.",
                               request.where.find('\'') == std::string::npos
                                   ? ""
                                   : ", and keep to =, IN and LIKE, which every format has",
                               fmt::join(names, ", "));
    state.where = is_ascii(request.where)
                      ? request.where
                      : LayerText(state.layer, context, state.name).as_stored(request.where);
    state.filter.emplace(state.dataset.get(), state.layer, state.where, errors, state.problem,
                         state.remedy);
}

VectorReader::~VectorReader() = default;

const std::string& VectorReader::name() const { return m_state->name; }

std::string VectorReader::layer_name() const { return OGR_L_GetName(m_state->layer); }

const std::string& VectorReader::crs() const { return m_state->crs; }

std::vector<std::string> VectorReader::field_names() const {
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(m_state->layer);
    std::vector<std::string> names;
    names.reserve(static_cast<std::size_t>(OGR_FD_GetFieldCount(definition)));
    for (int index = 0; index < OGR_FD_GetFieldCount(definition); ++index) {
        names.push_back(
            LayerText::as_utf8(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, index))));
    }
    return names;
}

int VectorReader::index_of_field(const std::string& name) const {
    const std::vector<std::string> names = field_names();
    const auto found = std::ranges::find_if(
        names, [&](const std::string& own) { return lowercase(own) == lowercase(name); });
    return found != names.end() && !name.empty() ? static_cast<int>(found - names.begin()) : -1;
}

std::vector<std::int64_t> VectorReader::ids() {
    const GdalErrors left_to_reading(name());
    OGR_L_SetSpatialFilter(m_state->layer, nullptr);
    OGR_L_ResetReading(m_state->layer);
    std::vector<std::int64_t> all;
    while (const OgrFeature feature{OGR_L_GetNextFeature(m_state->layer)}) {
        all.push_back(OGR_F_GetFID(feature.get()));
    }
    OGR_L_ResetReading(m_state->layer);
    return all;
}

std::optional<Feature> VectorReader::next() {
    GdalErrors errors(name(), m_state->context);
    return m_state->next(errors);
}

std::vector<std::string> VectorReader::near_misses(const std::string& other_filters) && {
    return find_near_misses(m_state->dataset.get(), m_state->layer, m_state->where, other_filters);
}

Reprojection VectorReader::reprojection_to(const Grid& grid) const {
    warn_of_missing_crs(*m_state->context, name(), crs(), grid);
    return {crs(), grid.crs()};
}

void VectorReader::for_each_near(const Grid& grid, double margin,
                                 const std::function<void(Feature&&)>& visit) {
    warn_of_missing_crs(*m_state->context, name(), crs(), grid);
    ShapeProjector projector(crs(), grid, margin);
    GdalErrors errors(name(), m_state->context);
    if (!m_state->wraps) { // the driver would take its edges the long way round
        filter_by_place(m_state->layer, projector.neighbourhoods());
    }
    OGR_L_ResetReading(m_state->layer);
    Box missed; // empty if the driver's filter let nothing through
    const auto likely_cause = [&] {
        const Box extent = missed.empty() ? extent_of(m_state->layer, false) : missed;
        return extent.empty() ? Misplacement::unknown : diagnose_miss(extent, crs(), grid);
    };
    bool any_near = false;
    while (auto feature = m_state->next(errors)) {
        if (!any_near) {
            const Box bounds = bounds_of(feature->shape);
            missed.include(bounds.least);
            missed.include(bounds.greatest);
        }
        auto pixels = projector.project(std::move(feature->shape), m_state->straight_legs);
        if (!pixels) {
            throw DataError(fmt::format("{}: feature {} cannot be converted to {}. {}", name(),
                                        feature->id, crs_name(grid.crs()),
                                        layer_advice(likely_cause())));
        }
        if (!pixels->empty()) {
            any_near = true;
            feature->shape = std::move(*pixels);
            visit(std::move(*feature));
        }
    }
    if (const Misplacement cause = any_near ? Misplacement::unknown : likely_cause();
        cause != Misplacement::unknown) {
        m_state->context->warn(fmt::format("{} misses the grid. {}", name(), layer_advice(cause)));
    }
}

} // namespace corridor
