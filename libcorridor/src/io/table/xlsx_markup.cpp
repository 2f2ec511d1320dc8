#include "io/table/xlsx_markup.hpp"

#include "io/table/xml.hpp"

#include <charconv>
#include <map>

namespace corridor {
namespace {

/// Maps one attribute of each `element` to another.
class Index : public XmlReader {
  public:
    std::map<std::string, std::string> entries;

    Index(const char* element, const char* key, const char* value)
        : m_element(element), m_key(key), m_value(value) {}

    void start(const XmlTag& tag) override {
        if (tag.name() == m_element) {
            entries.emplace(tag[m_key], tag[m_value]);
        }
    }

  private:
    const char* m_element;
    const char* m_key;
    const char* m_value;
};

/// "B3" is row 3 and column 1.
std::pair<std::size_t, std::size_t> row_and_column(std::string_view cell) {
    std::size_t column = 0;
    for (; !cell.empty() && cell.front() >= 'A' && cell.front() <= 'Z'; cell.remove_prefix(1)) {
        column = column * 26 + static_cast<std::size_t>(cell.front() - 'A' + 1);
    }
    std::size_t row = 0;
    std::from_chars(cell.data(), cell.data() + cell.size(), row);
    return {row, column - 1};
}

class Markup : public XmlReader {
  public:
    explicit Markup(Sheet& sheet) : m_sheet(sheet) {}

    void start(const XmlTag& tag) override {
        m_in_value = tag.name() == "v" || tag.name() == "t";
        if (tag.name() == "c") {
            m_cell = row_and_column(tag["r"]);
            m_has_formula = false;
            m_has_result = tag["t"] == "str"; // which may be empty
        } else if (tag.name() == "f") {
            m_has_formula = true;
        } else if (tag.name() == "mergeCell") {
            const std::string_view range = tag["ref"];
            const auto [top, column] = row_and_column(range);
            m_sheet.merges.push_back(
                {column, top, row_and_column(range.substr(range.find(':') + 1)).first});
        }
    }

    void end(std::string_view name) override {
        m_in_value = false;
        if (name == "c" && m_has_formula && !m_has_result) {
            m_sheet.uncomputed.insert(m_cell);
        }
    }

    void text(std::string_view /*piece*/) override { m_has_result = m_has_result || m_in_value; }

  private:
    Sheet& m_sheet;
    std::pair<std::size_t, std::size_t> m_cell;
    bool m_in_value = false;
    bool m_has_formula = false;
    bool m_has_result = false;
};

} // namespace

void add_xlsx_markup(std::vector<Sheet>& sheets, const std::string& archive,
                     const std::string& name) {
    Index ids("sheet", "name", "id");
    ids.read(archive + "xl/workbook.xml", name);
    Index members("Relationship", "Id", "Target");
    members.read(archive + "xl/_rels/workbook.xml.rels", name);
    for (Sheet& sheet : sheets) {
        const std::string& member = members.entries[ids.entries[sheet.name]];
        Markup(sheet).read(archive + (member.starts_with('/') ? member.substr(1) : "xl/" + member),
                           name);
    }
}

} // namespace corridor
