#include "io/vector/vector_reader.hpp"

#include "base/parse.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/held.hpp"
#include "io/gdal/misplacement.hpp"
#include "io/gdal/text.hpp"
#include "io/vector/damaged_shapes.hpp"
#include "io/vector/drawing.hpp"
#include "io/vector/layer_filter.hpp"
#include "io/vector/layer_text.hpp"
#include "io/vector/near_misses.hpp"
#include "io/vector/ogr_shape.hpp"
#include "io/vector/open_layer.hpp"
#include "io/vector/shape_projector.hpp"
#include "plane/antimeridian.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

namespace corridor {
namespace {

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

struct VectorReader::State : OpenLayer {
    State(const Context& job, const VectorRequest& request)
        : OpenLayer(job, request), context(&job), is_in_memory(is_held(request.path)) {}

    const Context* context;
    bool is_in_memory;
    std::optional<DrawingHabits> drawing;
    bool guesses_wgs84 = false;
    std::optional<LayerFilter> filter;
    std::string where; ///< in the layer's encoding
    std::optional<DamagedShapes> damage;
    std::string crs;
    double period = 0;
    bool wraps = false;
    bool warned_of_long_edge = false;
    bool straight_legs = false;
    bool wants_heights = false;
    double map_scale = 1; ///< from the unit of a CAD file to that of the CRS
    double height_scale = 1;
    std::vector<int> fields;
    std::string problem = "cannot be read";
    std::string remedy = damaged_file_remedy;

    bool keeps(OGRFeatureH stored) const {
        return (!filter || filter->keeps(stored)) && (!drawing || drawing->keeps(stored)) &&
               !(table && is_empty_row(stored));
    }

    /// Of a feature with several geometries, the first of those with most dimensions.
    OGRGeometryH geometry_in(OGRFeatureH stored) const {
        int chosen = -1;
        int others = 0;
        const auto geometry = [stored](int field) { return OGR_F_GetGeomFieldRef(stored, field); };
        const auto definition = [stored](int field) {
            return OGR_F_GetGeomFieldDefnRef(stored, field);
        };
        for (int field = 0; field < OGR_F_GetGeomFieldCount(stored); ++field) {
            if (geometry(field) == nullptr || OGR_G_IsEmpty(geometry(field)) != 0) {
                continue;
            }
            OGRSpatialReferenceH own = OGR_GFld_GetSpatialRef(definition(field));
            OGRSpatialReferenceH first = OGR_L_GetSpatialRef(layer);
            const bool is_usable =
                own == first || own == nullptr || (first != nullptr && OSRIsSame(own, first) != 0);
            others += chosen >= 0 || !is_usable ? 1 : 0;
            if (is_usable && (chosen < 0 || OGR_G_GetDimension(geometry(field)) >
                                                OGR_G_GetDimension(geometry(chosen)))) {
                chosen = field;
            }
        }
        for (int field = 0; others > 0 && field < OGR_F_GetGeomFieldCount(stored); ++field) {
            if (field != chosen && geometry(field) != nullptr) {
                context->warn(fmt::format("{}: features have several geometries, and {} is left "
                                          "out. To use that instead, copy it with ogr2ogr -select.",
                                          name, OGR_GFld_GetNameRef(definition(field))));
            }
        }
        return chosen >= 0 ? geometry(chosen) : nullptr;
    }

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
            if (stored ? keeps(stored.get()) : !loses_one_feature(failure)) {
                return stored;
            }
        }
    }

    /// Empty if it has none, or is left out.
    Shape shape_in(OGRFeatureH stored) const {
        Shape shape;
        try {
            OGRGeometryH geometry = geometry_in(stored);
            shape = table && geometry == nullptr ? table->place_of(stored) : shape_of(geometry);
        } catch (const DataError& error) {
            damage->leave_out(error.what());
        }
        if (!is_finite(shape)) {
            damage->leave_out(
                fmt::format("{}: feature {} has a vertex that is no place. Repair or delete it.",
                            name, OGR_F_GetFID(stored)));
            return {};
        }
        if (drawing) {
            drawing->close_areas(shape);
        }
        return shape;
    }

    std::vector<double> heights_in(OGRFeatureH stored) const {
        // KML may count them from the ground.
        const std::string mode =
            as_text(value_of(stored, OGR_F_GetFieldIndex(stored, "altitudeMode")));
        return mode.starts_with("relative") || mode.starts_with("clamp")
                   ? std::vector<double>()
                   : line_heights(geometry_in(stored));
    }

    void follow_across_antimeridian(Feature& feature) {
        if (wraps) {
            unwrap_longitudes(feature.shape, period);
            return;
        }
        const std::size_t parts = feature.shape.lines.size();
        join_at_antimeridian(feature.shape.lines, period);
        if (feature.shape.lines.size() != parts && !std::exchange(feature.heights, {}).empty()) {
            context->warn(fmt::format("{}: feature {} is cut at 180 degrees, and its heights are "
                                      "left out. To keep them, write it in a projected CRS.",
                                      name, feature.id));
        }
        if (const auto start = find_wrapped_edge(feature.shape, period);
            start && !std::exchange(warned_of_long_edge, true)) {
            context->warn(fmt::format("{}: feature {} has an edge from {} that runs nearly round "
                                      "the world. If it crosses 180 degrees instead, cut it there "
                                      "with ogr2ogr -wrapdateline.",
                                      name, feature.id, describe(*start)));
        }
    }

    std::optional<Feature> next(GdalErrors& errors) {
        if (std::exchange(guesses_wgs84, false)) {
            context->warn(fmt::format("{} has no CRS, and is taken to be in WGS 84.", name));
        }
        while (const OgrFeature stored = next_stored(errors)) {
            Feature feature{shape_in(stored.get()), {}, OGR_F_GetFID(stored.get())};
            if (feature.shape.empty()) {
                continue;
            }
            if (wants_heights) {
                feature.heights = heights_in(stored.get());
            }
            if (is_from_cad) {
                for_each_vertex(feature.shape, [&](Point& point) { point = point * map_scale; });
                for (double& height : feature.heights) {
                    height *= height_scale;
                }
            }
            if (period > 0) {
                follow_across_antimeridian(feature);
            } else {
                part_islands(feature.shape);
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
    : m_state(std::make_unique<State>(context, request)) {
    State& state = *m_state;
    const GdalErrors errors(state.name, &context);
    state.damage.emplace(context, GDALGetDescription(state.dataset.get()),
                         OGR_L_GetName(state.layer), state.name);
    state.crs = wkt_of(OGR_L_GetSpatialRef(state.layer));
    if (state.crs.empty() && state.table) {
        state.guesses_wgs84 = state.table->crs().empty() && state.table->has_degrees();
        state.crs = state.guesses_wgs84 ? parse_crs("EPSG:4326") : state.table->crs();
    }
    state.period = longitude_period(state.crs);
    state.wraps = state.period > 0 && (state.is_from_kml || wraps_longitudes(state.dataset.get()));
    state.straight_legs = request.straight_legs;
    state.wants_heights = request.wants_heights;
    suit_unit_to("");
    for (const std::string& field : request.fields) {
        state.fields.push_back(index_of_field(field));
    }
    errors.check(true, state.problem, state.remedy);
    if (!request.where.empty()) {
        set_filter(request.where, errors);
    }
    if (DrawingHabits::is_drawing(state.dataset.get())) {
        const GdalErrors left_to_reading(state.name);
        DrawingHabits habits;
        while (const OgrFeature stored{OGR_L_GetNextFeature(state.layer)}) {
            if (state.keeps(stored.get())) {
                habits.add(stored.get());
            }
        }
        OGR_L_ResetReading(state.layer);
        habits.settle(request.wants_areas, context, state.name);
        state.drawing = habits;
    }
}

void VectorReader::set_filter(const std::string& where, const GdalErrors& errors) {
    State& state = *m_state;
    const Context& context = *state.context;
    // Some drivers find a filter's faults only when they read.
    state.problem = fmt::format("cannot be read with the filter {}", where);
    state.remedy = fmt::format("Put text in single quotes{}. The fields are: {}{}.",
                               where.find('\'') == std::string::npos
                                   ? ""
                                   : ", and keep to =, IN and LIKE, which every format has",
                               fmt::join(field_names(), ", "),
                               is_driver(state.dataset.get(), "OSM")
                                   ? ", and any tag that a feature of this layer has"
                                   : "");
    state.where =
        is_ascii(where) ? where : LayerText(state.layer, context, state.name).as_stored(where);
    state.filter.emplace(
        state.dataset.get(), state.layer, state.where,
        LayerFilter::Faults{errors, state.problem, state.remedy,
                            [&context, subject = fmt::format("in {}, the filter {}", state.name,
                                                             where)](const std::string& finding) {
                                context.warn(fmt::format("{} {}.", subject, finding));
                            }});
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

void VectorReader::assume_crs(const std::string& assumed, const Grid& grid) {
    State& state = *m_state;
    if (assumed.empty() ||
        !(state.crs.empty() || (state.guesses_wgs84 && is_geographic(assumed)))) {
        return;
    }
    Box extent;
    const bool was_guessed = std::exchange(state.guesses_wgs84, false);
    while (const auto feature = next()) {
        for_each_vertex(feature->shape, [&](Point point) { extent.include(point); });
    }
    rewind();
    if (was_guessed || extent.empty() || meets_grid(extent, assumed, grid) ||
        !meets_grid(extent, "", grid)) {
        state.crs = assumed;
        state.period = longitude_period(assumed);
        suit_unit_to(assumed);
    }
}

double VectorReader::suit_unit_to(const std::string& wanted) const {
    State& state = *m_state;
    if (state.is_from_cad) {
        // Files often name the one foot for the other, and have their CRS's coordinates.
        constexpr double two_kinds_of_feet = 1e-5;
        const std::string& target = state.crs.empty() ? wanted : state.crs;
        const double unit = metres_per_map_unit(target).value_or(1);
        const double scale = state.metres_per_unit.value_or(unit) / unit;
        state.map_scale = std::abs(scale - 1) < two_kinds_of_feet ? 1 : scale;
        state.height_scale = 1 / metres_per_z_unit(target);
    }
    return state.map_scale;
}

std::vector<std::int64_t> VectorReader::ids() {
    const GdalErrors left_to_reading(name());
    rewind();
    std::vector<std::int64_t> all;
    while (const OgrFeature feature{OGR_L_GetNextFeature(m_state->layer)}) {
        if (m_state->keeps(feature.get())) {
            all.push_back(OGR_F_GetFID(feature.get()));
        }
    }
    rewind();
    return all;
}

void VectorReader::rewind() {
    const GdalErrors left_to_reading(name());
    OGR_L_SetSpatialFilter(m_state->layer, nullptr);
    OGR_L_ResetReading(m_state->layer);
}

std::optional<Feature> VectorReader::next() {
    GdalErrors errors(name(), m_state->context);
    return m_state->next(errors);
}

std::vector<std::string> VectorReader::near_misses(const std::string& other_filters) && {
    return find_near_misses(m_state->dataset.get(), m_state->layer, m_state->where, other_filters);
}

void VectorReader::check_crs_against(const Grid& grid) const {
    suit_unit_to(grid.crs());
    if (m_state->table) {
        m_state->table->check_unit(crs().empty() ? grid.crs() : crs());
    }
    // Shapes in memory seldom have a CRS of their own, any more than X,Y has.
    if (!crs().empty() || !m_state->is_in_memory) {
        warn_of_other_crs(*m_state->context, name(), crs(), grid);
    }
}

Reprojection VectorReader::reprojection_to(const Grid& grid) const {
    check_crs_against(grid);
    return {crs(), grid.crs()};
}

void VectorReader::for_each_near(const Grid& grid, double margin,
                                 const std::function<void(Feature&&)>& visit) {
    check_crs_against(grid);
    ShapeProjector projector(crs(), grid, margin);
    GdalErrors errors(name(), m_state->context);
    // The driver would take such edges the long way round, and knows one geometry of each feature.
    if (!m_state->wraps && !m_state->is_from_cad &&
        OGR_FD_GetGeomFieldCount(OGR_L_GetLayerDefn(m_state->layer)) == 1) {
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
