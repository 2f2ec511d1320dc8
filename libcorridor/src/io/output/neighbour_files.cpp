#include "io/output/neighbour_files.hpp"

#include "base/descriptor.hpp"
#include "base/parse.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>

namespace corridor {
namespace {

namespace fs = std::filesystem;

/// The file on disk behind an input, which may be a member of an archive.
fs::path file_behind(std::string input) {
    while (input.starts_with("/vsi")) {
        input.erase(0, std::min(input.find('/', 1), input.size() - 1) + 1);
    }
    fs::path path = input;
    std::error_code ignored;
    while (path.has_relative_path() && !fs::exists(path, ignored)) {
        path = path.parent_path();
    }
    return path;
}

} // namespace

bool is_input(const Context& context, const fs::path& file) {
    std::error_code ignored;
    const std::vector<std::string> inputs = context.inputs();
    return fs::exists(file, ignored) && std::ranges::any_of(inputs, [&](const std::string& input) {
               return fs::equivalent(file_behind(input), file, ignored);
           });
}

std::string stamp_of(const std::string& path) {
    struct stat status {};
    return stat(path.c_str(), &status) != 0
               ? ""
               : fmt::format("{} {} {}.{}", status.st_ino, status.st_size, status.st_mtim.tv_sec,
                             status.st_mtim.tv_nsec);
}

bool is_open_in_sqlite(const fs::path& database) {
    std::error_code error;
    for (const char* suffix : {"-wal", "-journal"}) {
        if (fs::file_size(database.string() + suffix, error) > 0 && !error) {
            return true;
        }
    }
    // A program that keeps a write-ahead log locks its index for as long as it is connected. It
    // would go on writing to the replaced file.
    const Descriptor index(open((database.string() + "-shm").c_str(), O_RDONLY | O_CLOEXEC));
    struct flock whole {};
    whole.l_type = F_WRLCK;
    return index && fcntl(index.get(), F_GETLK, &whole) == 0 && whole.l_type != F_UNLCK;
}

void remove_stale_side_cars(const Context& context, const fs::path& target) {
    std::error_code ignored;
    const auto remove = [&](const fs::path& file) {
        if (!is_input(context, file)) {
            fs::remove(file, ignored);
        }
    };
    for (const char* suffix : {".aux.xml", ".aux", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr",
                               ".vat.dbf", "-wal", "-shm", "-journal"}) {
        remove(target.string() + suffix);
    }
    const std::string format = lowercase(target.extension().string());
    if (format == ".shp") {
        for (const char* extension : {".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qpj"}) {
            remove(fs::path(target).replace_extension(extension));
        }
    } else if (format == ".asc" && fs::exists(target, ignored)) {
        remove(fs::path(target).replace_extension(".prj"));
    }
}

} // namespace corridor
