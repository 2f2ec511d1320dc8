#include "report/page_data.hpp"

#include "io/gdal/text.hpp"
#include "io/table/table.hpp"
#include "report/long_section.hpp"
#include "report/markup.hpp"
#include "route/overlap.hpp"
#include "stats/assessment.hpp"
#include "stats/result_table.hpp"
#include "stats/totals.hpp"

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

Line in_km(Line graph) {
    for (Point& point : graph) {
        point.x /= 1000;
    }
    return graph;
}

/// The mean cost of a metre in each of some stretches, from the cost so far at each kilometre.
Line rates_along(const Line& running) {
    constexpr double stretches = 80;
    Line rates;
    Point last = running.front();
    for (const Point& point : running) {
        if (point.x > last.x &&
            (point.x - last.x >= running.back().x / stretches || &point == &running.back())) {
            const double rate =
                point.y < infinity ? (point.y - last.y) / (1000 * (point.x - last.x)) : infinity;
            rates.insert(rates.end(), {{last.x, rate}, {point.x, rate}});
            last = point;
        }
    }
    return rates;
}

ResultTable drawn_routes(const Study& study, const Scene& scene, std::size_t points_each) {
    ResultTable results = result_table_of(
        "routes", {"id", "label", "colour", "line", "badge", "fault", "cost", "otherCost",
                   "heights", "costs", "bends", "crossings", "dashGap", "km", "title", "mass"});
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
            costs = rates_along(costs);
        }
        results.rows.push_back(
            {stroke.id, stroke.label, css_colour(stroke.colour),
             line_text(stroke.line, points_each), place_text(stroke.badge),
             place_text(stroke.fault), value_or_null(total_of(study.routes[index], study)),
             value_or_null(route.other_cost),
             study.inputs.heights ? graph_text(heights, chart_points) : "",
             graph_text(costs, chart_points), points_text(stroke.bends, 6),
             std::int64_t{std::ssize(stroke.crossings)}, stroke.dash_gap, route.price.length / 1000,
             title_of(study, index),
             index < most_detailed_routes && route.works && !route.works->profile.empty()
                 ? graph_text(in_km(station_graph(*route.works, "mass_m3")), chart_points)
                 : ""});
    }
    return results;
}

/// The long sections: their traces, their shaded stretches and their marks.
std::array<ResultTable, 3> sections_to_draw(const Study& study) {
    std::array tables{
        result_table_of("traces", {"route", "name", "colour", "width", "points"}),
        result_table_of("shades", {"route", "name", "colour", "stretches", "isBuilt"}),
        result_table_of("marks", {"route", "top", "label", "name"})};
    const std::size_t count = routes_with_works_shown(study);
    const std::size_t most = 2 * most_chart_points / std::max<std::size_t>(count, 5);
    for (std::size_t index = 0; index < count; ++index) {
        const Works* works = study.routes[index].route.works.get();
        if (works == nullptr) {
            continue;
        }
        const auto route = static_cast<std::int64_t>(index);
        const LongSection section =
            long_section_of(*works, study.inputs.design.facility.value(),
                            route_colour(study.is_network ? study.routes[index].group : index));
        for (const LongSection::Trace& trace : section.traces) {
            tables[0].rows.push_back({route, trace.name, css_colour(trace.colour), trace.width,
                                      trace.is_dense ? graph_text(in_km(trace.points), most)
                                                     : points_text(in_km(trace.points), 6)});
        }
        for (const LongSection::Shade& shade : section.shades) {
            Line stretches;
            for (const Interval& metres :
                 std::span(shade.chainages).first(std::min(shade.chainages.size(), most))) {
                stretches.push_back(Point{metres.low, metres.high} * 1e-3);
            }
            tables[1].rows.push_back({route, shade.name, css_colour(shade.colour),
                                      points_text(stretches, 7),
                                      std::int64_t{works->towers.empty() ? 1 : 0}});
        }
        for (const LongSection::Mark& mark : section.marks) {
            tables[2].rows.push_back(
                {route, points_text(in_km({mark.top}), 7), mark.label, mark.name});
        }
    }
    return tables;
}

ResultTable crossings_to_mark(const Study& study, const View& view) {
    ResultTable results = result_table_of("crossings", {"route", "km", "name", "angle", "place"});
    for (const ScheduleEntry& entry : real_crossings(study)) {
        const Crossing& crossing = entry.crossing;
        if (results.rows.size() < most_crossings && entry.route < most_routes_on_page) {
            results.rows.push_back(
                {static_cast<std::int64_t>(entry.route), std::round(crossing.chainage * 10) / 1e4,
                 printable(study.terms[entry.term].name + ": " + feature_name(entry)),
                 crossing.angle ? Value(std::round(*crossing.angle)) : Value(),
                 place_text(view.to_dot(crossing.place))});
        }
    }
    return results;
}

} // namespace

std::string feature_name(const ScheduleEntry& entry) {
    return entry.label.empty() ? fmt::format("no. {}", entry.feature.value_or(0)) : entry.label;
}

std::string page_data(const Study& study, const View& view, const Scene& scene, ResultTable layers,
                      const std::vector<TracedRun>& trace) {
    const std::size_t points_each =
        std::max<std::size_t>(most_map_points / (scene.routes.size() + scene.baselines.size()), 2);
    ResultTable frame =
        result_table_of("view", {"width", "height", "metresPerDot", "starts", "ends", "vias",
                                 "unit", "otherName", "isNetwork", "best"});
    frame.rows.push_back(
        {std::int64_t{view.width()}, std::int64_t{view.height()}, view.metres_per_dot(),
         points_text(scene.starts, 6), points_text(scene.ends, 6), points_text(scene.vias, 6),
         study.labels.unit, study.labels.other_cost, std::int64_t{study.is_network ? 1 : 0},
         static_cast<std::int64_t>(study.is_network ||
                                           study.groups.front().chosen() >= scene.routes.size()
                                       ? 0
                                       : study.groups.front().chosen())});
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

    const auto runs = std::span(trace).first(std::min(trace.size(), most_detailed_routes));
    ResultTable convergence{"trace"};
    for (const auto& [key, graph] :
         {std::pair{"cost", &TracedRun::cost}, {"best", &TracedRun::best_cost}}) {
        convergence.add({key}, runs, [&, member = graph](const TracedRun& run) {
            return graph_text(run.*member,
                              most_chart_points / std::max<std::size_t>(runs.size(), 8));
        });
    }
    const auto [traces, shades, marks] = sections_to_draw(study);
    return replace_all(json_of({frame, drawn_routes(study, scene, points_each), baselines,
                                crossings_to_mark(study, view), convergence, pinches, nodes,
                                refusals_to_chart(study), traces, shades, marks, std::move(layers)},
                               -1),
                       "<", "\\u003c");
}

std::size_t routes_with_works_shown(const Study& study) {
    constexpr std::size_t most_towers = 1'000; // unless the first route has more
    const std::size_t most =
        study.inputs.facility ? std::min(study.routes.size(), most_detailed_routes) : 0;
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
