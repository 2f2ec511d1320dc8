#include "report/sheet_plan.hpp"

#include "base/context.hpp"
#include "facility/works.hpp"
#include "plane/clip.hpp"
#include "report/palette.hpp"
#include "stats/result_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace corridor {
namespace {

constexpr Colour contour_colour = 0xB79B73;
constexpr std::array<Colour, 5> crossed_colours{0x2F62C4, 0x3A3F47, 0x1B7F5C, 0x7B3FA0, 0xB35900};
constexpr Font small_print{2.2, ink};

/// Calls visit(level, from, to) for the contours of a triangle, whose corners have a place and a
/// height.
template <typename Visit>
void for_each_contour(std::array<std::pair<double, Point>, 3> corners, double interval,
                      Visit visit) {
    std::ranges::sort(corners, {}, [](const auto& corner) { return corner.first; });
    const auto cut = [](const auto& low, const auto& high, double level) {
        return low.second +
               (high.second - low.second) * ((level - low.first) / (high.first - low.first));
    };
    for (double count = std::floor(corners[0].first / interval) + 1;
         corners[2].first < infinity && count * interval <= corners[2].first; ++count) {
        const double level = count * interval;
        visit(count, cut(corners[0], corners[2], level),
              level <= corners[1].first ? cut(corners[0], corners[1], level)
                                        : cut(corners[1], corners[2], level));
    }
}

} // namespace

double round_figure_above(double figure) {
    const double power = std::pow(10, std::floor(std::log10(figure)));
    for (const double factor : {1.0, 2.0, 2.5, 5.0}) {
        if (factor * power >= figure * (1 - 1e-9)) {
            return factor * power;
        }
    }
    return 10 * power;
}

std::string station_text(double metres) {
    const std::int64_t whole = std::llround(std::abs(metres));
    return fmt::format("{}{}+{:03}", metres < -0.5 ? "-" : "", whole / 1000, whole % 1000);
}

SheetPlan::SheetPlan(const Chainage& chainage, Interval metres, const Grid& grid,
                     const Window& frame, double scale)
    : m_chainage(chainage), m_metres(metres), m_grid(grid), m_frame(frame),
      m_millimetres(1000 / scale), m_origin(chainage.at(metres.low)),
      m_scale(grid.scale(index_of(chainage.at((metres.low + metres.high) / 2).y))) {
    constexpr int samples = 200;
    constexpr double border = 8; // millimetres
    if (const Point chord = m_scale.metres(chainage.at(metres.high) - m_origin); norm(chord) > 0) {
        m_way = chord * (1 / norm(chord));
    }
    Box box;
    for (int sample = 0; sample <= samples; ++sample) {
        box.include(
            on_page(chainage.at(std::lerp(metres.low, metres.high, 1.0 * sample / samples))));
    }
    constexpr double indent = 30; // so that it starts over its long section
    m_shift = {frame.left + indent - box.least.x,
               (frame.top + frame.bottom - box.least.y - box.greatest.y) / 2};
    m_fits = box.greatest.y - box.least.y <= frame.height() - 2 * border;
}

Point SheetPlan::on_page(Point pixel) const {
    const Point offset = m_scale.metres(pixel - m_origin);
    return m_shift + Point{dot(offset, m_way), -cross(m_way, offset)} * m_millimetres;
}

Line SheetPlan::on_page(Line pixels) const {
    std::ranges::transform(pixels, pixels.begin(), [this](Point pixel) { return on_page(pixel); });
    return pixels;
}

Point SheetPlan::to_pixel(Point page) const {
    const Point offset = (page - m_shift) * (1 / m_millimetres);
    return m_origin + m_scale.pixels(m_way * offset.x + Point{m_way.y, -m_way.x} * offset.y);
}

double SheetPlan::draw_ground(Canvas& canvas, const BuildingGround& ground) const {
    constexpr int spacing = 2;        // millimetres between heights
    constexpr double usual_gap = 3.5; // between contours, on the ground's mean slope
    constexpr int lines_an_index = 5;
    const Window nodes{0, 0, m_frame.width() / spacing + 2, m_frame.height() / spacing + 2};
    const auto place_of = [&](Cell node) {
        return as_point(m_frame.origin()) + as_point(node) * spacing;
    };
    std::vector<double> heights;
    double rises = 0;
    double steps = 1;
    for_each_cell(nodes, [&](Cell node) {
        heights.push_back(ground.terrain.at(to_pixel(place_of(node))));
        if (const double rise = node.x > 0 ? heights.back() - heights.end()[-2] : infinity;
            std::isfinite(rise)) {
            rises += std::abs(rise);
            ++steps;
        }
    });
    const double interval =
        round_figure_above(std::max(1.6 * rises / steps / spacing * usual_gap, 0.5));
    std::array<std::vector<Line>, 2> contours; // plain and index
    std::vector<std::pair<Point, double>> labels;
    for_each_cell({0, 0, nodes.right - 1, nodes.bottom - 1}, [&](Cell node) {
        const auto corner = [&](Cell step) {
            return std::pair(heights[nodes.offset(node + step)], place_of(node + step));
        };
        for (const Cell third : {Cell{1, 0}, {0, 1}}) {
            for_each_contour({corner({0, 0}), corner({1, 1}), corner(third)}, interval,
                             [&](double count, Point from, Point to) {
                                 constexpr double between_labels = 30;
                                 const bool is_index = std::fmod(count, lines_an_index) == 0;
                                 contours.at(is_index ? 1 : 0).push_back({from, to});
                                 if (is_index && m_frame.grown({-6, -4}).contains(cell_at(from)) &&
                                     std::ranges::all_of(labels, [&](const auto& other) {
                                         return norm(other.first - from) > between_labels;
                                     })) {
                                     labels.emplace_back(from, count * interval);
                                 }
                             });
        }
    });
    canvas.stroke(contours[0], {.colour = contour_colour, .width = 0.1, .has_round_ends = true});
    canvas.stroke(contours[1], {.colour = contour_colour, .width = 0.25, .has_round_ends = true});
    for (const auto& [place, level] : labels) {
        canvas.fill(Line{place + Point{-3.4, -1.1}, place + Point{3.4, -1.1},
                         place + Point{3.4, 1.1}, place + Point{-3.4, 1.1}},
                    white);
        canvas.write(fmt::format("{:g}", level), place,
                     {2, cost_colours.back(), false, Font::Align::centre});
    }
    if (ground.lines) {
        draw_lines(canvas, *ground.lines);
    }
    checkpoint();
    return interval;
}

void SheetPlan::draw_lines(Canvas& canvas, const CrossingIndex& lines) const {
    constexpr double between_names = 32; // millimetres
    Box box;
    for (const Cell corner : {m_frame.origin(),
                              {m_frame.right, m_frame.top},
                              {m_frame.left, m_frame.bottom},
                              {m_frame.right, m_frame.bottom}}) {
        box.include(to_pixel(as_point(corner)));
    }
    std::set<std::uint32_t> seen;
    std::map<std::string, Shape> by_rule;
    lines.for_each_in(box.cells(), [&](const CrossingIndex::Segment& segment) {
        if (seen.insert(segment.id).second && !lines.is_patch(segment)) {
            by_rule[lines.rule_of(lines.terms()[segment.terms])].lines.push_back(
                {segment.from, segment.to()});
        }
    });
    std::vector<Point> named;
    std::size_t count = 0;
    for (const auto& [rule, shape] : by_rule) {
        const Colour colour = crossed_colours.at(count++ % crossed_colours.size());
        std::vector<Line> pieces = clipped(shape, box).lines;
        std::ranges::transform(pieces, pieces.begin(),
                               [this](const Line& line) { return on_page(line); });
        canvas.stroke(pieces, {.colour = colour, .width = 0.3, .has_round_ends = true});
        for (const Line& piece : pieces) {
            const Point place = (piece.front() + piece.back()) * 0.5;
            if (m_frame.grown({-20, -5}).contains(cell_at(place)) &&
                std::ranges::all_of(
                    named, [&](Point other) { return norm(other - place) > between_names; })) {
                named.push_back(place);
                canvas.write(printable(rule), place + Point{1.5, -1.5}, {2.2, colour});
            }
        }
    }
}

void SheetPlan::draw_works(Canvas& canvas, const Works& works) const {
    for (const WorksSchedule& schedule : works.schedules) {
        for (const WorksSchedule::Row& row : schedule.name == "stations" || schedule.name == "spans"
                                                 ? std::span<const WorksSchedule::Row>()
                                                 : schedule.rows) {
            const auto chainage = [&](const char* field) {
                return as_number(schedule.value(row, field))
                    .value_or(as_number(schedule.value(row, "chainage_m")).value_or(0));
            };
            if (chainage("from_m") > m_metres.high || chainage("to_m") < m_metres.low) {
                continue;
            }
            for (const Polygon& piece : row.shape.polygons) {
                canvas.fill(on_page(piece.front()), mixed(earthworks_colour, white, 0.65));
            }
            for (const Line& line : row.shape.lines) {
                canvas.stroke(on_page(line), {.colour = ink, .width = 2.2, .opacity = 0.45});
                canvas.write(as_text(schedule.value(row, "kind")),
                             on_page(m_chainage.at((std::max(chainage("from_m"), m_metres.low) +
                                                    std::min(chainage("to_m"), m_metres.high)) /
                                                   2)) +
                                 Point{0, 4},
                             {2.2, ink, true, Font::Align::centre});
            }
            for (const Point place : on_page(row.shape.points)) {
                canvas.fill(Line{place + Point{-1, -1}, place + Point{1, -1}, place + Point{1, 1},
                                 place + Point{-1, 1}},
                            ink);
                const std::string label = works.towers.empty()
                                              ? as_text(schedule.value(row, "kind"))
                                              : as_text(schedule.value(row, "number")) + ' ' +
                                                    as_text(schedule.value(row, "name"));
                canvas.write(printable(label), place + Point{0, 4},
                             {2.2, ink, true, Font::Align::centre});
            }
        }
    }
}

void SheetPlan::draw_route(Canvas& canvas, const Route& route, double spacing) const {
    const Box frame{as_point(m_frame.origin()), as_point({m_frame.right, m_frame.bottom})};
    canvas.stroke(clipped({{}, {on_page(route.line)}, {}}, frame).lines,
                  {faint_ink, 0.25, {1.5, 1}});
    draw_works(canvas, *route.works);
    std::vector<double> chainages{m_metres.low};
    std::ranges::copy_if(
        m_chainage.of_vertices(), std::back_inserter(chainages),
        [this](double metres) { return metres > m_metres.low && metres < m_metres.high; });
    chainages.push_back(m_metres.high);
    canvas.stroke(on_page(m_chainage.at(chainages)), {alarm, 0.5});
    for (const Bend& bend : route.layout(m_grid).bends) {
        if (const double middle = (bend.start + bend.end) / 2;
            bend.is_arc() && middle >= m_metres.low && middle <= m_metres.high) {
            canvas.write(fmt::format("R {:.0f}", bend.radius),
                         on_page(m_chainage.at(middle)) + Point{0, 7},
                         {2.2, alarm, true, Font::Align::centre});
        }
    }
    Point labelled{infinity, infinity};
    for (double count = std::ceil((m_metres.low + route.first_station) / spacing - 1e-9);
         count * spacing - route.first_station <= m_metres.high + 1e-6; ++count) {
        constexpr double between_labels = 14;
        const double metres = count * spacing - route.first_station;
        const Point place = on_page(m_chainage.at(metres));
        const Point way =
            on_page(m_chainage.at(metres + 0.1)) - on_page(m_chainage.at(metres - 0.1));
        const Point across = Point{way.y, -way.x} * (1.3 / std::max(norm(way), 1e-12));
        canvas.stroke(Line{place - across, place + across}, {ink, 0.25});
        if (norm(place - labelled) > between_labels) {
            Font font = small_print;
            font.align = Font::Align::centre;
            canvas.write(station_text(count * spacing), place + Point{3 * across.x, -3.2}, font);
            labelled = place;
        }
    }
}

void SheetPlan::draw_north(Canvas& canvas) const {
    const Point middle = as_point({m_frame.right, m_frame.top}) + Point{-12, 12};
    const Point way =
        on_page(m_origin + m_grid.direction_of(0, index_of(m_origin.y))) - on_page(m_origin);
    const Point north = way * (1 / norm(way));
    const Point aside{-north.y, north.x};
    canvas.disc(middle, 9, white);
    canvas.fill(Line{middle + north * 4, middle - north * 6 + aside * 2, middle - north * 4,
                     middle - north * 6 - aside * 2},
                ink);
    canvas.write("N", middle + north * 6.5, {3, ink, true, Font::Align::centre});
}

} // namespace corridor
