#include "report/trace.hpp"

#include "io/table/table.hpp"

#include <map>

namespace corridor {

std::vector<TracedRun> read_trace(const Context& context, const std::string& path) {
    const Table table = Table::read(context, path,
                                    {.columns = {{"run", TableColumn::optional},
                                                 {"step"},
                                                 {"cost"},
                                                 {"best_cost", TableColumn::optional}},
                                     .ignores_other_columns = true});
    std::map<std::string, std::size_t> known;
    std::vector<TracedRun> runs;
    for (std::size_t row = 0; row < table.size(); ++row) {
        const std::size_t index = known.emplace(table.text(row, "run"), known.size()).first->second;
        runs.resize(known.size());
        const double step = table.number(row, "step");
        runs[index].cost.push_back({step, table.number(row, "cost")});
        if (!table.text(row, "best_cost").empty()) {
            runs[index].best_cost.push_back({step, table.number(row, "best_cost")});
        }
    }
    return runs;
}

} // namespace corridor
