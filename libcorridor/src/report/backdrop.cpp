#include "report/backdrop.hpp"

#include "base/context.hpp"
#include "plane/interpolate.hpp"
#include "report/canvas.hpp"
#include "report/palette.hpp"
#include "stats/result_table.hpp"

#include <fmt/core.h>

#include <atomic>
#include <optional>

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
    return {study.labels.colours.value_or(
                fmt::format("{} per {}", study.labels.unit.empty() ? "Cost" : study.labels.unit,
                            study.inputs.pricing.step_cost == StepCost::cell ? "cell" : "metre")),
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

void paint_layers(std::vector<Colour>& dots, std::span<const MapLayer> layers, const View& view,
                  int threads) {
    const Window picture = view.picture();
    for (const MapLayer& layer : layers) {
        if (!layer.cells.empty()) {
            dots = for_each_dot<Colour>(view, threads, [&](Cell dot) {
                const Colour ground = dots[picture.offset(dot)];
                return layer.cells.contains(view.cell_under(dot))
                           ? mixed(ground, layer.tint(), layer.opacity())
                           : ground;
            });
        }
    }
    Canvas canvas(view.width(), view.height());
    canvas.paste(std::move(dots), picture);
    for (const MapLayer& layer : layers) {
        for (const auto& [shape, label] : layer.items) {
            for (const Polygon& polygon : shape.polygons) {
                canvas.fill(polygon, layer.tint(), layer.opacity());
                for (const Line& ring : polygon) {
                    canvas.stroke(ring, {layer.colour, 1});
                }
            }
            for (const Line& part : shape.lines) {
                canvas.stroke(part, {layer.colour, 2});
            }
            for (const Point place : shape.points) {
                canvas.disc(place, 3.5, layer.colour);
            }
        }
    }
    dots = canvas.dots();
}

} // namespace

Backdrop paint_backdrop(const Study& study, const View& view, std::span<const MapLayer> layers,
                        int boldness, const Context& context) {
    const AssessmentInputs& inputs = study.inputs;
    const int threads = context.threads();
    const CachedRaster& ground = *inputs.ground;
    const CostScale scale = scale_for(ground, view);
    Backdrop backdrop;
    if (study.labels.colours != "") {
        backdrop.ramps.push_back(cost_ramp(study, scale));
    }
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
    // The layers go over the paled ground, so that they keep the colours of the legend.
    if (inputs.surface->corridor()) {
        mark_corridor(backdrop.dots, *inputs.surface->corridor(), view, boldness, threads);
    }
    if (!layers.empty()) {
        paint_layers(backdrop.dots, layers, view, threads);
    }
    if (study.likelihood() != nullptr) {
        const Window picture = view.picture();
        backdrop.dots = for_each_dot<Colour>(view, threads, [&](Cell dot) {
            const double share = study.likelihood()->at(view.cell_under(dot));
            return mixed(backdrop.dots[picture.offset(dot)], likelihood_colour,
                         share < infinity ? likelihood_opacity * std::sqrt(share) : 0);
        });
        backdrop.ramps.push_back({"Trials whose cheapest line passes",
                                  {white, mixed(white, likelihood_colour, likelihood_opacity)},
                                  {"0%", "25%", "100%"}});
    }
    return backdrop;
}

} // namespace corridor
