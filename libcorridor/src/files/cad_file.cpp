#include "files/cad_file.hpp"

#include "facility/works.hpp"
#include "io/cad/dxf_writer.hpp"
#include "io/cad/landxml_writer.hpp"
#include "io/gdal/crs.hpp"
#include "route/chainage.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

// AutoCAD's colours. Those of routes are the nearest to `route_colours`.
constexpr std::array route_colour_indices{150, 30, 122, 221, 40, 141, 174, 234};
constexpr int grey_index = 8;
constexpr int red_index = 1;
constexpr int brown_index = 42;

Properties properties_of(const Layer& layer, const Feature& feature) {
    Properties properties;
    for (std::size_t column = 0; column < layer.columns.size(); ++column) {
        if (feature.values[column].index() != 0) {
            properties.emplace_back(layer.columns[column].name, as_text(feature.values[column]));
        }
    }
    return properties;
}

/// Draws ticks across a route, and labels every fifth as "1+200", or in feet as "12+00".
void draw_stations(DxfWriter& drawing, const Route& route, const Grid& grid,
                   double metres_per_unit) {
    constexpr int ticks_a_label = 5;
    constexpr double most_ticks = 1000;
    constexpr double label_size = 0.2; // these three are shares of the step between ticks
    constexpr double short_tick = 0.1;
    constexpr double long_tick = 0.25;
    const DxfWriter::Pen pen{"CORRIDOR-STATIONS", grey_index};
    const Chainage chainage(route.line, grid);
    const bool is_metric = metres_per_unit == 1;
    double step = is_metric ? 20 : 100;
    while (chainage.length() > most_ticks * step * metres_per_unit) {
        step *= 10;
    }
    const double spacing = step * metres_per_unit;
    const int first = -index_of(-route.first_station / spacing);
    const int last = index_of((route.first_station + chainage.length()) / spacing);
    for (int tick = first; tick <= last && chainage.length() > 0; ++tick) {
        constexpr double nearby = 0.01; // metres
        const double metres = tick * spacing - route.first_station;
        const Point place = chainage.at(metres);
        const CellScale& scale = grid.scale(index_of(place.y));
        const Point way = scale.metres(chainage.at(metres + nearby) - chainage.at(metres - nearby));
        if (norm(way) == 0) {
            continue;
        }
        const Point right = scale.pixels(Point{way.y, -way.x} * (spacing / norm(way)));
        const auto aside = [&](double share) { return grid.to_map(place + right * share); };
        const bool is_labelled = tick % ticks_a_label == 0;
        const double reach = is_labelled ? long_tick : short_tick;
        drawing.add_line(pen, {aside(-reach), aside(reach)});
        if (is_labelled) {
            const std::int64_t station = std::llround(std::abs(tick * step));
            const int unit = is_metric ? 1000 : 100;
            drawing.add_text(pen,
                             fmt::format("{}{}+{:0{}}", tick < 0 ? "-" : "", station / unit,
                                         station % unit, is_metric ? 3 : 2),
                             aside(long_tick + short_tick), aside(1) - aside(0),
                             norm(aside(label_size) - aside(0)));
        }
    }
}

std::vector<double> in_unit(std::vector<double> metres, double metres_per_unit) {
    for (double& figure : metres) {
        figure /= metres_per_unit;
    }
    return metres;
}

constexpr double works_label_size = 8; // metres

/// Each is an upright from the ground to its attachment, with its number and its type.
void draw_towers(DxfWriter& drawing, const Works& works, const Grid& grid, double metres_per_unit) {
    const DxfWriter::Pen pen{std::string(dxf_layer_prefix) + "TOWERS", red_index};
    const WorksSchedule& towers = *works.schedule("towers");
    for (std::size_t at = 0; at < works.towers.size(); ++at) {
        const WorksSchedule::Row& row = towers.rows[at];
        const Point place = grid.to_map(works.towers[at].place);
        const Point east = grid.direction_of(90, index_of(works.towers[at].place.y));
        const Point label =
            grid.to_map(works.towers[at].place +
                        east * (works_label_size /
                                grid.scale(index_of(works.towers[at].place.y)).length(east))) -
            place;
        const double ground = towers.number(row, "ground_m") / metres_per_unit;
        drawing.add_point(pen, place, ground);
        drawing.add_line(pen, {place, place}, {ground, row.levels.front() / metres_per_unit});
        drawing.add_text(pen, fmt::format("{} {}", at + 1, works.towers[at].name),
                         place + label + Point{-label.y, label.x}, label, norm(label));
    }
}

/// `label_size` is for points, in the drawing's units; 0 for no labels.
void draw_layer(DxfWriter& drawing, const Layer& layer, double metres_per_unit, double label_size) {
    DxfWriter::Pen pen{std::string(dxf_layer_prefix), layer.name == "structures"   ? red_index
                                                      : layer.name == "earthworks" ? brown_index
                                                                                   : grey_index};
    for (const unsigned char letter : layer.name) {
        pen.layer += static_cast<char>(std::toupper(letter));
    }
    const auto kind = std::ranges::find(layer.columns, "kind", &Column::name);
    for (std::size_t index = 0; index < layer.count; ++index) {
        const Feature feature = layer.feature(index);
        const std::vector<double> heights = in_unit(feature.heights, metres_per_unit);
        for (const Point place : feature.shape.points) {
            drawing.add_point(pen, place, heights.empty() ? 0 : heights.front());
            if (kind != layer.columns.end() && label_size > 0) {
                drawing.add_text(pen, as_text(feature.values[kind - layer.columns.begin()]),
                                 place + Point{label_size, label_size}, {1, 0}, label_size);
            }
        }
        for (const Line& line : feature.shape.lines) {
            drawing.add_line(pen, line,
                             heights.size() == line.size() ? heights : std::vector<double>());
            if (kind != layer.columns.end()) {
                constexpr double size = 0.1; // of the distance between its ends
                const Point way = line.back() - line.front();
                drawing.add_text(pen, as_text(feature.values[kind - layer.columns.begin()]),
                                 line.front() + Point{-way.y, way.x} * size, way, norm(way) * size);
            }
        }
        for (const Polygon& polygon : feature.shape.polygons) {
            for (const Line& ring : polygon) {
                drawing.add_line(pen, ring);
            }
        }
    }
}

} // namespace

std::string crs_for_alignments(const Output& output, const RouteSet& set, const char* format) {
    const std::string& own = set.grid.crs();
    if (metres_per_map_unit(own) || set.routes.empty()) {
        return own;
    }
    const Box bounds = bounds_of({set.routes.front().line, {}, {}});
    std::string zone = utm_zone_at(own, set.grid.to_map((bounds.least + bounds.greatest) * 0.5));
    output.context().warn(fmt::format(
        "{}: {} needs true lengths, which {} lacks, so it is written in {}. For another CRS, "
        "make the cost raster in that.",
        output.name(), format, crs_name(own), crs_name(zone)));
    return zone;
}

void write_landxml(Output& output, const RouteSet& set, const Layer& routes) {
    if (!output.request().creation_options.empty() || !output.request().layer_options.empty()) {
        output.context().warn(output.name() + ": LandXML takes no --co or --lco.");
    }
    const std::string crs = crs_for_alignments(output, set, "LandXML");
    const Reprojection to_crs(set.grid.crs(), crs);
    const double unit = landxml_unit(crs);
    const double own_unit = metres_per_map_unit(crs).value_or(1);
    const double scale = foot_or_metre(own_unit) ? 1 : own_unit;
    std::vector<CentreLine> lines;
    std::set<std::string> names;
    for (std::size_t index = 0; index < set.routes.size(); ++index) {
        const Route& route = set.routes[index];
        const Feature feature = routes.feature(index);
        CadMap map{feature.shape.lines.at(0), unit};
        if (!to_crs.apply(map.vertices)) {
            throw DataError(fmt::format("{}: route {} has no place in {}. Write a .gpkg.",
                                        output.name(), index + 1, crs_name(crs)));
        }
        for (Point& vertex : map.vertices) {
            vertex = vertex * scale;
        }
        CentreLine& line =
            lines.emplace_back(centre_line_of(route, set.grid, set.design.pins, map));
        line.name = route.name.empty() ? usual_route_name(std::ssize(lines)) : route.name;
        while (!names.insert(line.name).second) {
            line.name += fmt::format(" ({})", index + 1);
        }
        line.properties = properties_of(routes, feature);
        std::erase_if(line.properties, [](const auto& property) { // its elements say these
            return property.first == curves_field || property.first == profile_field ||
                   property.first == first_station_field;
        });
    }
    output.stage("xml");
    output.write(landxml_text(lines, crs));
}

void write_drawing(Output& output, const RouteSet& set, const Layer& routes,
                   std::span<const Layer> more_layers) {
    const Grid& grid = set.grid;
    const std::optional<double> true_unit = metres_per_map_unit(grid.crs());
    const std::optional<double> stated =
        is_geographic(grid.crs()) ? std::nullopt : foot_or_metre(true_unit.value_or(1));
    const double unit = stated.value_or(1);
    const std::string code = crs_code(grid.crs());
    DxfWriter drawing(stated);
    for (std::size_t index = 0; index < set.routes.size(); ++index) {
        const Route& route = set.routes[index];
        const Feature feature = routes.feature(index);
        const Line& line = feature.shape.lines.at(0);
        CentreLine centre =
            centre_line_of(route, grid, set.design.pins,
                           {line, unit, true_unit ? CadMap::Curves::arcs : CadMap::Curves::none});
        centre.properties = properties_of(routes, feature);
        Properties identity{{"route_id", std::to_string(index + 1)}};
        for (Properties* list : {&centre.properties, &identity}) {
            list->emplace_back(dxf_crs_item, code);
        }
        DxfWriter::Pen pen{dxf_plan_layer, route_colour_indices[0],
                           index < route_colour_indices.size() ? route_colour_indices.at(index)
                                                               : grey_index};
        for (const std::string& field : drawing.add_plan(pen, centre)) {
            output.context().warn(fmt::format("{}: a route's field {} is too long for DXF, and is "
                                              "left out. Write a .gpkg too.",
                                              output.name(), field));
        }
        if (!feature.heights.empty()) {
            pen.layer = dxf_levels_layer;
            drawing.add_line(pen, line, in_unit(feature.heights, unit), identity);
        }
        draw_stations(drawing, route, grid, unit);
        if (route.works && !route.works->towers.empty()) {
            draw_towers(drawing, *route.works, grid, unit);
        }
    }
    for (const Layer& layer : more_layers) {
        if (layer.name != "stations" &&
            layer.name != "towers") { // those are drawn with their routes
            draw_layer(drawing, layer, unit,
                       layer.name == "pumps" && stated ? works_label_size / unit : 0);
        }
    }
    output.stage("dxf");
    output.write(drawing.text());
}

} // namespace corridor
