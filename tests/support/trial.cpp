#include "support/trial.hpp"

#include "api/site.hpp"
#include "files/crossing_file.hpp"
#include "files/route_file.hpp"
#include "io/gdal/gdal.hpp"
#include "io/raster/raster_reader.hpp"
#include "plan/assessment.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gdal_utils.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <fstream>

namespace corridor::testing {

Trial::Trial(const Draw& draw, const std::filesystem::path& folder)
    : m_draw(draw), m_is_kept(!folder.empty()),
      m_folder(m_is_kept ? folder.string()
                         : fmt::format("{}corridor-{}-{}", ::testing::TempDir(), getpid(),
                                       static_cast<const void*>(this))),
      m_context(draw.threads) {
    std::filesystem::create_directories(m_folder);
    const RouteSettings& settings = draw.settings;
    const Design& design = settings.design;
    m_files.costs = write_raster("cost.tif", draw.land.costs);
    if (!draw.corridor.empty()) {
        m_files.corridor =
            write_raster("corridor.tif", {draw.corridor.begin(), draw.corridor.end()});
        m_outcome.given.emplace_back("--corridor");
    }
    give<std::string>(m_ground, "--corners", name_of(settings.pricing.corners), "one");
    give<std::string>(m_ground, "--step-cost", name_of(settings.pricing.step_cost), "length");
    give(m_ground, "--neighbours", settings.neighbours, 8);
    give(m_ends, "--from", place(0));
    give(m_ends, "--to", place(draw.stops.size() - 1));
    for (std::size_t stop = 1; stop + 1 < draw.stops.size(); ++stop) {
        give(m_via, "--via", place(stop));
    }
    if (!draw.lines.empty()) {
        Output file(m_context, {.path = m_folder / "lines.gpkg"});
        write_layers(file, draw.land.grid.crs(),
                     {crossing_lines_layer(draw.lines, draw.land.grid)});
        file.commit();
        give(m_lines, "--crossing-lines", m_files.crossing_lines = file.request().path);
    }
    give(m_shape, "--straighten", settings.straighten);
    give(m_shape, "--exact-ends", settings.exact_ends);
    for (const Point pin : draw.land.grid.to_map(design.pins)) {
        give(m_shape, "--pin", fmt::format("{},{}", pin.x, pin.y));
    }
    for (const DesignMember& member : design_members()) {
        if (member.is_set_in(design) && member.name != std::string("grade-table") &&
            member.name != std::string("facility")) {
            give(m_shape, std::string("--") + member.name, member.text_in(design));
        }
    }
    if (design.grade_table) {
        give<std::string>(m_grade_table, "--grade-table", m_folder / "grades.csv");
        std::ofstream table(m_folder / "grades.csv");
        table << "grade,factor,add\n";
        for (const auto& [grade, factor, add] : design.grade_table->rows()) {
            table << fmt::format("{},{},{}\n", grade, factor, add);
        }
    }
    if (design.facility) {
        give<std::string>(m_shape, "--facility", m_folder / "facility.csv");
        std::ofstream table(m_folder / "facility.csv");
        table << "name,value\nkind," << design.facility->kind << '\n';
        if (!design.facility->towers.empty()) {
            table << "towers,towers.csv\n";
            std::ofstream towers(m_folder / "towers.csv");
            towers << "name,kind,height,max_angle,max_span,cost\n";
            for (const auto& [name, kind, height, angle, span, cost] : design.facility->towers) {
                towers << fmt::format("{},{},{},{},{},{}\n", name, name_of(kind), height, angle,
                                      span, cost);
            }
        }
        for (const auto& [name, value] : design.facility->values) {
            table << fmt::format("{},{}\n", name, value);
        }
    }
    if (design.minds_grade() || design.facility) {
        give(design.grade_table ? m_grade_table : m_shape, "--dem",
             m_files.dem = write_raster("dem.tif", draw.heights));
        m_heights = {"--dem=" + m_files.dem};
    }
    if (!draw.footprint.empty()) {
        give(m_shape, "--footprint",
             m_files.footprint = write_raster("footprint.tif", draw.footprint));
        m_heights.push_back(m_shape.back());
    }
    if (!draw.obstacles.empty()) {
        give(m_shape, "--obstacles",
             m_files.obstacles = write_raster("obstacles.tif", draw.obstacles));
        m_heights.push_back(m_shape.back());
    }
}

Trial::~Trial() {
    if (std::error_code ignored; !m_is_kept) {
        std::filesystem::remove_all(m_folder, ignored);
    }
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

std::string Trial::place(std::size_t stop) const {
    const bool is_exact =
        !m_draw.exact_ends.empty() && (stop == 0 || stop + 1 == m_draw.stops.size());
    const Line points = m_draw.land.grid.to_map(
        is_exact ? Line{m_draw.exact_ends[stop == 0 ? 0 : 1]} : line_through(m_draw.stops[stop]));
    if (points.size() == 1) {
        return fmt::format("{},{}", points[0].x, points[0].y);
    }
    std::string path = m_folder / fmt::format("place-{}.csv", stop);
    std::ofstream table(path);
    table << "x,y\n";
    for (const Point point : points) {
        table << fmt::format("{},{}\n", point.x, point.y);
    }
    return path;
}

void Trial::invoke(tools::ToolMaker tool, const std::vector<Words>& groups,
                   const std::string& output) {
    Words words{"--overwrite", "-o", m_folder / output,
                fmt::format("--threads={}", m_draw.threads)};
    words.insert(words.end(), m_ground.begin(), m_ground.end());
    if (!m_files.corridor.empty()) {
        words.push_back("--corridor=" + m_files.corridor);
    }
    for (const Words& group : groups) {
        words.insert(words.end(), group.begin(), group.end());
    }
    if (m_is_kept) {
        std::ofstream(m_folder / "commands.tsv", std::ios::app)
            << fmt::format("{}\t{}\n", tool()->declare().tool(), fmt::join(words, "\t"));
    }
    tools::invoke(tool, words, [this](bool, bool) {
        return Listener{
            [this](const std::string& message) { m_outcome.warnings += message + '\n'; },
            [this](const std::string& message) { m_said = message; }};
    });
}

RouteSet Trial::read(const std::string& file) const {
    return read_route_set(m_context, m_folder / file, read_grid(m_context, m_files.costs));
}

void Trial::find_routes() {
    const Task task = m_draw.task;
    Words own{m_files.costs};
    if (task == Task::fewest_steps) {
        invoke(tools::bfs_tool, {own, m_ends}, "routes.gpkg");
        return;
    }
    give(own, "--effort", m_draw.settings.effort, 1);
    const bool anneals = task == Task::guided || task == Task::paper;
    if (anneals || task == Task::penalty || task == Task::gateway) {
        give(own, "--separation", m_draw.separation);
        give(own, "--max-stretch", m_draw.max_stretch, infinity);
        give(own, anneals ? "--routes" : "--alternatives", 3);
        give<std::string>(own, "--method",
                          task == Task::paper     ? "paper"
                          : task == Task::gateway ? "gateway"
                                                  : "");
    }
    if (anneals) {
        give(own, "--fallback", m_draw.fallback);
        own.emplace_back(task == Task::paper ? "--runs=4" : "--runs=1");
        if (!m_draw.settings.design.facility) {
            own.insert(own.end(), {"--beta=0.5", "--chain-length=12"});
        }
    } else {
        give(own, "--max-cost", m_draw.max_cost, infinity);
    }
    if (task == Task::tradeoff) {
        give(own, "--tradeoff", write_raster("other.tif", m_draw.other_costs));
        own.emplace_back("--tradeoff-routes=4");
    } else if (task == Task::pairs) {
        give<std::string>(own, "--pairs", m_folder / "pairs.csv");
        std::ofstream(m_folder / "pairs.csv")
            << fmt::format("id,from_x,from_y,to_x,to_y\na,{0},{1}\nb,{0},{1}\n", place(0),
                           place(m_draw.stops.size() - 1));
    }
    invoke(anneals ? tools::anneal_tool : tools::dijkstra_tool,
           {own, task == Task::pairs ? Words() : m_ends, m_via, m_lines, m_grade_table,
            m_draw.has_settings_file ? as_settings(m_shape) : m_shape},
           "routes.gpkg");
}

Outcome Trial::run() {
    try {
        find_routes();
        m_outcome.routes = read("routes.gpkg").routes;
    } catch (const UsageError& error) {
        m_outcome.status = Outcome::Status::refused;
        m_outcome.message = error.what();
    } catch (const NoRouteError& error) {
        // The last warning is on the last pair, and says why.
        const std::string& warnings = m_outcome.warnings;
        const std::size_t last = warnings.rfind("pair b: ");
        m_outcome.status = Outcome::Status::no_route;
        m_outcome.message = m_draw.task == Task::pairs
                                ? warnings.substr(last, warnings.size() - last - 1)
                                : error.what();
    }
    return m_outcome;
}

Study Trial::study(const std::string& file) {
    const plan::Site site({.cost = m_files.costs,
                           .corridor = m_files.corridor,
                           .dem = m_files.dem,
                           .crossing_lines = m_files.crossing_lines,
                           .footprint = m_files.footprint,
                           .obstacles = m_files.obstacles},
                          {.threads = m_draw.threads});
    return assess_routes(m_sites.emplace_back(site).contents().site, {read(file)},
                         {.pricing = m_draw.settings.pricing, .skips_stretch = true}, m_context);
}

void Trial::convert(const std::string& file) const {
    const GdalErrors quiet(file); // a Shapefile cuts names short
    const std::string source = m_folder / "routes.gpkg";
    const Dataset routes(GDALOpenEx(source.c_str(), GDAL_OF_VECTOR, nullptr, nullptr, nullptr));
    std::string line = "-nomd -nln copy routes";
    line += file.ends_with(".csv") ? " -lco GEOMETRY=AS_WKT" : "";
    line += file.ends_with(".gml") ? " -f GML" : ""; // GDAL 3.13 fails if it has to guess this
    CPLStringList words(CSLTokenizeString(line.c_str()));
    const Owner<GDALVectorTranslateOptions*, GDALVectorTranslateOptionsFree> options(
        GDALVectorTranslateOptionsNew(words.List(), nullptr));
    GDALDatasetH handle = routes.get();
    const Dataset copy(GDALVectorTranslate((m_folder / file).c_str(), nullptr, 1, &handle,
                                           options.get(), nullptr));
    EXPECT_NE(copy, nullptr) << quiet.first_failure();
}

std::optional<RouteSet> Trial::revise(std::optional<Cell> barred, const std::string& file) {
    if (barred) {
        std::vector<double> costs = m_draw.land.costs;
        costs[m_draw.land.grid.window().offset(*barred)] = infinity;
        m_files.costs = write_raster("barred.tif", costs);
    }
    try {
        invoke(tools::dijkstra_tool,
               {{m_files.costs, m_draw.settings.design.facility ? "--effort=0.02" : "--effort=0.1",
                 "--revise", m_folder / file},
                m_lines,
                m_heights},
               "revised.gpkg");
    } catch (const NoRouteError&) {
        return std::nullopt;
    }
    return read("revised.gpkg");
}

RouteSet Trial::profile(const std::string& file) {
    const Words ground = std::exchange(m_ground, {});
    invoke(tools::profile_tool,
           {{m_folder / file, "--cost", m_files.costs,
             fmt::format("--corners={}", name_of(m_draw.settings.pricing.corners))},
            m_lines,
            m_heights},
           "profile.gpkg");
    m_ground = ground;
    return read("profile.gpkg");
}

Trial::Words Trial::as_settings(const Words& options) const {
    std::ofstream file(m_folder / "job.ini");
    for (const std::string& option : options) {
        file << option.substr(2) << (option.find('=') == std::string::npos ? " = yes\r\n" : "\r\n");
    }
    return {"--settings", m_folder / "job.ini"};
}

std::optional<Network> Trial::network(const Path& more_places) {
    std::vector<Path> places = m_draw.stops;
    for (const Cell cell : more_places) {
        places.push_back({cell});
    }
    {
        std::ofstream table(m_folder / "places.csv");
        table << "id,WKT\n";
        for (const Path& place : places) {
            std::vector<std::string> points;
            for (const Point point : m_draw.land.grid.to_map(line_through(place))) {
                points.push_back(fmt::format("({} {})", point.x, point.y));
            }
            table << fmt::format("0,\"MULTIPOINT ({})\"\n", fmt::join(points, ","));
        }
    }
    Network network;
    try {
        invoke(tools::network_tool,
               {{m_files.costs, "--effort=0.05", "--places", m_folder / "places.csv"},
                m_lines,
                m_grade_table,
                m_shape},
               "network.gpkg");
    } catch (const UsageError&) {
        return std::nullopt;
    } catch (const NoRouteError& error) {
        if (!std::filesystem::exists(m_folder / "network.gpkg")) {
            throw;
        }
        network.failures.emplace_back(error.what());
    }
    network.is_exact = m_said.ends_with("It is the exact optimum.");
    if (!m_said.starts_with("0 links")) {
        network.links = read("network.gpkg");
    }
    return network;
}

std::vector<Route> Trial::each() {
    try {
        invoke(tools::dijkstra_tool,
               {{m_files.costs, "--each=both"}, m_ends, m_lines, m_grade_table, m_shape},
               "each.gpkg");
    } catch (const NoRouteError& error) {
        EXPECT_TRUE(std::string(error.what()).ends_with("The rest are written."));
    }
    return read("each.gpkg").routes;
}

void Trial::confine() {
    invoke(tools::buffer_tool,
           {{"--cost", m_files.costs, fmt::format("--within={}%", 100 * m_draw.within)},
            m_ends,
            m_lines,
            m_grade_table},
           "near.tif");
    m_files.corridor = m_folder / "near.tif";
}

} // namespace corridor::testing
