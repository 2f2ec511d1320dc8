#include "io/output/output.hpp"

#include "base/parse.hpp"
#include "io/output/checked_write.hpp"
#include "io/output/neighbour_files.hpp"
#include "io/output/staging.hpp"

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

bool names_standard_output(const std::string& path) {
    return path == "-" || path == "/vsistdout/" || path == "/dev/stdout";
}

[[noreturn]] void refuse_existing(const std::string& name) {
    throw DataError(fmt::format("{} already exists. Give --overwrite to replace it.", name));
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

Output::Output(const Context& context, OutputRequest request)
    : m_context(context), m_request(std::move(request)), m_target(m_request.path) {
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
            fail_to(name(), "be reached", error.value());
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
        fail_to(m_is_stream ? scratch_folder().string() : name(), "write there", cause);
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

std::vector<fs::path> Output::staged_side_cars() const {
    std::vector<fs::path> names;
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(m_folder, ignored)) {
        if (entry.path() != m_staged) {
            names.push_back(entry.path().filename());
        }
    }
    return names;
}

void Output::check_target() const {
    if (m_is_stream) {
        return;
    }
    const auto check = [this](const fs::path& file, const std::string& called, bool is_ours) {
        if (is_input(m_context, file)) {
            throw DataError(fmt::format(
                "{} is also an input, which is never replaced. Choose another name.", called));
        }
        std::error_code ignored;
        if (!is_ours && !m_request.overwrite && !m_request.update && fs::exists(file, ignored)) {
            refuse_existing(called);
        }
    };
    check(m_target, name(), false);
    if (m_copied_stamp && is_open_in_sqlite(m_target)) {
        throw DataError(fmt::format("{} is open in another program, whose changes would be lost. "
                                    "Close it there first.",
                                    name()));
    }
    if (m_copied_stamp && *m_copied_stamp != stamp_of(m_target)) {
        throw DataError(fmt::format("{} was changed by another program during the update, and is "
                                    "left as that made it. Run the command again.",
                                    name()));
    }
    // roads.asc comes with a roads.prj, which may belong to roads.shp.
    for (const fs::path& side_car : staged_side_cars()) {
        check(m_target.parent_path() / side_car,
              fmt::format("{}, a part of {},", side_car.string(), name()),
              side_car == m_marked || side_car.string().starts_with(m_target.filename().string()));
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
    m_copied_stamp = stamp_of(m_target);
    check_target();
    std::error_code error;
    if (!fs::exists(m_target, error)) {
        return false;
    }
    if (!fs::copy_file(m_target, stage(""), error)) {
        fail_to(name(), "be copied for updating", error.value());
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
    m_marked = side_car.filename();
    write_file(m_folder / m_marked, bytes, name());
}

Metadata provenance_of(const std::string& command) {
    Metadata metadata{{format_key, std::to_string(format_version)},
                      {version_key, CORRIDOR_VERSION}};
    if (!command.empty()) {
        metadata[command_key] = command;
    }
    return metadata;
}

void Output::copy_to_stream() const {
    const bool standard = names_standard_output(m_request.path);
    const Descriptor opened(standard ? -1 : open(m_request.path.c_str(), O_WRONLY | O_CLOEXEC));
    if (!standard && !opened) {
        fail_to(name(), "write");
    }
    for (const fs::path& side_car : staged_side_cars()) {
        m_context.warn(
            fmt::format("{} takes one file, so this format's {} file is left out. Write a "
                        "named file to keep it.",
                        name(), side_car.extension().string()));
    }
    std::ifstream staged(m_staged, std::ios::binary);
    std::array<char, 1U << 16U> chunk{};
    while (staged.read(chunk.data(), chunk.size()).gcount() > 0) {
        write_all(standard ? STDOUT_FILENO : opened.get(),
                  {chunk.data(), static_cast<std::size_t>(staged.gcount())}, name());
    }
    if (!staged.eof()) {
        fail_to(name(), "read back what was staged");
    }
}

void Output::move_into_place() {
    // Two writers must not each place some of the files.
    const std::vector<fs::path> side_cars = staged_side_cars();
    const Descriptor turn = m_update_lock || side_cars.empty()
                                ? std::move(m_update_lock)
                                : lock_folder_briefly(m_target.parent_path());
    check_target();
    std::error_code error;
    const fs::file_status old = fs::status(m_target, error);
    if (fs::exists(old)) {
        fs::permissions(m_staged, old.permissions(), error);
    }
    const bool may_replace = m_request.overwrite || m_request.update;
    remove_stale_side_cars(m_context, m_target);
    // The named file goes last, so whoever sees it finds its side-cars.
    for (const fs::path& side_car : side_cars) {
        const fs::path beside = m_target.parent_path() / side_car;
        if (rename((m_folder / side_car).c_str(), beside.c_str()) != 0) {
            fail_to(beside.string(), "write");
        }
    }
    if (may_replace ? rename(m_staged.c_str(), m_target.c_str()) != 0
                    : !rename_unless_taken(m_staged, m_target)) {
        if (errno == EEXIST) {
            refuse_existing(name());
        }
        fail_to(name(), "write");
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
                fail_to(output->name(), "write");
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
