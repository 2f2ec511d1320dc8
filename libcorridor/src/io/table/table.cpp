#include "io/table/table.hpp"

#include "base/parse.hpp"
#include "io/gdal/crs.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/text.hpp"
#include "io/table/table_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace corridor {
namespace {

constexpr std::size_t most_title_rows = 100;

/// "From X" and "from-x" are from_x.
std::string column_key(const std::string& heading) {
    std::string key = lowercase(replace_all(heading, "\u00A0", " "));
    std::replace_if(
        key.begin(), key.end(), [](char letter) { return letter == ' ' || letter == '-'; }, '_');
    return key;
}

/// A heading that may end in a unit: "buffer (ft)", "buffer_ft", "buffer in feet" or "grade %".
struct Heading {
    std::string key;
    std::string unit{}; ///< in brackets, or else known for the measure

    Heading(const std::string& text, Measure measure) : key(column_key(text)) {
        const std::string plain = replace_all(text, "\u00A0", " ");
        const auto split = [&](std::size_t name_end, const std::string& rest) {
            key = column_key(plain.substr(0, plain.find_last_not_of(" _,", name_end - 1) + 1));
            unit = trimmed(replace_all(rest, "_", " "));
            unit.erase(0, lowercase(unit).starts_with("in ") ? 3 : 0);
        };
        if (measure == Measure::none) {
            return;
        }
        if (const std::size_t open = plain.find_first_of("([");
            open > 0 && open != std::string::npos &&
            (plain.ends_with(')') || plain.ends_with(']'))) {
            split(open, plain.substr(open + 1, plain.size() - open - 2));
            return;
        }
        for (std::size_t at = 0;
             (at = plain.find_first_of(" _,/%\xC2", at + 1)) != std::string::npos;) {
            const Heading whole = *this;
            split(at, plain.substr(at + (plain[at] == ',' || (plain[at] == '/' &&
                                                              measure != Measure::price_a_metre)
                                             ? 1
                                             : 0)));
            // A length may have any words round "ft", which must not swallow a part of the name.
            if (!unit.empty() && lowercase(unit) != "cost" && in_usual_unit(1, unit, measure) &&
                (unit.find(' ') == std::string::npos || !metres_in(unit) ||
                 lowercase(unit).starts_with("us ") || measure == Measure::price_a_metre)) {
                return;
            }
            *this = whole;
        }
    }
};

/// The places in a row of the column's own name, or else of its other names or of any with a unit.
std::vector<std::size_t> positions_of(const TableColumn& column,
                                      const std::vector<std::string>& headings) {
    std::vector<std::size_t> own;
    std::vector<std::size_t> others;
    for (std::size_t position = 0; position < headings.size(); ++position) {
        if (column_key(headings[position]) == column.name) {
            own.push_back(position);
        }
        Heading heading(headings[position], column.measure);
        if (!heading.unit.empty() && !column.refuses_misspellings &&
            !in_usual_unit(1, heading.unit, column.measure)) {
            continue;
        }
        const bool is_named = heading.key == column.name;
        std::erase_if(heading.key, [](char letter) { return letter == '_' || letter == '.'; });
        if (is_named || std::ranges::count(column.other_names, heading.key) > 0) {
            others.push_back(position);
        }
    }
    return own.empty() ? others : own;
}

std::vector<std::string> names_of(const TableLayout& layout, bool only_required) {
    std::vector<std::string> names;
    for (const TableColumn& column : layout.columns) {
        if (!only_required || column.need == TableColumn::required) {
            names.push_back(column.name);
        }
    }
    return names;
}

bool may_be_absent(const TableColumn& column, const std::vector<std::string>& headings,
                   const TableLayout& layout) {
    return column.need == TableColumn::optional ||
           std::ranges::any_of(layout.columns, [&](const TableColumn& other) {
               return std::ranges::count(column.stand_ins, other.name) > 0 &&
                      !positions_of(other, headings).empty();
           });
}

struct Header {
    const Sheet* sheet = nullptr;
    Record record;
    std::size_t matches = 0;
    bool complete = false;
};

/// The first row that names every required column, or else the one that names the most columns.
Header find_header(const Sheet& sheet, const TableLayout& layout) {
    Header best;
    sheet.scan([&](Record&& record) {
        Header header{&sheet, std::move(record), 0, true};
        for (const TableColumn& column : layout.columns) {
            const bool found = !positions_of(column, header.record.cells).empty();
            header.matches += found ? 1 : 0;
            header.complete =
                header.complete && (found || may_be_absent(column, header.record.cells, layout));
        }
        const bool go_on = header.record.number < most_title_rows;
        if (header.matches > best.matches || (header.complete && header.matches > 0)) {
            best = std::move(header);
        }
        return go_on && !best.complete;
    });
    return best;
}

/// For a message: the widest first row of any sheet.
std::string first_row(const std::vector<Sheet>& sheets) {
    std::vector<std::string> widest;
    for (const Sheet& sheet : sheets) {
        sheet.scan([&](Record&& record) {
            std::erase(record.cells, "");
            widest = record.cells.size() > widest.size() ? record.cells : widest;
            return record.cells.empty();
        });
    }
    return widest.empty() ? "it is empty"
                          : fmt::format("it starts with '{:.200}'",
                                        fmt::format("{}", fmt::join(widest, ", ")));
}

Header choose_header(const std::vector<Sheet>& sheets, const TableLayout& layout,
                     const std::string& name) {
    Header best;
    for (const Sheet& sheet : sheets) {
        Header header = find_header(sheet, layout);
        if (header.complete && best.complete && !sheet.name.empty()) {
            throw DataError(fmt::format("{0} has such a table on sheet '{1}' and on sheet '{2}'. "
                                        "Choose one as '{0}|layername={1}'.",
                                        name, best.sheet->name, sheet.name));
        }
        if (std::pair(header.complete, header.matches) > std::pair(best.complete, best.matches)) {
            best = std::move(header);
        }
    }
    if (best.matches == 0) {
        throw DataError(
            fmt::format("{} has no header with the columns that are needed: {}. Give it a "
                        "row that names them: {}.",
                        name, first_row(sheets), fmt::join(names_of(layout, true), ", ")));
    }
    return best;
}

bool is_note(const std::string& key) {
    const auto words = {"note", "comment", "descri", "remark", "#"};
    return std::ranges::any_of(words, [&](auto word) { return key.starts_with(word); });
}

bool is_misspelling(const std::string& key, const TableColumn& column) {
    const auto& mistaken = column.mistaken_names;
    return nearest_word(key, {column.name}) || key.starts_with(column.name + '_') ||
           key.starts_with(column.name + '(') || std::ranges::find(mistaken, key) != mistaken.end();
}

bool is_blank_or_comment(const Record& record) {
    const auto filled = std::count_if(record.cells.begin(), record.cells.end(),
                                      [](const std::string& cell) { return !cell.empty(); });
    return filled == 0 || (filled == 1 && record.cells.front().starts_with('#'));
}

[[noreturn]] void refuse_long_row(const std::string& name, std::size_t number, std::size_t cells,
                                  std::size_t headings) {
    throw DataError(fmt::format("{}, row {}: it has {} cells and the header has {}. Put double "
                                "quotes round any cell that holds a comma or a semicolon.",
                                name, number, cells, headings));
}

} // namespace

Table Table::read(const Context& context, const std::string& path, const TableLayout& layout) {
    const auto [given, sheet_name] = split_layer_name(path);
    const std::string name = display_name(given);
    const std::string file = table_file(given);
    const std::string bytes = read_bytes(context, file, layout.most_bytes);
    if (!bytes.starts_with("PK\x03\x04") && !bytes.starts_with("\xD0\xCF\x11\xE0")) {
        return parse(context, bytes, name, layout);
    }
    std::vector<Sheet> sheets = workbook_sheets(context, file, bytes);
    if (const std::string wanted = lowercase(sheet_name); !wanted.empty()) {
        std::erase_if(sheets, [&](const Sheet& sheet) { return lowercase(sheet.name) != wanted; });
        if (sheets.empty()) {
            throw DataError(fmt::format("{} has no sheet '{}'. Check its name.", name, sheet_name));
        }
    }
    return {context, name, sheets, layout};
}

Table Table::parse(const Context& context, std::string_view bytes, const std::string& name,
                   const TableLayout& layout) {
    const std::string text = decode_text(bytes, context, name);
    return {context, name, text_sheets(text), layout};
}

Table::Table(const Context& context, std::string name, const std::vector<Sheet>& sheets,
             const TableLayout& layout)
    : m_name(std::move(name)) {
    const Header header = choose_header(sheets, layout, m_name);
    match_columns(context, header.record.cells, header.record.number, layout);
    read_rows(context, *header.sheet, header.record.cells, header.record.number, layout);
    keep_identifiers_whole(context, header.sheet->delimiter == 0);
    find_decimal_marks(header.sheet->delimiter);
}

void Table::match_columns(const Context& context, const std::vector<std::string>& header,
                          std::size_t number, const TableLayout& layout) {
    const std::string place = fmt::format("{}, row {}", m_name, number);
    std::vector<std::string> others = header;
    for (const TableColumn& column : layout.columns) {
        const std::vector<std::size_t> positions = positions_of(column, header);
        if (positions.size() > 1 && column_key(header[positions[0]]) == column.name) {
            throw DataError(
                fmt::format("{}: two columns are named {}. Keep one.", place, column.name));
        }
        if (positions.size() > 1) {
            throw DataError(fmt::format("{}: both '{}' and '{}' may be the column {}. Give that "
                                        "name to the one that is meant.",
                                        place, header[positions[0]], header[positions[1]],
                                        column.name));
        }
        if (!positions.empty()) {
            const std::string unit = Heading(header[positions[0]], column.measure).unit;
            if (!unit.empty() && !in_usual_unit(1, unit, column.measure)) {
                throw DataError(fmt::format("{}: the unit in '{}' is not known. Convert its "
                                            "figures to {}, and name that unit instead.",
                                            place, header[positions[0]], units_of(column.measure)));
            }
            m_columns.push_back({column, positions[0], unit});
            others[positions[0]].clear();
        }
    }
    std::erase_if(others, [&](const std::string& other) {
        return other.empty() || is_note(column_key(other)) || layout.ignores_other_columns;
    });
    for (const TableColumn& column : layout.columns) {
        for (const std::string& other : others) {
            const Heading heading(other, column.measure);
            if (!has(column.name) && column.refuses_misspellings &&
                (is_misspelling(column_key(other), column) ||
                 (!heading.unit.empty() && nearest_word(heading.key, {column.name})))) {
                const bool may_hide_a_unit = column.measure != Measure::none &&
                                             column_key(other).starts_with(column.name + '_');
                throw DataError(fmt::format("{}: there is no column '{}'. Name it {}{}, or start "
                                            "its name with # if it holds notes.",
                                            place, other, column.name,
                                            !heading.unit.empty() ? " (" + heading.unit + ")"
                                            : may_hide_a_unit     ? ", with any unit in brackets"
                                                                  : ""));
            }
        }
    }
    for (const TableColumn& column : layout.columns) {
        if (!has(column.name) && !may_be_absent(column, header, layout)) {
            throw DataError(fmt::format(
                "{}: the column {} is missing from the header, '{}'. It needs: {}.", place,
                column.name, fmt::join(header, ", "), fmt::join(names_of(layout, true), ", ")));
        }
    }
    for (const std::string& other : others) {
        context.warn(
            fmt::format("{}: the column '{}' is not used; the columns are {}. Start its name "
                        "with # if it holds notes.",
                        place, other, fmt::join(names_of(layout, false), ", ")));
    }
}

void Table::read_rows(const Context& context, const Sheet& sheet,
                      const std::vector<std::string>& header, std::size_t header_number,
                      const TableLayout& layout) {
    if (layout.copy) {
        layout.copy(header);
    }
    std::size_t long_rows = 0;
    std::size_t first_long_row = 0;
    MergeFiller merges(sheet.merges);
    sheet.scan([&](Record&& record) {
        const bool own_row = record.number > header_number && !is_blank_or_comment(record) &&
                             (sheet.merges.empty() || fills_a_column(record.cells));
        merges.fill(record);
        if (!own_row) {
            return true;
        }
        if (size() == layout.most_rows) {
            throw DataError(fmt::format("{} has more than {} rows, which is the limit. Check that "
                                        "it is the right file, or split it.",
                                        m_name, layout.most_rows));
        }
        m_numbers.push_back(record.number);
        if (record.unclosed) {
            throw DataError(fmt::format("{}: a double quote is never closed. Close it, and check "
                                        "that the file is whole.",
                                        place(size() - 1)));
        }
        std::vector<std::string>& cells = record.cells;
        if (cells.size() > header.size()) {
            if (cells.size() > header.size() + 1 || !cells.back().empty()) {
                refuse_long_row(m_name, record.number, cells.size(), header.size());
            }
            first_long_row = long_rows++ == 0 ? record.number : first_long_row;
        }
        cells.resize(header.size());
        if (layout.copy) {
            layout.copy(cells);
        }
        for (std::size_t position = 1; position < header.size() && !layout.copy; ++position) {
            if (header[position].empty() && !cells[position].empty()) {
                context.warn(fmt::format("{}: column {} has no name, and is not used.", m_name,
                                         position + 1));
            }
        }
        for (Column& column : m_columns) {
            column.cells.push_back(std::move(cells[column.position]));
        }
        return true;
    });
    refuse_uncomputed(sheet, header_number);
    // A delimiter after every row is a habit; after only some, it shows that a cell was split.
    if (long_rows > 0 && long_rows < std::max<std::size_t>(size(), 2)) {
        refuse_long_row(m_name, first_long_row, header.size() + 1, header.size());
    }
}

bool Table::fills_a_column(const std::vector<std::string>& cells) const {
    return std::any_of(m_columns.begin(), m_columns.end(), [&](const Column& column) {
        return column.position < cells.size() && !cells[column.position].empty();
    });
}

void Table::refuse_uncomputed(const Sheet& sheet, std::size_t header_number) const {
    for (const auto& [number, position] : sheet.uncomputed) {
        for (const Column& column : m_columns) {
            if (number > header_number && position == column.position) {
                throw DataError(fmt::format("{}, row {}, column {}: its formula was saved without "
                                            "a result. Open the file in a spreadsheet and save it.",
                                            m_name, number, column.wanted.name));
            }
        }
    }
}

void Table::keep_identifiers_whole(const Context& context, bool in_workbook) {
    for (Column& column : m_columns) {
        bool warned = false;
        for (std::size_t row = 0; row < size() && column.wanted.content == TableColumn::identifiers;
             ++row) {
            std::string& cell = column.cells[row];
            if (const auto digits = in_workbook ? whole_digits(cell) : std::nullopt) {
                cell = *digits;
            } else if (has_signed_exponent(cell) && !std::exchange(warned, true)) {
                context.warn(fmt::format("{}, column {}: '{}' is probably a long number that a "
                                         "spreadsheet has rounded. Format the column as text, and "
                                         "fill it in again.",
                                         place(row), column.wanted.name, cell));
            }
        }
    }
}

void Table::find_decimal_marks(char delimiter) {
    bool points = false;
    bool commas = false;
    for (const Column& column : m_columns) {
        for (const std::string& cell : column.cells) {
            if (column.wanted.content == TableColumn::numbers) {
                const char mark = evident_decimal_mark(cell);
                points = points || mark == '.';
                commas = commas || mark == ',';
            }
        }
    }
    // Spreadsheets use semicolons where the comma is taken.
    m_marks.comma = !points && (commas || delimiter == ';');
    m_marks.point = !commas && !m_marks.comma;
    m_marks.comma_groups = delimiter == ',' && points && !commas;
}

const Table::Column* Table::find(std::string_view column) const {
    const auto found = std::find_if(m_columns.begin(), m_columns.end(),
                                    [&](const Column& one) { return one.wanted.name == column; });
    return found != m_columns.end() ? &*found : nullptr;
}

bool Table::has(std::string_view column) const { return find(column) != nullptr; }

const std::string& Table::text(std::size_t row, std::string_view column) const {
    static const std::string absent;
    const Column* found = find(column);
    return found != nullptr ? found->cells.at(row) : absent;
}

double Table::number(std::size_t row, std::string_view column) const {
    if (text(row, column).empty()) {
        refuse(row, column, "it is empty. Give a number");
    }
    return converted(row, column, parse_number);
}

double Table::coordinate(std::size_t row, std::string_view column,
                         std::string_view hemispheres) const {
    try {
        if (const auto degrees = to_degrees(text(row, column), hemispheres)) {
            return *degrees;
        }
    } catch (const UsageError& error) {
        refuse(row, column, error.what());
    }
    // No longitude has thousands, so its one mark is a decimal one.
    const bool has_degrees = column.ends_with("itude") || names_degrees(unit(column));
    const auto decimal =
        has_degrees ? to_number(replace_all(text(row, column), ",", ".")) : std::nullopt;
    return decimal ? *decimal : number(row, column);
}

std::string Table::unit(std::string_view column) const {
    return has(column) ? find(column)->unit : "";
}

void Table::check_coordinate_unit(std::string_view column, const std::string& crs) const {
    const auto metres = metres_in(unit(column));
    constexpr double two_kinds_of_feet = 1e-5;
    if (metres && !crs.empty() &&
        (is_geographic(crs) ||
         std::abs(metres_per_map_unit(crs).value_or(1) / *metres - 1) > two_kinds_of_feet)) {
        throw DataError(fmt::format("{}: the column {} is in {}, which is not the unit of {}. Name "
                                    "the table's CRS with --points-crs, or convert its figures.",
                                    m_name, column, unit(column), crs_name(crs)));
    }
}

/// A cell's own unit, as in 50m, outranks its heading's.
std::string Table::in_its_usual_unit(const std::string& cell, std::string_view column) const {
    const Column* found = find(column);
    if (found == nullptr || found->unit.empty() ||
        in_usual_unit(1, found->unit, found->wanted.measure) == 1) {
        return cell;
    }
    if (cell.find('@') != std::string::npos) {
        throw UsageError(
            fmt::format("'{}' would not be converted from {}. Convert the other rows and take the "
                        "unit out of the heading, and give this row a weight",
                        cell, found->unit));
    }
    const auto figure = to_number(cell.substr(0, cell.find("\u00B0")));
    return figure
               ? fmt::format(
                     "{:.15g}",
                     in_usual_unit(*figure, found->unit, found->wanted.measure).value_or(*figure))
               : cell;
}

std::string Table::place(std::size_t row) const {
    return fmt::format("{}, row {}", m_name, m_numbers.at(row));
}

void Table::refuse(std::size_t row, std::string_view column, std::string_view problem) const {
    throw DataError(fmt::format("{}, column {}: {}{}", place(row), column, problem,
                                problem.ends_with('.') ? "" : "."));
}

} // namespace corridor
