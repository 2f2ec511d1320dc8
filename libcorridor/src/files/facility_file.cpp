#include "files/facility_file.hpp"

#include "base/parse.hpp"
#include "facility/kinds/kinds.hpp"
#include "files/source_path.hpp"
#include "files/tower_table.hpp"
#include "io/gdal/dataset.hpp"
#include "io/table/table.hpp"

#include <filesystem>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor {
namespace {

/// A row's name as the manual spells it, and the unit in brackets after it, as in "Max cut (ft)".
std::pair<std::string, std::string> name_and_unit(const std::string& cell) {
    const std::size_t open =
        cell.ends_with(')') || cell.ends_with(']') ? cell.find_first_of("([") : std::string::npos;
    std::string name = lowercase(trimmed(std::string_view(cell).substr(0, open)));
    std::ranges::replace_if(
        name, [](char letter) { return letter == ' ' || letter == '-'; }, '_');
    return {name, open == std::string::npos
                      ? ""
                      : std::string(trimmed(cell.substr(open + 1, cell.size() - open - 2)))};
}

/// A number, with any unit of its measure after it or else in `unit`.
double parse_figure(std::string_view text, std::string unit, const FigureRule& rule) {
    const std::size_t digits =
        text.find_last_of("0123456789.", text.find_first_not_of("0123456789.+-eE")) + 1;
    const std::optional<double> number = to_number(text.substr(0, digits));
    const std::string own(trimmed(text.substr(digits)));
    unit = own.empty() ? unit : own;
    const std::optional<double> value = !number || unit.empty() || unit == "-"
                                            ? number
                                            : in_usual_unit(*number, unit, rule.measure);
    if (!value) {
        throw UsageError(fmt::format("{} is '{}'{}. Give a number, in {}", rule.name, text,
                                     own.empty() && number ? ", in " + unit : "",
                                     units_of(rule.measure)));
    }
    if (!(*value >= rule.range.least && *value <= rule.range.most)) {
        throw UsageError(
            fmt::format("{} is {}. Give a figure {}", rule.name, text, rule.range.in_words));
    }
    return *value;
}

const FigureRule& rule_named(const std::string& name, const FacilityKind& kind, const Table& table,
                             std::size_t row) {
    std::vector<std::string> names;
    for (const FigureRule& rule : kind.figures) {
        if (names.emplace_back(rule.name) == name) {
            return rule;
        }
    }
    if (kind.has_towers) {
        names.emplace_back("towers");
    }
    const std::optional<std::string> nearest = nearest_word(name, names);
    table.refuse(row, "name",
                 nearest
                     ? fmt::format("{} has no figure '{}'. Did you mean {}? If not, remove the row",
                                   kind.in_words, table.text(row, "name"), *nearest)
                     : fmt::format("{} has no figure '{}'. Its figures are {}", kind.in_words,
                                   table.text(row, "name"), fmt::join(names, ", ")));
}

/// The row names a file, from the folder of the table at `path`, or else a sheet of that workbook.
std::vector<TowerType> towers_named_in(const Table& table, std::size_t row, const std::string& path,
                                       const Context& context) {
    const std::string& written = table.text(row, "value");
    if (written.empty()) {
        table.refuse(row, "value", "towers has no value. Give the name of their table");
    }
    const auto [file, sheet] = split_layer_name(written);
    const std::string located = locate_source(file, folder_of(path));
    const std::string book = split_layer_name(path).first;
    const std::string extension = lowercase(std::filesystem::path(book).extension().string());
    const bool is_sheet = (extension == ".xlsx" || extension == ".ods" || extension == ".xls") &&
                          written.find_first_of("./\\|") == std::string::npos;
    try {
        return read_tower_table(context, is_sheet        ? book + "|layername=" + written
                                         : sheet.empty() ? located
                                                         : located + "|layername=" + sheet);
    } catch (const DataError& error) {
        throw DataError(fmt::format("{} ({} names it.)", error.what(), table.place(row)));
    }
}

} // namespace

FacilityFigures read_facility(const Context& context, const std::string& path) {
    const Table table =
        Table::read(context, path,
                    {{{"name", TableColumn::required, TableColumn::text},
                      {"value", TableColumn::required, TableColumn::numbers},
                      {"unit", TableColumn::optional, TableColumn::text, {}, {"units"}}},
                     1000});
    if (table.size() == 0 || name_and_unit(table.text(0, "name")).first != "kind") {
        throw DataError(fmt::format("{}: the first row must say what is built. Start with kind, "
                                    "and road, overhead or pipeline.",
                                    table.size() > 0 ? table.place(0) : table.name()));
    }
    const FacilityKind& kind = *table.converted(
        0, "value", [](const std::string& text) { return &facility_kind(lowercase(text)); }, false);
    FacilityFigures figures{kind.name};
    std::map<std::string, std::size_t> rows{{"kind", 0}};
    std::set<std::string> plain; // the figures without a unit
    for (std::size_t row = 1; row < table.size(); ++row) {
        const auto [name, unit] = name_and_unit(table.text(row, "name"));
        if (const auto [first, is_new] = rows.emplace(name, row); !is_new) {
            table.refuse(row, "name",
                         fmt::format("{} is given twice, first in {}. Keep one", name,
                                     table.place(first->second)));
        }
        if (kind.has_towers && name == "towers") {
            figures.towers = towers_named_in(table, row, path, context);
            continue;
        }
        const FigureRule& rule = rule_named(name, kind, table, row);
        if (table.text(row, "value").empty()) {
            table.refuse(row, "value",
                         fmt::format("{} has no figure. Give one{}", name,
                                     rule.is_required ? "" : ", or remove the row"));
        }
        if (unit.empty() && table.text(row, "unit").empty() &&
            std::isdigit(static_cast<unsigned char>(table.text(row, "value").back())) != 0) {
            plain.insert(name);
        }
        figures.values[name] = table.converted(
            row, "value",
            [&, given = unit](const std::string& text) {
                return parse_figure(text, given.empty() ? table.text(row, "unit") : given, rule);
            },
            false);
    }
    for (const FigureRule& rule : kind.figures) {
        constexpr double greatest_ratio = 0.3; // that anyone would give as a grade
        if (const auto value = figures.find(rule.name); rule.measure == Measure::grade &&
                                                        value > 0.0 && value <= greatest_ratio &&
                                                        plain.contains(rule.name)) {
            context.warn(
                fmt::format("{0}: {1} is {2:g}%. If that is a ratio, or a cell formatted as a "
                            "percentage, write {3:g}; if not, name the row '{1} (%)'.",
                            table.place(rows[rule.name]), rule.name, *value, 100 * *value));
        }
        if (rule.is_required && !figures.find(rule.name)) {
            throw DataError(fmt::format("{}: {} needs {}. Add that row.", table.name(),
                                        kind.in_words, rule.name));
        }
    }
    if (kind.has_towers && !rows.contains("towers")) {
        throw DataError(fmt::format("{}: {} needs towers, the name of their table. Add that row.",
                                    table.name(), kind.in_words));
    }
    if (const auto [name, fault] = kind.fault_in(figures); !name.empty()) {
        throw DataError(fmt::format("{}, {}: {}.",
                                    rows.contains(name) ? table.place(rows[name]) : table.name(),
                                    name, fault));
    }
    return figures;
}

} // namespace corridor
