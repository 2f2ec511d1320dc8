#include "io/output.hpp"

#include "grid/parse.hpp"
#include "io/staging.hpp"

#include <corridor/grid/error.hpp>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <array>
#include <fstream>
#include <sstream>

namespace corridor {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const std::string& name, std::string_view action, int error = errno) {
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
            fail(name, "write");
        }
        bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    }
}

void write_file(const fs::path& path, std::string_view bytes, const std::string& name) {
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
    if (!file) {
        fail(name, "write");
    }
    write_all(file.get(), bytes, name);
}

bool names_standard_output(const std::string& path) {
    return path == "-" || path == "/vsistdout/" || path == "/dev/stdout";
}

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

[[noreturn]] void refuse_existing(const std::string& name) {
    throw DataError(fmt::format("{} already exists. Give --overwrite to replace it.", name));
}

/// Files that describe the old contents and would be believed of the new.
void remove_stale_side_cars(const fs::path& target) {
    std::error_code ignored;
    for (const char* suffix : {".aux.xml", ".ovr", ".ovr.aux.xml", ".msk", ".msk.ovr", ".vat.dbf",
                               "-wal", "-shm", "-journal"}) {
        fs::remove(target.string() + suffix, ignored);
    }
    if (lowercase(target.extension().string()) == ".shp") {
        for (const char* extension : {".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qpj"}) {
            fs::remove(fs::path(target).replace_extension(extension), ignored);
        }
    }
}

/// Fails with EEXIST if another process got there first.
bool rename_unless_taken(const fs::path& from, const fs::path& to) {
    if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0) {
        return true;
    }
    // Network file systems lack that flag, and some others lack links as well.
    return errno != EEXIST && (link(from.c_str(), to.c_str()) == 0 ||
                               (errno != EEXIST && rename(from.c_str(), to.c_str()) == 0));
}

} // namespace

Output::Output(const Job& job, OutputRequest request)
    : m_job(job), m_request(std::move(request)), m_target(m_request.path) {
    std::error_code error;
    const fs::file_status status = fs::status(m_target, error);
    m_is_stream = names_standard_output(m_request.path) || fs::is_fifo(status) ||
                  fs::is_character_file(status);
    if (!m_is_stream) {
        if (m_request.path.starts_with("/vsi")) {
            throw UsageError(fmt::format("{}: outputs go to ordinary files, which can be replaced "
                                         "whole. Write one, then copy it there.",
                                         name()));
        }
        if (fs::is_directory(status) || !m_target.has_filename()) {
            throw DataError(fmt::format("'{}' is a folder. Name a file to write.", name()));
        }
        m_target = fs::weakly_canonical(fs::absolute(m_target), error);
        if (error) {
            fail(name(), "be reached", error.value());
        }
        check_target();
    }
    if (!claim_target(names_standard_output(m_request.path) ? "-" : m_target, this)) {
        throw UsageError(
            fmt::format("{} is named for two outputs. Give each a name of its own.", name()));
    }
    m_folder = make_staging_folder(m_is_stream ? scratch_folder() / "stream" : m_target,
                                   m_folder_lock, this);
    if (m_folder.empty()) {
        const int cause = errno;
        release_staging(this);
        fail(m_is_stream ? scratch_folder().string() : name(), "write there", cause);
    }
}

Output::~Output() { release_staging(this); }

std::string Output::name() const {
    return m_request.path == "-" ? "standard output" : m_request.path;
}

std::string Output::extension() const {
    const std::string dotted = lowercase(fs::path(m_request.path).extension().string());
    return dotted.empty() ? dotted : dotted.substr(1);
}

void Output::check_target() const {
    std::error_code ignored;
    if (m_is_stream || !fs::exists(m_target, ignored)) {
        return;
    }
    for (const std::string& input : m_job.inputs()) {
        if (fs::equivalent(file_behind(input), m_target, ignored)) {
            throw DataError(fmt::format(
                "{} is also an input, which is never replaced. Choose another name.", name()));
        }
    }
    if (!m_request.overwrite && !m_request.update) {
        refuse_existing(name());
    }
}

const fs::path& Output::stage(std::string_view usual_extension) {
    if (m_staged.empty()) {
        m_staged = m_folder / (m_is_stream ? fmt::format("stream.{}", usual_extension)
                                           : m_target.filename().string());
    }
    return m_staged;
}

bool Output::stage_copy() {
    if (m_is_stream) {
        return false;
    }
    // The folder is locked, since the file itself is replaced and may not exist yet.
    m_update_lock = Descriptor(open(m_target.parent_path().c_str(), O_RDONLY | O_CLOEXEC));
    flock(m_update_lock.get(), LOCK_EX);
    std::error_code error;
    if (!fs::exists(m_target, error)) {
        return false;
    }
    for (const char* suffix : {"-wal", "-journal"}) {
        if (fs::file_size(m_target.string() + suffix, error) > 0 && !error) {
            throw DataError(fmt::format("{} is open in another program, with changes that would "
                                        "be lost. Close it there first.",
                                        name()));
        }
    }
    if (!fs::copy_file(m_target, stage(""), error)) {
        fail(name(), "be copied for updating", error.value());
    }
    return true;
}

void Output::write(std::string_view bytes) { write_file(stage("txt"), bytes, name()); }

void Output::write_beside(std::string_view extension, std::string_view bytes,
                          std::string_view mark) {
    if (m_is_stream) {
        return;
    }
    const fs::path side_car = fs::path(m_target).replace_extension(extension);
    if (const std::ifstream existing(side_car); existing) {
        std::ostringstream contents;
        contents << existing.rdbuf();
        if (contents.str().find(mark) == std::string::npos) {
            return;
        }
    }
    write_file(m_folder / side_car.filename(), bytes, name());
}

Metadata Output::provenance() const {
    Metadata metadata{{format_key, std::to_string(format_version)},
                      {version_key, CORRIDOR_VERSION}};
    if (!m_request.command.empty()) {
        metadata[command_key] = m_request.command;
    }
    return metadata;
}

void Output::copy_to_stream() const {
    const bool standard = names_standard_output(m_request.path);
    const Descriptor opened(standard ? -1 : open(m_request.path.c_str(), O_WRONLY | O_CLOEXEC));
    if (!standard && !opened) {
        fail(name(), "write");
    }
    std::ifstream staged(m_staged, std::ios::binary);
    std::array<char, 1U << 16U> chunk{};
    while (staged.read(chunk.data(), chunk.size()).gcount() > 0) {
        write_all(standard ? STDOUT_FILENO : opened.get(),
                  {chunk.data(), static_cast<std::size_t>(staged.gcount())}, name());
    }
    if (!staged.eof()) {
        fail(name(), "read back what was staged");
    }
}

void Output::move_into_place() {
    std::error_code error;
    const fs::file_status old = fs::status(m_target, error);
    if (fs::exists(old)) {
        fs::permissions(m_staged, old.permissions(), error);
    }
    const bool may_replace = m_request.overwrite || m_request.update;
    if (!may_replace && fs::exists(old)) {
        refuse_existing(name());
    }
    remove_stale_side_cars(m_target);
    // The named file goes last, so whoever sees it finds its side-cars.
    for (const fs::directory_entry& entry : fs::directory_iterator(m_folder)) {
        const fs::path beside = m_target.parent_path() / entry.path().filename();
        if (entry.path() != m_staged && rename(entry.path().c_str(), beside.c_str()) != 0) {
            fail(beside.string(), "write");
        }
    }
    if (may_replace ? rename(m_staged.c_str(), m_target.c_str()) != 0
                    : !rename_unless_taken(m_staged, m_target)) {
        if (errno == EEXIST) {
            refuse_existing(name());
        }
        fail(name(), "write");
    }
}

void Output::commit(std::span<Output* const> outputs) {
    std::vector<Output*> files;
    std::vector<Output*> streams;
    for (Output* output : outputs) {
        if (output != nullptr) {
            output->check_target();
            (output->m_is_stream ? streams : files).push_back(output);
        }
    }
    for (const Output* output : files) {
        // The old file must not give way to one that a power cut could still empty.
        std::error_code ignored;
        if (fs::exists(output->m_target, ignored)) {
            const Descriptor staged(open(output->m_staged.c_str(), O_RDONLY | O_CLOEXEC));
            if (!staged || (fdatasync(staged.get()) != 0 && errno != EINVAL)) {
                fail(output->name(), "write");
            }
        }
    }
    for (const Output* output : streams) {
        output->copy_to_stream();
    }
    const auto uninterrupted = hold_staging();
    for (Output* output : files) {
        output->move_into_place();
    }
}

void Output::commit() { commit(std::array{this}); }

} // namespace corridor
