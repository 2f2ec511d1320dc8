#include "files/grade_file.hpp"

#include "base/parse.hpp"
#include "io/table/table.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {

GradeTable read_grade_table(const Context& context, const std::string& path) {
    const Table table = Table::read(
        context, path,
        {{TableColumn{"grade", TableColumn::required, TableColumn::numbers, {"slope", "gradient"}}
              .of(Measure::grade),
          {.name = "factor", .mistaken_names = {"multiplier", "weight"}, .stand_ins = {"add"}},
          TableColumn{"add", TableColumn::optional, TableColumn::numbers, {"cost", "sum"}}.of(
              Measure::price_a_metre)},
         10'000});
    if (table.size() < 2) {
        throw DataError(fmt::format(
            "{} needs two rows or more, for the steepest way down and the steepest way up.",
            table.name()));
    }
    GradeTable grades;
    for (std::size_t row = 0; row < table.size(); ++row) {
        const auto number = [&](const char* column, double usual) {
            return table.has(column) ? table.number(row, column) : usual;
        };
        const double grade = table.converted(row, "grade", [](std::string_view text) {
            return parse_number(
                trimmed(text.substr(0, text.size() - (text.ends_with('%') ? 1 : 0))));
        });
        try {
            grades.append({grade, number("factor", 1), number("add", 0)});
        } catch (const UsageError& error) {
            throw DataError(fmt::format("{}: {}.", table.place(row), error.what()));
        }
    }
    if (const double low = grades.rows().front().grade, high = grades.rows().back().grade;
        std::max(-low, high) <= 1 && (table.unit("grade").empty() || table.unit("grade") == "%")) {
        context.warn(fmt::format("{} allows grades only from {:g}% to {:g}%. If those are ratios, "
                                 "or cells formatted as percentages, write 10 for 10%.",
                                 table.name(), low, high));
    }
    return grades;
}

} // namespace corridor
