#include "report/long_section.hpp"

#include "facility/pipeline/figures.hpp"
#include "report/palette.hpp"
#include "stats/result_table.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

constexpr Colour ground_colour = 0x7A828D;
constexpr Colour least_colour = 0xB87700;
constexpr Colour bridge_colour = 0x9CCBEA;
constexpr Colour underground_colour = 0xD2B48C;
constexpr Colour barred_colour = 0xDFE3E8;

void add_structures(LongSection& section, const Works& works, const char* kind, const char* name,
                    Colour colour) {
    const WorksSchedule& structures = *works.schedule("structures");
    LongSection::Shade shade{name, colour};
    for (const WorksSchedule::Row& row : structures.rows) {
        if (as_text(structures.value(row, "kind")) == kind) {
            shade.chainages.push_back(
                {structures.number(row, "from_m"), structures.number(row, "to_m")});
        }
    }
    section.shades.push_back(std::move(shade));
}

void add_towers(LongSection& section, const Works& works, Colour colour) {
    constexpr int chords = 12;
    const WorksSchedule& towers = *works.schedule("towers");
    const WorksSchedule& spans = *works.schedule("spans");
    LongSection::Trace wire{"Wire", colour, 1.6};
    LongSection::Trace uprights{"Towers", ink, 1.6};
    for (std::size_t at = 0; at < towers.rows.size(); ++at) {
        const Point top{towers.number(towers.rows[at], "chainage_m"),
                        towers.rows[at].levels.front()};
        uprights.points.insert(
            uprights.points.end(),
            {{top.x, towers.number(towers.rows[at], "ground_m")}, top, {top.x, infinity}});
        // At this scale, a parabola with the wire's sag is its catenary.
        for (int chord = 0; at > 0 && chord < chords; ++chord) {
            const double share = 1.0 * chord / chords;
            wire.points.push_back(
                section.marks.back().top * (1 - share) + top * share -
                Point{0, 4 * spans.number(spans.rows[at - 1], "sag_m") * share * (1 - share)});
        }
        section.marks.push_back(
            {top, std::to_string(at + 1),
             fmt::format("Tower {}: {}", at + 1, printable(works.towers[at].name))});
    }
    wire.points.push_back(section.marks.back().top);
    section.traces.insert(section.traces.end(), {wire,
                                                 uprights,
                                                 {"Least level of the wire", least_colour, 0.8,
                                                  station_graph(works, "least_level_m"), true}});
    LongSection::Shade barred{"No tower may stand here", barred_colour};
    bool goes_on = false;
    for (const auto [metres, cost] : station_graph(works, "footprint_cost")) {
        if (cost == infinity) {
            barred.chainages.resize(barred.chainages.size() + (goes_on ? 0 : 1));
            barred.chainages.back().include(metres);
        }
        goes_on = cost == infinity;
    }
    section.shades.push_back(std::move(barred));
}

void add_grade_line(LongSection& section, const Works& works, const Hydraulics& liquid,
                    Colour colour) {
    const std::vector<PumpStation>& pumps = works.pipework.value().stations.value();
    LongSection::Trace line{"Grade line", colour, 2.2, {}, true};
    auto pump = pumps.begin();
    for (const Point leaving : station_graph(works, "grade_line_m")) {
        for (; pump != pumps.end() && pump->chainage <= leaving.x; ++pump) {
            line.points.push_back(leaving - Point{0, pump->rise()});
            section.marks.push_back({{leaving.x, std::max(leaving.y, line.points.back().y)},
                                     pump->is_pump ? "Pump" : "Reducer",
                                     pump->is_pump ? "Pump" : "Pressure reducer"});
        }
        line.points.push_back(leaving);
    }
    section.traces.push_back(std::move(line));
    for (const bool is_least : {true, false}) {
        Line limit = section.traces.front().points;
        for (Point& point : limit) {
            point.y += is_least ? liquid.least : liquid.most;
        }
        section.traces.push_back({is_least ? "Least pressure" : "Greatest pressure",
                                  is_least ? least_colour : alarm, 0.9, std::move(limit), true});
    }
}

} // namespace

Line station_graph(const Works& works, const char* field) {
    const WorksSchedule& stations = *works.schedule("stations");
    Line graph;
    for (const WorksSchedule::Row& station : stations.rows) {
        graph.push_back({stations.number(station, "chainage_m"),
                         as_number(stations.value(station, field)).value_or(infinity)});
    }
    return graph;
}

LongSection long_section_of(const Works& works, const FacilityFigures& figures, Colour colour) {
    LongSection section{{{"Ground", ground_colour, 1.3, station_graph(works, "ground_m"), true}}};
    if (!works.towers.empty()) {
        add_towers(section, works, colour);
    } else if (works.pipework) {
        if (const std::optional<Hydraulics> liquid = Pipeline(figures).hydraulics) {
            add_grade_line(section, works, *liquid, colour);
        }
        add_structures(section, works, "drill", "Drill", underground_colour);
    } else {
        section.traces.push_back({"Road", colour, 2, station_graph(works, "level_m"), true});
        add_structures(section, works, "bridge", "Bridge", bridge_colour);
        add_structures(section, works, "tunnel", "Tunnel", underground_colour);
    }
    std::erase_if(section.shades,
                  [](const LongSection::Shade& shade) { return shade.chainages.empty(); });
    return section;
}

} // namespace corridor
