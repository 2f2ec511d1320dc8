#include "fuzz.hpp"

#include "files/grade_file.hpp"

/// As a routes file records a grade table, or else as a planner's table.
void corridor::fuzz(std::string_view input) {
    const std::string path = "/vsimem/grades.csv";
    store(path, input);
    const GradeTable table = input.find('\n') == std::string_view::npos
                                 ? parse_grade_table(input)
                                 : read_grade_table(Context(), path);
    require(parse_grade_table(text_of(table)) == table);
    for (const GradeTable::Row& row : table.rows()) {
        const GradeTable::Row near = table.nearest(row.grade * 0.75);
        require(near.factor >= 0 && near.add >= 0 && table.at(row.grade));
    }
}
