#include "facility/search/zone.hpp"

#include "route/chainage.hpp"
#include "route/overlap.hpp"

namespace corridor {

Zone::Zone(const Line& line, double reach, double radius, const Grid& grid) {
    constexpr double squares_a_radius = 12;
    constexpr double most_squares = 6000; // along the line
    m_length = ground_length(line, grid);
    m_metres = std::max(radius / squares_a_radius, m_length / most_squares);
    m_sampling = 3 * m_metres;
    m_side = grid.scale(index_of(line.front().y)).reach(m_metres);
    const Box box = bounds_of(Shape{{}, {line}, {}});
    const int margin = index_of(1.5 * reach / m_metres) + 4;
    m_squares = Window::of(square_of(box.least))
                    .joined(Window::of(square_of(box.greatest)))
                    .grown({margin, margin});
    m_inside.resize(m_squares.size());
}

void Zone::add_disc(Point centre, double radius, const Grid& grid) {
    const double reach = radius + 0.8 * m_metres; // so that it holds every square that it touches
    const CellScale& scale = grid.scale(index_of(centre.y));
    const Point extent = scale.reach(reach);
    for_each_cell(Window::of(square_of(centre - extent))
                      .joined(Window::of(square_of(centre + extent)))
                      .clipped(m_squares),
                  [&](Cell square) {
                      if (scale.length(middle_of(square) - centre) <= reach) {
                          m_inside[m_squares.offset(square)] = true;
                      }
                  });
}

void Zone::add_line(const Line& line, double radius, const Grid& grid) {
    const Chainage chainage(line, grid);
    for (int step = 0; (step - 1) * m_metres < chainage.length(); ++step) {
        add_disc(chainage.at(step * m_metres), radius, grid);
    }
}

Zone Zone::near(const Line& line, double distance, double share, const Grid& grid) {
    Zone zone(line, distance, distance, grid);
    zone.add_line(line, distance, grid);
    zone.m_share = share;
    return zone;
}

Zone Zone::pinched(std::span<const Line> lines, const PinchRule& rule, const Grid& grid) {
    Zone zone(lines.front(), 2 * rule.radius, rule.radius, grid);
    std::vector<bool> touches_all(zone.m_inside.size(), true);
    for (const Line& line : lines) {
        Zone touching = zone;
        touching.add_line(line, rule.radius, grid);
        std::transform(touches_all.begin(), touches_all.end(), touching.m_inside.begin(),
                       touches_all.begin(), std::logical_and());
    }
    for_each_cell(zone.m_squares, [&](Cell square) {
        if (touches_all[zone.m_squares.offset(square)] &&
            rule.exemption(zone.middle_of(square), grid) < zone.m_metres) {
            zone.add_disc(zone.middle_of(square), rule.radius + zone.m_metres, grid);
        }
    });
    return zone;
}

} // namespace corridor
