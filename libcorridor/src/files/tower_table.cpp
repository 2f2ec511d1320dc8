#include "files/tower_table.hpp"

#include "base/parse.hpp"
#include "base/range.hpp"
#include "io/table/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace corridor {
namespace {

TowerKind tower_kind_in(const Table& table, std::size_t row) {
    const auto* kind = std::ranges::find(tower_kind_names, lowercase(table.text(row, "kind")));
    if (kind == tower_kind_names.end()) {
        table.refuse(
            row, "kind",
            fmt::format("'{}' is no kind of tower. Write suspension, tension (for an angle "
                        "or strain tower) or terminal (for a dead end)",
                        table.text(row, "kind")));
    }
    return static_cast<TowerKind>(kind - tower_kind_names.begin());
}

double tower_figure(const Table& table, std::size_t row, const char* column, Range range,
                    double (*parse)(std::string_view)) {
    if (table.text(row, column).empty()) {
        table.refuse(row, column, fmt::format("it is empty. Give a figure {}", range.in_words));
    }
    const double figure = table.converted(row, column, parse);
    if (!(figure >= range.least && figure <= range.most)) {
        table.refuse(
            row, column,
            fmt::format("it is {}. Give a figure {}", table.text(row, column), range.in_words));
    }
    return figure;
}

} // namespace

std::vector<TowerType> read_tower_table(const Context& context, const std::string& path) {
    const Table table = Table::read(context, path,
                                    {{{"name", TableColumn::required, TableColumn::identifiers},
                                      {"kind", TableColumn::required, TableColumn::text},
                                      TableColumn{"height"}.of(Measure::length),
                                      TableColumn{"max_angle"}.of(Measure::angle),
                                      TableColumn{"max_span"}.of(Measure::length),
                                      TableColumn{"cost"}.of(Measure::price)},
                                     most_tower_types});
    std::vector<TowerType> towers;
    std::map<std::string, std::size_t> rows;
    for (std::size_t row = 0; row < table.size(); ++row) {
        TowerType& tower = towers.emplace_back(table.text(row, "name"));
        if (tower.name.empty()) {
            table.refuse(row, "name", "the tower has no name. Give it one, or remove the row");
        }
        if (const auto [first, is_new] = rows.emplace(lowercase(tower.name), row); !is_new) {
            table.refuse(row, "name",
                         fmt::format("{} is given twice, first in {}. Give each height of a tower "
                                     "its own name",
                                     tower.name, table.place(first->second)));
        }
        tower.kind = tower_kind_in(table, row);
        tower.height =
            tower_figure(table, row, "height", {1, 500, "from 1 to 500 m"}, parse_distance);
        if (tower.kind == TowerKind::tension || !table.text(row, "max_angle").empty()) {
            tower.max_angle = tower_figure(table, row, "max_angle",
                                           {0, 180, "from 0 to 180 degrees"}, parse_number);
        }
        tower.max_span =
            tower_figure(table, row, "max_span", {5, 10000, "from 5 to 10000 m"}, parse_distance);
        tower.cost = tower_figure(table, row, "cost", {0, 1e15, "from 0 to 1e15"}, parse_number);
    }
    return towers;
}

} // namespace corridor
