#include "io/vector/layer_filter.hpp"

#include "base/parse.hpp"
#include "io/gdal/text.hpp"
#include "io/vector/layer_text.hpp"
#include "io/vector/sql_filter.hpp"

#include <fmt/core.h>
#include <ogr_feature.h>

namespace corridor {
namespace {

/// The first name in double quotes that is no column. SQLite would take it for text.
std::optional<std::string> unknown_quoted_name(const std::string& filter, OGRLayerH layer) {
    for (std::size_t open = 0; (open = filter.find_first_of("'\"", open)) != std::string::npos;) {
        const std::size_t close = std::min(filter.find(filter[open], open + 1), filter.size());
        const std::string name = filter.substr(open + 1, close - open - 1);
        if (filter[open] == '"' &&
            OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(layer), name.c_str()) < 0 &&
            !EQUAL(name.c_str(), OGR_L_GetFIDColumn(layer)) &&
            !EQUAL(name.c_str(), OGR_L_GetGeometryColumn(layer))) {
            return name;
        }
        open = close + 1;
    }
    return std::nullopt;
}

/// Whether the driver hands filters to an SQL of its own, and not to GDAL's evaluator.
bool is_database(GDALDatasetH dataset) {
    const std::string dialects = text_or_empty(GDALGetMetadataItem(
        GDALGetDatasetDriver(dataset), GDAL_DMD_SUPPORTED_SQL_DIALECTS, nullptr));
    return !dialects.empty() && !dialects.starts_with("OGRSQL");
}

bool has_database_behind(GDALDatasetH dataset) {
    bool found = false;
    for_each_source(dataset, [&](GDALDatasetH source, const std::string& /*path*/) {
        found = found || is_database(source);
    });
    return found;
}

/// From 3.9, in some formats, `_` in a pattern is a letter and not a byte, and ILIKE folds accents.
bool may_match_by_version(const std::string& filter) {
    const std::size_t like = lowercase(filter).find("like");
    return like != std::string::npos &&
           (filter.find('_', like) != std::string::npos || !is_ascii(filter));
}

} // namespace

LayerFilter::LayerFilter(GDALDatasetH dataset, OGRLayerH layer, const std::string& filter,
                         const GdalErrors& errors, std::string_view problem,
                         std::string_view remedy) {
    if (const auto unknown = unknown_quoted_name(filter, layer)) {
        errors.check(false,
                     fmt::format("has no field \"{}\"", LayerText::as_utf8(unknown->c_str())),
                     remedy);
    }
    // If the rewording is refused, the fault is told in the user's own words.
    errors.check((!is_database(dataset) && set_reworded(dataset, layer, filter)) ||
                     OGR_L_SetAttributeFilter(layer, filter.c_str()) == OGRERR_NONE,
                 problem, remedy);
}

bool LayerFilter::set_reworded(GDALDatasetH dataset, OGRLayerH layer, const std::string& filter) {
    const GdalErrors quiet("the filter");
    const std::string reworded = with_sql_nulls(filter);
    if (may_match_by_version(filter) && !has_database_behind(dataset)) {
        // A query that is not told of the layer compares bytes in every version.
        auto query = std::make_unique<OGRFeatureQuery>();
        if (query->Compile(OGRFeatureDefn::FromHandle(OGR_L_GetLayerDefn(layer)),
                           reworded.c_str()) == OGRERR_NONE) {
            m_query = std::move(query);
            return true;
        }
    }
    return OGR_L_SetAttributeFilter(layer, reworded.c_str()) == OGRERR_NONE;
}

LayerFilter::~LayerFilter() = default;

bool LayerFilter::keeps(OGRFeatureH feature) const {
    return !m_query || m_query->Evaluate(OGRFeature::FromHandle(feature)) != 0;
}

} // namespace corridor
