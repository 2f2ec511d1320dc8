#include "fuzz.hpp"

#include "io/table/ods.hpp"
#include "io/table/xlsx_markup.hpp"

void corridor::fuzz(std::string_view input) {
    const std::string folder = "/vsimem/workbook/";
    store(folder + "content.xml", input);
    store(folder + "xl/sheet.xml", input);
    store(folder + "xl/workbook.xml", R"(<sheet name="s" r:id="1"/>)");
    store(folder + "xl/_rels/workbook.xml.rels", R"(<Relationship Id="1" Target="sheet.xml"/>)");
    std::vector<Sheet> sheets = ods_sheets(folder, "workbook");
    std::vector<Sheet> marked{{"s", 0, [](const auto& visit) { visit({1, {"a", "b"}}); }}};
    add_xlsx_markup(marked, folder, "workbook");
    sheets.push_back(marked.front());
    for (const Sheet& sheet : sheets) {
        MergeFiller merges(sheet.merges);
        std::size_t last = 0;
        int rows_left = 20;
        sheet.scan([&](Record&& record) {
            merges.fill(record);
            require(record.number > last && record.cells.size() <= most_cells_in_a_row);
            last = record.number;
            return --rows_left > 0;
        });
    }
}
