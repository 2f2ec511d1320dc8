#pragma once

#include "io/gdal/dataset.hpp"
#include "io/gdal/gdal.hpp"

#include <corridor/plan/data.hpp>

// GDAL's datasets in memory. Each CRS is WKT, and `path` is the dataset's description.

namespace corridor {

/// It reads the raster's own cells.
Dataset dataset_over(const plan::Raster& raster, const std::string& path);

/// A copy of the layers, each with `metadata`.
Dataset dataset_with(const std::vector<plan::Layer>& layers, const Metadata& metadata,
                     const std::string& path);

/// As a table would have it: null is empty, and a number keeps all its digits.
std::string plain_text(const plan::Value& value);

} // namespace corridor
