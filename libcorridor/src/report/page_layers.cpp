#include "report/page_layers.hpp"

#include "plane/clip.hpp"
#include "route/chainage.hpp"
#include "route/curve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace corridor {
namespace {

constexpr std::size_t most_layer_bytes = 1'200'000; // of all together
constexpr double steps_a_dot = 16;

/// Each part is a letter for its kind, and the steps from each vertex to the next: p for points, l
/// for a line, a for an outline and h for a hole. A semicolon ends it.
std::string shape_text(const Shape& shape, double tolerance) {
    std::string text;
    Cell last;
    const auto add = [&](char kind, const Line& part) {
        std::vector<std::size_t> kept(part.size());
        std::iota(kept.begin(), kept.end(), 0);
        constexpr std::size_t few_vertices = 6;
        if (kind != 'p' && part.size() > few_vertices) {
            kept = corners_of(part, 0, part.size() - 1, tolerance, Grid());
        }
        kept.resize(kept.size() - (kind == 'a' || kind == 'h' ? 1 : 0));
        text += kind;
        for (const std::size_t at : kept) {
            const Cell next = cell_at(part[at] * steps_a_dot + Point{0.5, 0.5});
            text += fmt::format(" {} {}", next.x - last.x, next.y - last.y);
            last = next;
        }
        text += ';';
    };
    if (!shape.points.empty()) {
        add('p', shape.points);
    }
    for (const Line& line : shape.lines) {
        add('l', line);
    }
    for (const Polygon& polygon : shape.polygons) {
        for (const Line& ring : polygon) {
            add(&ring == polygon.data() ? 'a' : 'h', ring);
        }
    }
    return text;
}

/// A line for each item: its shape, a tab and its label. Returns how many fit.
std::size_t write_items(std::span<const MapLayer::Item* const> items, const Box& frame,
                        double tolerance, std::size_t most, std::string& text) {
    text.clear();
    for (std::size_t count = 0; count < items.size(); ++count) {
        const std::string line = shape_text(clipped(items[count]->shape, frame), tolerance) + '\t' +
                                 items[count]->label + '\n';
        if (text.size() + line.size() > most) {
            return count;
        }
        text += line;
    }
    return items.size();
}

std::string items_text(const MapLayer& layer, const View& view, const Scene& scene,
                       std::size_t most, std::vector<std::string>& left_out) {
    constexpr std::array tolerances{0.05, 0.3, 1.0}; // dots
    const Box frame{{}, as_point({view.width(), view.height()})};
    std::vector<const MapLayer::Item*> items(layer.items.size());
    std::ranges::transform(layer.items, items.begin(),
                           [](const MapLayer::Item& item) { return &item; });
    std::string text;
    for (const double tolerance : tolerances) {
        if (write_items(items, frame, tolerance, most, text) == items.size()) {
            return text;
        }
    }
    std::vector<Chainage> routes;
    for (const Stroke& route :
         std::span(scene.routes).first(std::min(scene.routes.size(), route_colours.size()))) {
        routes.emplace_back(route.line, Grid());
    }
    std::vector<double> distances(items.size(), infinity);
    for (std::size_t at = 0; at < items.size(); ++at) {
        const Box box = bounds_of(items[at]->shape);
        for (const Chainage& route : routes) {
            distances[at] =
                std::min(distances[at], route.distance_to((box.least + box.greatest) * 0.5) -
                                            norm(box.greatest - box.least) / 2);
        }
    }
    std::ranges::stable_sort(items, {}, [&](const MapLayer::Item* item) {
        return distances[static_cast<std::size_t>(item - layer.items.data())];
    });
    left_out.push_back(fmt::format("The map shows only the {} of the {} features of {} that are "
                                   "nearest to the lines. All are priced and counted.",
                                   write_items(items, frame, tolerances[1], most, text),
                                   items.size(), layer.name));
    return text;
}

/// The columns and rows of a picture, and then the lengths of its runs, outside and inside by
/// turns.
std::string cells_text(const Region& cells, const View& view, std::size_t most) {
    Cell size{view.width(), view.height()};
    const Window& frame = view.frame();
    // Where the grid is north up, a picture of its own cells is the sharpest.
    if (const Point step = view.to_pixel({1, 0}) - view.to_pixel({});
        step.y == 0 && frame.width() < size.x && frame.height() < size.y) {
        size = {frame.width(), frame.height()};
    }
    for (;; size = {size.x * 2 / 3 + 1, size.y * 2 / 3 + 1}) {
        std::string text = fmt::format("{} {}", size.x, size.y);
        std::size_t run = 0;
        bool is_inside = false;
        for (Cell dot; dot.y < size.y && text.size() <= most; ++dot.y) {
            for (dot.x = 0; dot.x < size.x; ++dot.x, ++run) {
                const Point place{(dot.x + 0.5) * view.width() / size.x,
                                  (dot.y + 0.5) * view.height() / size.y};
                if (cells.contains(cell_at(view.to_pixel(place))) != is_inside) {
                    text += fmt::format(" {}", std::exchange(run, 0));
                    is_inside = !is_inside;
                }
            }
        }
        if (constexpr int coarsest = 8;
            text.size() <= most || std::max(size.x, size.y) < coarsest) {
            return fmt::format("{} {}", text, run);
        }
    }
}

} // namespace

ResultTable layers_for_page(std::span<const MapLayer> layers, const View& view, const Scene& scene,
                            std::vector<std::string>& left_out) {
    ResultTable results{
        "layers", "", {{"name"}, {"colour"}, {"tint"}, {"opacity"}, {"items"}, {"cells"}}};
    results.rows.resize(layers.size());
    // The small layers go first, and leave what they do not need to the large.
    std::vector<std::size_t> order(layers.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t at) {
        return std::pair(!layers[at].cells.empty(), layers[at].items.size());
    });
    std::size_t room = most_layer_bytes;
    std::size_t waiting = layers.size();
    for (const std::size_t at : order) {
        const MapLayer& layer = layers[at];
        const std::size_t share = room / waiting--;
        const std::string items = items_text(layer, view, scene, share, left_out);
        const std::string cells = layer.cells.empty() ? "" : cells_text(layer.cells, view, share);
        room -= std::min(room, items.size() + cells.size());
        results.rows[at] = {
            layer.name, css_colour(layer.colour), css_colour(layer.tint()), layer.opacity(), items,
            cells};
    }
    return results;
}

} // namespace corridor
