#include "io/records.hpp"

#include "io/dataset.hpp"
#include "io/gdal.hpp"
#include "io/text.hpp"

#include <algorithm>

namespace corridor {
namespace {

/// Excel's own limit. Cells beyond it are dropped, and the row is then too long for any header.
constexpr std::size_t most_cells = 16384;

class Splitter {
  public:
    Splitter(std::string_view text, char delimiter) : m_rest(text), m_ends{delimiter, '\r', '\n'} {}

    bool done() const { return m_rest.empty(); }

    Record next() {
        Record record{++m_rows, {}};
        do {
            std::string cell = take_cell(record);
            if (record.cells.size() <= most_cells) {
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

/// While it lives, GDAL gives every row of a workbook, as text.
struct RawCells {
    CPLConfigOptionSetter xlsx_header{"OGR_XLSX_HEADERS", "DISABLE", false};
    CPLConfigOptionSetter xlsx_types{"OGR_XLSX_FIELD_TYPES", "STRING", false};
    CPLConfigOptionSetter ods_header{"OGR_ODS_HEADERS", "DISABLE", false};
    CPLConfigOptionSetter ods_types{"OGR_ODS_FIELD_TYPES", "STRING", false};
    CPLConfigOptionSetter xls_header{"OGR_XLS_HEADERS", "DISABLE", false};
    CPLConfigOptionSetter xls_types{"OGR_XLS_FIELD_TYPES", "STRING", false};
};

void scan_layer(OGRLayerH layer, const std::string& name,
                const std::function<bool(Record&&)>& visit) {
    const RawCells raw;
    const GdalErrors errors(name);
    OGR_L_ResetReading(layer);
    while (const OgrFeature row{OGR_L_GetNextFeature(layer)}) {
        Record record{static_cast<std::size_t>(OGR_F_GetFID(row.get())), {}};
        for (int field = 0; field < OGR_F_GetFieldCount(row.get()); ++field) {
            record.cells.emplace_back(without_padding(OGR_F_GetFieldAsString(row.get(), field)));
        }
        if (!visit(std::move(record))) {
            break;
        }
    }
    errors.check(true, "cannot be read", "Save it again, or as CSV.");
}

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

std::vector<Sheet> workbook_sheets(const Job& job, const std::string& path) {
    const RawCells raw;
    const std::shared_ptr<void> workbook = open_dataset(job, path, GDAL_OF_VECTOR);
    std::vector<Sheet> sheets;
    for (int index = 0; index < GDALDatasetGetLayerCount(workbook.get()); ++index) {
        OGRLayerH layer = GDALDatasetGetLayer(workbook.get(), index);
        sheets.push_back({OGR_L_GetName(layer), 0,
                          [workbook, layer, name = display_name(path)](const auto& visit) {
                              scan_layer(layer, name, visit);
                          }});
    }
    return sheets;
}

} // namespace corridor
