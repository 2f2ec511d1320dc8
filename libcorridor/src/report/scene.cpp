#include "report/scene.hpp"

#include "route/chainage.hpp"
#include "route/overlap.hpp"
#include "stats/result_table.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

constexpr std::size_t most_marks = 200;

/// A line of very many vertices keeps only those that can be told apart, since the time to draw it
/// grows faster than their number.
Line dots_of(const Line& line, const View& view) {
    constexpr std::size_t very_many = 20'000;
    constexpr double least_gap = 0.1; // dots
    Line dots = view.to_dots(vertices_of(line));
    if (dots.size() > very_many) {
        dots.erase(
            std::unique(dots.begin(), dots.end() - 1,
                        [](Point kept, Point next) { return norm(next - kept) < least_gap; }),
            dots.end() - 1);
    }
    return dots;
}

Stroke stroke_of(const StudiedRoute& studied, const std::string& label, Colour colour,
                 const View& view) {
    Stroke stroke{studied.route.id, printable(label), "", colour,
                  dots_of(studied.route.line, view)};
    if (!studied.feasible()) {
        stroke.fault = dots_of({studied.faults.front().place}, view).front();
    }
    return stroke;
}

Line evenly_spaced(const Line& line, int count) {
    const double spacing = ground_length(line, Grid()) / count;
    Line points{line.front()};
    double owed = spacing;
    for (std::size_t index = 1; index < line.size(); ++index) {
        const Point along = line[index] - line[index - 1];
        for (; owed < norm(along); owed += spacing) {
            points.push_back(line[index - 1] + along * (owed / norm(along)));
        }
        owed -= norm(along);
    }
    return points;
}

double distance_to_nearest(Point point, const Line& others) {
    double least = infinity;
    for (const Point other : others) {
        least = std::min(least, norm(point - other));
    }
    return least;
}

/// Numbers tell the routes apart where colours do not, as on a grey print.
void place_badges(Scene& scene, const View& view) {
    const std::size_t count = scene.coloured();
    std::vector<Line> samples;
    for (std::size_t index = 0; index < count; ++index) {
        samples.push_back(evenly_spaced(scene.routes[index].line, 300));
    }
    const double clear = std::max(view.width(), view.height()) / 30.0;
    const Window picture = view.picture().grown({-12, -12});
    Line taken = scene.starts;
    taken.insert(taken.end(), scene.ends.begin(), scene.ends.end());
    taken.insert(taken.end(), scene.vias.begin(), scene.vias.end());
    for (std::size_t index = 0; index < count; ++index) {
        double best = 0;
        for (const Point point : samples[index]) {
            const double from_marks = distance_to_nearest(point, taken);
            double room = from_marks;
            for (std::size_t other = 0; other < count; ++other) {
                room = other == index ? room
                                      : std::min(room, distance_to_nearest(point, samples[other]));
            }
            const double merit = room + 4 * std::min(from_marks, clear);
            if (merit > best && picture.contains(cell_at(point))) {
                best = merit;
                scene.routes[index].badge = point;
            }
        }
        if (scene.routes[index].badge) {
            taken.push_back(*scene.routes[index].badge);
        }
    }
}

std::string remark_on(const Study& study, const StudiedRoute& studied) {
    const Group& group = study.groups[studied.group];
    std::string length = distance_text(studied.route.price.length);
    if (!studied.feasible()) {
        return length + ", breaks a limit";
    }
    if (group.members.size() == 1 || !studied.route.extra) {
        return length;
    }
    const bool is_cheapest = group.best && &studied == &study.routes[*group.best];
    return length + ", " + (is_cheapest ? "cheapest" : extra_text(*studied.route.extra));
}

void add_once(Line& points, Point point) {
    if (distance_to_nearest(point, points) > 2) {
        points.push_back(point);
    }
}

/// Bends, towers and crossings are marked for each route in colour, or else for the first, or for
/// none.
template <typename Find>
void add_marks(Scene& scene, std::vector<Point> Stroke::*marks, const View& view, Find find,
               std::size_t most = most_marks) {
    const std::size_t coloured = scene.coloured();
    std::vector<Line> found;
    std::size_t count = 0;
    for (std::size_t index = 0; index < coloured; ++index) {
        count += found.emplace_back(find(index)).size();
    }
    for (std::size_t index = 0;
         index < (count <= most ? coloured : 1) && found[index].size() <= most; ++index) {
        scene.routes[index].*marks = view.to_dots(found[index]);
    }
}

/// The kinks of a route made of steps are not the bends that would be built.
Line bends_of(const StudiedRoute& studied, const Grid& grid) {
    const std::vector<Bend>& bends = studied.layout.bends;
    const bool is_in_steps = std::ssize(studied.route.line) * 3 > studied.route.price.cells &&
                             !studied.shape.has_arcs && !studied.design.bend_cost &&
                             studied.design.min_leg == 0;
    Line places;
    const Chainage chainage(studied.route.line, grid);
    for (const Bend& bend : is_in_steps ? std::span<const Bend>() : bends) {
        places.push_back(bend.is_arc() ? chainage.at((bend.start + bend.end) / 2) : bend.place);
    }
    return places;
}

void add_places(Scene& scene, const Study& study, const View& view) {
    const Grid& grid = study.inputs.grid();
    add_marks(scene, &Stroke::bends, view,
              [&](std::size_t route) { return bends_of(study.routes[route], grid); });
    constexpr std::size_t most_towers = 600;
    add_marks(
        scene, &Stroke::towers, view,
        [&](std::size_t index) {
            const Route& route = study.routes[index].route;
            Line places;
            for (const Tower& tower : route.works ? route.towers : std::span<const Tower>()) {
                places.push_back(tower.place);
            }
            return places;
        },
        most_towers);
    add_marks(scene, &Stroke::pumps, view, [&](std::size_t index) {
        const Works* works = study.routes[index].route.works.get();
        Line places;
        if (const WorksSchedule* pumps = works != nullptr ? works->schedule("pumps") : nullptr) {
            for (const WorksSchedule::Row& row : pumps->rows) {
                places.push_back(row.shape.points.front());
            }
        }
        return places;
    });
    const std::vector<ScheduleEntry> crossings = real_crossings(study);
    add_marks(scene, &Stroke::crossings, view, [&](std::size_t route) {
        Line places;
        for (const ScheduleEntry& entry : crossings) {
            if (entry.route == route) {
                places.push_back(entry.crossing.place);
            }
        }
        return places;
    });
    for (std::size_t index = 0; index < scene.routes.size(); ++index) {
        const Route& route = study.routes[index].route;
        for (const double metres : route.vias) {
            add_once(scene.vias, view.to_dots({Chainage(route.line, grid).at(metres)}).front());
        }
    }
    constexpr std::size_t most_pinches = 300;
    for (const Group& group : study.groups) {
        const double radius =
            std::clamp(group.pinch_radius / view.metres_per_dot(), view.width() / 130.0, 1e5);
        for (const PinchPoint& point : group.pinch_points) {
            scene.pinches.push_back(
                {view.to_dots({point.centre}).front(), radius, view.to_dots(point.axis)});
        }
    }
    scene.pinches.resize(std::min(scene.pinches.size(), most_pinches));
}

/// An id stands above and to the right of its node, unless it would cover another. Places go first.
void find_room_for_ids(std::vector<NodeMark>& nodes, const View& view) {
    const double letter = std::max(view.width(), view.height()) / 110.0;
    std::vector<Box> taken;
    for (const Node::Kind kind : {Node::Kind::place, Node::Kind::existing, Node::Kind::junction}) {
        for (NodeMark& node : nodes) {
            const auto letters = static_cast<double>(text_of(node.id).size());
            const Box box{node.place + Point{0, -2 * letter},
                          node.place + Point{(letters + 1) * letter, 0}};
            if (node.kind == kind && (kind == Node::Kind::place || nodes.size() <= 40) &&
                std::ranges::none_of(taken, [&](const Box& other) { return other.meets(box); })) {
                node.has_room_for_id = true;
                taken.push_back(box);
            }
        }
    }
}

Scene network_scene(const Study& study, const View& view) {
    Scene scene;
    for (const Group& group : study.groups) {
        const Colour colour = route_colour(scene.networks.size());
        double length = 0;
        for (const std::size_t member : group.members) {
            const StudiedRoute& link = study.routes[member];
            const std::string ends = link.route.from_id && link.route.to_id
                                         ? fmt::format(": {} to {}", text_of(*link.route.from_id),
                                                       text_of(*link.route.to_id))
                                         : "";
            Stroke& stroke = scene.routes.emplace_back(
                stroke_of(link, fmt::format("Link {}{}", link.route.id, ends), colour, view));
            stroke.dash_gap = scene.networks.empty()
                                  ? 0
                                  : 1 + 0.41 * static_cast<double>(scene.networks.size() - 1);
            length += link.route.price.length;
        }
        for (const Line& line : group.existing) {
            scene.baselines.push_back(dots_of(line, view));
        }
        for (const Node& node : group.nodes) {
            const Point place = view.to_dots({node.place}).front();
            // Nodes come in the order of their ids.
            if (&node != group.nodes.data() && (&node)[-1].id == node.id) {
                scene.baselines.push_back({scene.nodes.back().place, place});
            }
            scene.nodes.push_back({{printable(text_of(node.id)), node.kind, place}});
        }
        scene.networks.push_back(
            {0,
             printable(study.routes[group.members.front()].file),
             fmt::format("{}, {} link{}", distance_text(length), group.members.size(),
                         group.members.size() == 1 ? "" : "s"),
             colour,
             {}});
    }
    if (const std::vector<ScheduleEntry> crossings = real_crossings(study);
        crossings.size() <= most_marks) {
        for (const ScheduleEntry& entry : crossings) {
            scene.routes[entry.route].crossings.push_back(
                view.to_dots({entry.crossing.place}).front());
        }
    }
    find_room_for_ids(scene.nodes, view);
    return scene;
}

} // namespace

Scene scene_of(const Study& study, const View& view, std::size_t most) {
    if (study.is_network) {
        return network_scene(study, view);
    }
    Scene scene;
    for (const Group& group : study.groups) {
        if (group.baseline && scene.baselines.size() < most) {
            scene.baselines.push_back(dots_of(group.baseline->route.line, view));
        }
    }
    const std::vector<Line> previous = study.previous_lines();
    scene.baseline_label = previous.empty()     ? "Baseline"
                           : study.has_baseline ? "Baseline, or before revision"
                                                : "Before revision";
    for (const Line& line : std::span(previous).first(std::min(most, previous.size()))) {
        scene.baselines.push_back(dots_of(line, view));
    }
    for (const StudiedRoute& studied :
         std::span(study.routes).first(std::min(most, study.routes.size()))) {
        const Route& route = studied.route;
        const std::string name = route.name.empty() ? route.pair_id.value_or("") : route.name;
        Stroke stroke = stroke_of(
            studied, fmt::format("Route {}{}{}", route.id, name.empty() ? "" : ": ", name),
            route_colour(scene.routes.size()), view);
        stroke.remark = remark_on(study, studied);
        add_once(scene.starts, stroke.line.front());
        add_once(scene.ends, stroke.line.back());
        scene.routes.push_back(std::move(stroke));
    }
    // No two have the same rhythm, so none hides another for long.
    const std::size_t coloured = scene.coloured();
    for (std::size_t index = 1; index < coloured; ++index) {
        scene.routes[index].dash_gap =
            0.62 * static_cast<double>(coloured) + 0.41 * static_cast<double>(index - 1);
    }
    add_places(scene, study, view);
    place_badges(scene, view);
    return scene;
}

std::string distance_text(double metres) {
    if (metres < 999.5) {
        return metres < 10 ? fmt::format("{:.2g} m", metres) : fmt::format("{:.0f} m", metres);
    }
    return fmt::format("{:.{}f} km", metres / 1000, metres < 9995 ? 2 : 1);
}

} // namespace corridor
