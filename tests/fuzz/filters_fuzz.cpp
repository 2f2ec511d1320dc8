#include "fuzz.hpp"

#include "io/gdal/text.hpp"
#include "io/vector/sql_filter.hpp"
#include "io/vector/sql_tokens.hpp"

void corridor::fuzz(std::string_view input) {
    const std::string filter(input);
    for (const FieldComparison& comparison : comparisons_in(filter)) {
        require(comparison.length > 0 && comparison.start + comparison.length <= filter.size());
    }
    // Rewording keeps the quotes and brackets paired.
    const std::string reworded = with_sql_nulls(filter);
    require(reworded == filter || !sql::split_tokens(reworded).empty());
    if (is_utf8(filter)) {
        require(is_utf8(folded(filter)) && decomposed(decomposed(filter)) == decomposed(filter));
    }
}
