#include "facility/road/road_works.hpp"

#include "facility/road/road_profile.hpp"
#include "route/path.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

using FieldType = WorksSchedule::Field::Type;

Value name_or_null(Structure structure) {
    return structure == Structure::earth
               ? Value()
               : Value(structure == Structure::bridge ? "bridge" : "tunnel");
}

/// Calls visit(first, last) for each run of stations with one structure.
template <typename Visit> void for_each_run(std::span<const Structure> structures, Visit visit) {
    for (std::size_t first = 0, at = 0; at < structures.size(); ++at) {
        if (at + 1 == structures.size() || structures[at + 1] != structures[at]) {
            visit(std::exchange(first, at + 1), at);
        }
    }
}

/// From one chainage to another, with the vertices and the stations in between.
std::vector<double> chainages_between(const RoadLine& line, std::size_t first, std::size_t last) {
    const double from = line.stations[first].from;
    const double to = line.stations[last].to;
    const std::vector<double>& vertices = line.chainage.of_vertices();
    std::vector<double> chainages(std::ranges::upper_bound(vertices, from),
                                  std::ranges::lower_bound(vertices, to));
    chainages.insert(chainages.end(), {from, to});
    for (std::size_t at = first; at <= last; ++at) {
        chainages.push_back(line.stations[at].chainage);
    }
    std::ranges::sort(chainages);
    chainages.erase(std::unique(chainages.begin(), chainages.end(),
                                [](double a, double b) { return b - a < level_tolerance; }),
                    chainages.end());
    return chainages;
}

WorksSchedule station_schedule(const RoadLine& line, std::span<const double> levels,
                               const RoadQuantities& quantities) {
    WorksSchedule schedule{"stations",
                           WorksSchedule::Geometry::point,
                           {{"chainage_m"},
                            {"ground_m"},
                            {"level_m"},
                            {"cut_m2"},
                            {"fill_m2"},
                            {"wall_m"},
                            {"mass_m3"},
                            {"haul_m3"},
                            {"structure", FieldType::text}}};
    double mass = 0;
    for (std::size_t at = 0; at < levels.size(); ++at) {
        const RoadStation& station = line.stations[at];
        const SectionAreas& areas = quantities.areas[at];
        if (at > 0) {
            mass += (quantities.areas[at - 1].surplus(line.road) + areas.surplus(line.road)) / 2 *
                    (station.chainage - line.stations[at - 1].chainage);
        }
        schedule.rows.push_back(
            {{{station.pose.place}, {}, {}},
             {levels[at]},
             {station.chainage, station.ground(), levels[at], areas.cut, areas.fill, areas.wall,
              mass, quantities.haul.carried[at], name_or_null(quantities.structures[at])}});
    }
    return schedule;
}

WorksSchedule structure_schedule(const RoadLine& line, const Profile& profile,
                                 const RoadQuantities& quantities) {
    WorksSchedule schedule{
        "structures",
        WorksSchedule::Geometry::line,
        {{"kind", FieldType::text}, {"from_m"}, {"to_m"}, {"length_m"}, {"cost"}}};
    for_each_run(quantities.structures, [&](std::size_t first, std::size_t last) {
        const Structure structure = quantities.structures[first];
        if (structure == Structure::earth) {
            return;
        }
        double cost = 2 * line.road.end_cost(structure);
        for (const RoadStation& station :
             std::span(line.stations).subspan(first, last + 1 - first)) {
            cost += station.structure_cost(structure, profile.level_at(station.chainage));
        }
        std::vector<double> levels = chainages_between(line, first, last);
        const Line axis = line.chainage.at(levels);
        std::ranges::transform(levels, levels.begin(),
                               [&](double metres) { return profile.level_at(metres); });
        const double from = line.stations[first].from;
        const double to = line.stations[last].to;
        schedule.rows.push_back({{{}, {axis}, {}},
                                 std::move(levels),
                                 {name_or_null(structure), from, to, to - from, cost}});
    });
    return schedule;
}

/// The land between the slopes' edges along a run of stations on earth, as pieces that adjoin.
Shape land_taken(const RoadLine& line, const RoadQuantities& quantities, std::size_t first,
                 std::size_t last) {
    constexpr double widest_turn = 4; // degrees, between two pieces
    Shape land;
    std::array<Line, 2> strip; // its two edges
    const auto close_strip = [&] {
        if (strip[0].size() > 1) {
            Line& ring = land.polygons.emplace_back(1, strip[0]).front();
            ring.insert(ring.end(), strip[1].rbegin(), strip[1].rend());
            ring.push_back(ring.front());
        }
        strip = {};
    };
    std::array<Point, 2> before;
    std::optional<Point> way;
    std::size_t at = first;
    const std::vector<double> chainages = chainages_between(line, first, last);
    for (const double metres : chainages) {
        at += at < last && metres >= line.stations[at + 1].chainage - level_tolerance ? 1U : 0U;
        const std::size_t next = std::min(at + 1, last);
        const double beyond = metres - line.stations[at].chainage;
        const Pose pose = line.pose_at(metres);
        if (way && std::abs(beyond) > level_tolerance && metres != chainages.back() &&
            deflection(*way, pose.onward) < widest_turn) {
            continue;
        }
        const double share = next > at ? std::max(beyond, 0.0) / (line.stations[next].chainage -
                                                                  line.stations[at].chainage)
                                       : 0;
        const auto reach = [&](std::size_t side) {
            return pose.leftward(line.ground.grid) * std::lerp(quantities.areas[at].reach[side],
                                                               quantities.areas[next].reach[side],
                                                               share);
        };
        const std::array<Point, 2> edges{pose.place + reach(0), pose.place - reach(1)};
        // Inside a tight curve, an edge may run backward.
        if (way && !(dot(edges[0] - before[0], pose.onward) > 0 &&
                     dot(edges[1] - before[1], pose.onward) > 0 &&
                     deflection(*way, pose.onward) < 4 * widest_turn)) {
            close_strip();
            land.polygons.push_back({{before[0], before[1], edges[1], before[0]}});
            land.polygons.push_back({{before[0], edges[1], edges[0], before[0]}});
        }
        strip[0].push_back(edges[0]);
        strip[1].push_back(edges[1]);
        before = edges;
        way = pose.onward;
    }
    close_strip();
    return land;
}

WorksSchedule earthworks_schedule(const RoadLine& line, const RoadQuantities& quantities) {
    WorksSchedule schedule{"earthworks", WorksSchedule::Geometry::polygons, {{"from_m"}, {"to_m"}}};
    for_each_run(quantities.structures, [&](std::size_t first, std::size_t last) {
        if (quantities.structures[first] == Structure::earth) {
            schedule.rows.push_back({land_taken(line, quantities, first, last),
                                     {},
                                     {line.stations[first].from, line.stations[last].to}});
        }
    });
    return schedule;
}

/// Of what no limit holds.
std::vector<std::string> warnings_on(const RoadLine& line, const RoadQuantities& quantities) {
    std::vector<std::string> warnings;
    std::optional<double> off_dem;
    std::optional<double> spill;
    double widest = 0;
    for (std::size_t at = 0; at < line.stations.size(); ++at) {
        const RoadStation& station = line.stations[at];
        const std::array<double, 2> reach = quantities.areas[at].reach;
        off_dem = !off_dem && station.section.leaves_dem(reach) ? station.chainage : off_dem;
        const Point left = station.pose.leftward(line.ground.grid);
        for (const double metres : {reach[0], reach[0] / 2, -reach[1] / 2, -reach[1]}) {
            if (!line.ground.bars(station.pose.place) &&
                line.ground.bars(station.pose.place + left * metres)) {
                spill = spill.value_or(station.chainage);
                widest = std::max(widest, 2 * std::abs(metres));
            }
        }
    }
    if (off_dem) {
        warnings.push_back(fmt::format("the earthworks reach beyond the DEM, first at {}. The "
                                       "ground is taken to slope on as it does.",
                                       line.describe(*off_dem)));
    }
    if (spill) {
        warnings.push_back(
            fmt::format("the earthworks reach on to impassable ground, first at {}. Only the "
                        "centre line is held off it. To keep them clear, give --row-width {:.0f}, "
                        "or widen what the footprint bars by half of that.",
                        line.describe(*spill), std::ceil(widest)));
    }
    return warnings;
}

} // namespace

Works road_works(const RoadLine& line, Profile profile) {
    const std::vector<double> levels = line.levels_of(profile);
    const RoadQuantities quantities = quantities_at(line, levels);
    SectionAreas volumes;
    std::array<double, structure_count> lengths{};
    for (std::size_t at = 0; at < levels.size(); ++at) {
        const RoadStation& station = line.stations[at];
        volumes.cut += quantities.areas[at].cut * station.length();
        volumes.fill += quantities.areas[at].fill * station.length();
        volumes.wall += quantities.areas[at].wall * station.length();
        lengths[slot_of(quantities.structures[at])] += station.length();
    }
    Works works{quantities.price,
                {{"cut_m3", volumes.cut},
                 {"fill_m3", volumes.fill},
                 {"borrow_m3", quantities.haul.shortage * line.road.fill_factor},
                 {"waste_m3", quantities.haul.waste},
                 {"haul_m3km", quantities.haul.moment},
                 {"wall_m2", volumes.wall},
                 {"bridge_m", lengths[1]},
                 {"tunnel_m", lengths[2]}},
                {},
                line.chainages(),
                {station_schedule(line, levels, quantities),
                 structure_schedule(line, profile, quantities),
                 earthworks_schedule(line, quantities)},
                warnings_on(line, quantities)};
    works.profile = std::move(profile);
    return works;
}

} // namespace corridor
