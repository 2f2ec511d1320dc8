#include "io/gdal/checksum.hpp"

#include "base/parse.hpp"
#include "io/gdal/gdal.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <mutex>
#include <set>

namespace corridor {
namespace {

struct ZipMember {
    std::string name;
    std::uint64_t checksum = 0;
};

/// 0 beyond the end.
std::uint64_t little_endian(std::string_view bytes, std::size_t at, std::size_t size) {
    std::uint64_t number = 0;
    for (std::size_t index = size; at + size <= bytes.size() && index-- > 0;) {
        number = number << 8U | static_cast<unsigned char>(bytes[at + index]);
    }
    return number;
}

/// From the central directory, by the offsets of PKWARE's APPNOTE, section 4.3.
std::vector<ZipMember> zip_members(const std::string& archive, std::uint64_t size) {
    const File file(VSIFOpenL(archive.c_str(), "rb"));
    const auto read = [&](std::uint64_t start, std::uint64_t count) {
        std::string bytes(file ? std::min(count, size) : 0, '\0');
        bytes.resize(file && VSIFSeekL(file.get(), start, SEEK_SET) == 0
                         ? VSIFReadL(bytes.data(), 1, bytes.size(), file.get())
                         : 0);
        return bytes;
    };
    constexpr std::uint64_t longest_tail = 66'000; // the end records, and a comment
    const std::string tail = read(size - std::min(size, longest_tail), longest_tail);
    std::string directory;
    if (const std::size_t zip64 = tail.rfind("PK\x06\x06"); zip64 != std::string::npos) {
        directory = read(little_endian(tail, zip64 + 48, 8), little_endian(tail, zip64 + 40, 8));
    } else if (const std::size_t end = tail.rfind("PK\x05\x06"); end != std::string::npos) {
        directory = read(little_endian(tail, end + 16, 4), little_endian(tail, end + 12, 4));
    }
    constexpr std::size_t fixed = 46;
    std::vector<ZipMember> members;
    for (std::size_t at = 0;
         at + fixed <= directory.size() && directory.compare(at, 4, "PK\x01\x02") == 0;) {
        const std::size_t name = little_endian(directory, at + 28, 2);
        members.push_back(
            {directory.substr(at + fixed, name), little_endian(directory, at + 16, 4)});
        std::ranges::replace(members.back().name, '\\', '/');
        at += fixed + name + little_endian(directory, at + 30, 2) +
              little_endian(directory, at + 32, 2);
    }
    return members;
}

/// Whether a file can be read to its end, and has the checksum if one is given.
bool is_sound(const std::string& path, std::optional<std::uint64_t> checksum) {
    const GdalErrors errors(path);
    const File file(path.ends_with('/') ? nullptr : VSIFOpenL(path.c_str(), "rb"));
    if (!file) {
        return true; // a folder, or left to the reader
    }
    uLong sum = 0;
    std::vector<Bytef> chunk(std::size_t{1} << 18U);
    while (const std::size_t count = VSIFReadL(chunk.data(), 1, chunk.size(), file.get())) {
        sum = crc32_z(sum, chunk.data(), count);
    }
    return errors.first_failure().empty() && sum == checksum.value_or(sum);
}

/// The archive that a path leads into or is, and the member or the folder in it.
std::pair<std::string, std::string> split_at_zip(const std::string& path) {
    constexpr std::string_view prefix = "/vsizip/";
    if (!path.starts_with(prefix)) {
        const auto endings = {".zip", ".kmz", ".shz", ".xlsx", ".xlsm", ".ods"};
        return {std::ranges::any_of(
                    endings, [&](const char* ending) { return lowercase(path).ends_with(ending); })
                    ? path
                    : "",
                ""};
    }
    const std::string rest = path.substr(prefix.size()) + '/';
    for (std::size_t slash = 0; (slash = rest.find('/', slash + 1)) != std::string::npos;) {
        const std::string archive =
            rest[0] == '{' ? rest.substr(1, slash - 2) : rest.substr(0, slash);
        if (VSIStatBufL status;
            VSIStatL(archive.c_str(), &status) == 0 && !VSI_ISDIR(status.st_mode)) {
            return {archive, path.substr(std::min(prefix.size() + slash + 1, path.size()))};
        }
    }
    return {};
}

} // namespace

void check_checksums(const std::string& path, const std::string& name) {
    const GdalErrors left_to_the_reader(name);
    if (!VSIIsLocal(path.c_str()) || path.find("/vsicurl") != std::string::npos) {
        return;
    }
    const bool is_gzip = path.starts_with("/vsigzip/");
    const auto parts =
        is_gzip ? std::pair(path.substr(path.find('/', 1) + 1), std::string()) : split_at_zip(path);
    const std::string& archive = parts.first;
    const std::string& inside = parts.second;
    VSIStatBufL status;
    if (archive.empty() || !VSIIsLocal(archive.c_str()) ||
        VSIStatL(archive.c_str(), &status) != 0 || !VSI_ISREG(status.st_mode)) {
        return;
    }
    // A file is opened several times in a run, and may be large.
    static std::mutex mutex;
    static std::set<std::string> sound;
    const std::scoped_lock lock(mutex);
    const auto check = [&](const std::string& member, std::optional<std::uint64_t> checksum,
                           const std::string& called) {
        const std::string key = fmt::format("{} {} {} {}", member, status.st_size, status.st_mtime,
                                            checksum.value_or(0));
        if (!sound.contains(key) && !is_sound(member, checksum)) {
            throw DataError(fmt::format("{}: {} does not match its checksum, so it is cut short or "
                                        "damaged. Copy it, or make it, again.",
                                        name, called));
        }
        sound.insert(key);
    };
    if (is_gzip) {
        check(path, std::nullopt, archive);
        return;
    }
    for (const ZipMember& member :
         zip_members(archive, static_cast<std::uint64_t>(status.st_size))) {
        if (inside.empty() || member.name == inside || member.name.starts_with(inside + '/')) {
            check(fmt::format("/vsizip/{{{}}}/{}", archive, member.name), member.checksum,
                  member.name);
        }
    }
}

} // namespace corridor
