#include "io/output/staging.hpp"

#include "io/output/output.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <algorithm>
#include <map>
#include <thread>

namespace corridor {
namespace {

namespace fs = std::filesystem;

struct Staging {
    fs::path target;
    fs::path folder;
};

struct Register {
    std::mutex mutex;
    std::map<const void*, Staging> outputs;
};

Register& the_register() {
    // Never destroyed: a signal may arrive while the process exits.
    static Register* const instance = std::make_unique<Register>().release();
    return *instance;
}

Descriptor open_folder(const fs::path& folder) {
    return Descriptor(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
}

Descriptor try_lock(const fs::path& folder) {
    Descriptor lock = open_folder(folder);
    return lock && flock(lock.get(), LOCK_EX | LOCK_NB) == 0 ? std::move(lock) : Descriptor();
}

void remove_abandoned(const fs::path& parent, const std::string& prefix) {
    std::error_code error;
    for (fs::directory_iterator entry(parent, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
        std::error_code ignored;
        if (entry->path().filename().string().starts_with(prefix)) {
            if (const Descriptor lock = try_lock(entry->path())) {
                fs::remove_all(entry->path(), ignored);
            }
        }
    }
}

} // namespace

std::unique_lock<std::mutex> hold_staging() { return std::unique_lock(the_register().mutex); }

bool claim_target(const fs::path& target, const void* owner) {
    const auto lock = hold_staging();
    auto& outputs = the_register().outputs;
    if (target != "/dev/null" &&
        std::any_of(outputs.begin(), outputs.end(),
                    [&](const auto& other) { return other.second.target == target; })) {
        return false;
    }
    outputs[owner].target = target;
    return true;
}

fs::path make_staging_folder(const fs::path& target, Descriptor& lock, const void* owner) {
    // Cut short, the name leaves room for the rest within the file system's limit.
    const std::string prefix =
        fmt::format(".{}.partial-", target.filename().string().substr(0, 100));
    remove_abandoned(target.parent_path(), prefix);
    const auto held = hold_staging();
    while (true) {
        std::string folder = target.parent_path() / (prefix + "XXXXXX");
        if (mkdtemp(folder.data()) == nullptr) {
            return {};
        }
        // Until it is locked, another run may take it for abandoned and remove it.
        lock = open_folder(folder);
        flock(lock.get(), LOCK_EX);
        if (access(folder.c_str(), F_OK) == 0 || errno != ENOENT) {
            return the_register().outputs[owner].folder = folder;
        }
    }
}

Descriptor lock_folder_briefly(const fs::path& folder) {
    using namespace std::chrono_literals;
    Descriptor lock = open_folder(folder);
    for (auto waited = 0ms; waited < 3s; waited += 5ms) {
        if (flock(lock.get(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) {
            break;
        }
        std::this_thread::sleep_for(5ms);
    }
    return lock;
}

void release_staging(const void* owner) noexcept {
    const auto lock = hold_staging();
    if (const auto staging = the_register().outputs.extract(owner)) {
        std::error_code ignored;
        fs::remove_all(staging.mapped().folder, ignored);
    }
}

void abandon_outputs() {
    hold_staging().release();
    for (const auto& [owner, staging] : the_register().outputs) {
        std::error_code ignored;
        fs::remove_all(staging.folder, ignored);
    }
}

} // namespace corridor
