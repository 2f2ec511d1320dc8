#include "report/map.hpp"

#include "io/gdal/crs.hpp"
#include "report/backdrop.hpp"
#include "report/canvas.hpp"
#include "report/scene.hpp"
#include "stats/result_table.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

constexpr Colour white = 0xFFFFFF;
constexpr Colour ink = 0x1F2933;
constexpr Colour faint_ink = 0x5B6673;
constexpr Colour alarm = 0xC1121F;
constexpr int margin = 28;
constexpr int legend_width = 360;
constexpr Pen baseline_pen{ink, 2.4, true};

using enum Font::Align;

Point corner_of(const Window& area) { return {1.0 * area.left, 1.0 * area.top}; }

Line outline_of(const Window& area) {
    const Point size{1.0 * area.width(), 1.0 * area.height()};
    const Point corner = corner_of(area);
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
    canvas.write(number, place, {number.size() < 3 ? 17.0 : 10.0, ink, true, centre, 26});
}

void draw_scene(Canvas& canvas, const Scene& scene, Point origin) {
    for (const Line& baseline : scene.baselines) {
        canvas.stroke(moved(baseline, origin), baseline_pen);
    }
    const std::size_t coloured = std::min(scene.routes.size(), route_colours.size());
    for (std::size_t index = coloured; index < scene.routes.size(); ++index) {
        canvas.stroke(moved(scene.routes[index].line, origin), {scene.routes[index].colour, 1.5});
    }
    for (const bool casing : {true, false}) {
        for (std::size_t index = coloured; index-- > 0;) {
            const Stroke& route = scene.routes[index];
            canvas.stroke(moved(route.line, origin), casing ? Pen{white, 9} : Pen{route.colour, 5});
        }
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

    void add_routes(const Scene& scene) {
        const std::size_t coloured = std::min(scene.routes.size(), route_colours.size());
        for (std::size_t index = 0; index < coloured; ++index) {
            const Stroke& route = scene.routes[index];
            const Point symbol = entry(route.label, true) + Point{0, 11};
            m_canvas.stroke(sample_line(symbol), {route.colour, 5});
            draw_badge(m_canvas, route, symbol);
            m_canvas.write(route.remark, m_at + Point{indent, 2}, {18, faint_ink});
            m_at.y += 24;
        }
        if (coloured < scene.routes.size()) {
            m_canvas.stroke(
                sample_line(entry(fmt::format("{} more", scene.routes.size() - coloured))),
                {further_route_colour, 1.5});
        }
        if (!scene.baselines.empty()) {
            m_canvas.stroke(sample_line(entry("Baseline")), baseline_pen);
        }
        draw_start(m_canvas, entry("Start"), 11);
        draw_end(m_canvas, entry("End"), 11);
        if (scene.has_faults()) {
            draw_fault(m_canvas, entry("Obstacle"));
        }
    }

    void add_ground(const AssessmentInputs& inputs, const Backdrop& backdrop) {
        if (inputs.surface->corridor()) {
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
        m_canvas.write(cost_caption(inputs), m_at + Point{0, 36}, {20, ink});
        const Cell corner = cell_at(m_at) + Cell{0, 56};
        const Window ramp{corner.x, corner.y, corner.x + width, corner.y + 22};
        m_canvas.fill_gradient(ramp, {cost_colours.begin(), cost_colours.end()});
        m_canvas.stroke(outline_of(ramp), {faint_ink, 1});
        for (const Font::Align align : {left, centre, right}) {
            const double position = static_cast<int>(align) / 2.0;
            m_canvas.write(legend_number(backdrop.scale.cost_at(position)),
                           m_at + Point{width * position, 96}, {17, faint_ink, false, align});
        }
        m_at.y += 120;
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
            m_canvas.write(printable(crs_name(crs)), m_at + Point{0, 68},
                           {15, faint_ink, false, left, width});
        }
    }

    /// An upper bound, in dots.
    static int height_for(const Scene& scene) {
        return 60 * static_cast<int>(std::min(scene.routes.size(), route_colours.size())) + 460;
    }

  private:
    static constexpr int width = legend_width - margin;
    static constexpr double indent = 72;

    /// Writes a label, and returns the middle of the place for its symbol.
    Point entry(const std::string& label, bool bold = false) {
        m_at.y += 36;
        m_canvas.write(label, m_at + Point{indent, -22}, {20, ink, bold, left, width - indent});
        return m_at + Point{28, -22};
    }
    static Line sample_line(Point middle) { return {middle - Point{28, 0}, middle + Point{28, 0}}; }
    static Window swatch(Point middle) { return Window::of(cell_at(middle)).grown({26, 11}); }

    Canvas& m_canvas;
    Point m_at;
};

} // namespace

std::string map_png(const Study& study, const std::string& title, int threads) {
    const AssessmentInputs& inputs = study.inputs;
    const View view(inputs.grid(), frame_of(study), {1560, 1300});
    const Scene scene = scene_of(study, view, study.routes.size());
    const Backdrop backdrop = paint_backdrop(inputs, view, 1, threads);

    const int top = title.empty() ? margin : margin + 58;
    const Window map{margin, top, margin + view.width(), top + view.height()};
    const Window page{0, 0, map.right + legend_width + margin,
                      top + std::max(view.height(), Legend::height_for(scene)) + margin};
    Canvas canvas(page.width(), page.height());
    canvas.write(printable(title), {margin, margin + 18.0},
                 {32, ink, true, left, page.width() - 2.0 * margin});
    canvas.clip(map);
    canvas.paste(backdrop.dots, map);
    draw_scene(canvas, scene, corner_of(map));
    canvas.clip(page);
    canvas.stroke(outline_of(map), {faint_ink, 1.5});

    Legend legend(canvas, {1.0 * map.right + margin, 1.0 * top});
    legend.add_routes(scene);
    legend.add_ground(inputs, backdrop);
    legend.add_scale_bar(view, inputs.grid().crs());
    return canvas.png();
}

} // namespace corridor
