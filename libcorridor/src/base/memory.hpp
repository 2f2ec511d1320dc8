#pragma once

#include <cstddef>
#include <memory>

namespace corridor {

struct PageReturn {
    std::size_t bytes = 0;
    void operator()(void* page) const noexcept;
};

/// Uninitialised storage, aligned for vector loads, for data that grows with the raster.
using Page = std::unique_ptr<void, PageReturn>;

/// Pages come from RAM up to the memory limit and from a mapped scratch file beyond it. Either
/// way the address stays valid, so readers need no locks and never learn of the difference.
Page allocate_page(std::size_t bytes);

/// The resident memory that the process should stay within.
void set_memory_limit(std::size_t bytes);

/// Unless set: half of what the machine, or the cgroup, has.
std::size_t memory_limit();

/// The most that has been resident so far.
std::size_t peak_memory();

/// For a large array that is yet to be touched, which that makes several times quicker.
void prefer_huge_pages(void* start, std::size_t bytes);

/// Has the whole process keep memory that it frees, since touching fresh memory takes longer than
/// most of what is done with it. This suits a tool, which does one job and ends.
void recycle_freed_memory();

/// Gives freed pages back to the system, unless the process recycles them.
void release_freed_memory() noexcept;

/// Whether there is no disk for the scratch file, so that the limit cannot be kept.
bool spills_to_memory();

/// Hands scratch pages back to the kernel if the process is over its limit. It costs nothing
/// until something has spilled.
void trim_resident_memory();

} // namespace corridor
