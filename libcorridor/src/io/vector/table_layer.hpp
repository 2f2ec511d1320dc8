#pragma once

#include "io/gdal/gdal.hpp"
#include "io/table/table.hpp"
#include "plane/shape.hpp"

namespace corridor {

/// A table as a map layer: it has a column of WKT, or else columns of x and y. `Table` reads it,
/// and GDAL is given a plain copy, so that its fields can be filtered as any others.
class TableLayer {
  public:
    /// Refuses a table without places. `sheet` may be empty.
    TableLayer(const Context& context, const std::string& path, const std::string& sheet,
               const MemoryFolder& folder);

    /// The CSV file for GDAL to open.
    const std::string& copy() const { return m_copy; }
    /// From a .prj file beside it, or else empty.
    const std::string& crs() const { return m_crs; }
    /// Whether its headings or its figures are those of longitude and latitude.
    bool has_degrees() const { return m_has_degrees; }
    /// Refuses a CRS whose unit is not the one that the headings name.
    void check_unit(const std::string& crs) const;

    /// Of a row in which GDAL finds no shape. Refuses a place that cannot be read, which GDAL would
    /// skip or read in part.
    Shape place_of(OGRFeatureH row) const;

  private:
    std::string m_copy;
    std::string m_crs;
    std::optional<Table> m_table; // none if GDAL reads the file itself
    std::string m_name;
    const char* m_x = "";
    const char* m_y = "";
    bool m_has_degrees = false;
};

/// Whether a row of a CSV file has nothing in it, as those that spreadsheets leave.
bool is_empty_row(OGRFeatureH row);

} // namespace corridor
