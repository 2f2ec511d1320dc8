#pragma once

#include "io/gdal/dataset.hpp"
#include "io/gdal/gdal.hpp"

#include <corridor/plan/data.hpp>

// GDAL's datasets in memory. Each CRS is WKT, and `path` is the dataset's description.

namespace corridor {

/// It reads the raster's own cells.
Dataset dataset_over(const plan::Raster& raster, const std::string& path);

/// The index of the field with this name in any case, which is added if there is none.
std::size_t field_called(plan::Layer& layer, const std::string& name);

/// Gives the last feature a value in that field, unless it has one.
void fill_field(plan::Layer& layer, const std::string& name, plan::Value value);

/// A copy of the layers, each with `metadata`. A feature may lack its last values.
Dataset dataset_with(const std::vector<plan::Layer>& layers, const Metadata& metadata,
                     const std::string& path);

/// As a table would have it: null is empty, and a number keeps all its digits.
std::string plain_text(const plan::Value& value);

} // namespace corridor
