#pragma once

#include <string>
#include <vector>

namespace corridor {

/// GDAL's path to the inside of a .zip, .tar or .gz file, going by its name: a folder, or for .gz
/// the one file. Empty if it is no archive.
std::string inside_archive(const std::string& path);

/// Whether its extension is that of delimited text or of a workbook.
bool is_named_as_table(const std::string& path);

/// The files in such a folder at any depth, without those that macOS adds.
std::vector<std::string> archive_members(const std::string& folder);

} // namespace corridor
