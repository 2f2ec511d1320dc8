#pragma once

#include "io/gdal/gdal.hpp"
#include "plane/shape.hpp"

namespace corridor {

/// Refuses a file with NUL bytes, as UTF-16 has. GDAL would drop the rest of such a row.
void check_csv_text(const std::string& path);

/// A CSV file as a map layer: it has a column of WKT, or else columns of x and y.
class CsvLayer {
  public:
    /// Refuses a table without places.
    CsvLayer(OGRLayerH layer, std::string name);

    /// Whether the columns are named as longitude and latitude.
    bool names_degrees() const { return m_names_degrees; }

    /// Refuses a place that cannot be read, which GDAL would skip or read in part.
    Shape place_of(OGRFeatureH row) const;

  private:
    [[noreturn]] void refuse(OGRFeatureH row, int column, std::string_view wanted) const;
    double coordinate(OGRFeatureH row, int column) const;

    std::string m_name;
    int m_wkt = -1;
    int m_x = -1;
    int m_y = -1;
    bool m_names_degrees = false;
};

} // namespace corridor
