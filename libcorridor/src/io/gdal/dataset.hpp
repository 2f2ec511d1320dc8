#pragma once

#include "base/context.hpp"

#include <map>
#include <optional>
#include <string>

namespace corridor {

/// Raised when files change in a way that an earlier release would misread.
inline constexpr int format_version = 1;

/// Metadata keys that every output has.
inline constexpr const char* format_key = "CORRIDOR_FORMAT_VERSION";
inline constexpr const char* version_key = "CORRIDOR_VERSION";
inline constexpr const char* command_key = "CORRIDOR_COMMAND";

using Metadata = std::map<std::string, std::string>;

/// A file as messages call it: its path without any password, or "standard input".
std::string display_name(const std::string& path);

/// What to give GDAL for `path`. For "-", that is a copy of standard input in memory.
std::string readable_path(const std::string& path);

/// A path as QGIS writes it, "FILE|layername=NAME", in its two parts; the name may be empty.
std::pair<std::string, std::string> split_layer_name(const std::string& path);

/// The whole of a file, a pipe or standard input. Refuses one of more than `most` bytes.
std::string read_bytes(const Context& context, const std::string& path, std::size_t most);

/// Whether a file, or all that an archive holds, is delimited text or a workbook.
bool is_table(const std::string& path);

/// Whether a file begins as LandXML does, for which GDAL has no driver.
bool is_landxml(const std::string& path);

/// Whether `path` opens as a raster rather than as map layers. GDAL would take a few points in a
/// CSV file for the cells of a grid, so that is a raster only if the caller `wants_cells`.
bool is_raster(const Context& context, const std::string& path, bool wants_cells = false);

/// The CORRIDOR_ items of one of GDAL's datasets or layers.
Metadata own_metadata(void* object);

/// The CORRIDOR_ items of a file. Those of the layer that `path` names, or else of
/// `usual_layer`, come instead: they tell what made it even after --update added another.
Metadata read_metadata(const Context& context, const std::string& path,
                       const std::string& usual_layer = "");

/// Sets one of GDAL's configuration options, for the whole process, while it lives.
class GdalSetting {
  public:
    GdalSetting(std::string key, const std::string& value);
    GdalSetting(const GdalSetting&) = delete;
    GdalSetting& operator=(const GdalSetting&) = delete;
    ~GdalSetting();

  private:
    std::string m_key;
    std::optional<std::string> m_earlier;
};

} // namespace corridor
