#include "base/memory.hpp"

#include "base/cgroup.hpp"
#include "base/descriptor.hpp"

#include <corridor/grid/error.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <linux/magic.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/vfs.h>

#include <atomic>
#include <filesystem>
#include <fstream>
#include <map>
#include <mutex>
#include <span>
#include <vector>

namespace corridor {
namespace {

constexpr std::size_t mebibyte = std::size_t{1} << 20U;
constexpr std::size_t huge_page = 2 * mebibyte;
constexpr std::size_t chunk_bytes = 16 * mebibyte;
constexpr std::size_t alignment = 64;

constexpr std::size_t round_up(std::size_t value, std::size_t unit) {
    return (value + unit - 1) / unit * unit;
}

std::size_t system_page() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

bool is_in_memory(const std::filesystem::path& folder) {
    struct statfs system {};
    return statfs(folder.c_str(), &system) == 0 &&
           (system.f_type == TMPFS_MAGIC || system.f_type == RAMFS_MAGIC);
}

/// A scratch file on tmpfs would use the memory that it is meant to spare.
std::filesystem::path spill_folder() {
    const std::filesystem::path chosen = scratch_folder();
    const std::filesystem::path usual = "/var/tmp";
    return is_in_memory(chosen) && !is_in_memory(usual) && access(usual.c_str(), W_OK) == 0
               ? usual
               : chosen;
}

std::size_t resident_bytes() {
    std::size_t mapped = 0;
    std::size_t resident = 0;
    std::ifstream("/proc/self/statm") >> mapped >> resident;
    return resident * system_page();
}

class Pool {
  public:
    void* allocate(std::size_t bytes) {
        const std::scoped_lock lock(m_mutex);
        if (void*& first = m_returned[bytes]; first != nullptr) {
            return std::exchange(first, *static_cast<void**>(first));
        }
        if (m_unused.size() < bytes) {
            const auto run = m_released.lower_bound(bytes);
            m_unused = run != m_released.end()
                           ? m_released.extract(run).mapped()
                           : new_chunk(round_up(std::max(bytes, chunk_bytes), huge_page));
        }
        void* page = m_unused.data();
        m_unused = m_unused.subspan(bytes);
        return page;
    }

    void take_back(void* page, std::size_t bytes) {
        const std::scoped_lock lock(m_mutex);
        *static_cast<void**>(page) = std::exchange(m_returned[bytes], page);
    }

    /// Joins the returned pages into runs, which the kernel may then take, and pages of any size
    /// reuse.
    void release() {
        const std::scoped_lock lock(m_mutex);
        if (m_returned.empty() && m_unused.empty()) {
            return; // no page was taken or given back since the last time
        }
        std::map<std::byte*, std::size_t> pages;
        for (const auto& [bytes, first] : m_returned) {
            for (void* page = first; page != nullptr; page = *static_cast<void**>(page)) {
                pages[static_cast<std::byte*>(page)] = bytes;
            }
        }
        for (const auto& [bytes, run] : m_released) {
            pages[run.data()] = bytes;
        }
        if (!m_unused.empty()) {
            pages[m_unused.data()] = m_unused.size();
        }
        // Nothing is given up until all that could fail is done.
        std::multimap<std::size_t, std::span<std::byte>> runs;
        for (auto page = pages.begin(); page != pages.end();) {
            std::span<std::byte> run(page->first, page->second);
            for (++page; page != pages.end() && page->first == run.data() + run.size(); ++page) {
                run = {run.data(), run.size() + page->second};
            }
            runs.emplace(run.size(), run);
        }
        m_unused = {};
        m_returned.clear();
        m_released.swap(runs);
        for (const auto& [size, run] : m_released) {
            void* start = run.data();
            if (std::size_t bytes = size;
                std::align(system_page(), system_page(), start, bytes) != nullptr) {
                madvise(start, bytes / system_page() * system_page(), MADV_DONTNEED);
            }
        }
    }

    void trim() {
        constexpr unsigned calls_between_checks = 64;
        if (!m_spilling.load(std::memory_order_relaxed) || ++m_trims % calls_between_checks != 0 ||
            resident_bytes() < std::max(limit() - limit() / 8, m_after_trim + chunk_bytes)) {
            return;
        }
        const std::scoped_lock lock(m_mutex);
        for (const auto chunk : m_scratch_chunks) {
            madvise(chunk.data(), chunk.size(), MADV_DONTNEED);
        }
        m_after_trim = resident_bytes();
    }

    std::size_t limit() {
        if (m_limit == 0) {
            const auto machine = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) * system_page();
            m_limit = std::min(machine, cgroup_memory_limit().value_or(machine)) / 2;
        }
        return m_limit;
    }

    void set_limit(std::size_t bytes) { m_limit = bytes; }

  private:
    std::span<std::byte> new_chunk(std::size_t bytes) {
        // The rest of the limit is for the libraries and for the scratch pages in use.
        const std::size_t reserved = 128 * mebibyte + limit() / 8;
        return m_ram_bytes + bytes + reserved <= limit() ? ram_chunk(bytes) : scratch_chunk(bytes);
    }

    std::span<std::byte> ram_chunk(std::size_t bytes) {
        std::size_t space = bytes + huge_page;
        void* start = map(space, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        std::align(huge_page, bytes, start, space);
        madvise(start, bytes, MADV_HUGEPAGE);
        m_ram_bytes += bytes;
        return {static_cast<std::byte*>(start), bytes};
    }

    std::span<std::byte> scratch_chunk(std::size_t bytes) {
        const auto folder = spill_folder();
        if (!m_scratch) {
            // Unlinked at once, the file goes however the process ends.
            std::string name = folder / "corridor-scratch-XXXXXX";
            m_scratch = Descriptor(mkostemp(name.data(), O_CLOEXEC));
            if (m_scratch) {
                unlink(name.c_str());
            }
        }
        // Reserving the space turns a full disk into an error here, not a SIGBUS later.
        const int error =
            m_scratch ? posix_fallocate(m_scratch.get(), m_scratch_bytes, static_cast<off_t>(bytes))
                      : errno;
        if (error != 0) {
            throw DataError(fmt::format("{}: cannot grow the scratch file: {}. Raise --memory, or "
                                        "set TMPDIR to a folder on a disk with more room.",
                                        folder.string(), describe_errno(error)));
        }
        void* start = map(bytes, MAP_SHARED, m_scratch.get(), m_scratch_bytes);
        // Reading ahead would make pages of megabytes, which later come back whole at a touch,
        // faster than they are trimmed. Once a chunk is filled, it only speeds reading from disk.
        madvise(start, bytes, MADV_RANDOM);
        if (!m_scratch_chunks.empty()) {
            madvise(m_scratch_chunks.back().data(), m_scratch_chunks.back().size(), MADV_NORMAL);
        }
        m_scratch_bytes += static_cast<off_t>(bytes);
        m_spilling = true;
        return m_scratch_chunks.emplace_back(static_cast<std::byte*>(start), bytes);
    }

    static void* map(std::size_t bytes, int flags, int file, off_t offset) {
        void* start = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, flags, file, offset);
        if (start == MAP_FAILED) {
            throw std::bad_alloc();
        }
        return start;
    }

    std::mutex m_mutex;
    std::map<std::size_t, void*> m_returned; // by size; each page points to the next
    std::multimap<std::size_t, std::span<std::byte>> m_released; // runs of them, by size
    std::span<std::byte> m_unused;
    std::size_t m_ram_bytes = 0;
    Descriptor m_scratch;
    off_t m_scratch_bytes = 0;
    std::vector<std::span<std::byte>> m_scratch_chunks;
    std::atomic<std::size_t> m_limit = 0;
    // What cannot be handed back may pass the limit, and work needs some pages even then.
    std::atomic<std::size_t> m_after_trim = 0;
    std::atomic<bool> m_spilling = false;
    std::atomic<unsigned> m_trims = 0;
};

std::atomic<bool> recycles = false;

Pool& pool() {
    // Never destroyed: a caller's static objects may still hold pages at exit.
    static Pool* const instance = std::make_unique<Pool>().release();
    return *instance;
}

} // namespace

#ifdef __SANITIZE_ADDRESS__
// Separate allocations let the sanitizer see where each page ends.
constexpr bool pooled = false;
#else
constexpr bool pooled = true;
#endif

void PageReturn::operator()(void* page) const noexcept {
    if (pooled) {
        pool().take_back(page, bytes);
        pool().trim(); // linking a page into the free list has made it resident
    } else {
        ::operator delete(page, std::align_val_t{alignment});
    }
}

Page allocate_page(std::size_t bytes) {
    const std::size_t rounded = round_up(std::max<std::size_t>(bytes, 1), alignment);
    return {pooled ? pool().allocate(rounded)
                   : ::operator new(rounded, std::align_val_t{alignment}),
            PageReturn{rounded}};
}

void set_memory_limit(std::size_t bytes) { pool().set_limit(bytes); }

std::size_t memory_limit() { return pool().limit(); }

std::size_t peak_memory() {
    // getrusage would count the memory of the program that started this one.
    std::ifstream status("/proc/self/status");
    std::size_t kibibytes = 0;
    for (std::string word; status >> word && word != "VmHWM:";) {
    }
    status >> kibibytes;
    return kibibytes << 10U;
}

void prefer_huge_pages(void* start, std::size_t bytes) {
    if (std::align(huge_page, huge_page, start, bytes) != nullptr) {
        madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
    }
}

void release_freed_memory() noexcept {
    if (recycles) {
        return;
    }
    try {
        pool().release();
    } catch (const std::bad_alloc&) {
        return; // what was not released is only kept for longer
    }
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

void recycle_freed_memory() {
    recycles = true;
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 4 * mebibyte);
    mallopt(M_TRIM_THRESHOLD, 8 * mebibyte);
    mallopt(M_TOP_PAD, mebibyte);
#endif
}

bool spills_to_memory() { return is_in_memory(spill_folder()); }

void trim_resident_memory() { pool().trim(); }

} // namespace corridor
