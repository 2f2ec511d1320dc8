#include "api/plain_data.hpp"

#include "io/gdal/crs.hpp"
#include "io/gdal/held.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

plan::Value plain_value(const Value& value) {
    return std::visit([](const auto& plain) { return plan::Value(plain); }, value);
}

/// As a file would hold it, which turns a number in a column of text into text, and so on.
plan::Value plain_value(const Value& value, Column::Type type) {
    const auto* whole = std::get_if<std::int64_t>(&value);
    if (whole != nullptr && type != Column::Type::integer) {
        return type == Column::Type::text ? plan::Value(as_text(value))
                                          : plan::Value(static_cast<double>(*whole));
    }
    return plain_value(value);
}

template <typename Stored, typename Convert>
plan::Raster cells_as(const RasterSource& source, const Context& context, Convert convert) {
    const Grid& grid = source.grid();
    const auto cells = std::make_shared<std::vector<Stored>>(grid.window().size());
    const std::vector<Window> blocks = split_window(grid.window(), {256, 256});
    parallel_for(blocks.size(), context, "filling the raster", [&](std::size_t index) {
        const Window& block = blocks[index];
        const std::vector<double> values = source.values(block);
        for (int y = block.top; y < block.bottom; ++y) {
            const double* row = &values[block.offset({block.left, y})];
            std::transform(row, row + block.width(),
                           &(*cells)[grid.window().offset({block.left, y})], convert);
        }
    });
    return {.cells = cells->data(),
            .columns = grid.columns(),
            .rows = grid.rows(),
            .transform = grid.affine(),
            .crs = grid.crs(),
            .owner = cells};
}

template <typename Stored> Stored real_or_nan(double value) {
    if (value == infinity) {
        return std::numeric_limits<Stored>::quiet_NaN();
    }
    return value <= std::numeric_limits<Stored>::max()
               ? static_cast<Stored>(value)
               : throw DataError(fmt::format(
                     "the value {:g} is too large for Float32. Scale the costs down.", value));
}

} // namespace

plan::Layer plain_layer(const Layer& layer, const std::string& crs) {
    plan::Layer plain{.crs = crs, .name = layer.name};
    for (const Column& column : layer.columns) {
        plain.fields.push_back(column.name);
    }
    const double metres_per_unit = layer.has_z ? metres_per_z_unit(crs) : 1;
    for (std::size_t index = 0; index < layer.count; ++index) {
        Feature feature = layer.feature(index);
        plan::Feature& copy = plain.features.emplace_back(
            plan::Feature{.points = std::move(feature.shape.points),
                          .lines = std::move(feature.shape.lines),
                          .polygons = std::move(feature.shape.polygons)});
        for (std::size_t column = 0; column < layer.columns.size(); ++column) {
            copy.values.push_back(
                plain_value(feature.values.at(column), layer.columns[column].type));
        }
        for (const double metres : layer.has_z ? feature.heights : std::vector<double>()) {
            copy.z.push_back(metres / metres_per_unit);
        }
    }
    return plain;
}

plan::Layer plain_layer(const ResultTable& results) {
    plan::Layer plain{.name = results.key};
    for (const ResultColumn& column : results.columns) {
        plain.fields.push_back(column.key);
    }
    for (const std::vector<Value>& row : results.rows) {
        plan::Feature& copy = plain.features.emplace_back();
        for (std::size_t column = 0; column < row.size(); ++column) {
            const auto* whole = std::get_if<std::int64_t>(&row[column]);
            const auto* real = std::get_if<double>(&row[column]);
            if (whole != nullptr && results.columns[column].format == NumberFormat::flag) {
                copy.values.emplace_back(*whole != 0);
            } else {
                copy.values.push_back(
                    plain_value(real != nullptr ? finite_or_null(*real) : row[column]));
            }
        }
    }
    return plain;
}

plan::Raster plain_raster(const RasterSource& raster, CellType type, const Context& context) {
    if (type == CellType::mask) {
        return cells_as<std::uint8_t>(raster, context, [](double value) {
            return static_cast<std::uint8_t>(value < infinity ? value : 0);
        });
    }
    return type == CellType::float32 ? cells_as<float>(raster, context, real_or_nan<float>)
                                     : cells_as<double>(raster, context, real_or_nan<double>);
}

plan::Raster plain_ids(const RasterSource& indices, std::span<const std::int64_t> ids,
                       const Context& context) {
    plan::Raster raster = cells_as<std::int64_t>(indices, context, [ids](double index) {
        return index < infinity ? ids[static_cast<std::size_t>(index)] : -1;
    });
    raster.nodata = -1;
    return raster;
}

std::string path_of(const plan::Source& source, const std::string& member) {
    return held_as(source.path(), member);
}

std::string required_path(const plan::Source& source, const std::string& member) {
    return source.empty() ? throw UsageError(fmt::format("--{} is required.", member))
                          : path_of(source, member);
}

} // namespace corridor
