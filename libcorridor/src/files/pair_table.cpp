#include "files/pair_table.hpp"

#include "io/table/table.hpp"

#include <fmt/core.h>

#include <set>

namespace corridor {
namespace {

/// The column from_x, from_y, to_x or to_y, with the other headings that tables of pairs give it,
/// such as start_lon, x1 and DestinationLatitude.
TableColumn end_column(const std::string& name) {
    using Words = std::vector<std::string>;
    const Words ends = name.starts_with("from")
                           ? Words{"from", "start", "origin", "orig", "source", "src", "o", "1"}
                           : Words{"to", "end", "destination", "dest", "target", "dst", "d", "2"};
    const Words axes = name.ends_with('x')
                           ? Words{"x", "lon", "long", "lng", "longitude", "east", "easting"}
                           : Words{"y", "lat", "latitude", "north", "northing"};
    TableColumn column{.name = name, .measure = Measure::coordinate};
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

/// An optional column id.
TableColumn pair_id_column() {
    return {"id",
            TableColumn::optional,
            TableColumn::identifiers,
            {},
            {"pairid", "fid", "gid", "oid", "pid", "rid", "uid"}};
}

} // namespace

TableLayout pairs_layout() {
    return {{pair_id_column(), end_column("from_x"), end_column("from_y"), end_column("to_x"),
             end_column("to_y")}};
}

std::vector<Pair> read_pairs(const Context& context, const std::string& path,
                             const PlaceFinder& places) {
    const Table table = Table::read(context, path, pairs_layout());
    if (table.size() == 0) {
        throw DataError(
            fmt::format("{} has no pairs. Add a row for each below the header.", table.name()));
    }
    for (const char* column : {"from_x", "from_y", "to_x", "to_y"}) {
        table.check_coordinate_unit(column, places.crs_of_points());
    }
    std::vector<Pair> pairs;
    std::set<std::string> ids;
    for (std::size_t row = 0; row < table.size(); ++row) {
        Pair pair{table.has("id") ? table.text(row, "id") : std::to_string(row + 1)};
        if (pair.id.empty() || !ids.insert(pair.id).second) {
            table.refuse(
                row, "id",
                fmt::format("'{}' is empty or used before. Give each pair its own id", pair.id));
        }
        const Point from{table.coordinate(row, "from_x", "EW"),
                         table.coordinate(row, "from_y", "NS")};
        const Point to{table.coordinate(row, "to_x", "EW"), table.coordinate(row, "to_y", "NS")};
        pair.as_given = {from, to};
        try {
            const Place::Part start = places.find(from, fmt::format("pair {}: the start", pair.id));
            pair.from = std::make_shared<Region>(start.cells);
            pair.key = key_of(start.cells.first());
            const Place::Part end = places.find(to, fmt::format("pair {}: the end", pair.id));
            pair.to = std::make_shared<Region>(end.cells);
            pair.is_snapped = start.moved > 0 || end.moved > 0;
            pair.points = {start.points, end.points};
            places.warn_of_world_edge(start.cells.bounds(), end.cells.bounds());
        } catch (const PlaceError& error) {
            pair.problem = error.what();
        }
        pairs.push_back(std::move(pair));
    }
    return pairs;
}

std::function<bool(Pair&)> snapping_again(const PlaceFinder& places) {
    return [&places, finding = std::make_shared<std::mutex>()](Pair& pair) {
        const std::scoped_lock lock(*finding);
        const std::string label =
            fmt::format("pair {} has no route as it was snapped, so the ", pair.id);
        const std::vector<Place> ends =
            places.find({{pair.as_given[0], label + "start"}, {pair.as_given[1], label + "end"}});
        const Path before{pair.from->first(), pair.to->first()};
        pair.from = std::make_shared<Region>(ends[0].cells);
        pair.to = std::make_shared<Region>(ends[1].cells);
        return before != Path{pair.from->first(), pair.to->first()};
    };
}

} // namespace corridor
