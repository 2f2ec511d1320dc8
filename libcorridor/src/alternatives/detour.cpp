#include "alternatives/detour.hpp"

#include "route/path.hpp"
#include "search/model/stencil.hpp"

namespace corridor {
namespace {

class SpurFinder {
  public:
    SpurFinder(const Objective& objective, const Path& path)
        : m_objective(objective), m_path(path), m_moves(moves_for(objective.model().neighbours)),
          m_reach(reach_for(objective.model().neighbours)) {}

    /// The index of a cell, looking one way from `at`, to which there is a short cut that leaves
    /// out
    /// none of the indices `kept`.
    std::optional<std::ptrdiff_t> short_cut(std::ptrdiff_t at, int way,
                                            const std::vector<std::size_t>& kept) const {
        const auto before =
            std::lower_bound(kept.begin(), kept.end(), static_cast<std::size_t>(at));
        const auto after = std::upper_bound(kept.begin(), kept.end(), static_cast<std::size_t>(at));
        const auto first = static_cast<std::ptrdiff_t>(before == kept.begin() ? 0 : before[-1]);
        const auto last =
            static_cast<std::ptrdiff_t>(after == kept.end() ? m_path.size() - 1 : *after);
        for (std::ptrdiff_t other = at + 2 * way; other >= first && other <= last;) {
            const Cell offset = m_path[other] - m_path[at];
            const int apart = std::max(std::abs(offset.x), std::abs(offset.y));
            if (apart == 0 ||
                (apart <= m_reach && pays(std::min(at, other), std::max(at, other)))) {
                return other;
            }
            // The path cannot come close again in fewer steps than this.
            other += way * std::max(apart / m_reach - 1, 1);
        }
        return std::nullopt;
    }

  private:
    bool pays(std::ptrdiff_t from, std::ptrdiff_t to) const {
        return std::count(m_moves.begin(), m_moves.end(), m_path[to] - m_path[from]) > 0 &&
               m_objective.leg(m_path[from], m_path[to]) <=
                   m_objective.legs(std::span(m_path).subspan(from, to - from + 1));
    }

    const Objective& m_objective;
    const Path& m_path;
    std::span<const Cell> m_moves;
    int m_reach;
};

} // namespace

void cut_spurs(const Objective& objective, Path& path, std::size_t first, std::size_t last,
               std::span<const Region> vias) {
    const SpurFinder finder(objective, path);
    std::vector<std::size_t> kept = passages(path, vias);
    auto after_last = std::ssize(path) - 1 - static_cast<std::ptrdiff_t>(last);
    for (auto at = static_cast<std::ptrdiff_t>(first); at < std::ssize(path) - after_last; ++at) {
        auto other = finder.short_cut(at, 1, kept);
        other = other ? other : finder.short_cut(at, -1, kept);
        if (other) {
            const auto [from, to] = std::minmax({at, *other});
            after_last = std::min(after_last, std::ssize(path) - 1 - to);
            path.erase(path.begin() + from + 1,
                       path.begin() + to + (path[from] == path[to] ? 1 : 0));
            at = from - 1;
            kept = passages(path, vias);
        }
    }
}

Path detour_in_steps(const AlternativesProblem& problem, RasterSourcePtr surcharged, int threads) {
    Path path = problem.search(std::move(surcharged), problem.stops, threads).value().path;
    cut_spurs(problem.objective, path, 0, path.size() - 1, problem.vias());
    return path;
}

LegDetour::LegDetour(const AlignmentProblem& problem, const Window& window)
    : m_ground(std::make_shared<GroundWindow>(problem.ground, window)), m_problem(problem) {
    m_problem.ground = m_ground;
}

} // namespace corridor
