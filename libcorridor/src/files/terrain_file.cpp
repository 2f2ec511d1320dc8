#include "files/terrain_file.hpp"

#include "facility/course.hpp"
#include "facility/works.hpp"
#include "files/cad_file.hpp"
#include "io/gdal/crs.hpp"
#include "route/chainage.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

// Feature codes. corridor-profile(1) lists them.
constexpr int centre_code = 200;
constexpr int side_code = 201;
constexpr int crossing_code = 300;

struct TerrainPoint {
    std::string label;
    Point place;
    int code = 0;
};

std::vector<TerrainPoint> terrain_points(const Route& route, std::size_t number, double half_width,
                                         const BuildingGround& ground) {
    constexpr double nearby = 0.01; // metres
    const Chainage chainage(route.line, ground.grid);
    const WorksSchedule& stations = *route.works->schedule("stations");
    std::vector<TerrainPoint> points;
    for (const WorksSchedule::Row& row : stations.rows) {
        const double metres = stations.number(row, "chainage_m");
        const Point place = row.shape.points.front();
        const std::string label = fmt::format("{} {:.2f}", number, metres);
        points.push_back({label, place, centre_code});
        const Point way = chainage.at(metres + nearby) - chainage.at(metres - nearby);
        if (half_width > 0 && way != Point()) {
            const Point left =
                Pose{place, way * (half_width / ground.grid.scale(index_of(place.y)).length(way))}
                    .leftward(ground.grid);
            points.push_back({label + " left", place + left, side_code});
            points.push_back({label + " right", place - left, side_code});
        }
    }
    for (std::size_t at = 1; at < route.line.size(); ++at) {
        const Point from = route.line[at - 1];
        std::set<std::pair<double, double>> found;
        for (const auto [share, clearance] : ground.cleared_crossings(from, route.line[at])) {
            if (found.emplace(share, clearance).second) {
                points.push_back({fmt::format("{} crossing, clearance {:g} m", number, clearance),
                                  from + (route.line[at] - from) * share, crossing_code});
            }
        }
    }
    return points;
}

} // namespace

void write_terrain(Output& output, const RouteSet& set, const BuildingGround& ground) {
    const std::string crs = crs_for_alignments(output, set, "PLS-CADD");
    const Reprojection to_crs(set.grid.crs(), crs);
    const double unit = metres_per_map_unit(crs).value_or(1);
    std::string text = "TYPE='XYZ FILE' VERSION='4' UNITS='SI' SOURCE='Corridor'\n";
    for (std::size_t index = 0; index < set.routes.size(); ++index) {
        for (const auto& [label, place, code] :
             terrain_points(set.routes[index], index + 1, set.design.row_width / 2, ground)) {
            const double level = ground.terrain.at(place);
            const double above =
                ground.obstacles
                    ? ground.obstacles->raster().at(cell_at(ground.obstacles->own(place)))
                    : 0;
            if (const auto map = to_crs.apply(set.grid.to_map(place)); map && level < infinity) {
                text += fmt::format("'{}' {:.3f} {:.3f} {:.3f} {} {:.3f}\n", label, map->x * unit,
                                    map->y * unit, level, code,
                                    above < infinity ? std::max(above, 0.0) : 0);
            }
        }
    }
    output.stage("xyz");
    output.write(text);
}

} // namespace corridor
