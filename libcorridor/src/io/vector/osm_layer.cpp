#include "io/vector/osm_layer.hpp"

#include "base/parse.hpp"
#include "io/gdal/dataset.hpp"

#include <fmt/format.h>

#include <sstream>

namespace corridor {
namespace {

Dataset opened_for(const std::string& path, const std::string& layer,
                   const std::string& configuration) {
    const GdalErrors errors(display_name(path));
    const std::string option = "CONFIG_FILE=" + configuration;
    const std::array<const char*, 2> options{option.c_str(), nullptr};
    Dataset dataset(GDALOpenEx(path.c_str(), GDAL_OF_VECTOR, nullptr, options.data(), nullptr));
    errors.check(dataset != nullptr, "cannot be opened as map layers",
                 "Check that ogrinfo reads it.");
    GDALDatasetReleaseResultSet(dataset.get(),
                                GDALDatasetExecuteSQL(dataset.get(),
                                                      ("SET interest_layers = " + layer).c_str(),
                                                      nullptr, nullptr));
    return dataset;
}

/// Those that are no fields, and that some feature has among its other tags.
std::vector<std::string> tags_in_use(OGRLayerH layer, std::vector<std::string> tags) {
    const GdalErrors left_to_the_reader(OGR_L_GetName(layer));
    OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer);
    std::erase_if(tags, [&](const std::string& tag) {
        return tag.empty() || OGR_FD_GetFieldIndex(definition, tag.c_str()) >= 0 ||
               lowercase(tag).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_:-") !=
                   std::string::npos;
    });
    const int others = OGR_FD_GetFieldIndex(definition, "other_tags");
    std::vector<std::string> found;
    while (const OgrFeature feature{others >= 0 && !tags.empty() ? OGR_L_GetNextFeature(layer)
                                                                 : nullptr}) {
        const std::string_view text = OGR_F_GetFieldAsString(feature.get(), others);
        std::erase_if(tags, [&](const std::string& tag) {
            const bool has_it = text.find('"' + tag + "\"=>") != std::string_view::npos;
            if (has_it && std::ranges::count(found, tag) == 0) {
                found.push_back(tag);
            }
            return has_it;
        });
    }
    return found;
}

/// Closed ways with these tags are areas too, which GDAL would give as lines.
constexpr const char* more_areas =
    ",power=substation,power=plant,power=generator,water,wetland,waterway=riverbank,waterway=dock,"
    "man_made=works,man_made=wastewater_plant,man_made=water_works";

/// The driver's configuration, with more fields. Computed ones leave `other_tags` whole.
std::string configuration_with(const std::vector<std::string>& tags, const std::string& layer) {
    const char* usual = CPLGetConfigOption("OSM_CONFIG_FILE", CPLFindFile("gdal", "osmconf.ini"));
    std::string names;
    std::string definitions;
    for (const std::string& tag : tags) {
        names += ',' + tag;
        definitions += fmt::format("{0}_type=String\n{0}_sql=\"SELECT [{0}]\"\n", tag);
    }
    // The layer's section comes last, so that the new lines can follow its own.
    std::array<std::string, 2> parts;
    std::istringstream lines(
        read_bytes(Context(), usual != nullptr ? usual : "osmconf.ini", 1'000'000));
    bool is_its_section = false;
    for (std::string line; std::getline(lines, line);) {
        is_its_section =
            line.starts_with('[') ? trimmed(line) == '[' + layer + ']' : is_its_section;
        if (is_its_section && line.starts_with("computed_attributes=")) {
            line = std::string(trimmed(line)) + std::exchange(names, "");
        }
        if (line.starts_with("closed_ways_are_polygons=")) {
            line = std::string(trimmed(line)) + more_areas;
        }
        parts.at(is_its_section ? 1 : 0) += line + '\n';
    }
    return parts[0] + parts[1] +
           (names.empty() ? "" : "computed_attributes=" + names.substr(1) + '\n') + definitions;
}

} // namespace

Dataset open_osm_layer(const std::string& path, const std::string& layer,
                       std::vector<std::string> tags, const MemoryFolder& folder) {
    const std::string plain = folder.write("plain.ini", configuration_with({}, layer));
    tags =
        tags_in_use(GDALDatasetGetLayerByName(opened_for(path, layer, plain).get(), layer.c_str()),
                    std::move(tags));
    return opened_for(path, layer, folder.write("osmconf.ini", configuration_with(tags, layer)));
}

} // namespace corridor
