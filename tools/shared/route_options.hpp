#pragma once

#include "alternatives/diversity.hpp"
#include "base/shard.hpp"
#include "files/place.hpp"
#include "io/vector/vector_writer.hpp"
#include "shared/surface_options.hpp"
#include "shared/tool.hpp"

// The groups of options that the routing tools have in common.

namespace corridor::tools {

struct EndOptions {
    std::string from;
    std::string to;
    std::string points_crs;
    double snap = 0;

    void declare(CommandLine& line);
    PlaceFinder finder(const Context& context, const CachedRaster& surface) const;
    std::vector<Region> find(const Context& context, const CachedRaster& surface) const;
};

/// Returns `word` if it is X,Y or could be a file's name.
std::string parse_place(const std::string& word);

void declare_neighbours(CommandLine& line, int& neighbours, int most = 32);

struct BuildOptions {
    RouteSettings settings;
    DemOptions dem;

    void declare(CommandLine& line);
    void check(const CommandLine& line) const;
    Objective open(const Context& context, const SurfaceOptions& costs) const;
};

/// Adds everything but the count, which each tool names in its own way.
void declare_diversity(CommandLine& line, Diversity& diversity);

struct ShardOptions {
    Shard shard;
    bool merge = false;
    std::vector<std::string> files;

    void declare(CommandLine& line, const std::string& items);
    void check(const CommandLine& line) const;
};

/// The routes file and what goes with it.
class RouteOutput {
  public:
    /// `bends` is the path of --bends, or empty.
    RouteOutput(Invocation& invocation, const std::string& bends);

    /// Stages the routes and their bends, and tells the user their costs.
    void write(const std::vector<Route>& routes, const Objective& objective, Metadata metadata = {},
               const std::vector<Layer>& more_layers = {}) const;

  private:
    Output& m_routes;
    Output* m_bends;
};

} // namespace corridor::tools
