#include "support/trial.hpp"

#include "api/anneal.hpp"
#include "api/bfs.hpp"
#include "api/buffer.hpp"
#include "api/dijkstra.hpp"
#include "files/crossing_file.hpp"
#include "io/gdal/gdal.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

namespace corridor::testing {

Trial::Trial(const Draw& draw)
    : m_draw(draw), m_folder(fmt::format("{}corridor-{}-{}", ::testing::TempDir(), getpid(),
                                         static_cast<const void*>(this))),
      m_context(draw.threads, {.warn = [this](const std::string& message) {
                    m_outcome.warnings += message + '\n';
                }}) {
    std::filesystem::create_directories(m_folder);
    const RouteSettings& settings = draw.settings;
    m_costs.path = write_raster("cost.tif", draw.land.costs);
    if (!draw.corridor.empty()) {
        give(m_costs.corridor,
             write_raster("corridor.tif", {draw.corridor.begin(), draw.corridor.end()}));
    }
    give(m_costs.corners, settings.pricing.corners);
    give(m_costs.step_cost, settings.pricing.step_cost);
    give(m_ends.from, place(0));
    give(m_ends.to, place(draw.stops.size() - 1));

    give(m_shape.neighbours, settings.neighbours);
    give(m_shape.max_turn, settings.limits.max_turn);
    give(m_shape.min_leg, settings.limits.min_leg);
    give(m_shape.max_grade, settings.limits.max_grade);
    give(m_shape.row_width, settings.limits.row_width);
    give(m_shape.min_radius, settings.limits.min_radius);
    if (!draw.lines.empty()) {
        Output file(m_context, {.path = m_folder / "lines.gpkg"});
        write_crossing_lines(file, draw.lines, draw.land.grid);
        file.commit();
        give(m_costs.crossing_lines, file.request().path);
    }
    give(m_shape.grade_cost, settings.grade_cost);
    give(m_shape.straighten, settings.straighten);
    give(m_shape.effort, settings.effort);
    std::vector<PlaceSource> via;
    for (std::size_t stop = 1; stop + 1 < draw.stops.size(); ++stop) {
        via.push_back(place(stop));
    }
    give(m_via, via);
    if (settings.bend_cost) {
        m_shape.bend_cost = *settings.bend_cost;
        m_outcome.given.emplace_back("--bend-cost");
    }
    if (settings.grade_table) {
        give(m_shape.grade_table, m_folder / "grades.csv");
        std::ofstream table(*m_shape.grade_table);
        table << "grade,factor,add\n";
        for (const auto& [grade, factor, add] : settings.grade_table->rows()) {
            table << fmt::format("{},{},{}\n", grade, factor, add);
        }
    }
    if (settings.minds_grade()) {
        give(m_shape.dem.path, write_raster("dem.tif", draw.heights));
    }
}

Trial::~Trial() {
    std::error_code ignored;
    std::filesystem::remove_all(m_folder, ignored);
}

std::string Trial::write_raster(const std::string& name, const std::vector<double>& values) const {
    start_gdal();
    const Grid& grid = m_draw.land.grid;
    std::string path = m_folder / name;
    const Dataset file(GDALCreate(GDALGetDriverByName("GTiff"), path.c_str(), grid.columns(),
                                  grid.rows(), 1, GDT_Float64, nullptr));
    Affine affine = grid.affine();
    GDALSetGeoTransform(file.get(), affine.data());
    if (!grid.crs().empty()) {
        GDALSetProjection(file.get(), grid.crs().c_str());
    }
    std::vector<double> cells = values;
    EXPECT_EQ(GDALRasterIO(GDALGetRasterBand(file.get(), 1), GF_Write, 0, 0, grid.columns(),
                           grid.rows(), cells.data(), grid.columns(), grid.rows(), GDT_Float64, 0,
                           0),
              CE_None);
    return path;
}

PlaceSource Trial::place(std::size_t stop) const {
    const Line points = m_draw.land.grid.to_map(line_through(m_draw.stops[stop]));
    if (points.size() == 1) {
        return points[0];
    }
    std::string path = m_folder / fmt::format("place-{}.csv", stop);
    std::ofstream table(path);
    table << "x,y\n";
    for (const Point point : points) {
        table << fmt::format("{},{}\n", point.x, point.y);
    }
    return path;
}

std::vector<Route> Trial::routes(const std::optional<OutputRequest>& output) {
    const Task task = m_draw.task;
    if (task == Task::fewest_steps) {
        return run_bfs({m_costs, m_ends, m_shape.neighbours, output}, m_context).routes;
    }
    DiversityRequest diversity;
    if (task == Task::penalty || task == Task::gateway || task == Task::guided ||
        task == Task::paper) {
        give(diversity.separation, m_draw.separation);
        give(diversity.max_stretch, m_draw.max_stretch);
    }
    if (task == Task::guided || task == Task::paper) {
        auto request = routing_request<AnnealRequest>(diversity, output);
        give(request.routes, 3);
        give(request.method, task == Task::paper ? AnnealMethod::paper : AnnealMethod::guided);
        request.runs = task == Task::paper ? 4 : 1;
        if (m_draw.fallback > 0) {
            give(request.fallback, m_draw.fallback);
        }
        request.cooling = 0.5;
        request.chain_length = 12;
        return run_anneal(request, m_context).routes;
    }

    auto request = routing_request<DijkstraRequest>(diversity, output);
    give(request.max_cost, m_draw.max_cost);
    if (task == Task::penalty || task == Task::gateway) {
        give(request.alternatives, 3);
        give(request.method,
             task == Task::gateway ? ClassicMethod::gateway : ClassicMethod::penalty);
    } else if (task == Task::tradeoff) {
        give(request.tradeoff, write_raster("other.tif", m_draw.other_costs));
        request.tradeoff_routes = 4;
    } else if (task == Task::pairs) {
        const Point from = std::get<Point>(*m_ends.from);
        const Point to = std::get<Point>(*m_ends.to);
        give(request.pairs, m_folder / "pairs.csv");
        std::ofstream(*request.pairs)
            << fmt::format("id,from_x,from_y,to_x,to_y\na,{0},{1},{2},{3}\nb,{0},{1},{2},{3}\n",
                           from.x, from.y, to.x, to.y);
        request.ends = {};
    }
    DijkstraResult result = run_dijkstra(request, m_context);
    if (!result.failures.empty()) {
        throw NoRouteError(result.failures.front());
    }
    return std::move(result.routes);
}

Outcome Trial::run(bool writes) {
    try {
        m_outcome.routes = routes(writes ? std::optional(OutputRequest{
                                               .path = m_folder / "routes.gpkg", .overwrite = true})
                                         : std::nullopt);
    } catch (const UsageError& error) {
        m_outcome.status = Outcome::Status::refused;
        m_outcome.message = error.what();
    } catch (const NoRouteError& error) {
        m_outcome.status = Outcome::Status::no_route;
        m_outcome.message = error.what();
    }
    return m_outcome;
}

Study Trial::study(const std::string& file) {
    StatsRequest request{.costs = m_costs,
                         .routes = {m_folder / file},
                         .design = m_shape,
                         .dem = m_shape.dem,
                         .output = {.path = m_folder / (file + ".json")}};
    request.no_stretch = true;
    return run_stats(request, m_context);
}

std::optional<Network> Trial::network(const Path& more_places) {
    NetworkRequest request;
    request.costs = m_costs;
    request.shape = m_shape;
    request.output = {.path = m_folder / "network.gpkg"};
    request.shape.effort = 0.05;
    request.places = m_folder / "places.csv";
    std::vector<Path> places = m_draw.stops;
    for (const Cell cell : more_places) {
        places.push_back({cell});
    }
    {
        std::ofstream table(*request.places);
        table << "id,WKT\n";
        for (const Path& place : places) {
            std::vector<std::string> points;
            for (const Point point : m_draw.land.grid.to_map(line_through(place))) {
                points.push_back(fmt::format("({} {})", point.x, point.y));
            }
            table << fmt::format("0,\"MULTIPOINT ({})\"\n", fmt::join(points, ","));
        }
    }
    try {
        return run_network(request, m_context);
    } catch (const UsageError&) {
        return std::nullopt;
    }
}

std::vector<Route> Trial::each() {
    auto request = routing_request<DijkstraRequest>({}, std::nullopt);
    request.each = Each::both;
    return run_dijkstra(request, m_context).routes;
}

void Trial::confine() {
    BufferRequest request;
    request.costs = m_costs;
    request.neighbours = m_shape.neighbours;
    request.ends = m_ends;
    request.output.path = m_folder / "near.tif";
    request.within = m_draw.within;
    request.dem = m_shape.dem;
    request.design = m_shape;
    run_buffer(request, m_context);
    m_costs.corridor = request.output.path;
}

} // namespace corridor::testing
