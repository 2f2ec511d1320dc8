#pragma once

#include "io/gdal/feature.hpp"
#include "io/output/output.hpp"

#include <functional>

namespace corridor {

// A Shapefile cuts off the rest of a name, and of a text. Both count bytes.
inline constexpr std::size_t longest_shapefile_name = 10;
inline constexpr std::size_t longest_portable_text = 254;

struct Column {
    enum class Type { integer, real, text };
    std::string name;
    Type type = Type::real;
    std::string if_lost{};       ///< a warning, for a format that cannot hold a value of it whole
    bool is_dispensable = false; ///< such a value is left out without a word, and not cut short
};

struct Layer {
    enum class Geometry { point, line, polygons };
    std::string name;
    Geometry geometry = Geometry::line;
    std::vector<Column> columns;
    std::size_t count = 0;
    /// Makes feature 0 to `count - 1`, in map coordinates, so a large layer is never held whole.
    std::function<Feature(std::size_t index)> feature;
    bool has_z = false; ///< of points or lines; a feature without heights is then at 0
};

/// Stages `layers` as one file. With `update`, the file's other layers stay, but for
/// those in `stale` that one of our tools wrote.
void write_layers(Output& output, const std::string& crs, const std::vector<Layer>& layers,
                  const Metadata& metadata = {}, const std::vector<std::string>& stale = {});

} // namespace corridor
