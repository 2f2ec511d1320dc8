#pragma once

#include "io/gdal/dataset.hpp"

#include <corridor/plan/data.hpp>

// Inputs that a caller holds in memory. Each has a path, so that whatever reads a file reads it
// too, with the same checks.

namespace corridor {

/// What a file would hold: a raster, map layers or both; or else one table.
struct HeldData {
    std::optional<plan::Raster> raster{};
    std::vector<plan::Layer> layers{};
    Metadata metadata{}; ///< of the layers
    bool is_table = false;
};

struct HeldPath {
    std::string path;
    std::shared_ptr<const void> keeper; ///< the path serves while this lives
};

/// Messages call it <name>. Throws UsageError for data that no file could hold.
HeldPath hold(HeldData data, const std::string& name);

bool is_held(const std::string& path);

/// Null unless the path is that of held data.
std::shared_ptr<const void> keeper_of(const std::string& path);

/// The same data as `path`, under this name if it has none yet. Other paths stay as they are.
std::string held_as(const std::string& path, const std::string& name);

/// `text`, with just the name in place of each path of held data.
std::string with_held_names(std::string text);

/// The CSV file in GDAL's memory, if the path is that of a held table; otherwise the path.
std::string held_table_file(const std::string& path);

/// A new GDAL dataset for the caller to own, or null if the data is not of one of those `kinds`.
void* open_held(const std::string& path, unsigned kinds);

} // namespace corridor
