#include "stats/profile.hpp"

namespace corridor {
namespace {

/// Totals at the end of a piece of the route.
struct Milestone {
    double cells = 0;
    double metres = 0;
    double cost = 0;
};

std::vector<Milestone> milestones_of(const Route& route, const AssessmentInputs& inputs) {
    std::vector<Milestone> milestones(1);
    const std::optional<Obstacle>& obstacle = route.price.obstacle;
    price_line(*inputs.surface, route.line, inputs.pricing, [&](const Piece& piece) {
        const Milestone last = milestones.back();
        const bool barred = last.cost == infinity || (obstacle && obstacle->cell == piece.cell);
        milestones.push_back(
            {last.cells + norm(piece.to - piece.from), last.metres + piece.length,
             barred ? infinity : last.cost + piece.weight * inputs.surface->at(piece.cell)});
    });
    return milestones;
}

} // namespace

std::vector<ProfilePoint> profile_of(const Route& route, const AssessmentInputs& inputs) {
    const std::vector<Milestone> milestones = milestones_of(route, inputs);
    std::vector<ProfilePoint> profile;
    auto next = milestones.begin() + 1;
    double cells = 0;
    const GroundProfile ground(route.line, inputs.grid(), inputs.heights.get());
    for (const Station& station : ground.stations) {
        cells += profile.empty() ? 0 : norm(station.place - profile.back().place);
        while (next + 1 != milestones.end() && next->cells < cells - 1e-7) {
            ++next;
        }
        const Milestone& before = *(next - 1);
        const double span = next->cells - before.cells;
        const double share =
            next->cells < cells + 1e-7 ? 1 : std::clamp((cells - before.cells) / span, 0.0, 1.0);
        ProfilePoint& point = profile.emplace_back(ProfilePoint{station});
        point.chainage = std::lerp(before.metres, next->metres, share);
        point.cost = next->cost < infinity ? std::lerp(before.cost, next->cost, share) : infinity;
    }
    return profile;
}

} // namespace corridor
