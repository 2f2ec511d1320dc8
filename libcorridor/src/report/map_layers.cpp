#include "report/map_layers.hpp"

#include "cost/cost_model.hpp"
#include "io/vector/vector_reader.hpp"
#include "report/palette.hpp"
#include "stats/result_table.hpp"

#include <algorithm>
#include <mutex>

namespace corridor {
namespace {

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

void add_item(MapLayer& layer, Shape shape, const std::string& label, const View& view) {
    for_each_part(shape, [&](Line& part) { part = view.to_dots(std::move(part)); });
    if (bounds_of(shape).meets({{}, as_point({view.width(), view.height()})})) {
        layer.items.push_back({std::move(shape), printable(label)});
    }
}

} // namespace

MapLayer::Symbol MapLayer::symbol() const {
    Symbol largest = cells.empty() ? Symbol::point : Symbol::area;
    for (const Item& item : items) {
        largest = std::max(largest, !item.shape.polygons.empty() ? Symbol::area
                                    : item.shape.lines.empty()   ? Symbol::point
                                                                 : Symbol::line);
    }
    return largest;
}

Colour MapLayer::tint() const { return mixed(colour, white, forbids || !cells.empty() ? 0 : 0.4); }

double MapLayer::opacity() const { return !cells.empty() ? 0.42 : forbids ? 0.21 : 0.65; }

Colour MapLayer::fill() const {
    return mixed(forbids ? impassable_colour : cost_colours[1], tint(), opacity());
}

std::vector<MapLayer> map_layers(const Study& study, const View& view, const Context& context) {
    const std::map<std::string, Colour> colours = rule_colours(study);
    std::vector<MapLayer> layers;
    std::map<std::string, std::size_t> known;
    const auto layer_called = [&](const std::string& name, bool forbids) -> MapLayer& {
        const auto [entry, is_new] = known.emplace(name, layers.size());
        return is_new ? layers.emplace_back(MapLayer{printable(name), colours.at(name), forbids})
                      : layers[entry->second];
    };
    const auto rules = study.model ? std::span(study.model->rules()) : std::span<const Rule>();
    for (std::size_t index = 0; index < rules.size(); ++index) {
        const Rule& rule = rules[index];
        MapLayer& layer = layer_called(rule.name, rule.penalty == infinity);
        if (const Cover& cover = study.model->cover(index); cover.has_features()) {
            VectorReader(context, rule.features())
                .for_each_near(study.inputs.grid(), rule.buffer, [&](Feature&& feature) {
                    add_item(layer, std::move(feature.shape), label_of(feature), view);
                });
        } else if (rule.field.empty() || !rule.values.empty()) {
            Region::Builder cells;
            cells.add(layer.cells);
            cells.add(cells_under(cover, view, context.threads()));
            layer.cells = cells.build();
        }
    }
    for (const CrossingLine& crossed : study.inputs.crossings ? study.inputs.crossings->lines()
                                                              : std::span<const CrossingLine>()) {
        if (std::ranges::count(rules, crossed.rule, &Rule::name) == 0) {
            add_item(layer_called(term_name_of(crossed), false), {{}, {crossed.line}, {}},
                     crossed.label, view);
        }
    }
    std::erase_if(layers,
                  [](const MapLayer& layer) { return layer.items.empty() && layer.cells.empty(); });
    std::ranges::stable_partition(layers,
                                  [](const MapLayer& layer) { return !layer.cells.empty(); });
    return layers;
}

} // namespace corridor
