#include "facility/road/section.hpp"

namespace corridor {

CrossSection::CrossSection(const Road& road, const BuildingGround& ground, Pose pose)
    : m_road(&road), m_terrain(&ground.terrain), m_centre(pose.place),
      m_spacing(std::clamp(ground.terrain.cell_size() / 4, 0.5, 5.0)),
      m_edge(static_cast<std::size_t>(std::ceil(road.width / 2 / m_spacing))) {
    const Point left = pose.leftward(ground.grid);
    const double height = m_terrain->at(m_centre);
    const Point centre{0, height < infinity ? height : m_terrain->near(m_centre)};
    const double known = height < infinity ? infinity : 0;
    m_sides = {Side{left, {centre}, known}, Side{left * -1, {centre}, known}};
}

Point CrossSection::sample(Side& side, std::size_t index) const {
    constexpr double widening = 0.03; // of the spacing, for each metre out
    Line& samples = side.samples;
    while (samples.size() <= index) {
        const Point last = samples.back();
        const double offset = samples.size() <= m_edge
                                  ? m_road->width / 2 * static_cast<double>(samples.size()) /
                                        static_cast<double>(m_edge)
                                  : last.x + std::max(m_spacing, widening * last.x);
        double height =
            side.known < infinity ? infinity : m_terrain->at(m_centre + side.outward * offset);
        if (height == infinity) {
            side.known = std::min(side.known, last.x);
            height = last.x > 0 ? ground() + (last.y - ground()) * offset / last.x : ground();
        }
        samples.push_back({offset, height});
    }
    return samples[index];
}

void CrossSection::add_slope(std::size_t side, double formation, SectionAreas& areas) const {
    const Point edge = sample(m_sides[side], m_edge);
    const bool is_cut = edge.y > formation;
    const double slope = is_cut ? m_road->cut_slope : m_road->fill_slope;
    const double price = is_cut ? m_road->cut_cost : m_road->fill_cost;
    const double face = std::abs(edge.y - formation);
    areas.reach[side] = edge.x;
    if (face == 0 || slope == 0) {
        return;
    }
    double area = 0;
    Point last{edge.x, face}; // with the depth of earth there
    for (std::size_t index = m_edge + 1;
         last.y > 0 && last.x < longest_slope + edge.x && area * price <= face * m_road->wall_cost;
         ++index) {
        const Point ground = sample(m_sides[side], index);
        Point next{ground.x, (is_cut ? ground.y - formation : formation - ground.y) -
                                 (ground.x - edge.x) / slope};
        if (next.y < 0) {
            next = {last.x + (next.x - last.x) * last.y / (last.y - next.y), 0};
        }
        area += (last.y + next.y) / 2 * (next.x - last.x);
        last = next;
    }
    if (m_road->wall_cost < infinity && (last.y > 0 || area * price > face * m_road->wall_cost)) {
        areas.wall += face;
        return;
    }
    (is_cut ? areas.cut : areas.fill) += area;
    areas.reach[side] = last.x;
    (is_cut ? areas.cut_meets : areas.fill_meets) &= last.y == 0;
}

double CrossSection::last_that_meets_ground(double limit, bool is_cut) const {
    constexpr double margin = 3e-3; // metres, which rounding may use
    const double slope = is_cut ? m_road->cut_slope : m_road->fill_slope;
    const double sign = is_cut ? -1 : 1;
    double last = sign * limit;
    for (Side& side : slope > 0 ? m_sides : std::span<Side>()) {
        const double edge = sample(side, m_edge).x;
        double farthest = -infinity;
        for (std::size_t index = m_edge;
             farthest < last && sample(side, index - 1).x < longest_slope + edge; ++index) {
            const Point ground = sample(side, index);
            farthest = std::max(farthest, sign * (ground.y + m_road->pavement_depth) +
                                              (ground.x - edge) / slope - margin);
        }
        last = std::min(last, farthest);
    }
    return sign * last;
}

SectionAreas CrossSection::at(double level) const {
    const double formation = level - m_road->pavement_depth;
    SectionAreas areas;
    for (std::size_t side = 0; side < m_sides.size(); ++side) {
        add_slope(side, formation, areas);
        const Line& samples = m_sides[side].samples;
        for (std::size_t index = 1; index <= m_edge; ++index) {
            const double inner = samples[index - 1].y - formation;
            const double outer = samples[index].y - formation;
            if (const double both = std::abs(inner) + std::abs(outer); both > 0) {
                const double above = std::max(inner, 0.0) + std::max(outer, 0.0);
                const double scale = (samples[index].x - samples[index - 1].x) / (2 * both);
                areas.cut += above * above * scale;
                areas.fill += (both - above) * (both - above) * scale;
            }
        }
    }
    return areas;
}

} // namespace corridor
