#pragma once

#include <string>

namespace corridor {

/// The file that holds a table: the one in the archive at `path`, or else `path` itself.
std::string table_file(const std::string& path);

} // namespace corridor
