#include "stats/result_table.hpp"

#include "io/table/csv.hpp"
#include "route/route.hpp"
#include "stats/totals.hpp"

#include <fmt/core.h>
#include <unicode/utf8.h>

namespace corridor {
namespace {

std::size_t letters_in(const std::string& text) {
    return static_cast<std::size_t>(std::ranges::count_if(
        text, [](char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80; }));
}

/// Enough decimals to give the column's largest value `digits` digits.
int decimals_for(double largest, int digits, int least) {
    return largest > 0 ? std::clamp(digits - 1 - index_of(std::log10(largest)), least, 12) : least;
}

std::string shown(const Value& value, NumberFormat format, double largest) {
    if (value.index() == 0) {
        return format == NumberFormat::flag ? "unchecked" : "-";
    }
    const double number = as_number(value).value_or(0);
    const auto fixed = [](double figure, int decimals) {
        const bool rounds_to_zero = std::abs(figure) * std::pow(10, decimals) < 0.5;
        return fmt::format("{:.{}f}", rounds_to_zero ? 0 : figure, decimals);
    };
    switch (format) {
    case NumberFormat::flag:
        return number != 0 ? "yes" : "no";
    case NumberFormat::figure:
        return fixed(number, decimals_for(largest, 6, 0));
    case NumberFormat::amount:
        return amount_text(number, ",");
    case NumberFormat::ratio:
        return fixed(number, 4);
    case NumberFormat::share:
        return fixed(100 * number, 1) + '%';
    case NumberFormat::extra:
        return extra_text(number);
    case NumberFormat::tenths:
        return fixed(number, 1);
    case NumberFormat::factor:
        return fixed(number, decimals_for(number, 3, 0));
    case NumberFormat::degrees:
        return fixed(number, 5);
    case NumberFormat::coordinate:
    case NumberFormat::whole:
        return fixed(number, 0);
    case NumberFormat::kilometres:
        return fixed(number / 1e3, decimals_for(largest / 1e3, 3, 2));
    case NumberFormat::square_kilometres:
        return fixed(number / 1e6, decimals_for(largest / 1e6, 3, 2));
    default:
        return printable(as_text(value));
    }
}

} // namespace

ResultTable ResultTable::only(std::initializer_list<std::string_view> keys) const {
    ResultTable part{key, title};
    for (const std::string_view wanted : keys) {
        for (std::size_t column = 0; column < columns.size(); ++column) {
            if (columns[column].key == wanted) {
                part.add(columns[column], rows,
                         [column](const std::vector<Value>& row) { return row[column]; });
            }
        }
    }
    return part;
}

ResultTable ResultTable::only_of(std::string_view panel) const {
    ResultTable part{key, title};
    for (std::size_t column = 0; column < columns.size(); ++column) {
        if (column == 0 || columns[column].panel == panel) {
            part.add(columns[column], rows,
                     [column](const std::vector<Value>& row) { return row[column]; });
        }
    }
    return part;
}

void ResultTable::drop_last_if_null() {
    if (std::ranges::all_of(rows, [](const auto& row) { return row.back().index() == 0; })) {
        columns.pop_back();
        for (std::vector<Value>& row : rows) {
            row.pop_back();
        }
    }
}

std::vector<ResultTable> panels_of(const ResultTable& results) {
    std::vector<ResultTable> panels{{results.key, results.title, {}, {}, results.notes}};
    const auto add = [&](ResultTable& panel, std::size_t column) {
        panel.add(results.columns[column], results.rows,
                  [column](const std::vector<Value>& row) { return row[column]; });
    };
    for (std::size_t column = 0; column < results.columns.size(); ++column) {
        const std::string& title = results.columns[column].panel;
        auto panel = title.empty()
                         ? panels.begin()
                         : std::find_if(panels.begin(), panels.end(),
                                        [&](const ResultTable& one) { return one.title == title; });
        if (panel == panels.end()) {
            panel = panels.insert(panel, {results.key, title});
            add(*panel, 0);
        }
        add(*panel, column);
    }
    panels.erase(
        std::remove_if(panels.begin() + 1, panels.end(),
                       [](const ResultTable& panel) { return shown_columns(panel).size() < 2; }),
        panels.end());
    return panels;
}

Value finite_or_null(double number) { return std::isfinite(number) ? Value(number) : Value(); }

std::string printable(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        UChar32 letter = 0;
        std::size_t size = 0;
        U8_NEXT(reinterpret_cast<const std::uint8_t*>(text.data()), size, text.size(), letter);
        const bool sound = U_IS_UNICODE_CHAR(letter);
        const bool control = letter < 0x20 || (letter >= 0x7F && letter < 0xA0);
        result += !sound ? "\uFFFD" : control ? " " : text.substr(0, size);
        text.remove_prefix(sound ? size : 1);
    }
    return result;
}

std::vector<ShownColumn> shown_columns(const ResultTable& results) {
    std::vector<ShownColumn> columns;
    for (std::size_t index = 0; index < results.columns.size(); ++index) {
        double largest = 0;
        bool has_value = false;
        for (const std::vector<Value>& row : results.rows) {
            largest = std::max(largest, std::abs(as_number(row[index]).value_or(0)));
            has_value = has_value || row[index].index() != 0 ||
                        results.columns[index].format == NumberFormat::flag;
        }
        if (const ResultColumn& column = results.columns[index];
            has_value && !column.title.empty()) {
            ShownColumn& as_shown = columns.emplace_back(ShownColumn{column, index});
            for (const std::vector<Value>& row : results.rows) {
                as_shown.cells.push_back(shown(row[index], column.format, largest));
            }
        }
    }
    return columns;
}

std::string text_of(const ResultTable& results) {
    std::vector<std::string> lines(results.rows.size() + 1);
    for (ShownColumn& column : shown_columns(results)) {
        column.cells.insert(column.cells.begin(), column.title);
        std::size_t width = 0;
        for (const std::string& cell : column.cells) {
            width = std::max(width, letters_in(cell));
        }
        for (std::size_t row = 0; row < lines.size(); ++row) {
            const std::string& cell = column.cells[row];
            const std::string padding(width - letters_in(cell), ' ');
            lines[row] += column.format == NumberFormat::text ? cell + padding : padding + cell;
            lines[row] += "  ";
        }
    }
    std::string text = results.title + '\n';
    for (const std::string& line : lines) {
        text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
    }
    for (const std::string& note : results.notes) {
        text += printable(note) + '\n';
    }
    return text;
}

std::string csv_of(const ResultTable& results) {
    std::vector<Value> keys(results.columns.size());
    std::ranges::transform(results.columns, keys.begin(), &ResultColumn::key);
    std::string text = csv_line(keys);
    for (std::vector<Value> row : results.rows) {
        for (std::size_t index = 0; index < row.size(); ++index) {
            if (results.columns[index].format == NumberFormat::flag && row[index].index() != 0) {
                row[index] = as_number(row[index]) != 0 ? "true" : "false";
            }
        }
        text += csv_line(row);
    }
    return text;
}

} // namespace corridor
