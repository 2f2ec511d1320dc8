#include "files/route_file.hpp"
#include "report/page_tables.hpp"
#include "stats/totals.hpp"

#include <fmt/core.h>

#include <atomic>
#include <fstream>
#include <sstream>
#include <unistd.h>

namespace corridor {
namespace {

/// The first routes, as many as keep the page small.
RouteSet routes_to_take(const Study& study) {
    constexpr std::size_t most_vertices = 12'000;
    constexpr std::size_t vertices_a_route = 40; // that take as much room as its fields
    RouteSet set{.grid = study.inputs.grid(),
                 .pricing = study.inputs.pricing,
                 .design = study.inputs.design,
                 .kind = study.is_network ? RouteSet::Kind::network : RouteSet::Kind::alternatives,
                 .drawing = study.routes.front().drawing,
                 .keeps_ids = true};
    std::size_t vertices = 0;
    for (const StudiedRoute& studied : study.routes) {
        vertices += studied.route.line.size() + vertices_a_route + 20 * studied.route.towers.size();
        if (vertices > (set.routes.empty() ? 4 : 1) * most_vertices) {
            break;
        }
        Route& route = set.routes.emplace_back(studied.route);
        route.revision.reset();
        route.bend_cost = set.design.bend_cost ? std::nullopt : route.bend_cost;
        const std::optional<double> total = total_of(studied, study);
        set.descriptions.push_back(
            fmt::format("{}: {}, {}", title_of(study, set.routes.size() - 1),
                        total ? "total " + amount_text(*total, ",") : "no total",
                        !studied.feasible()                ? "breaks a limit"
                        : study.inputs.unchecked().empty() ? "keeps the limits"
                                                           : "not fully checked"));
        if (route.works) {
            auto works = std::make_shared<Works>(*route.works);
            std::erase_if(works->schedules, [](const WorksSchedule& schedule) {
                return schedule.name == "stations" || schedule.name == "earthworks";
            });
            route.works = std::move(works);
        }
    }
    if (study.is_network && study.groups.size() == 1) {
        set.nodes = study.groups.front().nodes;
    }
    return set;
}

/// The file that the tools would write. It is staged and read, and never committed.
std::string file_of(const RouteSet& set, const char* extension,
                    std::vector<std::string> layer_options) {
    static std::atomic<int> count = 0;
    const Context quiet;
    Output output(quiet, {.path = scratch_folder() /
                                  fmt::format("routes-{}-{}.{}", getpid(), count++, extension),
                          .layer_options = std::move(layer_options),
                          .overwrite = true});
    write_route_set(output, set);
    std::ostringstream bytes;
    bytes << std::ifstream(output.stage(extension), std::ios::binary).rdbuf();
    return std::move(bytes).str();
}

} // namespace

std::string route_downloads(const Study& study) {
    const RouteSet set = routes_to_take(study);
    if (set.routes.empty()) {
        return "";
    }
    std::string links;
    try {
        links =
            download("routes.kml", "application/vnd.google-earth.kml+xml", file_of(set, "kml", {}),
                     "KML") +
            " or " +
            download("routes.geojson", "application/geo+json",
                     file_of(set, "geojson", {"RFC7946=YES", "COORDINATE_PRECISION=9"}), "GeoJSON");
    } catch (const Error&) { // its map has no place on the globe
        links = download("routes.geojson", "application/geo+json", file_of(set, "geojson", {}),
                         "GeoJSON");
    }
    return fmt::format("<p class=\"take\">Save the {} as {}.{}</p>\n",
                       study.is_network ? "network" : "routes", links,
                       only_first(set.routes.size(), study));
}

} // namespace corridor
