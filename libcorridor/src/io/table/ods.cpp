#include "io/table/ods.hpp"

#include "base/parse.hpp"
#include "io/gdal/text.hpp"
#include "io/table/xml.hpp"

#include <algorithm>
#include <memory>
#include <utility>

namespace corridor {
namespace {

/// Like cells and like rows are stored once, with a count.
struct CellRun {
    std::size_t column = 0;
    std::size_t count = 1;
    std::string text{};
};

struct RowRun {
    std::size_t number = 1;
    std::size_t count = 1;
    std::vector<CellRun> cells{};
};

void scan_runs(const std::vector<RowRun>& rows, const std::function<bool(Record&&)>& visit) {
    std::size_t width = 0;
    for (const RowRun& row : rows) {
        width = std::max(width, row.cells.back().column + row.cells.back().count);
    }
    for (const RowRun& row : rows) {
        std::vector<std::string> cells(width);
        for (const CellRun& run : row.cells) {
            std::fill_n(&cells[run.column], run.count, run.text);
        }
        for (std::size_t copy = 0; copy < row.count; ++copy) {
            if (!visit({row.number + copy, cells})) {
                return;
            }
        }
    }
}

std::size_t count_in(const XmlTag& tag, std::string_view attribute, double most = 1e8) {
    return static_cast<std::size_t>(std::clamp(to_number(tag[attribute]).value_or(1), 1.0, most));
}

bool is_cell(std::string_view name) { return name == "table-cell" || name == "covered-table-cell"; }

class Content : public XmlReader {
  public:
    std::vector<Sheet> sheets;

    void start(const XmlTag& tag) override {
        const std::string_view name = tag.name();
        if (m_in_cell) {
            start_in_cell(tag);
        } else if (name == "table") {
            m_rows = std::make_shared<std::vector<RowRun>>();
            m_row = {};
            sheets.push_back({std::string(tag["name"]), 0,
                              [rows = m_rows](const auto& visit) { scan_runs(*rows, visit); }});
        } else if (m_rows && name == "table-row") {
            m_row.count = count_in(tag, "number-rows-repeated");
            m_cell = {};
        } else if (m_rows && is_cell(name)) {
            start_cell(tag);
        }
    }

    void end(std::string_view name) override {
        if (m_depth > 0) {
            m_in_paragraph = --m_depth > 0 && m_in_paragraph;
        } else if (m_in_cell) {
            end_cell();
        } else if (m_rows && name == "table-row") {
            RowRun row = std::exchange(m_row, {m_row.number + m_row.count});
            if (!row.cells.empty()) {
                m_rows->push_back(std::move(row));
            }
        }
    }

    void text(std::string_view piece) override {
        if (m_in_paragraph) {
            m_cell.text += piece;
        }
    }

  private:
    void start_cell(const XmlTag& tag) {
        m_in_cell = true;
        m_cell.count = count_in(tag, "number-columns-repeated");
        // The text of a number is rounded, and in the writer's language.
        const std::string_view type = tag["value-type"];
        const bool is_number = type == "float" || type == "percentage" || type == "currency";
        m_cell.text = is_number ? tag["value"] : tag[std::string(type) + "-value"];
        m_takes_text = m_cell.text.empty() && tag.name() == "table-cell";
        if (tag.name() != "table-cell") {
            m_cell.text.clear(); // what a merge hides
        } else if (const std::size_t rows = count_in(tag, "number-rows-spanned"); rows > 1) {
            sheets.back().merges.push_back({m_cell.column, m_row.number, m_row.number + rows - 1});
        }
        m_lacks_result = m_takes_text && type.empty() && !tag["formula"].empty();
    }

    /// Only the cell's own paragraphs count, and not those of a comment or a drawing in it.
    void start_in_cell(const XmlTag& tag) {
        if (m_depth++ == 0) {
            m_in_paragraph = m_takes_text && tag.name() == "p";
            m_lacks_result = m_lacks_result && !m_in_paragraph;
            text("\n");
        } else if (tag.name() == "s" || tag.name() == "tab") {
            text(std::string(count_in(tag, "c", 100), ' '));
        } else if (tag.name() == "line-break") {
            text("\n");
        }
    }

    void end_cell() {
        m_in_cell = false;
        if (m_lacks_result) {
            sheets.back().uncomputed.emplace(m_row.number, m_cell.column);
        }
        CellRun run = std::exchange(m_cell, {m_cell.column + m_cell.count});
        run.text = std::string(without_padding(run.text));
        if (!run.text.empty() && run.column < most_cells_in_a_row) {
            run.count = std::min(run.count, most_cells_in_a_row - run.column);
            m_row.cells.push_back(std::move(run));
        }
    }

    std::shared_ptr<std::vector<RowRun>> m_rows;
    RowRun m_row;
    CellRun m_cell;
    int m_depth = 0; // of elements inside the cell
    bool m_in_cell = false;
    bool m_in_paragraph = false;
    bool m_takes_text = false;
    bool m_lacks_result = false;
};

} // namespace

std::vector<Sheet> ods_sheets(const std::string& archive, const std::string& name) {
    Content content;
    content.read(archive + "content.xml", name);
    return std::move(content.sheets);
}

} // namespace corridor
