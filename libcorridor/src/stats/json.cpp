#include "io/gdal/dataset.hpp"
#include "stats/result_table.hpp"

#include <nlohmann/json.hpp>

namespace corridor {
namespace {

using Json = nlohmann::ordered_json;

Json json_value(const Value& value, NumberFormat format) {
    if (const auto* integer = std::get_if<std::int64_t>(&value)) {
        return format == NumberFormat::flag ? Json(*integer != 0) : Json(*integer);
    }
    if (const auto* real = std::get_if<double>(&value)) {
        return *real;
    }
    const auto* text = std::get_if<std::string>(&value);
    return text != nullptr ? Json(*text) : Json();
}

} // namespace

std::string json_of(const std::vector<ResultTable>& tables, int indent) {
    Json document = Json::object();
    document["version"] = CORRIDOR_VERSION;
    document["format_version"] = format_version;
    for (const ResultTable& results : tables) {
        Json& list = document[results.key] = Json::array();
        for (const std::vector<Value>& row : results.rows) {
            Json& object = list.emplace_back(Json::object());
            for (std::size_t index = 0; index < row.size(); ++index) {
                const ResultColumn& column = results.columns[index];
                object[column.key] = json_value(row[index], column.format);
            }
        }
    }
    return document.dump(indent, ' ', false, Json::error_handler_t::replace) + '\n';
}

} // namespace corridor
