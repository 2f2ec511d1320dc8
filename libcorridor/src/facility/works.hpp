#pragma once

#include "base/value.hpp"
#include "plane/shape.hpp"
#include "route/pipework.hpp"
#include "route/price.hpp"
#include "route/profile.hpp"
#include "route/towers.hpp"

namespace corridor {

/// The things of one kind that are built along a route. A file has them as a layer.
struct WorksSchedule {
    enum class Geometry { point, line, polygons };

    struct Field {
        enum class Type { integer, real, text };

        std::string name;
        Type type = Type::real;
    };

    struct Row {
        Shape shape;                  ///< in pixel coordinates; its polygons may overlap
        std::vector<double> levels{}; ///< of its point, or of its line's vertices
        std::vector<Value> values{};
    };

    std::string name;
    Geometry geometry = Geometry::point;
    std::vector<Field> fields{};
    std::vector<Row> rows{};

    /// Null if there is no such field.
    Value value(const Row& row, std::string_view field) const {
        const auto found = std::ranges::find(fields, field, &Field::name);
        return found != fields.end()
                   ? row.values.at(static_cast<std::size_t>(found - fields.begin()))
                   : Value();
    }
    double number(const Row& row, std::string_view field) const {
        return std::get<double>(value(row, field));
    }
};

/// What a facility builds along one route, and what that costs.
struct Works {
    Price price{};
    std::vector<std::pair<std::string, double>> quantities{}; ///< by the names of their fields
    Profile profile{};
    std::vector<double> stations{}; ///< chainages
    std::vector<WorksSchedule> schedules{};
    std::vector<std::string> warnings{};
    bool is_priced = true; ///< and does not stand on barred ground, which it pays nothing for
    std::vector<Tower> towers{};
    std::optional<Pipework> pipework{};
    double spared_crossings = 0; ///< the costs of the lines that it passes under, and does not pay

    const WorksSchedule* schedule(std::string_view name) const {
        const auto found = std::ranges::find(schedules, name, &WorksSchedule::name);
        return found != schedules.end() ? &*found : nullptr;
    }
};

} // namespace corridor
