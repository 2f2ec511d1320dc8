#include "io/vector/near_misses.hpp"

#include "base/parse.hpp"
#include "io/gdal/text.hpp"
#include "io/vector/layer_filter.hpp"
#include "io/vector/layer_text.hpp"
#include "io/vector/sql_filter.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <fnmatch.h>

#include <algorithm>
#include <map>

// The filter is run again with its comparisons loosened, and the two sets of features compared. So
// each driver's own idea of case counts, and so does the rest of the filter.

namespace corridor {
namespace {

/// A comparison, and the values of its field that it may treat otherwise than was meant.
struct Suspect {
    FieldComparison comparison;
    int field = -1;
    std::vector<std::string> exact{}; ///< the literals, as wildcard patterns if they are patterns
    std::vector<std::string> loose{}; ///< the same, folded
    std::set<std::string> variants{}; ///< as stored
    bool has_nulls = false;

    bool matches(const std::vector<std::string>& literals, const std::string& value) const {
        return std::any_of(literals.begin(), literals.end(), [&](const std::string& literal) {
            return comparison.is_pattern ? fnmatch(literal.c_str(), value.c_str(), 0) == 0
                                         : literal == value;
        });
    }

    std::string loosened(const std::string& text) const {
        return folded(comparison.is_pattern ? text : std::string(without_padding(text)));
    }
};

std::string quoted(const std::string& text) {
    return fmt::format("'{}'", replace_all(text, "'", "''"));
}

std::vector<Suspect> suspects_in(const std::string& filter, OGRLayerH layer) {
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer);
    std::vector<Suspect> suspects;
    for (const FieldComparison& comparison : comparisons_in(filter)) {
        Suspect suspect{comparison, OGR_FD_GetFieldIndex(definition, comparison.field.c_str())};
        if (suspect.field < 0) {
            continue;
        }
        if (OGR_Fld_GetType(OGR_FD_GetFieldDefn(definition, suspect.field)) == OFTString) {
            for (const std::string& literal : comparison.literals) {
                suspect.exact.push_back(LayerText::as_utf8(literal.c_str()));
                suspect.loose.push_back(suspect.loosened(suspect.exact.back()));
            }
        }
        if (comparison.excludes || !suspect.exact.empty()) {
            suspects.push_back(std::move(suspect));
        }
    }
    return suspects;
}

void gather_values(OGRLayerH layer, const std::string& known, std::vector<Suspect>& suspects) {
    constexpr std::size_t most_variants = 2000;
    OGR_L_SetAttributeFilter(layer, nullptr);
    OGR_L_ResetReading(layer);
    while (const OgrFeature feature{OGR_L_GetNextFeature(layer)}) {
        for (Suspect& suspect : suspects) {
            if (OGR_F_IsFieldSetAndNotNull(feature.get(), suspect.field) == 0) {
                suspect.has_nulls = suspect.comparison.excludes;
                continue;
            }
            if (suspect.exact.empty() || suspect.variants.size() == most_variants) {
                continue;
            }
            const char* stored = OGR_F_GetFieldAsString(feature.get(), suspect.field);
            const std::string value = LayerText::as_utf8(stored);
            if (!suspect.matches(suspect.exact, value) &&
                suspect.matches(suspect.loose, suspect.loosened(value)) &&
                !suspect.variants.contains(stored) &&
                known.find(quoted(value)) == std::string::npos) {
                suspect.variants.insert(stored);
            }
        }
    }
}

/// `filter` with change(text, suspect) for the text of each suspect.
template <typename Change>
std::string reworded(std::string filter, const std::vector<Suspect>& suspects, Change change) {
    for (auto suspect = suspects.rbegin(); suspect != suspects.rend(); ++suspect) {
        const FieldComparison& comparison = suspect->comparison;
        filter.replace(comparison.start, comparison.length,
                       change(filter.substr(comparison.start, comparison.length), *suspect));
    }
    return filter;
}

std::string with_variants(const std::string& text, const Suspect& suspect) {
    std::vector<std::string> values(suspect.variants.size());
    std::transform(suspect.variants.begin(), suspect.variants.end(), values.begin(), quoted);
    const bool negated = suspect.comparison.negated;
    return values.empty() ? text
                          : fmt::format("({} {} \"{}\" {} ({}))", text, negated ? "AND" : "OR",
                                        suspect.comparison.field, negated ? "NOT IN" : "IN",
                                        fmt::join(values, ", "));
}

std::string with_nulls(const std::string& text, const Suspect& suspect) {
    const bool negated = suspect.comparison.negated;
    return suspect.has_nulls ? fmt::format("({} {} \"{}\" IS {}NULL)", text, negated ? "OR" : "AND",
                                           suspect.comparison.field, negated ? "" : "NOT ")
                             : text;
}

/// The features that one filter picks and another does not, by what is odd about them.
struct Finding {
    std::size_t features = 0;
    std::set<std::string> values; ///< as stored
    const Suspect* suspect = nullptr;
};
using Findings = std::map<std::string, Finding>; // by field

class Differences {
  public:
    Differences(GDALDatasetH dataset, OGRLayerH layer, const std::vector<Suspect>& suspects)
        : m_dataset(dataset), m_layer(layer), m_suspects(suspects) {}

    /// Of the features that `filter` picks and `other` does not: the nulls, or else the variants.
    Findings between(const std::string& filter, const std::string& other, bool nulls) const {
        std::vector<GIntBig> common;
        for_each_picked(other, [&](OGRFeatureH one) { common.push_back(OGR_F_GetFID(one)); });
        std::sort(common.begin(), common.end());
        Findings findings;
        for_each_picked(filter, [&](OGRFeatureH feature) {
            if (!std::binary_search(common.begin(), common.end(), OGR_F_GetFID(feature))) {
                blame(feature, nulls, findings);
            }
        });
        return findings;
    }

  private:
    void blame(OGRFeatureH feature, bool nulls, Findings& findings) const {
        for (const Suspect& suspect : m_suspects) {
            const std::string value = OGR_F_GetFieldAsString(feature, suspect.field);
            const bool is_null = OGR_F_IsFieldSetAndNotNull(feature, suspect.field) == 0;
            if (nulls ? is_null && suspect.has_nulls : suspect.variants.contains(value)) {
                Finding& finding = findings[LayerText::as_utf8(suspect.comparison.field.c_str())];
                ++finding.features;
                finding.values.insert(value);
                finding.suspect = &suspect;
                return;
            }
        }
    }

    template <typename Visit> void for_each_picked(const std::string& filter, Visit visit) const {
        const GdalErrors errors(filter);
        OGR_L_SetAttributeFilter(m_layer, nullptr);
        const LayerFilter picks(m_dataset, m_layer, filter, {errors});
        OGR_L_ResetReading(m_layer);
        while (const OgrFeature feature{OGR_L_GetNextFeature(m_layer)}) {
            if (picks.keeps(feature.get())) {
                visit(feature.get());
            }
        }
    }

    GDALDatasetH m_dataset;
    OGRLayerH m_layer;
    const std::vector<Suspect>& m_suspects;
};

std::string features_whose(const Finding& finding, const std::string& field) {
    return fmt::format("{} feature{} whose {} is", finding.features,
                       finding.features > 1 ? "s" : "", field);
}

std::string describe_variants(const char* verb, const std::string& field, const Finding& finding) {
    constexpr std::size_t most = 20;
    std::vector<std::string> values;
    for (const std::string& stored : finding.values) {
        if (values.size() == most) {
            values.push_back(fmt::format("{} more", finding.values.size() - most));
            break;
        }
        const std::string value = LayerText::as_utf8(stored.c_str());
        std::vector<std::string> literals = finding.suspect->exact;
        std::transform(literals.begin(), literals.end(), literals.begin(), decomposed);
        // In a pattern, % would swallow an accent that has been parted from its letter.
        const bool looks_the_same =
            finding.suspect->matches(literals, decomposed(value)) &&
            std::any_of(literals.begin(), literals.end(),
                        [](const std::string& literal) { return !is_ascii(literal); });
        values.push_back(quoted(value) + (looks_the_same ? " (in another Unicode form)" : ""));
    }
    return fmt::format("{} {} {}, which differs from its text only in case, accents or spaces. "
                       "Name each spelling in a filter, or correct the layer.",
                       verb, features_whose(finding, field), fmt::join(values, " or "));
}

} // namespace

std::vector<std::string> find_near_misses(GDALDatasetH dataset, OGRLayerH layer,
                                          const std::string& filter,
                                          const std::string& other_filters) {
    std::vector<Suspect> suspects = suspects_in(filter, layer);
    if (suspects.empty()) {
        return {};
    }
    const GdalErrors told_already(filter);
    gather_values(layer, LayerText::as_utf8(filter.c_str()) + other_filters, suspects);
    const std::string others = replace_all(lowercase(other_filters), "\"", "");
    for (Suspect& suspect : suspects) {
        const std::string field = lowercase(LayerText::as_utf8(suspect.comparison.field.c_str()));
        suspect.has_nulls =
            suspect.has_nulls && others.find(field + " is null") == std::string::npos;
    }
    const Differences differences(dataset, layer, suspects);
    std::vector<std::string> messages;
    try {
        if (const std::string loose = reworded(filter, suspects, with_variants); loose != filter) {
            for (const auto& [field, finding] : differences.between(loose, filter, false)) {
                messages.push_back(describe_variants("leaves out", field, finding));
            }
            for (const auto& [field, finding] : differences.between(filter, loose, false)) {
                messages.push_back(describe_variants("picks", field, finding));
            }
        }
        if (const std::string loose = reworded(filter, suspects, with_nulls); loose != filter) {
            for (const auto& [field, finding] : differences.between(loose, filter, true)) {
                messages.push_back(fmt::format(
                    "leaves out {0} null, as SQL does. Add OR {1} IS NULL to pick such features, "
                    "or AND {1} IS NOT NULL if this is meant.",
                    features_whose(finding, field), field));
            }
        }
    } catch (const DataError&) {
        return messages; // the user's own filter is sound, even if the driver refuses ours
    }
    return messages;
}

} // namespace corridor
