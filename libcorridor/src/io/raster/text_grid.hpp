#pragma once

#include "io/gdal/gdal.hpp"

// Esri's and GRASS's ASCII grids. GDAL reads any word in them that is no number as 0, which would
// be free ground, and does not notice surplus values.

#include <optional>

namespace corridor {

/// A GeoTIFF in memory with the right cells of a text grid, and no georeferencing.
class TextGridCopy {
  public:
    TextGridCopy(GDALDatasetH grid, const std::string& name);
    TextGridCopy(const TextGridCopy&) = delete;
    TextGridCopy& operator=(const TextGridCopy&) = delete;
    ~TextGridCopy();

    Dataset open() const;

  private:
    TextGridCopy();

    std::string m_path;
};

/// If `dataset` is a text grid that GDAL would misread, a word that shows it. Throws DataError if
/// the grid has no right reading.
std::optional<std::string> misread_word(GDALDatasetH dataset, const std::string& name);

} // namespace corridor
