#include "report/map.hpp"

#include "io/gdal/crs.hpp"
#include "report/backdrop.hpp"
#include "report/canvas.hpp"
#include "report/palette.hpp"
#include "report/scene.hpp"
#include "stats/result_table.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

constexpr int margin = 28;
constexpr int legend_width = 360;
constexpr Pen baseline_pen{ink, 2.4, {10, 6}};

using enum Font::Align;

Line outline_of(const Window& area) {
    const Point size{1.0 * area.width(), 1.0 * area.height()};
    const Point corner = as_point(area.origin());
    return {corner, corner + Point{size.x, 0}, corner + size, corner + Point{0, size.y}, corner};
}

Line moved(Line line, Point offset) {
    for (Point& point : line) {
        point = point + offset;
    }
    return line;
}

void draw_start(Canvas& canvas, Point place, double radius) {
    canvas.disc(place, radius, ink);
    canvas.disc(place, radius * 0.62, white);
}

void draw_end(Canvas& canvas, Point place, double radius) {
    canvas.disc(place, radius + 2, white);
    canvas.disc(place, radius - 1, ink);
}

void draw_via(Canvas& canvas, Point place) {
    for (const auto& [arm, colour] : {std::pair{16.0, white}, {13.0, ink}, {6.0, white}}) {
        canvas.fill({place + Point{arm, 0}, place + Point{0, arm}, place - Point{arm, 0},
                     place - Point{0, arm}},
                    colour);
    }
}

void draw_bend(Canvas& canvas, Point place, Colour colour) {
    canvas.disc(place, 7, white);
    canvas.disc(place, 5.5, colour);
}

constexpr double tower_size = 2.6; // dots from the middle to a side
constexpr double pump_size = 5.5;

void draw_square(Canvas& canvas, Point place, double size) {
    for (const auto& [arm, colour] : {std::pair{size + 1.2, white}, {size, ink}}) {
        canvas.fill({place + Point{arm, arm}, place + Point{-arm, arm}, place - Point{arm, arm},
                     place - Point{-arm, arm}},
                    colour);
    }
}

void draw_crossing(Canvas& canvas, Point place) {
    canvas.disc(place, 5, ink);
    canvas.disc(place, 3.2, white);
}

void draw_pinch(Canvas& canvas, const PinchMark& mark, Point origin) {
    Line axis = moved(mark.axis, origin);
    axis.push_back(axis.back()); // one point is no line
    canvas.stroke(
        axis, {.colour = alarm, .width = 2 * mark.radius, .opacity = 0.22, .has_round_ends = true});
    canvas.circle(mark.centre + origin, mark.radius, {alarm, 2.5});
}

void draw_node(Canvas& canvas, Point place, Node::Kind kind) {
    if (kind == Node::Kind::existing) {
        draw_via(canvas, place);
    } else if (kind == Node::Kind::place) {
        draw_end(canvas, place, 8);
    } else {
        draw_bend(canvas, place, faint_ink);
    }
}

void draw_nodes(Canvas& canvas, const Scene& scene, Point origin) {
    for (const Node& node : scene.nodes) {
        draw_node(canvas, node.place + origin, node.kind);
    }
    for (const NodeMark& node : scene.nodes) {
        if (node.has_room_for_id) {
            const Point place = node.place + origin + Point{11, -13};
            for (const Point halo : {Point{-1.5, 0}, {1.5, 0}, {0, -1.5}, {0, 1.5}}) {
                canvas.write(text_of(node.id), place + halo, {17, white, true});
            }
            canvas.write(text_of(node.id), place,
                         {17, node.kind == Node::Kind::place ? ink : faint_ink, true});
        }
    }
}

void draw_fault(Canvas& canvas, Point place) {
    for (const Pen& pen : {Pen{white, 9}, Pen{alarm, 4.5}}) {
        const double arm = 8 + pen.width / 3;
        canvas.stroke({place - Point{arm, arm}, place + Point{arm, arm}}, pen);
        canvas.stroke({place - Point{arm, -arm}, place + Point{arm, -arm}}, pen);
    }
}

void draw_badge(Canvas& canvas, const Stroke& route, Point place) {
    const std::string number = std::to_string(route.id);
    canvas.disc(place, 17, route.colour);
    canvas.disc(place, 13, white);
    canvas.write(
        number, place,
        {number.size() < 3 ? 17.0 : std::min(10.0, 38.0 / static_cast<double>(number.size())), ink,
         true, centre});
}

void draw_scene(Canvas& canvas, const Scene& scene, Point origin) {
    for (const PinchMark& mark : scene.pinches) {
        draw_pinch(canvas, mark, origin);
    }
    for (const Line& baseline : scene.baselines) {
        canvas.stroke(moved(baseline, origin), baseline_pen);
    }
    const std::size_t coloured = scene.coloured();
    for (std::size_t index = coloured; index < scene.routes.size(); ++index) {
        canvas.stroke(moved(scene.routes[index].line, origin), {scene.routes[index].colour, 1.5});
    }
    for (const bool casing : {true, false}) {
        for (std::size_t index = coloured; index-- > 0;) {
            const Stroke& route = scene.routes[index];
            canvas.stroke(moved(route.line, origin), casing ? Pen{white, 9} : Pen{route.colour, 5});
        }
    }
    for (const Stroke& route : scene.routes) {
        if (constexpr double dash = 14; route.dash_gap > 0) {
            canvas.stroke(moved(route.line, origin), {route.colour,
                                                      5,
                                                      {dash, dash * route.dash_gap},
                                                      dash * route.dash_gap * route.dash_gap});
        }
    }
    for (auto route = scene.routes.rbegin(); route != scene.routes.rend(); ++route) {
        for (const Point bend : route->bends) {
            draw_bend(canvas, bend + origin, route->colour);
        }
        for (const Point tower : route->towers) {
            draw_square(canvas, tower + origin, tower_size);
        }
        for (const Point pump : route->pumps) {
            draw_square(canvas, pump + origin, pump_size);
        }
        for (const Point crossing : route->crossings) {
            draw_crossing(canvas, crossing + origin);
        }
    }
    draw_nodes(canvas, scene, origin);
    for (const Point via : scene.vias) {
        draw_via(canvas, via + origin);
    }
    const double radius = scene.starts.size() + scene.ends.size() > 20 ? 4 : 12;
    for (const Point start : scene.starts) {
        draw_start(canvas, start + origin, radius);
    }
    for (const Point end : scene.ends) {
        draw_end(canvas, end + origin, radius);
    }
    for (const Stroke& route : scene.routes) {
        if (route.badge) {
            draw_badge(canvas, route, *route.badge + origin);
        }
        if (route.fault) {
            draw_fault(canvas, *route.fault + origin);
        }
    }
}

/// Writes entries from the top down.
class Legend {
  public:
    Legend(Canvas& canvas, Point corner) : m_canvas(canvas), m_at(corner) {}

    void add_networks(const Scene& scene) {
        for (const Stroke& network : scene.networks) {
            add_stroke(network);
        }
        for (const auto& [kind, label] : node_labels) {
            if (scene.has(kind)) {
                draw_node(m_canvas, entry(label), kind);
            }
        }
        if (!scene.baselines.empty()) {
            m_canvas.stroke(sample_line(entry(scene.baseline_label)), baseline_pen);
        }
    }

    void add_routes(const Scene& scene) {
        const std::size_t coloured = scene.coloured();
        for (std::size_t index = 0; index < coloured; ++index) {
            draw_badge(m_canvas, scene.routes[index], add_stroke(scene.routes[index]));
        }
        if (coloured < scene.routes.size()) {
            m_canvas.stroke(
                sample_line(entry(fmt::format("{} more", scene.routes.size() - coloured))),
                {further_route_colour, 1.5});
        }
        if (!scene.baselines.empty()) {
            m_canvas.stroke(sample_line(entry(scene.baseline_label)), baseline_pen);
        }
        draw_start(m_canvas, entry("Start"), 11);
        draw_end(m_canvas, entry("End"), 11);
    }

    void add_marks(const Scene& scene) {
        if (!scene.vias.empty()) {
            draw_via(m_canvas, entry("Via place"));
        }
        if (scene.has(&Stroke::bends)) {
            draw_bend(m_canvas, entry("Bend"), faint_ink);
        }
        if (scene.has(&Stroke::towers)) {
            draw_square(m_canvas, entry("Tower"), tower_size);
        }
        if (scene.has(&Stroke::pumps)) {
            draw_square(m_canvas, entry("Pump or reducer"), pump_size);
        }
        if (scene.has(&Stroke::crossings)) {
            draw_crossing(m_canvas, entry("Crossing"));
        }
        if (!scene.pinches.empty()) {
            draw_pinch(m_canvas, {{}, 12, {Point{}}}, entry("Pinch point"));
        }
        if (scene.has_faults()) {
            draw_fault(m_canvas, entry("Obstacle"));
        }
    }

    void add_layers(std::span<const MapLayer> layers) {
        constexpr std::size_t most_layers = 40;
        for (const MapLayer& layer : layers.first(std::min(layers.size(), most_layers))) {
            const Point middle = entry(layer.name);
            if (layer.symbol() == MapLayer::Symbol::area) {
                m_canvas.fill(swatch(middle), layer.fill());
                m_canvas.stroke(outline_of(swatch(middle)), {layer.colour, 1});
            } else if (layer.symbol() == MapLayer::Symbol::line) {
                m_canvas.stroke(sample_line(middle), {layer.colour, 2.5});
            } else {
                m_canvas.disc(middle, 4, layer.colour);
            }
        }
        if (layers.size() > most_layers) {
            entry(fmt::format("{} more layers", layers.size() - most_layers));
        }
    }

    void add_ground(const Study& study, const Backdrop& backdrop) {
        if (study.inputs.surface->corridor()) {
            m_canvas.stroke(outline_of(swatch(entry("Corridor"))), {corridor_colour, 3});
        }
        if (backdrop.has_impassable) {
            const Window area = swatch(entry("Impassable"));
            std::vector<Colour> dots;
            for (int dot = 0; dot < area.width() * area.height(); ++dot) {
                const bool hatch = (dot % area.width() + dot / area.width()) % hatch_spacing < 2;
                dots.push_back(hatch ? hatch_colour : impassable_colour);
            }
            m_canvas.paste(std::move(dots), area);
        }
        for (const Ramp& ramp : backdrop.ramps) {
            add_ramp(ramp);
        }
    }

    void add_scale_bar(const View& view, const std::string& crs) {
        const double most = (width - 70) * view.metres_per_dot();
        double metres = std::pow(10, std::floor(std::log10(most)));
        metres *= most >= 5 * metres ? 5 : most >= 2 * metres ? 2 : 1;
        const double length = metres / view.metres_per_dot();
        const Point start = m_at + Point{1, 36};
        const Point end = start + Point{length, 0};
        m_canvas.stroke({start - Point{0, 10}, start, end, end - Point{0, 10}}, {ink, 2.5});
        m_canvas.write(metres < 1000 ? fmt::format("{:g} m", metres)
                                     : fmt::format("{:g} km", metres / 1000),
                       start + Point{length / 2, -17}, {18, ink, false, centre});
        if (!crs.empty()) {
            const Point tip = m_at + Point{width - 12, 8};
            m_canvas.fill({tip, tip + Point{10, 30}, tip + Point{0, 23}, tip + Point{-10, 30}},
                          ink);
            m_canvas.write("N", tip + Point{-26, 20}, {18, ink, true, centre});
            m_at.y += m_canvas.write(printable(crs_name(crs)), m_at + Point{0, 68},
                                     {15, faint_ink, false, left, width});
        }
        m_at.y += 80;
    }

    int bottom() const { return index_of(m_at.y); }

  private:
    static constexpr int width = legend_width - margin;
    static constexpr double indent = 72;

    /// Writes a label, and returns the middle of the place for its symbol.
    Point entry(const std::string& label, bool bold = false) {
        const Point symbol = m_at + Point{28, 14};
        m_at.y += 36 + m_canvas.write(label, m_at + Point{indent, 14},
                                      {20, ink, bold, left, width - indent});
        return symbol;
    }

    /// An entry with a remark below its label. Returns the middle of its line.
    Point add_stroke(const Stroke& stroke) {
        const Point symbol = entry(stroke.label, true) + Point{0, 11};
        m_canvas.stroke(sample_line(symbol), {stroke.colour, 5});
        m_canvas.write(stroke.remark, m_at + Point{indent, 2}, {18, faint_ink});
        m_at.y += 24;
        return symbol;
    }

    void add_ramp(const Ramp& ramp) {
        m_at.y += m_canvas.write(ramp.caption, m_at + Point{0, 26}, {20, ink, false, left, width});
        const Cell corner = cell_at(m_at) + Cell{0, 46};
        const Window bar{corner.x, corner.y, corner.x + width, corner.y + 22};
        m_canvas.fill_gradient(bar, ramp.colours);
        m_canvas.stroke(outline_of(bar), {faint_ink, 1});
        for (const Font::Align align : {left, centre, right}) {
            const double position = static_cast<int>(align) / 2.0;
            m_canvas.write(ramp.labels.at(static_cast<std::size_t>(align)),
                           m_at + Point{width * position, 86}, {17, faint_ink, false, align});
        }
        m_at.y += 104;
    }

    static Line sample_line(Point middle) { return {middle - Point{28, 0}, middle + Point{28, 0}}; }
    static Window swatch(Point middle) { return Window::of(cell_at(middle)).grown({26, 11}); }

    Canvas& m_canvas;
    Point m_at;
};

} // namespace

std::string map_png(const Study& study, const std::string& title, const Context& context) {
    const Grid& grid = study.inputs.grid();
    const View view(grid, frame_of(study), {1560, 1300});
    const Scene scene = scene_of(study, view, study.routes.size());
    const std::vector<MapLayer> layers = map_layers(study, view, context);
    const Backdrop backdrop = paint_backdrop(study, view, layers, 1, context);
    const int page_width = view.width() + legend_width + 2 * margin;

    // Returns the top of the map, and the bottom of the legend.
    const auto write_words = [&](Canvas& canvas) {
        const double more = canvas.write(printable(title), {margin, margin + 18.0},
                                         {32, ink, true, left, page_width - 2.0 * margin});
        const int top = title.empty() ? margin : margin + 58 + index_of(more);
        Legend legend(canvas, {view.width() + 2.0 * margin, 1.0 * top});
        if (study.is_network) {
            legend.add_networks(scene);
        } else if (!study.routes.empty()) {
            legend.add_routes(scene);
        }
        legend.add_marks(scene);
        legend.add_layers(layers);
        legend.add_ground(study, backdrop);
        legend.add_scale_bar(view, grid.crs());
        return std::pair(top, legend.bottom());
    };
    Canvas trial(1, 1);
    const auto [top, bottom] = write_words(trial);
    const Window map{margin, top, margin + view.width(), top + view.height()};
    const Window page{0, 0, page_width, std::max(map.bottom, bottom) + margin};

    Canvas canvas(page.width(), page.height());
    write_words(canvas);
    canvas.clip(map);
    canvas.paste(backdrop.dots, map);
    draw_scene(canvas, scene, as_point(map.origin()));
    canvas.clip(page);
    canvas.stroke(outline_of(map), {faint_ink, 1.5});
    return canvas.png();
}

} // namespace corridor
