#include "fuzz.hpp"

#include "cost/value_set.hpp"

void corridor::fuzz(std::string_view input) {
    for (const bool decimal_commas : {input.size() % 2 == 0, input.size() % 2 != 0}) {
        const ValueSet set = parse_values(input, decimal_commas);
        require(!set.empty());
        for (const Interval& range : set.ranges) {
            require(!range.empty() && (!std::isfinite(range.low) || set.contains(range.low)));
        }
    }
}
