#pragma once

#include <cerrno>
#include <filesystem>
#include <string>

// Writes that throw DataError when they fall short. `name` is the output's, for messages.

namespace corridor {

/// Throws "name: cannot action: reason. remedy".
[[noreturn]] void fail_to(const std::string& name, std::string_view action, int error = errno);

void write_all(int file, std::string_view bytes, const std::string& name);
void write_file(const std::filesystem::path& path, std::string_view bytes, const std::string& name);

/// Throws if the disk is full, in which case a driver may have cut `path` short without a word.
void check_room_beside(const std::filesystem::path& path, const std::string& name);

} // namespace corridor
