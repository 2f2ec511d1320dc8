#include "cost/rule_crossings.hpp"

#include "files/crossing_file.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

void add_lines_of(const Rule& rule, const Grid& grid, const Context& context,
                  std::vector<CrossingLine>& lines) {
    const Rule::Crossings& terms = *rule.crossings;
    VectorReader reader(context, rule.features());
    std::size_t points = 0;
    reader.for_each_near(grid, 0, [&](Feature&& feature) {
        const double cost =
            terms.field.empty()
                ? terms.cost
                : figure_in_field(feature, 1, terms.field, reader.name(), parse_crossing_cost);
        points += feature.shape.points.empty() ? 0 : 1;
        give_crossing_lines(std::move(feature.shape),
                            {{},
                             rule.name,
                             label_of(feature),
                             cost,
                             terms.min_angle,
                             terms.approach,
                             0,
                             terms.clearance},
                            [&](const CrossingLine& line) { lines.push_back(line); });
    });
    if (points > 0) {
        context.warn(fmt::format("{}: features of {} that are points ({}) cannot be crossed. Give "
                                 "them a penalty and a buffer.",
                                 rule.origin, reader.name(), points));
    }
}

} // namespace

std::string crossing_rules_of(const CostModel& model) {
    std::string names;
    for (const Rule& rule : model.rules()) {
        names += rule.crossings ? (names.empty() ? "" : ", ") + rule.name : "";
    }
    return names;
}

std::vector<CrossingLine> crossing_lines_of(const CostModel& model, const Context& context) {
    std::vector<CrossingLine> lines;
    for (const Rule& rule : model.rules()) {
        try {
            if (rule.crossings) {
                add_lines_of(rule, model.grid(), context, lines);
            }
        } catch (const DataError& error) {
            throw DataError(fmt::format("{}: {}", rule.origin, error.what()));
        }
    }
    return lines;
}

} // namespace corridor
