#pragma once

#include "base/descriptor.hpp"

#include <mutex>

// The process's list of outputs in the making. `owner` identifies one of them.

namespace corridor {

/// False if another output of this process has the same target.
bool claim_target(const std::filesystem::path& target, const void* owner);

/// Makes a hidden folder beside `target`, and removes those that killed runs left for the same
/// target. `lock` marks the new one as alive. Returns an empty path, with errno set, on failure.
std::filesystem::path make_staging_folder(const std::filesystem::path& target, Descriptor& lock,
                                          const void* owner);

/// Keeps other runs from moving files into `folder`. Gives up waiting after a few seconds, since
/// some other program may hold the lock for good.
Descriptor lock_folder_briefly(const std::filesystem::path& folder);

/// Drops the claim and removes the folder.
void release_staging(const void* owner) noexcept;

/// While this is held, `abandon_outputs` waits.
std::unique_lock<std::mutex> hold_staging();

} // namespace corridor
