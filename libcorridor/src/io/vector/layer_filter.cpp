#include "io/vector/layer_filter.hpp"

#include "base/parse.hpp"
#include "io/gdal/text.hpp"
#include "io/vector/layer_text.hpp"
#include "io/vector/sql_filter.hpp"
#include "io/vector/typed_comparison.hpp"

#include <fmt/core.h>
#include <ogr_feature.h>
#include <utility>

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
                         const Faults& faults)
    : m_dataset(dataset), m_layer(layer) {
    if (const auto unknown = unknown_quoted_name(filter, layer)) {
        faults.errors.check(
            false, fmt::format("has no field \"{}\"", LayerText::as_utf8(unknown->c_str())),
            faults.remedy);
    }
    try {
        m_test = typed_test(sql::split_tokens(filter), true, faults);
    } catch (const UsageError& error) {
        faults.errors.check(false, faults.problem, fmt::format("{}.", error.what()));
    }
    if (m_test || (!is_database(dataset) && set_reworded(filter))) {
        return;
    }
    // The fault is told in the user's own words. OpenStreetMap's driver accepts any text a second
    // time.
    OGR_L_SetAttributeFilter(layer, nullptr);
    faults.errors.check(OGR_L_SetAttributeFilter(layer, filter.c_str()) == OGRERR_NONE,
                        faults.problem, faults.remedy);
}

/// By GDAL's own evaluator, which compares bytes in every version if it is not told of the layer.
/// None if the filter is refused.
LayerFilter::Test LayerFilter::compiled(const std::string& filter) const {
    const auto query = std::make_shared<OGRFeatureQuery>();
    if (query->Compile(OGRFeatureDefn::FromHandle(OGR_L_GetLayerDefn(m_layer)),
                       with_sql_nulls(filter).c_str()) != OGRERR_NONE) {
        return {};
    }
    return [query](OGRFeatureH feature) {
        return query->Evaluate(OGRFeature::FromHandle(feature)) != 0;
    };
}

bool LayerFilter::set_reworded(const std::string& filter) {
    const GdalErrors quiet("the filter");
    if (may_match_by_version(filter) && !has_database_behind(m_dataset)) {
        m_test = compiled(filter);
    }
    return m_test ||
           OGR_L_SetAttributeFilter(m_layer, with_sql_nulls(filter).c_str()) == OGRERR_NONE;
}

/// True where a part of the filter is `wanted`, in the driver's own SQL.
LayerFilter::Test LayerFilter::picked_by_driver(sql::Tokens tokens, bool wanted,
                                                const Faults& faults) const {
    const std::string text = fmt::format("{}({})", wanted ? "" : "NOT ", sql::text_of(tokens));
    if (!is_database(m_dataset) && !has_database_behind(m_dataset)) {
        Test test = compiled(text);
        faults.errors.check(test != nullptr, faults.problem, faults.remedy);
        return test;
    }
    std::vector<GIntBig> ids;
    const bool is_set =
        OGR_L_SetAttributeFilter(m_layer, with_sql_nulls(text).c_str()) == OGRERR_NONE;
    OGR_L_ResetReading(m_layer);
    while (const OgrFeature feature{is_set ? OGR_L_GetNextFeature(m_layer) : nullptr}) {
        ids.push_back(OGR_F_GetFID(feature.get()));
    }
    faults.errors.check(is_set, faults.problem, faults.remedy);
    OGR_L_SetAttributeFilter(m_layer, nullptr);
    OGR_L_ResetReading(m_layer);
    std::ranges::sort(ids);
    return [ids = std::move(ids)](OGRFeatureH feature) {
        return std::ranges::binary_search(ids, OGR_F_GetFID(feature));
    };
}

/// True where a part of the filter is `wanted`. None unless it has a typed comparison.
LayerFilter::Test LayerFilter::typed_test(sql::Tokens tokens, bool wanted,
                                          const Faults& faults) const {
    for (const std::string_view connective : {"or", "and"}) {
        const std::vector<sql::Tokens> parts = sql::split(tokens, connective);
        if (parts.size() == 1) {
            continue;
        }
        std::vector<Test> tests;
        for (const sql::Tokens part : parts) {
            tests.push_back(typed_test(part, wanted, faults));
        }
        if (std::ranges::none_of(tests, [](const Test& test) { return test != nullptr; })) {
            return {};
        }
        for (std::size_t index = 0; index < parts.size(); ++index) {
            tests[index] =
                tests[index] ? tests[index] : picked_by_driver(parts[index], wanted, faults);
        }
        return [tests, needs_all = (connective == "and") == wanted](OGRFeatureH feature) {
            return std::ranges::any_of(tests, [&](const Test& test) {
                       return test(feature) != needs_all;
                   }) != needs_all;
        };
    }
    for (; !tokens.empty() && tokens.front().is({"not"}); tokens = tokens.subspan(1)) {
        wanted = !wanted;
    }
    if (sql::is_bracketed(tokens)) {
        return typed_test(sql::inside(tokens), wanted, faults);
    }
    const auto comparison = TypedComparison::of(tokens, OGR_L_GetLayerDefn(m_layer));
    if (!comparison) {
        return {};
    }
    const std::function<void(const std::string&)> warn_once =
        [warn = faults.warn, has_warned = std::make_shared<bool>()](const std::string& message) {
            if (!std::exchange(*has_warned, true)) {
                warn(message);
            }
        };
    return [comparison = *comparison, wanted, warn_once](OGRFeatureH feature) {
        return comparison.holds_for(feature, warn_once) == wanted;
    };
}

} // namespace corridor
