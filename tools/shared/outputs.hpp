#pragma once

#include "io/vector/vector_writer.hpp"
#include "route/route_set.hpp"
#include "shared/tool.hpp"

namespace corridor::tools {

/// The files of one run. Ask for them before the work, so that a refusal comes early.
class Outputs {
  public:
    explicit Outputs(const Invocation& invocation) : m_invocation(invocation) {}

    /// The output that -o names. It is required, unless there is a `fallback` path.
    Output& primary(const std::string& fallback = "");
    /// Another output, whose extension picks its format; null if the path is empty.
    Output* extra(const std::string& path);

    void commit();

  private:
    const Invocation& m_invocation;
    std::vector<std::unique_ptr<Output>> m_outputs;
};

/// The routes file, and the file of their bends if there is one.
class RouteOutput {
  public:
    explicit RouteOutput(Outputs& outputs, const std::string& bends = "");

    /// `shard` marks the file as one, unless it is empty.
    void write(const RouteSet& set, const Metadata& shard = {},
               const std::vector<Layer>& more_layers = {}) const;

  private:
    Output* m_routes;
    Output* m_bends;
};

/// Tells the user what the routes cost.
void print_routes(const std::vector<Route>& routes, const Context& context);

} // namespace corridor::tools
