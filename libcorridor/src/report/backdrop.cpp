#include "report/backdrop.hpp"

#include "base/context.hpp"
#include "cost/cost_model.hpp"
#include "io/vector/vector_reader.hpp"
#include "plane/interpolate.hpp"
#include "report/canvas.hpp"
#include "report/palette.hpp"
#include "stats/result_table.hpp"

#include <fmt/core.h>

#include <atomic>
#include <mutex>
#include <optional>
#include <set>

namespace corridor {
namespace {

Colour ramp_colour(double position) {
    const double scaled = position * (cost_colours.size() - 1);
    const auto stop = std::min(static_cast<std::size_t>(scaled), cost_colours.size() - 2);
    return mixed(cost_colours.at(stop), cost_colours.at(stop + 1),
                 scaled - static_cast<double>(stop));
}

CostScale scale_for(const CachedRaster& ground, const View& view) {
    constexpr int spacing = 5;
    std::vector<double> sample;
    for (int y = 0; y < view.height(); y += spacing) {
        for (int x = 0; x < view.width(); x += spacing) {
            if (const double cost = ground.at(view.cell_under({x, y})); cost < infinity) {
                sample.push_back(cost);
            }
        }
    }
    return CostScale(std::move(sample));
}

Ramp cost_ramp(const Study& study, const CostScale& scale) {
    const auto label_at = [&](double position) {
        const double cost = scale.cost_at(position);
        return cost >= 100 && cost < 1e7 ? fmt::format("{:.0f}", cost)
                                         : fmt::format("{:.3g}", cost);
    };
    return {fmt::format("{} per {}", study.labels.unit.empty() ? "Cost" : study.labels.unit,
                        study.inputs.pricing.step_cost == StepCost::cell ? "cell" : "metre"),
            {cost_colours.begin(), cost_colours.end()},
            {label_at(0), label_at(0.5), label_at(1)}};
}

/// A value for each dot of the view.
template <typename Value, typename Get>
std::vector<Value> for_each_dot(const View& view, int threads, Get get) {
    const Window picture = view.picture();
    std::vector<Value> values(picture.size());
    parallel_for(static_cast<std::size_t>(view.height()), threads, [&](std::size_t row) {
        for (Cell dot{0, static_cast<int>(row)}; dot.x < view.width(); ++dot.x) {
            values[picture.offset(dot)] = get(dot);
        }
        checkpoint();
    });
    return values;
}

/// From -1 in shadow to 1 in light, lit from the north-west. Gentle relief is exaggerated.
std::vector<float> hillshade(const CachedRaster& heights, const View& view, int threads) {
    const Window picture = view.picture();
    const auto height = for_each_dot<float>(view, threads, [&](Cell dot) {
        return static_cast<float>(interpolate(view.to_pixel(centre_of(dot)),
                                              [&](Cell cell) { return heights.at(cell); }));
    });
    const int reach = index_of(0.5 / view.cells_per_dot()) + 1;
    const auto at = [&](Cell dot) {
        return height[picture.offset(
            {std::clamp(dot.x, 0, picture.right - 1), std::clamp(dot.y, 0, picture.bottom - 1)})];
    };
    auto light = for_each_dot<float>(view, threads, [&](Cell dot) {
        const double rise = at(dot + Cell{reach, 0}) - at(dot - Cell{reach, 0}) +
                            at(dot + Cell{0, reach}) - at(dot - Cell{0, reach});
        return std::isfinite(rise) ? static_cast<float>(rise / (2 * reach * view.metres_per_dot()))
                                   : 0.0F;
    });
    double sum = 0;
    for (const float slope : light) {
        sum += std::min(std::abs(slope), 2.0F);
    }
    const double usual = std::max(sum / static_cast<double>(light.size()), 0.04);
    for (float& slope : light) {
        slope = static_cast<float>(slope / (std::abs(slope) + 2.5 * usual));
    }
    return light;
}

/// Pales the ground outside the corridor, and draws its edge.
void mark_corridor(std::vector<Colour>& dots, const Region& corridor, const View& view,
                   int boldness, int threads) {
    const Window picture = view.picture();
    const auto inside = for_each_dot<char>(view, threads, [&](Cell dot) {
        return static_cast<char>(corridor.contains(view.cell_under(dot)));
    });
    dots = for_each_dot<Colour>(view, threads, [&](Cell dot) {
        const char here = inside[picture.offset(dot)];
        int unlike = 0;
        for (const Cell step :
             {Cell{-1, -1}, {0, -2}, {1, -1}, {-2, 0}, {2, 0}, {-1, 1}, {0, 2}, {1, 1}}) {
            const Cell near{dot.x + boldness * step.x, dot.y + boldness * step.y};
            unlike +=
                static_cast<int>(picture.contains(near) && inside[picture.offset(near)] != here);
        }
        return mixed(mixed(dots[picture.offset(dot)], white, here != 0 ? 0 : 0.4), corridor_colour,
                     std::min(unlike / 3.5, 1.0));
    });
}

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
            const Window picture = m_view.picture();
            dots = for_each_dot<Colour>(m_view, m_context.threads(), [&](Cell dot) {
                const Colour ground = dots[picture.offset(dot)];
                return cells.contains(m_view.cell_under(dot)) ? mixed(ground, colour, area_opacity)
                                                              : ground;
            });
            note(rule.name, area, rule.penalty == infinity);
        }
    }

    void draw_features(Canvas& canvas) {
        for (std::size_t index = 0; index < rules().size(); ++index) {
            if (const Rule& rule = rules()[index]; m_study.model->cover(index).has_features()) {
                const Colour colour = m_colours.at(rule.name);
                const bool forbids = rule.penalty == infinity;
                std::optional<MapLayer::Symbol> symbol;
                VectorReader(m_context, rule.features())
                    .for_each_near(m_study.inputs.grid(), rule.buffer, [&](Feature&& feature) {
                        symbol = std::max(symbol,
                                          draw(canvas, std::move(feature.shape), colour, forbids));
                    });
                note(rule.name, symbol, forbids);
            }
        }
    }

    /// Those that no rule has drawn.
    void draw_crossing_lines(Canvas& canvas) {
        for (const CrossingLine& crossed : m_study.inputs.crossings->lines()) {
            if (std::ranges::count(rules(), crossed.rule, &Rule::name) == 0) {
                const std::string name = term_name_of(crossed);
                note(name, draw(canvas, {{}, {crossed.line}, {}}, m_colours.at(name)));
            }
        }
    }

    const std::vector<MapLayer>& shown() const { return m_shown; }

  private:
    std::span<const Rule> rules() const {
        return m_study.model ? std::span(m_study.model->rules()) : std::span<const Rule>();
    }

    /// Returns the largest kind of its parts, if it shows.
    std::optional<MapLayer::Symbol> draw(Canvas& canvas, Shape shape, Colour colour,
                                         bool forbids = false) const {
        for_each_part(shape, [&](Line& part) { part = m_view.to_dots(std::move(part)); });
        if (!bounds_of(shape).meets({{}, as_point({m_view.width(), m_view.height()})})) {
            return std::nullopt;
        }
        for (const Polygon& polygon : shape.polygons) {
            // Costly ground is dark, and would hide the colour. Hatching is to show through.
            canvas.fill(polygon, mixed(colour, white, forbids ? 0 : 0.4),
                        forbids ? area_opacity / 2 : 0.65);
            for (const Line& ring : polygon) {
                canvas.stroke(ring, {colour, m_boldness});
            }
        }
        for (const Line& part : shape.lines) {
            canvas.stroke(part, {colour, 2 * m_boldness});
        }
        for (const Point place : shape.points) {
            canvas.disc(place, 3.5 * m_boldness, colour);
        }
        return !shape.polygons.empty() ? area : shape.lines.empty() ? point : line;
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

/// Draws the layers of the study's rules, or else its crossing lines, over the dots of a view.
/// Returns those that show in it.
std::vector<MapLayer> paint_layers(std::vector<Colour>& dots, const Study& study, const View& view,
                                   double boldness, const Context& context) {
    if (!study.model && !study.inputs.crossings) {
        return {};
    }
    LayerStack stack(study, view, boldness, context);
    stack.tint_rasters(dots);
    Canvas canvas(view.width(), view.height());
    canvas.paste(std::move(dots), view.picture());
    stack.draw_features(canvas);
    if (study.inputs.crossings) {
        stack.draw_crossing_lines(canvas);
    }
    dots = canvas.dots();
    return stack.shown();
}

} // namespace

Backdrop paint_backdrop(const Study& study, const View& view, int boldness,
                        const Context& context) {
    const AssessmentInputs& inputs = study.inputs;
    const int threads = context.threads();
    const CachedRaster& ground = *inputs.ground;
    const CostScale scale = scale_for(ground, view);
    Backdrop backdrop;
    backdrop.ramps.push_back(cost_ramp(study, scale));
    std::atomic<bool> has_impassable = false;

    // Several samples a dot keep a road one cell wide from breaking into dashes.
    constexpr int most_across = 4;
    const int across = std::clamp(index_of(view.cells_per_dot() + 0.99), 2, most_across);
    std::vector<Point> samples; // in pixels, from the dot's corner
    for_each_cell({0, 0, across, across}, [&](Cell part) {
        samples.push_back(view.to_pixel(centre_of(part) * (1.0 / across)) - view.to_pixel({}));
    });
    backdrop.dots = for_each_dot<Colour>(view, threads, [&](Cell dot) {
        std::array<double, most_across * most_across> costs{};
        int open = 0;
        int barred = 0;
        const Point corner = view.to_pixel(as_point(dot));
        for (const Point sample : samples) {
            const Cell cell = cell_at(corner + sample);
            if (const double cost = ground.at(cell); cost < infinity) {
                costs[open++] = cost;
            } else if (inputs.grid().contains(cell)) {
                ++barred;
            }
        }
        const Colour colour =
            open > 0 ? ramp_colour(scale.position(std::span(costs).first(open))) : white;
        if (barred == 0) {
            return colour;
        }
        has_impassable.store(true, std::memory_order_relaxed);
        const Colour hatched =
            (dot.x + dot.y) / boldness % hatch_spacing < 2 ? hatch_colour : impassable_colour;
        return mixed(colour, hatched, 1.0 * barred / (open + barred));
    });
    backdrop.has_impassable = has_impassable;

    if (inputs.heights) {
        const std::vector<float> light = hillshade(*inputs.heights, view, threads);
        for (std::size_t dot = 0; dot < light.size(); ++dot) {
            backdrop.dots[dot] = light[dot] > 0
                                     ? mixed(backdrop.dots[dot], white, 0.4 * light[dot])
                                     : mixed(backdrop.dots[dot], 0x2B3140, -0.42 * light[dot]);
        }
    }
    backdrop.layers = paint_layers(backdrop.dots, study, view, (1 + boldness) / 2.0, context);
    if (study.likelihood() != nullptr) {
        const Window picture = view.picture();
        backdrop.dots = for_each_dot<Colour>(view, threads, [&](Cell dot) {
            const double share = study.likelihood()->at(view.cell_under(dot));
            return mixed(backdrop.dots[picture.offset(dot)], likelihood_colour,
                         share < infinity ? likelihood_opacity * std::sqrt(share) : 0);
        });
        backdrop.ramps.push_back({"Draws whose optimum passes",
                                  {white, mixed(white, likelihood_colour, likelihood_opacity)},
                                  {"0%", "25%", "100%"}});
    }
    if (inputs.surface->corridor()) {
        mark_corridor(backdrop.dots, *inputs.surface->corridor(), view, boldness, threads);
    }
    return backdrop;
}

} // namespace corridor
