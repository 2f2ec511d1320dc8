#pragma once

#include "base/descriptor.hpp"
#include "io/gdal/dataset.hpp"

#include <filesystem>
#include <optional>
#include <span>

namespace corridor {

struct OutputRequest {
    std::string path;     ///< "-" is standard output
    std::string format{}; ///< a GDAL driver; empty to go by the extension
    std::vector<std::string> creation_options{};
    std::vector<std::string> layer_options{};
    bool overwrite = false;
    bool update = false;   ///< keep the other layers of an existing GeoPackage
    std::string command{}; ///< stored in the output's metadata
};

/// The version, format version and command line, for a file's metadata.
Metadata provenance_of(const std::string& command);

/// A file in the making. It is written in a hidden folder beside its target and takes the
/// target's name only when committed, whole. Without a commit, nothing changes.
class Output {
  public:
    /// Refuses at once an output that could not be committed, before any work is spent on it.
    Output(const Context& context, OutputRequest request);
    Output(const Output&) = delete;
    Output& operator=(const Output&) = delete;
    ~Output();

    const Context& context() const { return m_context; }
    const OutputRequest& request() const { return m_request; }

    /// The output as messages call it.
    std::string name() const;

    /// In lower case and without its dot; empty for standard output.
    std::string extension() const;

    /// Where to write. Side-car files written beside it are committed too. `usual_extension`
    /// names the file when the target is a stream.
    const std::filesystem::path& stage(std::string_view usual_extension);

    /// Stages a copy of the present target, to be changed and committed; other updaters wait
    /// until then. Returns false if there is no target yet.
    bool stage_copy();

    /// Stages `bytes` as the whole file.
    void write(std::string_view bytes);

    /// Stages `bytes` as a side-car, such as cost.qml for cost.tif. It replaces no existing file
    /// unless that has `mark` in it, so the user's own survives. Streams have no side-cars.
    void write_beside(std::string_view extension, std::string_view bytes, std::string_view mark);

    Metadata provenance() const { return provenance_of(m_request.command); }

    /// The one place that commits. Checks every output before it moves any; nulls are skipped.
    static void commit(std::span<Output* const> outputs);
    void commit();

  private:
    std::vector<std::filesystem::path> staged_side_cars() const;
    void check_target() const;
    void move_into_place();
    void copy_to_stream() const;

    const Context& m_context;
    OutputRequest m_request;
    bool m_is_stream = false;
    std::filesystem::path m_target;
    std::filesystem::path m_folder;
    std::filesystem::path m_staged;
    std::filesystem::path m_marked;            // the side-car that `write_beside` may replace
    std::optional<std::string> m_copied_stamp; // of the target, when an update began
    Descriptor m_folder_lock;
    Descriptor m_update_lock;
};

/// Deletes whatever is staged, and blocks further commits for good. For a process about to die of
/// a signal; call it from a thread, not from a handler.
void abandon_outputs();

} // namespace corridor
