#pragma once

#include "io/gdal/feature.hpp"

#include <functional>

namespace corridor {

/// How a column is shown to people. CSV and JSON always hold the full value.
enum class NumberFormat {
    text,
    count,
    flag,       ///< 0 or 1; null for what could not be checked
    figure,     ///< to about seven digits
    amount,     ///< money, in groups of digits
    ratio,      ///< to four decimals
    share,      ///< as a percentage
    extra,      ///< as a percentage with its sign
    tenths,     ///< to one decimal
    whole,      ///< rounded
    factor,     ///< to three digits
    coordinate, ///< rounded, and never in groups of digits
    degrees,    ///< a coordinate to five decimals
    kilometres, ///< from metres
    square_kilometres
};

struct ResultColumn {
    std::string key;     ///< in CSV and JSON
    std::string title{}; ///< for people; empty if only CSV and JSON have the column
    NumberFormat format = NumberFormat::figure;
    /// If set, people see it in a table of this title, beside the first column.
    std::string panel{};
};

/// A table of results, from which every output format is made.
struct ResultTable {
    std::string key;
    std::string title{};
    std::vector<ResultColumn> columns{};
    std::vector<std::vector<Value>> rows{};
    std::vector<std::string> notes{}; ///< for people, below the table

    /// Adds a column with a value for each of `items`, which are the rows. `get` is a function of
    /// an item, or points to its member. An empty optional is null.
    template <typename Items, typename Get>
    void add(ResultColumn column, const Items& items, Get get) {
        columns.push_back(std::move(column));
        rows.resize(items.size());
        auto row = rows.begin();
        for (const auto& item : items) {
            if constexpr (requires { std::invoke(get, item).has_value(); }) {
                (row++)->push_back(value_or_null(std::invoke(get, item)));
            } else {
                (row++)->emplace_back(std::invoke(get, item));
            }
        }
    }

    /// Adds a column as `add` does, unless it would be null throughout.
    template <typename Items, typename Get>
    void add_if_any(ResultColumn column, const Items& items, Get get) {
        add(std::move(column), items, get);
        drop_last_if_null();
    }

    /// Those of the named columns that it has, in that order, without its notes.
    ResultTable only(std::initializer_list<std::string_view> keys) const;
    /// The first column, and those of a panel.
    ResultTable only_of(std::string_view panel) const;

    /// Removes the last column if it is null throughout.
    void drop_last_if_null();
};

/// The table as people see it: without the columns of any panel, and then each panel.
std::vector<ResultTable> panels_of(const ResultTable& results);

/// Null unless the number is finite.
Value finite_or_null(double number);

/// Valid UTF-8 without control characters, so that a label cannot command a terminal.
std::string printable(std::string_view text);

/// A column as people see it.
struct ShownColumn : ResultColumn {
    std::size_t index = 0; ///< in the table
    std::vector<std::string> cells{};
};

/// The columns that have a title and a value.
std::vector<ShownColumn> shown_columns(const ResultTable& results);

std::string text_of(const ResultTable& results);
std::string csv_of(const ResultTable& results);

/// One object, with the versions and a list of objects for each table. An `indent` of -1 gives
/// one line.
std::string json_of(const std::vector<ResultTable>& tables, int indent);

} // namespace corridor
