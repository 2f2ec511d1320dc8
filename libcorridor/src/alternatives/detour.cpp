#include "alternatives/detour.hpp"

#include "alternatives/spurs.hpp"

namespace corridor {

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
