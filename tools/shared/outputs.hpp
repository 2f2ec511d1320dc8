#pragma once

#include "api/result.hpp"
#include "io/output/driver.hpp"
#include "shared/tool.hpp"

namespace corridor::tools {

/// The files of one run. Ask for them before the work, so that a refusal comes early. With a
/// `kind`, that includes a format which cannot hold such data.
class Outputs {
  public:
    explicit Outputs(const Invocation& invocation) : m_invocation(invocation) {}

    /// The output that -o names, or else `fallback`, for the result's main file. Null if there is
    /// neither and the caller takes the result; any other must give one.
    Output* primary(std::optional<DataKind> kind, const std::string& fallback = "");
    /// An output for that part of the result, whose extension picks its format. Null if the path is
    /// empty or `no_file`.
    Output* part(const std::string& name, const std::string& path,
                 std::optional<DataKind> kind = {});
    /// Likewise, for one that the tool writes itself.
    Output* extra(const std::string& path);
    /// The routes, and their bends if that path is not empty.
    void routes(const std::string& bends = "");

    /// Writes the parts that were asked for, commits every output, and hands the result over.
    void commit(const plan::Result& result);

  private:
    const Invocation& m_invocation;
    std::vector<std::unique_ptr<Output>> m_outputs;
    std::vector<std::pair<std::string, Output*>> m_parts;
};

/// Tells the user what the routes of a result cost.
void print_routes(const plan::Result& result, const Context& context);

} // namespace corridor::tools
