#include "io/table/csv.hpp"

#include "base/parse.hpp"
#include "io/gdal/text.hpp"

namespace corridor {

std::string inert_text(const std::string& text) {
    const std::string_view start = trimmed(text);
    const bool formula = start.find_first_of("=+-@") == 0 && !to_number(start);
    return formula ? "'" + text : text;
}

std::string csv_line(const std::vector<Value>& values) {
    std::string line;
    for (const Value& value : values) {
        if (&value != values.data()) {
            line += ',';
        }
        const std::string text = inert_text(as_text(value));
        const bool needs_quotes = text.find_first_of(",;\"\t\r\n") != std::string::npos;
        line += needs_quotes ? '"' + replace_all(text, "\"", "\"\"") + '"' : text;
    }
    return line + '\n';
}

} // namespace corridor
