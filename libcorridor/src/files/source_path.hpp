#pragma once

#include <string>

// Paths that are written in one file and lead to another.

namespace corridor {

/// The folder that paths written in the file at `path` start from; empty for the working one.
std::string folder_of(const std::string& path);

/// The path from the working folder to a source that a file in `folder` names. Takes what Windows
/// does: backslashes, quotes and the wrong case.
std::string locate_source(std::string written, const std::string& folder);

/// The reverse: how a file in `folder` names `path`. An absolute path stays as it is.
std::string path_from(const std::string& folder, const std::string& path);

} // namespace corridor
