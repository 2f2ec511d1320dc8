#include "report/page_data.hpp"

#include "facility/pipeline/figures.hpp"
#include "io/gdal/text.hpp"
#include "io/table/table.hpp"
#include "report/markup.hpp"
#include "route/overlap.hpp"
#include "stats/assessment.hpp"
#include "stats/result_table.hpp"

#include <fmt/core.h>

#include <map>

namespace corridor {
namespace {

// Together these keep the data under about a megabyte and a half.
constexpr std::size_t most_map_points = 50'000;
constexpr std::size_t most_chart_points = 6'000;
constexpr std::size_t most_crossings = 2'500;
constexpr std::size_t most_refusals = 2'000;

/// "x y x y ...", which is far shorter than a list of objects. A y of "nan" makes a gap.
std::string points_text(const Line& line, int digits) {
    std::string text;
    for (const Point point : line) {
        text += fmt::format("{}{:.{}g} {:.{}g}", text.empty() ? "" : " ", point.x, digits,
                            point.y < infinity ? point.y : std::nan(""), digits);
    }
    return text;
}

Value place_text(const std::optional<Point>& dot) {
    return dot ? Value(points_text({*dot}, 6)) : Value();
}

/// At most about `most` vertices, spread along the line.
std::string line_text(const Line& line, std::size_t most) {
    const double spacing =
        line.size() > most ? ground_length(line, Grid()) / static_cast<double>(most) : 0;
    Line kept{line.front()};
    for (const Point& point : std::span(line).subspan(1)) {
        if (&point == &line.back() || norm(point - kept.back()) >= spacing) {
            kept.push_back(point);
        }
    }
    return points_text(kept, 6);
}

/// At most about `most` points of a graph, which keep its peaks, its troughs and its ends.
std::string graph_text(const Line& graph, std::size_t most) {
    const auto lower = [](Point a, Point b) { return a.y < b.y; };
    const auto stride = static_cast<std::ptrdiff_t>(2 * graph.size() / most + 1);
    Line kept(graph.begin(), graph.begin() + (graph.empty() ? 0 : 1));
    for (auto first = graph.begin(); first != graph.end();) {
        const auto last = first + std::min(stride, graph.end() - first);
        const auto [low, high] = std::minmax_element(first, last, lower);
        kept.insert(kept.end(), {*std::min(low, high), *std::max(low, high)});
        if (last == graph.end()) {
            kept.push_back(graph.back());
        }
        first = last;
    }
    kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
    return points_text(kept, 7);
}

ResultTable result_table_of(const char* key, std::initializer_list<const char*> columns) {
    ResultTable results{key};
    for (const char* column : columns) {
        results.columns.push_back({column});
    }
    return results;
}

bool charts_objective(const Study& study) {
    return std::ranges::all_of(study.groups, &Group::is_by_objective);
}

ResultTable refusals_to_chart(const Study& study) {
    const Group& group = study.groups.front();
    std::vector<Refusal> shown;
    for (std::size_t row = 0; row < group.refusals.size();
         row += group.refusals.size() / most_refusals + 1) {
        shown.push_back(group.refusals[row]);
    }
    const auto percent = [](std::optional<double> share) {
        return finite_or_null(std::round(share.value_or(infinity) * 1e6) / 1e4);
    };
    ResultTable results{"refusals"};
    results.add({"km"}, shown, [](const Refusal& one) { return one.chainage / 1000; });
    results.add({"route"}, shown,
                [](const Refusal& one) { return value_or_null<std::int64_t>(one.cheapest); });
    results.add({"extra"}, shown, [&](const Refusal& one) { return percent(one.extra); });

    results.add({"added"}, shown, [&](const Refusal& one) { return percent(group.added_by(one)); });
    results.add({"atStop"}, shown, &Refusal::is_at_a_stop);
    return results;
}

ResultTable drawn_routes(const Study& study, const Scene& scene, std::size_t points_each) {
    ResultTable results = result_table_of("routes", {"id", "label", "colour", "line", "badge",
                                                     "fault", "cost", "otherCost", "heights",
                                                     "costs", "bends", "crossings", "dashGap"});
    const std::size_t chart_points =
        most_chart_points / std::clamp<std::size_t>(scene.routes.size(), 8, most_detailed_routes);
    for (std::size_t index = 0; index < scene.routes.size(); ++index) {
        const Stroke& stroke = scene.routes[index];
        const Route& route = study.routes[index].route;
        Line heights;
        Line costs;
        if (index < most_detailed_routes && !study.is_network) {
            for (const ProfilePoint& point : profile_of(route, study.inputs)) {
                heights.push_back({point.chainage / 1000, point.height});
                costs.push_back({point.chainage / 1000, point.cost});
            }
        }
        results.rows.push_back(
            {stroke.id, stroke.label, css_colour(stroke.colour),
             line_text(stroke.line, points_each), place_text(stroke.badge),
             place_text(stroke.fault),
             finite_or_null(charts_objective(study) ? route.minimised() : route.price.cost),
             value_or_null(route.other_cost),
             study.inputs.heights ? graph_text(heights, chart_points) : "",
             graph_text(costs, chart_points), points_text(stroke.bends, 6),
             std::int64_t{std::ssize(stroke.crossings)}, stroke.dash_gap});
    }
    return results;
}

/// The long section and the mass haul of each route that has them.
ResultTable works_table(const Study& study) {
    ResultTable results =
        result_table_of("works", {"route", "ground", "level", "mass", "bridge", "tunnel"});
    const std::size_t count = std::min(study.routes.size(), most_detailed_routes);
    for (std::size_t index = 0; index < count; ++index) {
        const Works* works = study.routes[index].route.works.get();
        if (works == nullptr || works->profile.empty()) {
            continue;
        }
        std::vector<Value>& row = results.rows.emplace_back(1, static_cast<std::int64_t>(index));
        const WorksSchedule& stations = *works->schedule("stations");
        for (const char* field : {"ground_m", "level_m", "mass_m3"}) {
            Line graph;
            for (const WorksSchedule::Row& station : stations.rows) {
                graph.push_back({stations.number(station, "chainage_m") / 1000,
                                 stations.number(station, field)});
            }
            row.emplace_back(
                graph_text(graph, most_chart_points / std::max<std::size_t>(count, 5)));
        }
        const WorksSchedule& structures = *works->schedule("structures");
        for (const char* kind : {"bridge", "tunnel"}) {
            Line stretches;
            for (const WorksSchedule::Row& structure : structures.rows) {
                if (as_text(structures.value(structure, "kind")) == kind) {
                    stretches.push_back(Point{structures.number(structure, "from_m"),
                                              structures.number(structure, "to_m")} *
                                        1e-3);
                }
            }
            row.emplace_back(points_text(stretches, 7));
        }
    }
    return results;
}

/// The ground under each overhead line.
ResultTable overhead_table(const Study& study) {
    ResultTable results = result_table_of("overhead", {"route", "ground", "least", "barred"});
    const std::size_t count = routes_with_towers_shown(study);
    for (std::size_t index = 0; index < count; ++index) {
        const Works* works = study.routes[index].route.works.get();
        if (works == nullptr) {
            continue;
        }
        const WorksSchedule& stations = *works->schedule("stations");
        std::array<Line, 2> graphs;
        Line barred;
        bool was_barred = false;
        for (const WorksSchedule::Row& station : stations.rows) {
            const auto figure = [&](const char* field) {
                return as_number(stations.value(station, field)).value_or(infinity);
            };
            const double km = figure("chainage_m") / 1000;
            graphs[0].push_back({km, figure("ground_m")});
            graphs[1].push_back({km, figure("least_level_m")});
            const bool is_barred = figure("footprint_cost") == infinity;
            if (is_barred) {
                barred.resize(barred.size() + (was_barred ? 0 : 1), {km, km});
                barred.back().y = km;
            }
            was_barred = is_barred;
        }
        const std::size_t most = 2 * most_chart_points / std::max<std::size_t>(count, 5);
        barred.resize(std::min(barred.size(), most));
        results.rows.push_back({static_cast<std::int64_t>(index), graph_text(graphs[0], most),
                                graph_text(graphs[1], most), points_text(barred, 7)});
    }
    return results;
}

ResultTable towers_to_draw(const Study& study, const View& view) {
    ResultTable results = result_table_of("towers", {"route", "name", "place", "figures"});
    for (std::size_t index = 0; index < routes_with_towers_shown(study); ++index) {
        const Works* works = study.routes[index].route.works.get();
        for (std::size_t at = 0; works != nullptr && at < works->towers.size(); ++at) {
            const WorksSchedule& towers = *works->schedule("towers");
            const WorksSchedule& spans = *works->schedule("spans");
            const WorksSchedule::Row& row = towers.rows[at];
            results.rows.push_back(
                {static_cast<std::int64_t>(index), printable(works->towers[at].name),
                 place_text(view.to_dots({works->towers[at].place}).front()),
                 fmt::format("{} {:.4f} {:.2f} {:.2f} {:.2f}", at + 1,
                             towers.number(row, "chainage_m") / 1000,
                             towers.number(row, "ground_m"), row.levels.front(),
                             at < spans.rows.size() ? spans.number(spans.rows[at], "sag_m") : 0)});
        }
    }
    return results;
}

/// The ground and the hydraulic grade line of each pipeline, with its limits as heads.
ResultTable pipelines_table(const Study& study, const View& view) {
    ResultTable results = result_table_of(
        "pipelines", {"route", "ground", "gradeLine", "least", "most", "drills", "pits"});
    const std::size_t count = std::min(study.routes.size(), most_detailed_routes);
    for (std::size_t index = 0; index < count; ++index) {
        const Works* works = study.routes[index].route.works.get();
        if (works == nullptr || !works->pipework) {
            continue;
        }
        const FacilityFigures& figures = study.inputs.design.facility.value();
        const std::optional<Hydraulics> liquid = Pipeline(figures).hydraulics;
        const WorksSchedule& stations = *works->schedule("stations");
        Line ground;
        Line grade_line;
        auto pump = works->pipework->stations.value().begin();
        for (const WorksSchedule::Row& station : stations.rows) {
            const double metres = stations.number(station, "chainage_m");
            ground.push_back(
                {metres / 1000, as_number(stations.value(station, "ground_m")).value_or(infinity)});
            double rise = 0;
            for (; pump != works->pipework->stations->end() && pump->chainage <= metres; ++pump) {
                rise += pump->rise();
            }
            // Friction is nearly even, so the ends and the stations give the line.
            if (liquid &&
                (rise != 0 || ground.size() == 1 || ground.size() == stations.rows.size() ||
                 ground.size() % (stations.rows.size() / 100 + 1) == 0)) {
                const double level = stations.number(station, "grade_line_m");
                grade_line.insert(grade_line.end(),
                                  {{metres / 1000, level - rise}, {metres / 1000, level}});
            }
        }
        grade_line.erase(std::unique(grade_line.begin(), grade_line.end()), grade_line.end());
        Line drills;
        Line pits;
        const WorksSchedule& structures = *works->schedule("structures");
        for (const WorksSchedule::Row& drill : structures.rows) {
            drills.push_back(
                Point{structures.number(drill, "from_m"), structures.number(drill, "to_m")} * 1e-3);
            std::ranges::copy(view.to_dots(drill.shape.lines.front()), std::back_inserter(pits));
        }
        results.rows.push_back(
            {static_cast<std::int64_t>(index),
             graph_text(ground, most_chart_points / std::max<std::size_t>(count, 5)),
             points_text(grade_line, 7), liquid ? Value(liquid->least) : Value(),
             liquid ? Value(liquid->most) : Value(), points_text(drills, 7), points_text(pits, 6)});
    }
    return results;
}

ResultTable pumps_to_draw(const Study& study, const View& view) {
    ResultTable results = result_table_of("pumps", {"route", "kind", "place", "km"});
    for (std::size_t index = 0; index < std::min(study.routes.size(), most_detailed_routes);
         ++index) {
        const Works* works = study.routes[index].route.works.get();
        const WorksSchedule* pumps = works != nullptr ? works->schedule("pumps") : nullptr;
        for (std::size_t at = 0; pumps != nullptr && at < pumps->rows.size(); ++at) {
            const WorksSchedule::Row& row = pumps->rows[at];
            results.rows.push_back({static_cast<std::int64_t>(index), pumps->value(row, "kind"),
                                    place_text(view.to_dots(row.shape.points).front()),
                                    pumps->number(row, "chainage_m") / 1000});
        }
    }
    return results;
}

ResultTable crossings_table(const Study& study, const View& view) {
    ResultTable results = result_table_of(
        "crossings", {"route", "km", "rule", "feature", "angle", "length", "place", "cost"});
    for (const ScheduleEntry& entry : study.schedule) {
        const Crossing& crossing = entry.crossing;
        if (!entry.feature) {
            continue;
        }
        if (results.rows.size() == most_crossings) {
            // Half a schedule would mislead.
            std::erase_if(results.rows, [&](const std::vector<Value>& row) {
                return row.front() == Value(static_cast<std::int64_t>(entry.route));
            });
            break;
        }
        results.rows.push_back(
            {static_cast<std::int64_t>(entry.route),
             fmt::format("{:.3f}", crossing.chainage / 1000), static_cast<std::int64_t>(entry.term),
             entry.label.empty() ? fmt::format("no. {}", *entry.feature) : printable(entry.label),
             crossing.angle ? fmt::format("{:.0f}", *crossing.angle) : "-",
             crossing.length > 0 ? fmt::format("{:.0f}", crossing.length) : "-",
             place_text(view.to_dot(crossing.place)),
             !study.inputs.crossings ? Value()
             : entry.cost > 0.0      ? cost_text(*entry.cost)
                                     : "-"});
    }
    return results;
}

} // namespace

std::string page_data(const Study& study, const View& view, const Scene& scene,
                      const std::vector<TracedRun>& trace) {
    const std::size_t points_each =
        std::max<std::size_t>(most_map_points / (scene.routes.size() + scene.baselines.size()), 2);
    ResultTable frame =
        result_table_of("view", {"width", "height", "metresPerDot", "starts", "ends", "vias",
                                 "unit", "costName", "otherName", "isNetwork"});
    frame.rows.push_back({std::int64_t{view.width()}, std::int64_t{view.height()},
                          view.metres_per_dot(), points_text(scene.starts, 6),
                          points_text(scene.ends, 6), points_text(scene.vias, 6), study.labels.unit,
                          charts_objective(study) ? "Objective" : "Cost", study.labels.other_cost,
                          std::int64_t{study.is_network ? 1 : 0}});
    ResultTable nodes{"nodes"};
    nodes.add({"place"}, scene.nodes, [](const Node& node) { return place_text(node.place); });
    nodes.add({"id"}, scene.nodes, [](const Node& node) { return text_of(node.id); });
    nodes.add({"kind"}, scene.nodes,
              [](const Node& node) { return std::string(name_of(node.kind)); });
    nodes.add({"named"}, scene.nodes, &NodeMark::has_room_for_id);
    ResultTable pinches{"pinches"};
    pinches.add({"place"}, scene.pinches,
                [](const PinchMark& mark) { return place_text(mark.centre); });
    pinches.add({"axis"}, scene.pinches, [&](const PinchMark& mark) {
        return line_text(mark.axis, most_chart_points / scene.pinches.size());
    });
    pinches.add({"radius"}, scene.pinches, &PinchMark::radius);
    ResultTable baselines{"baselines"};
    baselines.add({"line"}, scene.baselines,
                  [&](const Line& line) { return line_text(line, points_each); });
    ResultTable terms{"terms"};
    terms.add({"name"}, study.terms, [](const Term& term) { return printable(term.name); });

    const auto runs = std::span(trace).first(std::min(trace.size(), most_detailed_routes));
    ResultTable convergence{"trace"};
    for (const auto& [key, graph] :
         {std::pair{"cost", &TracedRun::cost}, {"best", &TracedRun::best_cost}}) {
        convergence.add({key}, runs, [&, member = graph](const TracedRun& run) {
            return graph_text(run.*member,
                              most_chart_points / std::max<std::size_t>(runs.size(), 8));
        });
    }
    return replace_all(json_of({frame, drawn_routes(study, scene, points_each), baselines, terms,
                                crossings_table(study, view), convergence, pinches, nodes,
                                refusals_to_chart(study), works_table(study), overhead_table(study),
                                towers_to_draw(study, view), pipelines_table(study, view),
                                pumps_to_draw(study, view)},
                               -1),
                       "<", "\\u003c");
}

std::size_t routes_with_towers_shown(const Study& study) {
    constexpr std::size_t most_towers = 1'500; // unless the first route has more
    const std::size_t most =
        study.has_towers() ? std::min(study.routes.size(), most_detailed_routes) : 0;
    std::size_t count = 0;
    for (std::size_t towers = 0; count < most; ++count) {
        towers += study.routes[count].route.towers.size();
        if (count > 0 && towers > most_towers) {
            break;
        }
    }
    return count;
}

std::vector<TracedRun> read_trace(const Context& context, const std::string& path) {
    const Table table = Table::read(context, path,
                                    {.columns = {{"run", TableColumn::optional},
                                                 {"step"},
                                                 {"cost"},
                                                 {"best_cost", TableColumn::optional}},
                                     .ignores_other_columns = true});
    std::map<std::string, std::size_t> known;
    std::vector<TracedRun> runs;
    for (std::size_t row = 0; row < table.size(); ++row) {
        const std::size_t index = known.emplace(table.text(row, "run"), known.size()).first->second;
        runs.resize(known.size());
        const double step = table.number(row, "step");
        runs[index].cost.push_back({step, table.number(row, "cost")});
        if (!table.text(row, "best_cost").empty()) {
            runs[index].best_cost.push_back({step, table.number(row, "best_cost")});
        }
    }
    return runs;
}

} // namespace corridor
