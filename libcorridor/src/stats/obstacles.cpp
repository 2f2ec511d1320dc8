#include "stats/study.hpp"

#include "cost/cost_model.hpp"
#include "grid/burn.hpp"
#include "io/vector/vector_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor {
namespace {

/// A fault, and what is known to bar its cell.
struct Culprits {
    Fault* fault = nullptr;
    Cell cell;
    std::vector<std::string> names{};
};

/// Where a route cuts a corner, the barred cell is beside the one that it enters.
std::optional<Cell> barred_at(Cell cell, const CachedRaster& ground) {
    for (const Cell step : {Cell{0, 0}, {1, 0}, {0, 1}, {-1, 0}, {0, -1}}) {
        if (ground.grid().contains(cell) && ground.grid().contains(cell + step) &&
            !ground.passable(cell + step)) {
            return cell + step;
        }
    }
    return std::nullopt;
}

bool reaches(const Shape& shape, double buffer, Cell cell, const Grid& grid) {
    bool found = false;
    const SpanSink sink = [&](int, Span span) { found = found || span.left < span.right; };
    burn_touched(shape, Window::of(cell), sink);
    for_each_line(shape, [&](const Line& line) {
        if (buffer > 0 && !found) {
            burn_reached(line, buffer, grid, Window::of(cell), sink);
        }
    });
    return found;
}

/// The labels of a rule's features that bar each cell.
std::vector<std::set<std::string>> labels_at(const std::vector<Culprits*>& barred, const Rule& rule,
                                             const Grid& grid, const Context& context) {
    std::vector<std::set<std::string>> labels(barred.size());
    if (rule.label.empty() || has_raster_source(context, rule)) {
        return labels;
    }
    VectorReader reader(context, rule.features());
    reader.for_each_near(grid, rule.buffer, [&](Feature&& feature) {
        for (std::size_t index = 0; index < barred.size(); ++index) {
            if (!label_of(feature).empty() &&
                reaches(feature.shape, buffer_of(feature, rule, reader.name()), barred[index]->cell,
                        grid) &&
                penalty_of(feature, rule, reader.name()) == infinity) {
                labels[index].insert(label_of(feature));
            }
        }
    });
    return labels;
}

void add_terrain(Culprits& culprits, const CostModel& model) {
    double cost = 0;
    const Tally tally = model.evaluate(Window::of(culprits.cell), {&cost, 1});
    const TerrainCosts& terrain = model.recipe().terrain;
    if (tally.voids > 0) {
        culprits.names.emplace_back("a void in the DEM");
    } else if (tally.too_steep > 0) {
        culprits.names.push_back(fmt::format("a slope over {:g} degrees", terrain.max_slope));
    } else if (tally.too_high > 0) {
        culprits.names.push_back(fmt::format("a height over {:g} m", terrain.max_elevation));
    }
}

} // namespace

void name_obstacles(Study& study, const Context& context) {
    const CostModel& model = *study.model;
    std::vector<Culprits> all;
    const auto gather = [&](Assessment& assessment) {
        for (Fault& fault : assessment.faults) {
            if (const auto cell =
                    fault.barred ? barred_at(*fault.barred, *study.inputs.ground) : std::nullopt) {
                all.push_back({&fault, *cell});
            }
        }
    };
    std::ranges::for_each(study.routes, gather);
    for (Group& group : study.groups) {
        if (group.baseline) {
            gather(*group.baseline);
        }
    }
    std::vector<std::vector<Culprits*>> by_rule(model.rules().size());
    for (Culprits& culprits : all) {
        const Breakdown parts = model.explain(Window::of(culprits.cell));
        for (std::size_t rule = 0; rule < by_rule.size(); ++rule) {
            if (parts.rules[rule].front() == infinity) {
                by_rule[rule].push_back(&culprits);
            }
        }
    }
    for (std::size_t index = 0; index < by_rule.size(); ++index) {
        const Rule& rule = model.rules()[index];
        const std::vector<Culprits*>& barred = by_rule[index];
        const auto labels = barred.empty() ? std::vector<std::set<std::string>>()
                                           : labels_at(barred, rule, model.grid(), context);
        for (std::size_t at = 0; at < barred.size(); ++at) {
            barred[at]->names.push_back(
                "the rule " + rule.name +
                (labels[at].empty() ? "" : fmt::format(" ({})", fmt::join(labels[at], ", "))));
        }
    }
    for (Culprits& culprits : all) {
        if (culprits.names.empty()) {
            add_terrain(culprits, model);
        }
        if (!culprits.names.empty()) {
            culprits.fault->reason +=
                fmt::format(", barred by {}", fmt::join(culprits.names, " and "));
        }
    }
}

} // namespace corridor
