#include "fuzz.hpp"

#include "cost/value_set.hpp"

void corridor::fuzz(std::string_view input) {
    for (const bool decimal_commas : {input.size() % 2 == 0, input.size() % 2 != 0}) {
        ValueSet set = parse_values(input, decimal_commas);
        if (!set.names.empty()) {
            set = values_named(set, {{"Forest", {1, 1}},
                                     {"Forest, mixed", {2, 2}},
                                     {"For\u00eat 2", {3, 4}},
                                     {"10-20", {5, 5}}});
        }
        require(!set.empty());
        for (const Interval& range : set.ranges) {
            require(!range.empty() && (!std::isfinite(range.low) || set.contains(range.low)));
        }
    }
}
