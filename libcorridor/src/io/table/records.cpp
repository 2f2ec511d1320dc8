#include "io/table/records.hpp"

#include "io/gdal/text.hpp"

#include <algorithm>

namespace corridor {
namespace {

class Splitter {
  public:
    Splitter(std::string_view text, char delimiter) : m_rest(text), m_ends{delimiter, '\r', '\n'} {}

    bool done() const { return m_rest.empty(); }

    Record next() {
        Record record{++m_rows, {}};
        do {
            std::string cell = take_cell(record);
            // A row that loses cells here is too long for any header.
            if (record.cells.size() <= most_cells_in_a_row) {
                record.cells.push_back(std::move(cell));
            }
        } while (take(m_ends[0]));
        while (m_rest.starts_with("\r\r\n")) { // from a program that translated line ends twice
            take('\r');
        }
        take('\r');
        take('\n');
        return record;
    }

  private:
    bool take(char wanted) {
        const bool found = m_rest.starts_with(wanted);
        m_rest.remove_prefix(found ? 1 : 0);
        return found;
    }

    std::size_t cell_end(std::size_t from) const {
        return std::min(m_rest.find_first_of(m_ends, from), m_rest.size());
    }

    std::string take_cell(Record& record) {
        const std::size_t plain_end = cell_end(0);
        const std::string_view plain = without_padding(m_rest.substr(0, plain_end));
        if (plain.starts_with('"')) {
            const std::size_t open = m_rest.find('"');
            std::size_t close = m_rest.find('"', open + 1);
            while (close != std::string_view::npos && m_rest.substr(close).starts_with("\"\"")) {
                close = m_rest.find('"', close + 2);
            }
            const std::size_t end = close == std::string_view::npos ? 0 : cell_end(close);
            record.unclosed = record.unclosed || end == 0;
            // Text after the quote means that the cell was typed bare: "road type" = 'paved'.
            if (end > 0 && without_padding(m_rest.substr(close + 1, end - close - 1)).empty()) {
                const std::string inside(
                    without_padding(m_rest.substr(open + 1, close - open - 1)));
                m_rest.remove_prefix(end);
                return replace_all(inside, "\"\"", "\"");
            }
        }
        m_rest.remove_prefix(plain_end);
        return std::string(plain);
    }

    std::string_view m_rest;
    std::string m_ends;
    std::size_t m_rows = 0;
};

} // namespace

std::vector<Sheet> text_sheets(std::string_view text) {
    std::vector<Sheet> sheets;
    for (const char delimiter : {',', ';', '\t', '|'}) {
        sheets.push_back({"", delimiter, [text, delimiter](const auto& visit) {
                              Splitter splitter(text, delimiter);
                              while (!splitter.done() && visit(splitter.next())) {
                              }
                          }});
    }
    return sheets;
}

MergeFiller::MergeFiller(std::vector<Merge> merges) : m_waiting(std::move(merges)) {
    std::ranges::sort(m_waiting, std::greater(), &Merge::top);
}

void MergeFiller::fill(Record& record) {
    for (; !m_waiting.empty() && m_waiting.back().top <= record.number; m_waiting.pop_back()) {
        const Merge& merge = m_waiting.back();
        const bool has_value = merge.top == record.number && merge.column < record.cells.size();
        m_open.emplace_back(merge, has_value ? record.cells[merge.column] : "");
    }
    std::erase_if(m_open, [&](const auto& open) { return open.first.bottom < record.number; });
    for (const auto& [merge, value] : m_open) {
        if (merge.column < record.cells.size()) {
            record.cells[merge.column] = value;
        }
    }
}

} // namespace corridor
