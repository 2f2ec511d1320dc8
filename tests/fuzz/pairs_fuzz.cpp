#include "fuzz.hpp"

#include "io/table/end_columns.hpp"

#include <cmath>

void corridor::fuzz(std::string_view input) {
    const Table table = Table::parse(Context(), input, "pairs",
                                     {{pair_id_column(), end_column("from_x"), end_column("from_y"),
                                       end_column("to_x"), end_column("to_y")},
                                      1000});
    for (std::size_t row = 0; row < table.size(); ++row) {
        for (const char* column : {"from_x", "from_y", "to_x", "to_y"}) {
            require(std::isfinite(table.number(row, column)));
        }
    }
}
