#include "files/crossing_file.hpp"

#include "base/parse.hpp"
#include "io/vector/vector_reader.hpp"
#include "io/vector/vector_writer.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor {
namespace {

constexpr double highest_cost = 1e30;

void orient(Line& ring, bool is_hole) {
    double area = 0;
    for (std::size_t at = 2; at < ring.size(); ++at) {
        area += cross(ring[at - 1] - ring[0], ring[at] - ring[0]);
    }
    if ((area < 0) != is_hole) {
        std::reverse(ring.begin(), ring.end());
    }
}

} // namespace

double parse_crossing_cost(std::string_view text) {
    const double cost = parse_non_negative(text);
    if (cost > highest_cost) {
        throw UsageError(fmt::format(
            "'{}' is too large. To forbid a line, give it the penalty forbidden", text));
    }
    return cost;
}

double parse_crossing_angle(std::string_view text) {
    const auto degrees = to_number(text.substr(0, text.find("\u00B0")));
    if (!degrees || *degrees < 0 || *degrees > 90) {
        throw UsageError(
            fmt::format("'{}' is not an angle from 0 to 90 degrees, where 90 is square", text));
    }
    return *degrees;
}

void give_crossing_lines(Shape shape, CrossingLine terms, const CrossingSink& sink) {
    const auto give = [&](Line& line) {
        if (line.size() > 1) {
            terms.line = std::move(line);
            sink(terms);
        }
    };
    std::for_each(shape.lines.begin(), shape.lines.end(), give);
    terms.cost /= 2;
    for (Polygon& polygon : shape.polygons) {
        for (Line& ring : polygon) {
            orient(ring, &ring != polygon.data());
            give(ring);
        }
    }
}

Layer crossing_lines_layer(const std::vector<CrossingLine>& lines, const Grid& grid) {
    using enum Column::Type;
    std::vector<Column> columns{{"rule", text},
                                {"label", text},
                                {"crossing_cost", real},
                                {"min_angle", real},
                                {"approach", real}};
    if (std::ranges::any_of(lines, [](const CrossingLine& line) { return line.clearance > 0; })) {
        columns.push_back({"clearance", real});
    }
    const auto feature = [&lines, &grid, columns](std::size_t index) {
        const CrossingLine& line = lines[index];
        Feature row{{{}, {grid.to_map(line.line)}, {}},
                    {line.rule, line.label.empty() ? Value() : line.label, line.cost,
                     line.min_angle, line.approach, line.clearance}};
        row.values.resize(columns.size());
        return row;
    };
    return {"crossing_lines", Layer::Geometry::line, columns, lines.size(), feature};
}

void read_crossing_lines(const Context& context, const std::string& path, const Grid& grid,
                         const CrossingSink& sink) {
    // A shapefile cuts the third name short.
    const std::vector<std::string> fields{"rule",      "label",    "crossing_cost", "crossing_c",
                                          "min_angle", "approach", "clearance"};
    VectorReader reader(context, {.path = path, .usual_layer = "crossing_lines", .fields = fields});
    if (std::none_of(fields.begin() + 2, fields.end(),
                     [&](const std::string& field) { return reader.has_field(field); })) {
        throw DataError(fmt::format("{} has none of the fields crossing_cost, min_angle, approach "
                                    "and clearance. It has: {}. Add one, or "
                                    "make the layer with corridor-costraster --crossing-lines.",
                                    reader.name(), fmt::join(reader.field_names(), ", ")));
    }
    for (const std::string& name : reader.field_names()) {
        for (const std::string& field : std::span(fields).subspan(2)) {
            if (lowercase(name).starts_with(field + '_') && !reader.has_field(field)) {
                context.warn(fmt::format("{}: the field {} is not used. Give its figures in "
                                         "degrees or metres, as the field {}.",
                                         reader.name(), name, field));
            }
        }
    }
    const std::size_t cost_field = reader.has_field(fields[2]) ? 2 : 3;
    bool has_lines = false;
    std::size_t points = 0;
    reader.for_each_near(grid, 0, [&](Feature&& feature) {
        const auto figure = [&](std::size_t field, double most, double (*parse)(std::string_view)) {
            const Value& value = feature.values[field];
            if (const double* real = std::get_if<double>(&value);
                real != nullptr && *real >= 0 && *real <= most) {
                return *real;
            }
            try {
                return value.index() == 0 || trimmed(as_text(value)).empty()
                           ? 0
                           : parse(as_text(value));
            } catch (const UsageError& error) {
                throw DataError(fmt::format("{}: feature {}, field {}: {}.", reader.name(),
                                            feature.id, fields[field], error.what()));
            }
        };
        points += feature.shape.points.empty() ? 0 : 1;
        has_lines = has_lines || !feature.shape.lines.empty() || !feature.shape.polygons.empty();
        give_crossing_lines(std::move(feature.shape),
                            {{},
                             as_text(feature.values[0]),
                             as_text(feature.values[1]),
                             figure(cost_field, highest_cost, parse_crossing_cost),
                             figure(4, 90, parse_crossing_angle),
                             figure(5, 1e6, parse_distance),
                             feature.id,
                             figure(6, 1e6, parse_distance)},
                            sink);
    });
    if (points > 0) {
        context.warn(
            fmt::format("{}: features that are points ({}) cannot be crossed, and are left out.",
                        reader.name(), points));
    }
    if (!has_lines) {
        context.warn(fmt::format("{} has no line on the cost raster, so nothing is crossed.",
                                 reader.name()));
    }
}

} // namespace corridor
