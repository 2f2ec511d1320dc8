#include "fuzz.hpp"

#include "cost/rule.hpp"
#include "io/gdal/text.hpp"
#include "io/table/table.hpp"

void corridor::fuzz(std::string_view input) {
    const Context context;
    const Table table = Table::parse(context, input, "table", rules_layout());
    for (const Rule& rule : rules_of(context, table, "absent", PenaltyScale::paper)) {
        require(rule.penalty == infinity || (rule.penalty >= 0 && rule.penalty < 10));
        require(rule.weight >= 0 && rule.buffer >= 0 && std::isfinite(rule.weight + rule.buffer));
        require(is_utf8(rule.where));
        const Rule::Crossings crossings = rule.crossings.value_or(Rule::Crossings());
        require(crossings.cost >= 0 && crossings.approach >= 0 && crossings.min_angle >= 0 &&
                crossings.min_angle <= 90);
    }
}
