#include "fuzz.hpp"

#include "files/pair_table.hpp"
#include "io/table/table.hpp"

#include <cmath>

void corridor::fuzz(std::string_view input) {
    const Table table = Table::parse(Context(), input, "pairs", {pairs_layout().columns, 1000});
    for (std::size_t row = 0; row < table.size(); ++row) {
        for (const char* column : {"from_x", "from_y", "to_x", "to_y"}) {
            require(std::isfinite(table.number(row, column)));
        }
    }
}
