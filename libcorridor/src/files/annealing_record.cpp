#include "files/annealing_record.hpp"

#include "files/route_file.hpp"
#include "io/table/csv.hpp"

namespace corridor {

std::vector<Value> trace_values(const TraceRow& row) {
    return {row.run,     row.step, row.temperature, row.cost, value_or_null(row.best_cost),
            row.accepted};
}

std::string trace_csv(const std::vector<TraceRow>& rows) {
    std::string text = csv_line({trace_columns.begin(), trace_columns.end()});
    for (const TraceRow& row : rows) {
        text += csv_line(trace_values(row));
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
