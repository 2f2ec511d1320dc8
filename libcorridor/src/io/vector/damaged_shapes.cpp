#include "io/vector/damaged_shapes.hpp"

#include "io/gdal/text.hpp"

#include <corridor/grid/error.hpp>

#include <cpl_json.h>
#include <fmt/format.h>

#include <utility>

namespace corridor {
namespace {

/// GeoJSON's driver drops a geometry that it cannot read, without a failure.
bool has_coordinates_in_json(OGRFeatureH feature) {
    const char* json = OGR_F_GetNativeData(feature);
    CPLJSONDocument document;
    if (json == nullptr || !document.LoadMemory(json)) {
        return false;
    }
    const CPLJSONObject coordinates = document.GetRoot().GetObj("geometry/coordinates");
    return coordinates.GetType() == CPLJSONObject::Type::Array &&
           coordinates.Format(CPLJSONObject::PrettyFormat::Plain).find_first_of("0123456789") !=
               std::string::npos;
}

} // namespace

bool loses_one_feature(const std::string& failure) {
    // The first is GML's, and the others are FlatGeobuf's.
    return failure.starts_with("Geometry of feature") ||
           failure.starts_with("Buffer verification failed") ||
           failure.starts_with("Failed to read geometry");
}

DamagedShapes::DamagedShapes(const Context& context, std::string path, std::string layer,
                             std::string name)
    : m_context(context), m_path(std::move(path)), m_layer(std::move(layer)),
      m_name(std::move(name)) {}

void DamagedShapes::survey() {
    if (std::exchange(m_surveyed, true)) {
        return;
    }
    GdalErrors errors(m_name);
    const std::array<const char*, 2> options{"@NATIVE_DATA=YES", nullptr};
    const Dataset dataset(
        GDALOpenEx(m_path.c_str(), GDAL_OF_VECTOR, nullptr, options.data(), nullptr));
    OGRLayerH layer = dataset ? GDALDatasetGetLayerByName(dataset.get(), m_layer.c_str()) : nullptr;
    std::vector<std::string> ids;
    std::string reason;
    constexpr int most_lost_in_a_row = 1000;
    int lost = 0;
    for (std::int64_t place = 1; layer != nullptr; ++place) {
        errors.forget();
        const OgrFeature feature(OGR_L_GetNextFeature(layer));
        const std::string failure = errors.first_failure();
        lost = feature ? 0 : lost + 1;
        if (!feature && (!loses_one_feature(failure) || lost > most_lost_in_a_row)) {
            errors.check(true, "cannot be read", damaged_file_remedy);
            break;
        }
        if (feature && OGR_F_GetGeometryRef(feature.get()) != nullptr) {
            errors.check(true, "cannot be read", damaged_file_remedy);
        } else if (!failure.empty() || has_coordinates_in_json(feature.get())) {
            ids.push_back(feature ? std::to_string(OGR_F_GetFID(feature.get()))
                                  : fmt::format("number {} in the file", place));
            reason = reason.empty() ? failure : reason;
            m_failures.insert(failure);
        }
    }
    if (ids.empty()) {
        return;
    }
    const std::string subject =
        fmt::format("{}: {} {}", m_name, listed("feature", ids, 100),
                    ids.size() > 1 ? "have damaged shapes" : "has a damaged shape");
    if (!m_context.skips_damaged()) {
        reason.erase(reason.find_last_not_of(". \n") + 1);
        throw DataError(fmt::format("{}{}. Copy or make the file again, or give --skip-damaged to "
                                    "go on without what is damaged.",
                                    subject, reason.empty() ? "" : " (" + reason + ")"));
    }
    m_context.warn(fmt::format("{}, and {} left out.", subject, ids.size() > 1 ? "are" : "is"));
}

bool DamagedShapes::explain(const std::string& failure) {
    survey();
    return m_failures.contains(failure);
}

void DamagedShapes::leave_out(const std::string& message) const {
    if (!m_context.skips_damaged()) {
        throw DataError(message + " Or give --skip-damaged to go on without it.");
    }
    m_context.warn(message + " It is left out.");
}

} // namespace corridor
