#pragma once

#include <string>

namespace corridor {

/// Refuses a local file that lies in a .zip or .gz, or is a zip such as a .kmz or a workbook, if
/// its bytes do not give the stored checksum. GDAL compares the two only for a compressed member
/// that is read from end to end. `name` is for the message.
void check_checksums(const std::string& path, const std::string& name);

} // namespace corridor
