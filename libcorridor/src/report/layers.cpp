#include "report/layers.hpp"

#include "cost/cost_model.hpp"
#include "io/vector/vector_reader.hpp"
#include "report/canvas.hpp"
#include "report/palette.hpp"
#include "stats/result_table.hpp"

#include <mutex>
#include <optional>
#include <set>

namespace corridor {
namespace {

using enum MapLayer::Symbol;

constexpr double area_opacity = 0.42;

/// The cells of the view that a rule touches.
Region cells_under(const Cover& cover, const View& view, int threads) {
    const std::vector<Window> blocks = split_window(view.frame(), {256, 256});
    std::mutex mutex;
    Region::Builder all;
    parallel_for(blocks.size(), threads, [&](std::size_t index) {
        std::vector<Run> runs;
        cover.find_runs(blocks[index], runs);
        const std::scoped_lock lock(mutex);
        for (const Run& run : runs) {
            all.add(run.y, run.span);
        }
    });
    return all.build();
}

/// Draws one rule's features.
class Painter {
  public:
    Painter(Canvas& canvas, const View& view, double boldness, Colour colour, bool forbids = false)
        : m_canvas(canvas), m_view(view), m_boldness(boldness), m_colour(colour),
          m_forbids(forbids) {}

    /// Of the largest kind that showed.
    std::optional<MapLayer::Symbol> symbol() const { return m_symbol; }

    void draw(Shape shape) {
        for_each_part(shape, [&](Line& part) { part = m_view.to_dots(std::move(part)); });
        if (!bounds_of(shape).meets({{}, as_point({m_view.width(), m_view.height()})})) {
            return;
        }
        for (const Polygon& polygon : shape.polygons) {
            // Costly ground is dark, and would hide the colour. Hatching is to show through.
            m_canvas.fill(polygon, mixed(m_colour, white, m_forbids ? 0 : 0.4),
                          m_forbids ? area_opacity / 2 : 0.65);
            for (const Line& ring : polygon) {
                m_canvas.stroke(ring, {m_colour, m_boldness});
            }
        }
        for (const Line& part : shape.lines) {
            m_canvas.stroke(part, {m_colour, 2 * m_boldness});
        }
        for (const Point place : shape.points) {
            m_canvas.disc(place, 3.5 * m_boldness, m_colour);
        }
        m_symbol = std::max(m_symbol, std::optional(!shape.polygons.empty() ? area
                                                    : shape.lines.empty()   ? point
                                                                            : line));
    }

  private:
    Canvas& m_canvas;
    const View& m_view;
    double m_boldness;
    Colour m_colour;
    bool m_forbids;
    std::optional<MapLayer::Symbol> m_symbol;
};

class LayerStack {
  public:
    LayerStack(const Study& study, const View& view, double boldness, const Context& context)
        : m_study(study), m_view(view), m_boldness(boldness), m_context(context),
          m_colours(rule_colours(study)) {}

    /// A raster that gives every cell a value of its own is seen in the costs.
    void tint_rasters(std::vector<Colour>& dots) {
        for (std::size_t index = 0; index < rules().size(); ++index) {
            const Rule& rule = rules()[index];
            const Cover& cover = m_study.model->cover(index);
            const Region cells =
                cover.has_features() || (!rule.field.empty() && rule.values.empty())
                    ? Region()
                    : cells_under(cover, m_view, m_context.threads());
            if (cells.empty()) {
                continue;
            }
            const Colour colour = m_colours.at(rule.name);
            const Window picture{0, 0, m_view.width(), m_view.height()};
            parallel_for(
                static_cast<std::size_t>(picture.bottom), m_context.threads(),
                [&](std::size_t row) {
                    for (Cell dot{0, static_cast<int>(row)}; dot.x < picture.right; ++dot.x) {
                        if (cells.contains(cell_at(m_view.to_pixel(centre_of(dot))))) {
                            dots[picture.offset(dot)] =
                                mixed(dots[picture.offset(dot)], colour, area_opacity);
                        }
                    }
                });
            note(rule.name, area, rule.penalty == infinity);
        }
    }

    void draw_features(Canvas& canvas) {
        for (std::size_t index = 0; index < rules().size(); ++index) {
            if (const Rule& rule = rules()[index]; m_study.model->cover(index).has_features()) {
                Painter painter(canvas, m_view, m_boldness, m_colours.at(rule.name),
                                rule.penalty == infinity);
                VectorReader(m_context, rule.features())
                    .for_each_near(m_study.inputs.grid(), rule.buffer, [&](Feature&& feature) {
                        painter.draw(std::move(feature.shape));
                    });
                note(rule.name, painter.symbol(), rule.penalty == infinity);
            }
        }
    }

    /// Those that no rule has drawn.
    void draw_crossing_lines(Canvas& canvas) {
        for (const CrossingLine& crossed : m_study.inputs.crossings->lines()) {
            if (std::none_of(rules().begin(), rules().end(),
                             [&](const Rule& rule) { return rule.name == crossed.rule; })) {
                const std::string name = term_name_of(crossed);
                Painter painter(canvas, m_view, m_boldness, m_colours.at(name));
                painter.draw({{}, {crossed.line}, {}});
                note(name, painter.symbol());
            }
        }
    }

    const std::vector<MapLayer>& shown() const { return m_shown; }

  private:
    std::span<const Rule> rules() const {
        return m_study.model ? std::span(m_study.model->rules()) : std::span<const Rule>();
    }

    void note(const std::string& name, std::optional<MapLayer::Symbol> symbol,
              bool forbids = false) {
        if (symbol && m_names.insert(name).second) {
            const Colour colour = m_colours.at(name);
            m_shown.push_back({printable(name), colour, *symbol,
                               forbids ? mixed(impassable_colour, colour, area_opacity / 2)
                                       : mixed(cost_colours[1], colour, area_opacity)});
        }
    }

    const Study& m_study;
    const View& m_view;
    double m_boldness;
    const Context& m_context;
    std::map<std::string, Colour> m_colours;
    std::set<std::string> m_names;
    std::vector<MapLayer> m_shown;
};

} // namespace

std::vector<MapLayer> paint_layers(std::vector<Colour>& dots, const Study& study, const View& view,
                                   double boldness, const Context& context) {
    if (!study.model && !study.inputs.crossings) {
        return {};
    }
    LayerStack stack(study, view, boldness, context);
    stack.tint_rasters(dots);
    Canvas canvas(view.width(), view.height());
    canvas.paste(std::move(dots), {0, 0, view.width(), view.height()});
    stack.draw_features(canvas);
    if (study.inputs.crossings) {
        stack.draw_crossing_lines(canvas);
    }
    dots = canvas.dots();
    return stack.shown();
}

} // namespace corridor
