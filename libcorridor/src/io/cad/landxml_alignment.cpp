#include "io/cad/landxml_alignment.hpp"

#include "base/parse.hpp"

#include <fmt/format.h>

#include <numbers>
#include <sstream>

namespace corridor {
namespace {

constexpr double most_misfit = 0.05;      // metres, between figures that a writer may have rounded
constexpr double shortest_element = 1e-4; // metres
constexpr const char* export_again = "Mend it in the program that made it, and export it again.";

std::vector<std::string> words_of(const std::string& text) {
    std::istringstream words(text);
    return {std::istream_iterator<std::string>(words), {}};
}

Properties own_properties(const XmlElement& owner) {
    Properties properties;
    for (const XmlElement& feature : owner.children) {
        if (feature.name == "Feature" && feature["code"] == landxml_feature_code) {
            for (const XmlElement* property : feature.descendants("Property")) {
                properties.emplace_back((*property)["label"], (*property)["value"]);
            }
        }
    }
    return properties;
}

/// A point of a plan, which may have an elevation.
struct PlanPoint {
    Point place;
    std::optional<double> level{};
};

class AlignmentReader {
  public:
    AlignmentReader(const XmlElement& alignment, const LandXmlSetting& file)
        : m_file(file), m_misfit(most_misfit / file.metres_per_unit),
          m_centre{.name = alignment["name"], .properties = own_properties(alignment)} {
        m_centre.first_station = figure(alignment, "staStart").value_or(0);
        for (const XmlElement* plan : alignment.descendants("CoordGeom")) {
            for (const XmlElement& element : plan->children) {
                read_element(element);
            }
        }
        if (m_centre.elements.empty() && m_first) {
            m_centre.elements.push_back({*m_first, *m_first});
        }
        if (alignment.child("StaEquation") != nullptr) {
            warn("has station equations, which are passed over. Its stations are counted on from "
                 "the first, in its profile too.");
        }
        if (m_length > 0) {
            read_profile(alignment.descendants("ProfAlign"));
        }
    }

    CentreLine finished() { return std::move(m_centre); }

  private:
    void warn(const std::string& text) const {
        m_file.context.warn(
            fmt::format("{}: the alignment '{}' {}", m_file.name, m_centre.name, text));
    }

    DataError fault(const XmlElement& element, const std::string& problem,
                    const char* remedy = export_again) const {
        return DataError(fmt::format("{}: in the alignment '{}', the {} at station {:.3f} {}. {}",
                                     m_file.name, m_centre.name, element.name,
                                     m_centre.first_station + m_length, problem, remedy));
    }

    double number(const XmlElement& element, const std::string& word) const {
        constexpr double largest = 1e12;
        const auto value = to_number(word);
        if (!value || std::abs(*value) > largest) {
            throw DataError(fmt::format(
                "{}: in the alignment '{}', '{:.40}' in an element {} is not a usable number. {}",
                m_file.name, m_centre.name, word, element.name, export_again));
        }
        return *value;
    }

    std::vector<double> numbers(const XmlElement& element) const {
        std::vector<double> all;
        for (const std::string& word : words_of(element.text)) {
            all.push_back(number(element, word));
        }
        return all;
    }

    std::optional<double> figure(const XmlElement& element, const char* attribute) const {
        const std::string word(trimmed(element[attribute]));
        return word.empty() ? std::nullopt : std::optional(number(element, word));
    }

    /// A straight end is written as INF, as 0 or as a huge number.
    double radius(const XmlElement& element, const char* attribute) const {
        constexpr double straight = 1e9; // metres
        const std::string word = lowercase(element[attribute]);
        if (word.find("inf") != std::string::npos ||
            std::abs(to_number(word).value_or(0)) * m_file.metres_per_unit >= straight) {
            return infinity;
        }
        const double size = std::abs(figure(element, attribute).value_or(0));
        return size > 0 ? size : infinity;
    }

    double level_in_map_unit(double level) const {
        return level * (m_file.metres_per_level / m_file.metres_per_unit);
    }

    /// The northing comes first.
    PlanPoint point_from(std::span<const double> figures) const {
        return {{figures[1], figures[0]},
                figures.size() > 2 ? std::optional(level_in_map_unit(figures[2])) : std::nullopt};
    }

    PlanPoint point_named(const XmlElement& element, const std::string& name) const {
        std::vector<double> figures;
        for (auto [point, end] = m_file.points.equal_range(name); point != end; ++point) {
            const std::vector<double> own = numbers(*point->second);
            if (!own.empty() && !figures.empty() && own != figures) {
                throw fault(element,
                            fmt::format("refers to '{}', and two points have that name", name));
            }
            figures = own.empty() ? figures : own;
        }
        if (figures.size() < 2) {
            throw fault(element,
                        fmt::format("refers to the point '{}', which the file lacks", name),
                        "Export it with its points.");
        }
        return point_from(figures);
    }

    PlanPoint point(const XmlElement& element, const char* role) const {
        const XmlElement* own = element.child(role);
        const std::vector<double> figures = own != nullptr ? numbers(*own) : std::vector<double>();
        if (own != nullptr && figures.empty() && !(*own)["pntRef"].empty()) {
            return point_named(element, (*own)["pntRef"]);
        }
        if (figures.size() != 2 && figures.size() != 3) {
            throw fault(element, fmt::format("has no {} with a northing and an easting", role));
        }
        return point_from(figures);
    }

    void read_element(const XmlElement& element) {
        if (element.name == "Line") {
            add_straights(element, {point(element, "Start"), point(element, "End")});
        } else if (element.name == "IrregularLine") {
            add_straights(element, irregular_points(element));
        } else if (element.name == "Chain") {
            std::vector<PlanPoint> points;
            for (const std::string& name : words_of(element.text)) {
                points.push_back(point_named(element, name));
            }
            add_straights(element, points);
        } else if (element.name == "Curve" || element.name == "Spiral") {
            add_curve(element);
        } else if (element.name != "Feature") {
            throw fault(element, "is not a Line, a Curve, a Spiral, an IrregularLine or a Chain",
                        "Export it as LandXML 1.2.");
        }
    }

    std::vector<PlanPoint> irregular_points(const XmlElement& element) const {
        const XmlElement* solid = element.child("PntList3D");
        const XmlElement* list = solid != nullptr ? solid : element.child("PntList2D");
        const std::size_t size = solid != nullptr ? 3 : 2;
        const std::vector<double> figures =
            list != nullptr ? numbers(*list) : std::vector<double>();
        if (figures.empty() || figures.size() % size != 0) {
            throw fault(element, "has no whole list of points");
        }
        std::vector<PlanPoint> points;
        for (std::size_t at = 0; at < figures.size(); at += size) {
            points.push_back(point_from(std::span(figures).subspan(at, size)));
        }
        // The list may repeat the ends or not.
        for (const bool is_start : {true, false}) {
            const PlanPoint end = point(element, is_start ? "Start" : "End");
            if (norm(end.place - (is_start ? points.front() : points.back()).place) > m_misfit) {
                points.insert(is_start ? points.begin() : points.end(), end);
            }
        }
        return points;
    }

    void add_straights(const XmlElement& element, const std::vector<PlanPoint>& points) {
        for (std::size_t at = 1; at < points.size(); ++at) {
            add(element, {.length = norm(points[at].place - points[at - 1].place)}, points[at - 1],
                points[at]);
        }
    }

    void add_curve(const XmlElement& element) {
        const PlanPoint start = point(element, "Start");
        const PlanPoint end = point(element, "End");
        if (element["rot"] != "cw" && element["rot"] != "ccw") {
            throw fault(element, "does not say by rot which way it turns");
        }
        PlanElement curve{.start = start.place,
                          .end = end.place,
                          .length = figure(element, "length").value_or(0),
                          .is_left = element["rot"] == "ccw"};
        const double chord = norm(end.place - start.place);
        if (std::max(chord, curve.length) <= m_misfit) { // too short for its figures to be checked
            add_straights(element, {start, end});
            return;
        }
        if (element.name == "Curve") {
            shape_arc(element, curve);
        } else {
            shape_clothoid(element, curve);
        }
        if (chord == 0 || !(std::abs(curve.turn()) < 2 * std::numbers::pi) ||
            !(std::abs(curve.ideal_chord() - chord) <= m_misfit)) {
            throw fault(element,
                        "has a length and a radius that do not lead from its Start to its End");
        }
        for (const auto& [label, value] : own_properties(element)) {
            curve.chords =
                label == "chords" ? index_of(to_number(value).value_or(0)) : curve.chords;
        }
        add(element, curve, start, end);
    }

    void shape_arc(const XmlElement& element, PlanElement& arc) const {
        arc.first_radius = radius(element, "radius");
        if (element.child("Center") != nullptr) {
            const Point centre = point(element, "Center").place;
            const Point from = arc.start - centre;
            const Point to = arc.end - centre;
            arc.first_radius = arc.first_radius < infinity ? arc.first_radius : norm(from);
            const double angle =
                std::atan2((arc.is_left ? 1 : -1) * cross(from, to), dot(from, to));
            const double length =
                arc.first_radius * (angle < 0 ? angle + 2 * std::numbers::pi : angle);
            constexpr double by_chords = 0.01; // a railway's length may be measured along those
            if (arc.length > 0 && std::abs(arc.length - length) > m_misfit + by_chords * length) {
                throw fault(element,
                            fmt::format("states a length of {:.3f}, and its points give {:.3f}",
                                        arc.length, length),
                            "Check its rot, and that northings come before eastings.");
            }
            arc.length = length;
        } else if (arc.first_radius == infinity) {
            throw fault(element, "has neither a Center nor a radius");
        }
        arc.last_radius = arc.first_radius;
    }

    void shape_clothoid(const XmlElement& element, PlanElement& spiral) const {
        if (const std::string kind = element["spiType"];
            !kind.empty() && lowercase(kind) != "clothoid") {
            throw fault(element,
                        fmt::format("is of the type {}, and only clothoids are read", kind),
                        "Export it with clothoids or as chords, or choose another alignment as "
                        "'FILE|layername=NAME'.");
        }
        spiral.first_radius = radius(element, "radiusStart");
        spiral.last_radius = radius(element, "radiusEnd");
        if (element.child("PI") != nullptr) {
            const Point chord = spiral.end - spiral.start;
            const double inside = cross(point(element, "PI").place - spiral.start, chord);
            if ((spiral.is_left ? inside : -inside) < -m_misfit * norm(chord)) {
                throw fault(element, "turns against its rot",
                            "Check that, and that northings come before eastings.");
            }
        }
    }

    void add(const XmlElement& element, PlanElement piece, const PlanPoint& start,
             const PlanPoint& end) {
        m_first = m_first.value_or(start.place);
        piece.start = m_centre.elements.empty() ? *m_first : m_centre.elements.back().end;
        piece.end = end.place;
        if (const double gap = norm(start.place - piece.start); gap > m_misfit) {
            throw fault(element,
                        fmt::format("starts {:.2f} m from the end of the element before it",
                                    gap * m_file.metres_per_unit));
        }
        if (norm(piece.end - piece.start) * m_file.metres_per_unit < shortest_element) {
            return;
        }
        if (m_centre.elements.empty()) {
            note_level(start);
        }
        piece.length = piece.is_straight() ? norm(piece.end - piece.start) : piece.length;
        m_centre.elements.push_back(piece);
        m_length += piece.length;
        note_level(end);
    }

    /// Many writers give 0 for no elevation.
    void note_level(const PlanPoint& point) {
        if (point.level.value_or(0) != 0) {
            m_plan_levels.points.push_back({m_length, *point.level});
        }
    }

    void read_profile(const std::vector<const XmlElement*>& profiles) {
        if (profiles.empty()) {
            if (m_plan_levels.points.size() == m_centre.elements.size() + 1) {
                m_centre.profile = m_plan_levels;
            }
            return;
        }
        if (profiles.size() > 1) {
            warn(fmt::format("has {} profiles, and the first, '{}', is taken. To use another, "
                             "export it alone.",
                             profiles.size(), (*profiles[0])["name"]));
        }
        std::optional<Profile> profile = profile_in(*profiles[0]);
        if (!profile) {
            return;
        }
        auto& points = profile->points;
        const double from = points.front().chainage;
        const double to = points.back().chainage;
        const double first = m_centre.first_station;
        if (from >= m_length || to <= 0) {
            warn(fmt::format("runs from station {:.3f} to {:.3f}, and its profile, from {:.3f} to "
                             "{:.3f}, is left out. {}",
                             first, first + m_length, first + from, first + to, export_again));
            return;
        }
        if (from > m_misfit || to < m_length - m_misfit) {
            warn(fmt::format("runs from station {:.3f} to {:.3f}, and its profile only from {:.3f} "
                             "to {:.3f}. Beyond that it is taken to be level.",
                             first, first + m_length, first + from, first + to));
        }
        if (from > 0 && from <= m_misfit) {
            points.front() = {0, points.front().level - from * profile->grade_after(0)};
        }
        if (to < m_length && to >= m_length - m_misfit) {
            const double grade = profile->grade_after(points.size() - 2);
            points.back() = {m_length, points.back().level + (m_length - to) * grade};
        }
        m_centre.profile = part_of(*profile, 0, m_length);
    }

    /// By the distance from the plan's start. Nothing, with a warning, if it is unsound.
    std::optional<Profile> profile_in(const XmlElement& list) const {
        const auto unsound = [&](const std::string& problem) {
            warn(
                fmt::format("has a profile that is left out, since {}. {}", problem, export_again));
            return std::nullopt;
        };
        Profile corners;
        std::vector<const XmlElement*> elements;
        for (const XmlElement& element : list.children) {
            if (element.name == "Feature") {
                continue;
            }
            const std::vector<double> figures = numbers(element);
            if (figures.size() < 2 ||
                std::ranges::count(std::array{"PVI", "ParaCurve", "UnsymParaCurve", "CircCurve"},
                                   element.name) == 0) {
                return unsound(fmt::format("its {} cannot be read", element.name));
            }
            const Profile::VerticalPoint point{figures[0] - m_centre.first_station,
                                               level_in_map_unit(figures[1])};
            if (corners.empty() || point.chainage > corners.points.back().chainage) {
                corners.points.push_back(point);
                elements.push_back(&element);
            } else if (point.chainage != corners.points.back().chainage ||
                       point.level != corners.points.back().level || element.name != "PVI") {
                return unsound(fmt::format("its stations do not rise at {:.3f}", figures[0]));
            }
        }
        if (corners.points.size() < 2) {
            return unsound("it has fewer than two points");
        }
        Profile profile{{corners.points.front()}};
        for (std::size_t at = 1; at < corners.points.size(); ++at) {
            for (const Profile::VerticalPoint& point : parabolas_at(corners, at, *elements[at])) {
                const Profile::VerticalPoint& last = profile.points.back();
                if (point.length < 0 || point.chainage <= last.chainage ||
                    (point.length + last.length) / 2 > point.chainage - last.chainage + m_misfit) {
                    return unsound(
                        fmt::format("its curves do not fit at station {:.3f}",
                                    m_centre.first_station + corners.points[at].chainage));
                }
                profile.points.push_back(point);
            }
        }
        return profile;
    }

    /// The symmetric ones that stand for an element of a profile.
    std::vector<Profile::VerticalPoint> parabolas_at(const Profile& corners, std::size_t at,
                                                     const XmlElement& element) const {
        Profile::VerticalPoint point = corners.points[at];
        if (at + 1 == corners.points.size() || element.name == "PVI") {
            return {point};
        }
        const double grade_in = corners.grade_after(at - 1);
        const double grade_out = corners.grade_after(at);
        if (element.name == "UnsymParaCurve") {
            const double in = figure(element, "lengthIn").value_or(-1);
            const double out = figure(element, "lengthOut").value_or(-1);
            if (in == 0 || out == 0) {
                return {point};
            }
            return {{point.chainage - in / 2, point.level - grade_in * in / 2, in},
                    {point.chainage + out / 2, point.level + grade_out * out / 2, out}};
        }
        point.length = figure(element, "length").value_or(-1);
        if (const double circle = radius(element, "radius"); circle < infinity) {
            const double before = std::atan(grade_in);
            const double after = std::atan(grade_out);
            point.length = circle * std::abs(std::sin(after) - std::sin(before));
        }
        return {point};
    }

    const LandXmlSetting& m_file;
    double m_misfit; // in the file's unit
    CentreLine m_centre;
    std::optional<Point> m_first;
    double m_length = 0;
    Profile m_plan_levels; // of the elements' ends
};

} // namespace

CentreLine read_alignment(const XmlElement& alignment, const LandXmlSetting& file) {
    return AlignmentReader(alignment, file).finished();
}

} // namespace corridor
