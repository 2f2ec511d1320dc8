#include "io/vector/table_layer.hpp"

#include "io/gdal/crs.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/text.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace corridor {
namespace {

/// In the order in which they are preferred.
constexpr std::array<std::pair<const char*, const char*>, 3> usual_axes{
    {{"x", "y"}, {"easting", "northing"}, {"longitude", "latitude"}}};

/// What ogr2ogr and databases call a column of WKT. It serves where there is no other place.
constexpr std::array geometry_columns{"geom", "geometry", "the_geom", "wkb_geometry"};

TableLayout places_layout() {
    std::vector<std::string> stand_ins{"easting", "longitude", "wkt"};
    stand_ins.insert(stand_ins.end(), geometry_columns.begin(), geometry_columns.end());
    const auto axis = [&](const char* name, std::vector<std::string> others,
                          bool is_first = false) {
        return TableColumn{.name = name,
                           .need = is_first ? TableColumn::required : TableColumn::optional,
                           .other_names = std::move(others),
                           .stand_ins = stand_ins,
                           .refuses_misspellings = false,
                           .measure = Measure::coordinate};
    };
    TableLayout layout{.columns = {axis("x", {"xcoord", "pointx", "coordx"}, true),
                                   axis("y", {"ycoord", "pointy", "coordy"}, true),
                                   axis("easting", {"east"}),
                                   axis("northing", {"north"}),
                                   axis("longitude", {"lon", "long", "lng"}),
                                   axis("latitude", {"lat"}),
                                   {"wkt", TableColumn::optional, TableColumn::text}},
                       .most_rows = 100'000'000,
                       .ignores_other_columns = true,
                       .most_bytes = 4'000'000'000};
    for (const char* name : geometry_columns) {
        layout.columns.push_back({.name = name,
                                  .need = TableColumn::optional,
                                  .content = TableColumn::text,
                                  .refuses_misspellings = false});
    }
    return layout;
}

/// Whether GDAL finds geometries in a CSV file by itself, as in those that a GIS writes, and will
/// read all of it. It drops the rest of a row after a NUL byte, which UTF-16 has.
bool is_from_a_gis(const std::string& path) {
    const GdalErrors quiet(path);
    const std::array<const char*, 2> only{"CSV", nullptr};
    if (std::error_code ignored; std::filesystem::is_fifo(path, ignored)) {
        return false;
    }
    const Dataset dataset(GDALOpenEx(path.c_str(), GDAL_OF_VECTOR, only.data(), nullptr, nullptr));
    OGRLayerH layer = dataset ? GDALDatasetGetLayer(dataset.get(), 0) : nullptr;
    if (layer == nullptr || OGR_L_GetGeomType(layer) == wkbNone) {
        return false;
    }
    const File file(VSIFOpenL(path.c_str(), "rb"));
    std::array<char, 1U << 16U> chunk{};
    while (const std::size_t size =
               file ? VSIFReadL(chunk.data(), 1, chunk.size(), file.get()) : 0) {
        if (std::string_view(chunk.data(), size).find('\0') != std::string_view::npos) {
            return false;
        }
    }
    return true;
}

std::size_t position_of_geometry(const Table& table) {
    for (const char* name : geometry_columns) {
        if (table.has(name)) {
            return table.position(name);
        }
    }
    throw DataError(fmt::format(
        "{} has no places. Give it columns named x and y, longitude and latitude, or WKT.",
        table.name()));
}

std::string quoted_row(const std::vector<std::string>& cells) {
    std::string row;
    for (const std::string& cell : cells) {
        row += fmt::format("\"{}\",", replace_all(cell, "\"", "\"\""));
    }
    row.back() = '\n';
    return row;
}

std::optional<std::string> side_car(const Context& context, const std::string& path,
                                    const char* extension) {
    const std::string beside = std::filesystem::path(path).replace_extension(extension);
    VSIStatBufL status;
    return VSIStatL(beside.c_str(), &status) == 0
               ? std::optional(read_bytes(context, beside, 1'000'000))
               : std::nullopt;
}

} // namespace

TableLayer::TableLayer(const Context& context, const std::string& path, const std::string& sheet,
                       const MemoryFolder& folder)
    : m_copy(path), m_name(display_name(path)) {
    start_gdal();
    if (is_from_a_gis(path)) {
        return;
    }
    std::vector<std::string> header;
    std::string rows;
    TableLayout layout = places_layout();
    layout.copy = [&](const std::vector<std::string>& cells) {
        if (header.empty()) {
            header = cells;
        } else {
            rows += quoted_row(cells);
        }
    };
    const Table& table = m_table.emplace(
        Table::read(context, sheet.empty() ? path : path + "|layername=" + sheet, layout));
    const std::string stem = lowercase(path).ends_with(".csv") || sheet.empty()
                                 ? std::filesystem::path(path).stem().string()
                                 : replace_all(sheet, "/", "_");
    const auto* axes = std::ranges::find_if(usual_axes, [&](const auto& pair) {
        return table.has(pair.first) && table.has(pair.second);
    });
    const bool has_wkt = table.has("wkt") || axes == usual_axes.end();
    if (has_wkt && !table.has("wkt")) {
        header.at(position_of_geometry(table)) = "WKT";
    }
    m_copy = folder.write(stem + ".csv", rows.insert(0, quoted_row(header)));
    if (const auto types = side_car(context, path, "csvt")) {
        folder.write(stem + ".csvt", *types);
    }
    if (const auto projection = side_car(context, path, "prj")) {
        try {
            m_crs = parse_crs(*projection);
        } catch (const UsageError&) {
            context.warn(fmt::format("{}: the .prj file beside it cannot be read, and is left out.",
                                     m_name));
        }
    }
    if (has_wkt) {
        return;
    }
    std::tie(m_x, m_y) = *axes;
    m_has_degrees = axes == &usual_axes.back() || names_degrees(table.unit(m_x)) ||
                    (table.size() > 0 && table.text(0, m_x).find("\u00B0") != std::string::npos);
    m_crs = m_has_degrees && !is_geographic(m_crs) ? "" : m_crs;
}

void TableLayer::check_unit(const std::string& crs) const {
    for (const char* column : {m_x, m_y}) {
        if (m_table) {
            m_table->check_coordinate_unit(column, crs);
        }
    }
}

Shape TableLayer::place_of(OGRFeatureH row) const {
    if (OGR_F_GetGeometryRef(row) != nullptr) {
        return {};
    }
    const int wkt = OGR_F_GetFieldIndex(row, "WKT");
    if (const std::string_view text =
            wkt < 0 ? "" : without_padding(OGR_F_GetFieldAsString(row, wkt));
        !text.empty()) {
        throw DataError(fmt::format("{}: the place of feature {} cannot be read: '{:.60}'. Write "
                                    "it as whole WKT, or delete the row.",
                                    m_name, OGR_F_GetFID(row), text));
    }
    const auto index = static_cast<std::size_t>(OGR_F_GetFID(row) - 1);
    if (!m_table || (m_table->text(index, m_x).empty() && m_table->text(index, m_y).empty())) {
        return {};
    }
    return {
        {{m_table->coordinate(index, m_x, "EW"), m_table->coordinate(index, m_y, "NS")}}, {}, {}};
}

bool is_empty_row(OGRFeatureH row) {
    for (int field = 0; field < OGR_F_GetFieldCount(row); ++field) {
        if (!without_padding(OGR_F_GetFieldAsString(row, field)).empty()) {
            return false;
        }
    }
    return OGR_F_GetGeometryRef(row) == nullptr;
}

} // namespace corridor
