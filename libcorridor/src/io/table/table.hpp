#pragma once

#include "base/context.hpp"
#include "base/units.hpp"
#include "io/table/numerals.hpp"

#include <corridor/grid/error.hpp>

namespace corridor {

struct TableColumn {
    enum Need { optional, required };
    enum Content { text, numbers, identifiers };

    std::string name; ///< in lower case; a header may use any case, and spaces or hyphens for _
    Need need = required;
    Content content = numbers;
    std::vector<std::string> mistaken_names{}; ///< refused as misspellings, though not close
    /// Taken where `name` is absent. They are written without underscores, and match with any.
    std::vector<std::string> other_names{};
    std::vector<std::string> stand_ins{}; ///< with any of these columns, it is not required
    bool refuses_misspellings = true;
    Measure measure = Measure::none; ///< with one, a heading may name a unit, as in "buffer (ft)"

    TableColumn of(Measure measured) && {
        measure = measured;
        return std::move(*this);
    }
};

struct TableLayout {
    std::vector<TableColumn> columns;
    std::size_t most_rows = 1'000'000;
    /// Otherwise a column that looks misspelt is refused, and any other but notes draws a warning.
    bool ignores_other_columns = false;
    std::size_t most_bytes = 100'000'000;
    /// If set, it is given all the cells of the header, and then of each row.
    std::function<void(const std::vector<std::string>&)> copy{};
};

struct Sheet;

/// The rows below a header, as spreadsheets save them. Rows count from 0 and skip the empty ones;
/// messages give the number that the spreadsheet shows. Faults are thrown as DataError.
class Table {
  public:
    /// Reads delimited text in any usual encoding, .xlsx, .ods or .xls. "-" is standard input,
    /// and "|layername=NAME" after the path picks a sheet.
    static Table read(const Context& context, const std::string& path, const TableLayout& layout);

    /// Reads delimited text that is in memory. `name` is for messages.
    static Table parse(const Context& context, std::string_view bytes, const std::string& name,
                       const TableLayout& layout);

    const std::string& name() const { return m_name; }
    std::size_t size() const { return m_numbers.size(); }
    bool has(std::string_view column) const;
    /// In the header, from 0, of a column that it has.
    std::size_t position(std::string_view column) const { return find(column)->position; }

    /// Trimmed UTF-8; empty where the cell is, or the column is absent.
    const std::string& text(std::size_t row, std::string_view column) const;

    /// Refuses an empty cell.
    double number(std::size_t row, std::string_view column) const;

    /// An x or a y. `hemispheres` is "EW" or "NS", for degrees, minutes and seconds.
    double coordinate(std::size_t row, std::string_view column, std::string_view hemispheres) const;

    /// As its heading names it, or else empty.
    std::string unit(std::string_view column) const;
    /// Refuses a column of coordinates whose heading names another unit than its CRS has.
    void check_coordinate_unit(std::string_view column, const std::string& crs) const;

    /// convert(cell), after giving the number that the cell starts with a decimal point, and the
    /// usual unit if it `has_unit`. The UsageError of a function such as `parse_distance` gains the
    /// cell's place.
    template <typename Convert>
    auto converted(std::size_t row, std::string_view column, Convert convert,
                   bool has_unit = true) const {
        try {
            const std::string plain = plain_numeral(text(row, column), m_marks);
            return convert(has_unit ? in_its_usual_unit(plain, column) : plain);
        } catch (const UsageError& error) {
            refuse(row, column, error.what());
        }
    }

    /// Whether a comma between digits may be a decimal mark here.
    bool may_have_decimal_commas() const { return m_marks.comma; }

    /// "rules.csv, row 3", for messages.
    std::string place(std::size_t row) const;

    /// Throws "rules.csv, row 3, column penalty: problem."
    [[noreturn]] void refuse(std::size_t row, std::string_view column,
                             std::string_view problem) const;

  private:
    struct Column {
        TableColumn wanted;
        std::size_t position = 0;
        std::string unit{};
        std::vector<std::string> cells{};
    };

    Table(const Context& context, std::string name, const std::vector<Sheet>& sheets,
          const TableLayout& layout);
    void match_columns(const Context& context, const std::vector<std::string>& header,
                       std::size_t number, const TableLayout& layout);
    void read_rows(const Context& context, const Sheet& sheet,
                   const std::vector<std::string>& header, std::size_t header_number,
                   const TableLayout& layout);
    bool fills_a_column(const std::vector<std::string>& cells) const;
    void refuse_uncomputed(const Sheet& sheet, std::size_t header_number) const;
    void keep_identifiers_whole(const Context& context, bool in_workbook);
    void find_decimal_marks(char delimiter);
    const Column* find(std::string_view column) const;
    std::string in_its_usual_unit(const std::string& cell, std::string_view column) const;

    std::string m_name;
    std::vector<Column> m_columns;
    std::vector<std::size_t> m_numbers;
    DecimalMarks m_marks;
};

} // namespace corridor
