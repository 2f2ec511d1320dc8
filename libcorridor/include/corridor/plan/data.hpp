#pragma once

#include <corridor/grid/point.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

// What the calls of <corridor/plan.hpp> take and give, in map coordinates. Later releases may add
// members at the end of any struct.
namespace corridor::plan {

/// Cells in memory, from the top row down. They are read where they lie, and never changed.
struct Raster {
    std::variant<const float*, const double*, const std::uint8_t*, const std::int16_t*,
                 const std::uint16_t*, const std::int32_t*, const std::uint32_t*,
                 const std::int64_t*, const std::uint64_t*>
        cells{};
    int columns = 0;
    int rows = 0;
    std::array<double, 6> transform{}; ///< GDAL's: left, cell width, 0, top, 0, -cell height
    std::string crs{};                 ///< such as "EPSG:32614", or WKT; empty for none
    std::optional<double> nodata{};    ///< NaN and infinity always are
    /// If set, a byte for each cell, row by row: zero where the cell has no value.
    const std::uint8_t* valid = nullptr;
    // Bytes to the next cell and to the next row. Zero means that there is no gap.
    std::ptrdiff_t column_stride = 0;
    std::ptrdiff_t row_stride = 0;
    // A cell's value is its number times `scale`, plus `offset`.
    double scale = 1;
    double offset = 0;
    std::string unit{};                            ///< of heights, such as "ft"
    std::map<std::string, std::string> metadata{}; ///< as a file's
    /// Keeps the cells alive. Without it, they must outlive each site and result made from them.
    std::shared_ptr<const void> owner{};
    std::string name{}; ///< for messages; by default, that of the member that it is given as
};

/// A field's value. The first alternative is null.
using Value = std::variant<std::monostate, bool, std::int64_t, double, std::string>;

struct Feature {
    std::vector<Value> values{}; ///< one for each of the layer's fields
    Line points{};
    std::vector<Line> lines{};
    std::vector<std::vector<Line>> polygons{}; ///< each is its outline, and then its holes
    /// Of its points or of the vertices of its lines, in the CRS's unit; empty if it is flat.
    std::vector<double> z{};
    std::optional<std::int64_t> id{}; ///< by default, its number from 1
};

/// A map layer or, if no feature has a shape, a table.
struct Layer {
    std::vector<std::string> fields{};
    std::vector<Feature> features{};
    std::string crs{};  ///< as a raster's
    std::string name{}; ///< as a raster's

    /// Throws std::out_of_range if there is no such feature or field.
    const Value& at(std::size_t feature, const std::string& field) const;
};

class Result;

/// An input: a file, or what would be in one. Copies share it.
class Source {
  public:
    /// No input.
    Source() = default;
    /// Anything that the tools read.
    Source(std::string path);
    Source(const char* path) : Source(std::string(path)) {}
    /// Throws UsageError if it has no cells, a transform that is not one, or an unknown CRS.
    Source(Raster raster);
    /// Throws UsageError for an unknown CRS, or unless each feature has a value for each field.
    Source(Layer layer);
    /// As if the result had been written, and its file named.
    Source(const Result& result);

    bool empty() const { return m_path.empty(); }
    /// For data in memory, a path that serves in this process for as long as the source lives. A
    /// cell of a table can hold it, as the source of a rule.
    const std::string& path() const { return m_path; }

  private:
    std::string m_path;
    std::shared_ptr<const void> m_held;
};

/// A point; or points, lines, polygons or cells, meaning the cheapest of them.
using Place = std::variant<Point, Source>;

} // namespace corridor::plan
