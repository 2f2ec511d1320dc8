#include "files/annealing_record.hpp"

#include "files/route_file.hpp"
#include "io/table/csv.hpp"

namespace corridor {

std::string trace_csv(const std::vector<TraceRow>& rows) {
    std::string text = "run,step,temperature,cost,best_cost,accepted\n";
    for (const TraceRow& row : rows) {
        text += csv_line({row.run, row.step, row.temperature, row.cost,
                          value_or_null(row.best_cost), row.accepted});
    }
    return text;
}

Layer chain_layer(const std::vector<Route>& chain, const std::vector<TraceRow>& trace,
                  const Grid& grid) {
    Layer layer = routes_layer(chain, grid);
    layer.name = "chain";
    layer.columns.push_back({"step", Column::Type::integer});
    layer.columns.push_back({"temperature", Column::Type::real});
    layer.feature = [route = layer.feature, &trace](std::size_t index) {
        Feature feature = route(index);
        feature.values.emplace_back(trace[index].step);
        feature.values.emplace_back(trace[index].temperature);
        return feature;
    };
    return layer;
}

} // namespace corridor
