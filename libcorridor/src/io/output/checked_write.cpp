#include "io/output/checked_write.hpp"

#include "base/descriptor.hpp"

#include <corridor/grid/error.hpp>

#include <fcntl.h>
#include <fmt/core.h>

namespace corridor {

void fail_to(const std::string& name, std::string_view action, int error) {
    const char* remedy = "Check the folder, or choose another.";
    if (error == ENOSPC || error == EDQUOT || error == EFBIG) {
        remedy = "Free some space, or choose another folder.";
    } else if (error == EPIPE) {
        remedy = "The program reading it stopped early.";
    }
    throw DataError(
        fmt::format("{}: cannot {}: {}. {}", name, action, describe_errno(error), remedy));
}

void write_all(int file, std::string_view bytes, const std::string& name) {
    while (!bytes.empty()) {
        const ssize_t count = ::write(file, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR) {
            fail_to(name, "write");
        }
        bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    }
}

void write_file(const std::filesystem::path& path, std::string_view bytes,
                const std::string& name) {
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
    if (!file) {
        fail_to(name, "write");
    }
    write_all(file.get(), bytes, name);
}

void check_room_beside(const std::filesystem::path& path, const std::string& name) {
    const std::filesystem::path probe = path.string() + ".room";
    write_file(probe, std::string(1U << 12U, ' '), name);
    std::filesystem::remove(probe);
}

} // namespace corridor
