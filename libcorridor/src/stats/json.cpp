#include "io/gdal/dataset.hpp"
#include "stats/result_table.hpp"

#include <nlohmann/json.hpp>

namespace corridor {
namespace {

using Json = nlohmann::ordered_json;

Json json_value(const Value& value, Look look) {
    if (const auto* integer = std::get_if<std::int64_t>(&value)) {
        return look == Look::flag ? Json(*integer != 0) : Json(*integer);
    }
    if (const auto* real = std::get_if<double>(&value)) {
        return *real;
    }
    const auto* text = std::get_if<std::string>(&value);
    return text != nullptr ? Json(*text) : Json();
}

} // namespace

std::string json_of(const std::vector<Listing>& listings, int indent) {
    Json document = Json::object();
    document["version"] = CORRIDOR_VERSION;
    document["format_version"] = format_version;
    for (const Listing& listing : listings) {
        Json& list = document[listing.key] = Json::array();
        for (const std::vector<Value>& row : listing.rows) {
            Json& object = list.emplace_back(Json::object());
            for (std::size_t index = 0; index < row.size(); ++index) {
                const Heading& heading = listing.headings[index];
                object[heading.key] = json_value(row[index], heading.look);
            }
        }
    }
    return document.dump(indent, ' ', false, Json::error_handler_t::replace) + '\n';
}

} // namespace corridor
