#include "report/scene.hpp"

#include "route/overlap.hpp"
#include "stats/result_table.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

Line dots_of(const Line& line, const View& view) {
    // Cairo's coordinates are fixed-point numbers, which wrap round beyond about this.
    constexpr double far = 1e6;
    Line dots = vertices_of(line);
    for (Point& point : dots) {
        point = view.to_dot(point);
        point = {std::clamp(point.x, -far, far), std::clamp(point.y, -far, far)};
    }
    return dots;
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
    const std::size_t count = std::min(scene.routes.size(), route_colours.size());
    std::vector<Line> samples;
    for (std::size_t index = 0; index < count; ++index) {
        samples.push_back(evenly_spaced(scene.routes[index].line, 300));
    }
    const double clear = std::max(view.width(), view.height()) / 30.0;
    const Window picture = Window{0, 0, view.width(), view.height()}.grown({-12, -12});
    Line taken = scene.starts;
    taken.insert(taken.end(), scene.ends.begin(), scene.ends.end());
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

std::string remark_on(const StudiedRoute& studied, const StudiedRoute* cheapest, bool has_rivals) {
    std::string length = distance_text(studied.route.price.length);
    if (!studied.feasible()) {
        return length + ", not feasible";
    }
    if (!has_rivals || !studied.route.extra) {
        return length;
    }
    return length + ", " + (&studied == cheapest ? "cheapest" : extra_text(*studied.route.extra));
}

void add_once(Line& points, Point point) {
    if (distance_to_nearest(point, points) > 2) {
        points.push_back(point);
    }
}

} // namespace

Scene scene_of(const Study& study, const View& view, std::size_t most) {
    Scene scene;
    std::vector<const StudiedRoute*> cheapest;
    for (const Group& group : study.groups) {
        cheapest.push_back(cheapest_of(study, group));
        if (group.baseline && scene.baselines.size() < most) {
            scene.baselines.push_back(dots_of(group.baseline->route.line, view));
        }
    }
    for (const StudiedRoute& studied :
         std::span(study.routes).first(std::min(most, study.routes.size()))) {
        const Route& route = studied.route;
        const std::string name = route.name.empty() ? route.pair_id.value_or("") : route.name;
        Stroke stroke{
            route.id,
            printable(fmt::format("Route {}{}{}", route.id, name.empty() ? "" : ": ", name)),
            remark_on(studied, cheapest[studied.group],
                      study.groups[studied.group].members.size() > 1),
            route_colour(scene.routes.size()), dots_of(route.line, view)};
        if (!studied.feasible()) {
            stroke.fault = dots_of({studied.faults.front().place}, view).front();
        }
        add_once(scene.starts, stroke.line.front());
        add_once(scene.ends, stroke.line.back());
        scene.routes.push_back(std::move(stroke));
    }
    place_badges(scene, view);
    return scene;
}

const StudiedRoute* cheapest_of(const Study& study, const Group& group) {
    return group.best ? &study.routes[*group.best] : nullptr;
}

std::string distance_text(double metres) {
    if (metres < 999.5) {
        return metres < 10 ? fmt::format("{:.2g} m", metres) : fmt::format("{:.0f} m", metres);
    }
    return fmt::format("{:.{}f} km", metres / 1000, metres < 9995 ? 2 : 1);
}

} // namespace corridor
