#pragma once

#include <string>
#include <string_view>

namespace corridor {

inline constexpr std::string_view secret_mask = "***";

/// A path, a command or a message with the mask in place of each password, key and token: those in
/// URLs, in connection strings and in GDAL's configuration options.
std::string without_secrets(std::string text);

} // namespace corridor
