#pragma once

#include "base/context.hpp"

#include <filesystem>

// The files that an output must spare, and those that must go with the file that it replaces.

namespace corridor {

/// Whether the context has read `file`, under any name or as the archive round an input.
bool is_input(const Context& context, const std::filesystem::path& file);

/// Removes the files that describe the old contents of `target` and would be believed of the new.
void remove_stale_side_cars(const Context& context, const std::filesystem::path& target);

/// Changes when the file is replaced or rewritten. Empty if it is not on disk.
std::string stamp_of(const std::string& path);

/// Whether another program has a GeoPackage open, so that replacing it would lose its changes.
bool is_open_in_sqlite(const std::filesystem::path& database);

} // namespace corridor
