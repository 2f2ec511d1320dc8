#include "io/cad/landxml_reader.hpp"

#include "base/parse.hpp"
#include "base/units.hpp"
#include "io/cad/landxml_alignment.hpp"
#include "io/gdal/crs.hpp"
#include "io/gdal/dataset.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor {
namespace {

double metres_in_landxml(const std::string& unit, const std::string& file) {
    constexpr double metres_a_mile = 5280 * metres_a_foot;
    static const std::map<std::string, double> units{{"millimeter", 1e-3},
                                                     {"centimeter", 1e-2},
                                                     {"meter", 1},
                                                     {"kilometer", 1e3},
                                                     {"inch", metres_a_foot / 12},
                                                     {"foot", metres_a_foot},
                                                     {"feet", metres_a_foot},
                                                     {"ussurveyfoot", metres_a_survey_foot},
                                                     {"mile", metres_a_mile},
                                                     {"miles", metres_a_mile}};
    if (const auto found = units.find(lowercase(unit)); found != units.end()) {
        return found->second;
    }
    if (const auto metres = metres_in(unit)) {
        return *metres;
    }
    throw DataError(fmt::format("{}: its Units give lengths in '{}', which is not known. Export it "
                                "in meter, foot or USSurveyFoot.",
                                file, unit));
}

void read_units(const XmlElement& root, const std::string& crs, LandXmlSetting& file) {
    const XmlElement* units = root.child("Units");
    if (units == nullptr || units->children.empty()) {
        file.metres_per_unit = file.metres_per_level = metres_per_map_unit(crs).value_or(1);
        file.context.warn(fmt::format("{} has no Units, and is taken to be in {}.", file.name,
                                      crs.empty() ? "metres" : "the unit of its CRS"));
        return;
    }
    const XmlElement& system = units->children.front();
    file.metres_per_unit = file.metres_per_level =
        metres_in_landxml(system["linearUnit"], file.name);
    // The schema's default is metres, but writers that name none mean the unit of their lengths.
    const std::string of_levels = system["elevationUnit"];
    if (!of_levels.empty() &&
        !(of_levels == "feet" && file.metres_per_unit == metres_a_survey_foot)) {
        file.metres_per_level = metres_in_landxml(of_levels, file.name);
    }
    if (file.metres_per_level != file.metres_per_unit) {
        file.context.warn(fmt::format(
            "{} says that its lengths are in {} and its levels in {}, and is read so. If they are "
            "alike, remove its elevationUnit.",
            file.name, system["linearUnit"], of_levels));
    }
}

std::string read_crs(const XmlElement& root, const LandXmlSetting& file) {
    const XmlElement* system = root.child("CoordinateSystem");
    if (system == nullptr) {
        return "";
    }
    if (to_number((*system)["rotationAngle"]).value_or(0) != 0) {
        file.context.warn(
            fmt::format("{}: the rotationAngle of its CoordinateSystem is passed over. "
                        "If it lies askew, export it in a projected CRS.",
                        file.name));
    }
    std::string unusable;
    for (const char* attribute : {"epsgCode", "ogcWktCode"}) {
        const std::string text(trimmed((*system)[attribute]));
        if (std::string crs = text.empty() ? "" : crs_stated_as(text);
            !crs.empty() && !is_geographic(crs)) {
            return crs;
        }
        unusable = unusable.empty() ? text : unusable;
    }
    if (!unusable.empty()) {
        file.context.warn(
            fmt::format("{}: its CoordinateSystem, '{:.40}', is no projected CRS that "
                        "is known, and is passed over. Give it the right epsgCode.",
                        file.name, unusable));
    }
    return "";
}

std::vector<const XmlElement*> chosen_alignments(const XmlElement& root, const std::string& wanted,
                                                 const std::string& file) {
    const std::vector<const XmlElement*> all = root.descendants("Alignment");
    std::vector<const XmlElement*> chosen;
    std::vector<std::string> names;
    for (const XmlElement* alignment : all) {
        names.push_back((*alignment)["name"]);
        if (!wanted.empty() && lowercase(names.back()) == lowercase(wanted)) {
            chosen.push_back(alignment);
        }
    }
    if (chosen.empty() && !all.empty() && !wanted.empty() && wanted != "routes") {
        throw DataError(fmt::format("{} has no alignment '{}'. It has: {}.", file, wanted,
                                    fmt::join(names, ", ")));
    }
    return chosen.empty() ? all : chosen;
}

CadRoutes::Entry entry_of(const CentreLine& centre, double metres_per_unit) {
    Route route = route_along(centre, metres_per_unit);
    Properties properties{{"name", centre.name},
                          {curves_field, text_of(route.curves)},
                          {profile_field, text_of(route.profile)},
                          {first_station_field, fmt::format("{}", route.first_station)}};
    properties.insert(properties.end(), centre.properties.begin(), centre.properties.end());
    return {std::move(route.line), std::move(route.levels), std::move(properties)};
}

} // namespace

CadRoutes read_landxml(const Context& context, const std::string& path, const std::string& wanted) {
    LandXmlSetting file{context, display_name(path)};
    const std::string source = readable_path(path);
    context.note_input(source);
    const XmlElement root =
        read_xml(source, {"Units", "CoordinateSystem", "CgPoints", "Alignments"}, file.name,
                 "Copy or export it again.");
    for (const XmlElement* point : root.descendants("CgPoint")) {
        file.points.emplace((*point)["name"], point);
    }
    CadRoutes found{.crs = read_crs(root, file)};
    read_units(root, found.crs, file);
    found.metres_per_unit = file.metres_per_unit;
    for (const XmlElement* alignment : chosen_alignments(root, wanted, file.name)) {
        if (const CentreLine centre = read_alignment(*alignment, file); !centre.elements.empty()) {
            found.routes.push_back(entry_of(centre, file.metres_per_unit));
        } else {
            context.warn(
                fmt::format("{}: the alignment '{}' has no lines or curves, and is left out.",
                            file.name, centre.name));
        }
    }
    if (found.routes.empty()) {
        throw DataError(fmt::format("{} has no Alignment with lines or curves, and nothing else is "
                                    "read from LandXML. Export "
                                    "the alignments, or give a surface as a raster.",
                                    file.name));
    }
    return found;
}

} // namespace corridor
