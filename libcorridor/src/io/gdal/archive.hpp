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

/// GDAL's path to the folder inside a .kmz; empty for any other name.
std::string inside_kmz(const std::string& path);

/// The path of the KML file that a reader begins with in that folder.
std::string main_kml(const std::string& folder);

/// The bytes of a .kmz that holds this text.
std::string as_kmz(const std::string& kml);

} // namespace corridor
