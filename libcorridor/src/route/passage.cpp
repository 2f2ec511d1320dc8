#include "route/passage.hpp"

#include "route/path.hpp"

#include <utility>

namespace corridor {

std::vector<std::size_t> passages(const Path& path, std::span<const Region> vias) {
    std::vector<std::size_t> indices;
    for (std::size_t at = 0; at < path.size() && indices.size() < vias.size(); ++at) {
        while (indices.size() < vias.size() && vias[indices.size()].contains(path[at])) {
            indices.push_back(at);
        }
    }
    return indices;
}

std::vector<Path> sections_between(const Path& path, std::span<const Region> vias) {
    std::vector<Path> sections;
    auto first = path.begin();
    for (const std::size_t at : passages(path, vias)) {
        const auto last = path.begin() + static_cast<std::ptrdiff_t>(at);
        sections.emplace_back(std::exchange(first, last), last + 1);
    }
    sections.emplace_back(first, path.end());
    return sections;
}

Path joined_sections(const std::vector<Path>& sections) {
    Path path{sections.front().front()};
    for (const Path& section : sections) {
        path.insert(path.end(), section.begin() + 1, section.end());
    }
    return path;
}

Path without_loops(const Path& path, std::span<const Region> vias) {
    std::vector<Path> sections = sections_between(path, vias);
    for (Path& section : sections) {
        section = without_loops(section);
    }
    return joined_sections(sections);
}

/// A later cut is never worse for what follows, so each is as late as it can be.
std::optional<std::size_t> loop_between_stops(const Path& path, std::span<const Region> stops) {
    std::vector<std::size_t> latest(stops.size(), path.size() - 1);
    for (std::size_t stop = stops.size() - 1; stop-- > 1;) {
        for (latest[stop] = latest[stop + 1]; !stops[stop].contains(path[latest[stop]]);) {
            --latest[stop];
        }
    }
    std::optional<std::size_t> longest;
    std::size_t first = 0;
    const auto loop_until = [&](std::size_t last) {
        return longest_loop(std::span(path).subspan(first, last - first + 1));
    };
    for (std::size_t stop = 1; stop < stops.size(); ++stop) {
        std::vector<std::size_t> cuts;
        for (std::size_t at = stop + 1 < stops.size() ? first : latest[stop]; at <= latest[stop];
             ++at) {
            if (stop + 1 == stops.size() || stops[stop].contains(path[at])) {
                cuts.push_back(at);
            }
        }
        const std::size_t cut = *std::prev(std::partition_point(
            cuts.begin() + 1, cuts.end(), [&](std::size_t at) { return !loop_until(at); }));
        longest = std::max(longest, loop_until(cut));
        first = cut;
    }
    return longest;
}

} // namespace corridor
