#include "network/bridges.hpp"

#include "routing/router.hpp"

namespace corridor {

bool add_bridges(Forest& forest, std::size_t chief, const Terminals& terminals,
                 const Objective& objective, const Context& context) {

    const std::size_t joined = forest.parts[chief];
    for (bool has_joined = false;; has_joined = true) {
        std::array<Region::Builder, 2> sides;
        for (std::size_t terminal = 0; terminal < terminals.size(); ++terminal) {
            sides.at(forest.parts[terminal] == joined ? 0 : 1).add(terminals[terminal]);
        }
        const std::array ends{sides[0].build(), sides[1].build()};
        Path bridge = ends[1].empty()
                          ? Path()
                          : alignment_route(objective, ends, {.threads = context.threads()},
                                            Context(context.threads()))
                                .path;
        if (bridge.empty()) {
            return has_joined;
        }
        const std::size_t reached = forest.parts[terminals.at(bridge.back()).value()];
        std::ranges::replace(forest.parts, reached, joined);
        forest.paths.push_back(std::move(bridge));
    }
}

} // namespace corridor
