#include "io/table/end_columns.hpp"

namespace corridor {

TableColumn end_column(const std::string& name) {
    using Words = std::vector<std::string>;
    const Words ends = name.starts_with("from")
                           ? Words{"from", "start", "origin", "orig", "source", "src", "o", "1"}
                           : Words{"to", "end", "destination", "dest", "target", "dst", "d", "2"};
    const Words axes = name.ends_with('x')
                           ? Words{"x", "lon", "long", "lng", "longitude", "east", "easting"}
                           : Words{"y", "lat", "latitude", "north", "northing"};
    TableColumn column{name};
    for (const std::string& end : ends) {
        for (const std::string& axis : axes) {
            column.other_names.insert(column.other_names.end(), {end + axis, axis + end});
        }
    }
    // These would be differences.
    std::erase_if(column.other_names,
                  [](const std::string& other) { return other == "dx" || other == "dy"; });
    return column;
}

TableColumn pair_id_column() {
    return {"id",
            TableColumn::optional,
            TableColumn::identifiers,
            {},
            {"pairid", "fid", "gid", "oid", "pid", "rid", "uid"}};
}

} // namespace corridor
