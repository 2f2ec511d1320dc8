#include "io/cad/landxml_writer.hpp"

#include "io/cad/cad_routes.hpp"
#include "io/cad/landxml_alignment.hpp"
#include "io/gdal/crs.hpp"
#include "io/gdal/gdal.hpp"
#include "io/gdal/text.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

/// For an attribute. What XML forbids becomes a space.
std::string as_attribute(std::string text) {
    for (const char* no_character : {"\uFFFE", "\uFFFF"}) {
        text = replace_all(std::move(text), no_character, " ");
    }
    std::string safe;
    for (const char letter : is_utf8(text) ? text : from_legacy(text)) {
        if (std::string_view("<>&\"\t\n\r").find(letter) != std::string_view::npos) {
            safe += fmt::format("&#{};", static_cast<int>(letter));
        } else {
            safe += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
        }
    }
    return safe;
}

/// Without an exponent, which not every reader takes.
std::string decimal(double figure, int places = 6) {
    return figure < infinity ? fmt::format("{:.{}f}", figure, places) : "INF";
}

std::string point_element(const char* name, Point place) {
    constexpr int places = 9; // all that a northing has, so that a route reads back as it was
    return fmt::format("          <{0}>{1} {2}</{0}>\n", name, decimal(place.y, places),
                       decimal(place.x, places));
}

std::string feature_element(const Properties& properties, std::size_t indent) {
    const std::string margin(indent, ' ');
    std::string text;
    for (const auto& [label, value] : properties) {
        text += fmt::format("{}  <Property label=\"{}\" value=\"{}\"/>\n", margin,
                            as_attribute(label), as_attribute(value));
    }
    return text.empty() ? text
                        : fmt::format("{0}<Feature code=\"{1}\">\n{2}{0}</Feature>\n", margin,
                                      landxml_feature_code, text);
}

/// It has no directions, since programs count those in different ways.
std::string plan_element(const PlanElement& element, double station) {
    std::string attributes =
        fmt::format(R"(staStart="{}" length="{}")", decimal(station), decimal(element.length));
    std::string inner = point_element("Start", element.start);
    const char* name = element.is_straight() ? "Line" : element.is_arc() ? "Curve" : "Spiral";
    if (!element.is_straight()) {
        attributes += fmt::format(R"( rot="{}")", element.is_left ? "ccw" : "cw");
        const Point in = element.direction_at(0);
        if (element.is_arc()) {
            attributes +=
                fmt::format(R"( crvType="arc" radius="{}")", decimal(element.first_radius));
            inner += point_element("Center", element.start + Point{-in.y, in.x} *
                                                                 (element.is_left ? 1 : -1) *
                                                                 element.first_radius);
        } else {
            attributes += fmt::format(R"( spiType="clothoid" radiusStart="{}" radiusEnd="{}")",
                                      decimal(element.first_radius), decimal(element.last_radius));
            const Point out = element.direction_at(element.length);
            inner +=
                point_element("PI", element.start + in * (cross(element.end - element.start, out) /
                                                          cross(in, out)));
        }
    }
    inner += point_element("End", element.end);
    if (element.chords > 0) {
        inner += feature_element({{"chords", std::to_string(element.chords)}}, 10);
    }
    return fmt::format("        <{0} {1}>\n{2}        </{0}>\n", name, attributes, inner);
}

std::string profile_element(const CentreLine& line) {
    std::string points;
    for (const Profile::VerticalPoint& point : line.profile.points) {
        const std::string place = fmt::format("{} {}", decimal(line.first_station + point.chainage),
                                              decimal(point.level));
        points += point.length > 0
                      ? fmt::format("          <ParaCurve length=\"{}\">{}</ParaCurve>\n",
                                    decimal(point.length), place)
                      : fmt::format("          <PVI>{}</PVI>\n", place);
    }
    return points.empty()
               ? points
               : fmt::format("      <Profile name=\"{0}\">\n        <ProfAlign name=\"{0}\">\n"
                             "{1}        </ProfAlign>\n      </Profile>\n",
                             as_attribute(line.name), points);
}

std::string alignment_element(const CentreLine& line) {
    std::string plan;
    double station = line.first_station;
    for (const PlanElement& element : line.elements) {
        plan += plan_element(element, station);
        station += element.length;
    }
    return fmt::format(
        "    <Alignment name=\"{}\" length=\"{}\" staStart=\"{}\" state=\"proposed\">\n"
        "      <CoordGeom>\n{}      </CoordGeom>\n{}{}    </Alignment>\n",
        as_attribute(line.name), decimal(line.length()), decimal(line.first_station), plan,
        profile_element(line), feature_element(line.properties, 6));
}

std::string units_element(double metres) {
    if (metres == 1) {
        return R"(<Metric linearUnit="meter" elevationUnit="meter" areaUnit="squareMeter" )"
               R"(volumeUnit="cubicMeter" temperatureUnit="celsius" pressureUnit="HPA"/>)";
    }
    return fmt::format(
        R"(<Imperial linearUnit="{}" elevationUnit="feet" areaUnit="squareFoot" )"
        R"(volumeUnit="cubicYard" temperatureUnit="fahrenheit" pressureUnit="inHG"/>)",
        metres == metres_a_foot ? "foot" : "USSurveyFoot");
}

std::string crs_element(const std::string& crs) {
    const GdalErrors quiet(crs);
    const SpatialReference reference = spatial_reference(crs);
    if (!reference || OSRIsProjected(reference.get()) == 0) {
        return "";
    }
    char* first_version = nullptr; // of WKT, which CAD programs read
    const bool has_first = OSRExportToWkt(reference.get(), &first_version) == OGRERR_NONE;
    const GdalText wkt(first_version);
    const std::string code = crs_code(crs);
    return fmt::format(
        "  <CoordinateSystem name=\"{}\"{} ogcWktCode=\"{}\"/>\n", as_attribute(crs_name(crs)),
        code.starts_with("EPSG:") ? fmt::format(" epsgCode=\"{}\"", as_attribute(code.substr(5)))
                                  : "",
        as_attribute(has_first ? wkt.get() : crs));
}

} // namespace

double landxml_unit(const std::string& crs) {
    return foot_or_metre(metres_per_map_unit(crs).value_or(1)).value_or(1);
}

std::string landxml_text(const std::vector<CentreLine>& lines, const std::string& crs) {
    std::string alignments;
    for (const CentreLine& line : lines) {
        alignments += alignment_element(line);
    }
    // The schema wants a date. A fixed one makes the bytes repeat.
    return fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<LandXML xmlns=\"http://www.landxml.org/schema/LandXML-1.2\" version=\"1.2\" "
        "date=\"2000-01-01\" time=\"00:00:00\">\n"
        "  <Units>\n    {}\n  </Units>\n{}  <Application name=\"Corridor\" "
        "version=\"{}\"/>\n{}</LandXML>\n",
        units_element(landxml_unit(crs)), crs_element(crs), CORRIDOR_VERSION,
        lines.empty()
            ? ""
            : fmt::format("  <Alignments name=\"routes\">\n{}  </Alignments>\n", alignments));
}

} // namespace corridor
