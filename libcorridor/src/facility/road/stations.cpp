#include "facility/road/stations.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>

namespace corridor {
namespace {

constexpr double first_knot = 0.1; // metres; knot k is at k squared times this

double depth_of_knot(std::size_t index) { return first_knot * static_cast<double>(index * index); }

std::vector<double> station_chainages(double length, double step) {
    constexpr double least_last_share = 0.01; // of a step
    constexpr double most_stations = 1e6;
    if (length / step > most_stations) {
        throw UsageError(fmt::format(
            "a route of {:.0f} m would have over a million stations. Give a longer --step.",
            length));
    }
    std::vector<double> chainages{0};
    for (int count = 1; (count + least_last_share) * step < length; ++count) {
        chainages.push_back(count * step);
    }
    chainages.push_back(length);
    return chainages;
}

} // namespace

RoadStation::RoadStation(const Road& road, const BuildingGround& ground, Pose at)
    : pose(at), section(road, ground, at), m_road(&road) {
    const double height = section.ground();
    m_levels = {LevelRange{height + road.pavement_depth - road.max_cut, height + road.max_fill},
                LevelRange{height, infinity}, LevelRange{-infinity, height - road.min_cover}};
    if (road.wall_cost == infinity && height < infinity) {
        m_levels[0] = {section.last_that_meets_ground(m_levels[0].least, true),
                       section.last_that_meets_ground(m_levels[0].most, false)};
    }
}

bool RoadStation::allows(Structure structure) const {
    return std::array{footprint, m_road->bridge_cost, m_road->tunnel_cost}[slot_of(structure)] <
           infinity;
}

double RoadStation::structure_cost(Structure structure, double level) const {
    return length() *
           (structure == Structure::tunnel
                ? m_road->tunnel_cost
                : m_road->bridge_cost + m_road->pier_cost * std::max(level - ground(), 0.0));
}

const Point& RoadStation::knot(bool is_cut, std::size_t index) const {
    auto& knots = m_knots[is_cut ? 0 : 1];
    knots.resize(std::max(knots.size(), index + 1));
    std::optional<Point>& known = knots[index];
    if (!known) {
        const SectionAreas areas = section.at(ground() + m_road->pavement_depth +
                                              (is_cut ? -1 : 1) * depth_of_knot(index));
        known = Point{areas.cost(*m_road), areas.surplus(*m_road)};
    }
    return *known;
}

// Between two knots it is Hermite's cubic, with the slopes of the parabolas through three. So it is
// true wherever the areas are quadratic, as on a plane.
std::array<Derivatives, 2> RoadStation::smoothed(bool is_cut, double depth) const {
    const auto index = static_cast<std::size_t>(std::sqrt(depth / first_knot));
    const Point after = knot(is_cut, index + 2);
    const Point far = knot(is_cut, index + 1);
    const Point near = knot(is_cut, index);
    const double start = depth_of_knot(index);
    const double width = depth_of_knot(index + 1) - start;
    const Point chord = (far - near) * (1 / width);
    const Point bend_after = ((after - far) * (1 / (width + 2 * first_knot)) - chord) *
                             (1 / (2 * width + 2 * first_knot));
    const Point bend_before =
        index == 0 ? bend_after
                   : (chord - (near - knot(is_cut, index - 1)) * (1 / (width - 2 * first_knot))) *
                         (1 / (2 * width - 2 * first_knot));
    const Point linear = chord - bend_before * width;
    const Point square = bend_before * 2 - bend_after;
    const Point cube = (bend_after - bend_before) * (1 / width);
    const double x = depth - start;
    const Point value = near + (linear + (square + cube * x) * x) * x;
    const Point slope = linear + (square * 2 + cube * (3 * x)) * x;
    const Point curvature = square * 2 + cube * (6 * x);
    return {{{value.x, slope.x, curvature.x}, {value.y, slope.y, curvature.y}}};
}

RoadLine::RoadLine(const Road& built, const BuildingGround& site, const Line& line, double step)
    : road(built), ground(site), chainage(line, site.grid) {
    if (!(chainage.length() > level_tolerance)) {
        throw NoRouteError("its line has no length. Give it two ends that lie apart.");
    }
    const auto height_at = [&](double metres) {
        const double height = ground.terrain.near(chainage.at(metres));
        return height < infinity
                   ? height
                   : throw NoRouteError(fmt::format("the DEM has no height at {}. Fill its voids, "
                                                    "or give one that covers the whole line.",
                                                    describe(metres)));
    };
    const std::vector<double> metres = station_chainages(chainage.length(), step);
    const std::vector<double>& vertices = chainage.of_vertices();
    std::size_t vertex = 1;
    Leg piece{line[0], line[0]};
    double reached = 0;
    for (std::size_t at = 0; at < metres.size(); ++at) {
        checkpoint();
        height_at(metres[at]);
        RoadStation& station = stations.emplace_back(road, ground, pose_at(metres[at]));
        station.chainage = metres[at];
        station.from = reached;
        station.to = (metres[at] + metres[std::min(at + 1, metres.size() - 1)]) / 2;
        while (reached < station.to) {
            const double next = std::min(vertices[vertex], station.to);
            piece = {piece.to, next == vertices[vertex] ? line[vertex++] : chainage.at(next)};
            station.footprint += ground.footprint_cost(piece.from, piece.to);
            for (const ClearedCrossing& crossing : ground.cleared_crossings(piece.from, piece.to)) {
                const double where = reached + crossing.share * (next - reached);
                clearances.push_back({where, height_at(where), crossing.clearance, at});
            }
            reached = next;
        }
    }
    // A road that starts or ends on a line joins it.
    std::erase_if(clearances, [&](const Clearance& crossing) {
        return std::min(crossing.chainage, chainage.length() - crossing.chainage) <= road.width / 2;
    });
}

std::vector<double> RoadLine::chainages() const {
    std::vector<double> metres(stations.size());
    std::ranges::transform(stations, metres.begin(), &RoadStation::chainage);
    return metres;
}

std::vector<double> RoadLine::levels_of(const Profile& profile) const {
    std::vector<double> levels = chainages();
    std::ranges::transform(levels, levels.begin(),
                           [&](double metres) { return profile.level_at(metres); });
    return levels;
}

Pose RoadLine::pose_at(double metres) const {
    constexpr double half_chord = 1; // metres; at a corner, the section halves the angle
    const Point place = chainage.at(metres);
    Point onward = chainage.at(metres + half_chord) - chainage.at(metres - half_chord);
    onward = onward != Point() ? onward : place - chainage.at(metres - half_chord);
    return {place, onward * (1 / ground.grid.scale(index_of(place.y)).length(onward))};
}

std::string RoadLine::describe(double metres) const {
    return fmt::format("chainage {:.0f} m ({})", metres,
                       corridor::describe(ground.grid.to_map(chainage.at(metres))));
}

RoadQuantities::RoadQuantities(const RoadLine& line, std::span<const double> levels,
                               std::vector<Structure> chosen)
    : structures(std::move(chosen)), areas(levels.size()) {
    const Road& road = line.road;
    std::vector<double> surpluses(levels.size());
    SectionAreas volumes;
    std::array<double, structure_count> costs{}; // on earth, the footprint's
    for (std::size_t at = 0; at < levels.size(); ++at) {
        const RoadStation& station = line.stations[at];
        const Structure structure = structures[at];
        if (structure == Structure::earth) {
            areas[at] = station.section.at(levels[at]);
            surpluses[at] = areas[at].surplus(road) * station.length();
            volumes.cut += areas[at].cut * station.length();
            volumes.fill += areas[at].fill * station.length();
            volumes.wall += areas[at].wall * station.length();
            costs[0] += station.allows(structure) ? station.footprint : 0;
        } else {
            const bool starts = at == 0 || structures[at - 1] != structure;
            costs[slot_of(structure)] += station.structure_cost(structure, levels[at]) +
                                         (starts ? 2 * road.end_cost(structure) : 0);
        }
    }
    haul = cheapest_haul(road, line.chainages(), surpluses);
    price.parts = {{"cut", volumes.cut * road.cut_cost},
                   {"fill", volumes.fill * road.fill_cost},
                   {"borrow", haul.shortage * road.shortage_cost()},
                   {"waste", haul.waste * road.waste_cost},
                   {"haul", haul.moment * road.haul_cost},
                   {"wall", volumes.wall > 0 ? volumes.wall * road.wall_cost : 0},
                   {"bridge", costs[1]},
                   {"tunnel", costs[2]},
                   {"footprint", costs[0]}};
}

} // namespace corridor
