#include "alternatives/pinch_gauge.hpp"

#include "grid/burn.hpp"
#include "route/chainage.hpp"
#include "route/path.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace corridor {
namespace {

// In radii. The strips lie square to the first route's mean over a radius, which strays from it by
// at most a quarter.
constexpr double half_width = 1.3;
constexpr double widest_strip = 0.4;
constexpr double to_corner = 1.021; // the root of 1 and the squares of a plot's half sides

constexpr int last_corner = 63;
constexpr std::size_t bundle = 16;

/// The plots that have one of the given corners, in two rows of them.
std::uint64_t plots_at(std::uint64_t corners, std::uint64_t next) {
    return corners | next | (corners | next) >> 1U;
}

Box box_of(Point a, Point b) {
    return {{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}};
}

/// Holds the segments that are not in both lines.
Box difference(const Line& a, const Line& b) {
    Box box;
    for (const auto section : differing_sections(a, b)) {
        for (const Point point : section) {
            box.include(point);
        }
    }
    return box;
}

} // namespace

PinchGauge::PinchGauge(const PinchRule& rule, Grid grid, const std::vector<Line>& lines,
                       double weight)
    : m_grid(std::move(grid)), m_radius(rule.radius), m_first_weight(weight),
      m_lines(lines.size()) {
    if (m_radius == 0) {
        return;
    }
    lay_strips(lines.front());
    std::uint64_t before = 0;
    for (std::size_t index = 0; index < m_strips.size(); ++index) {
        const Strip& strip = m_strips[index];
        std::uint64_t open = 0;
        for (unsigned corner = 0; corner <= last_corner; ++corner) {
            open |= std::uint64_t{rule.exemption(strip.corner(corner), m_grid) < 0} << corner;
        }
        if (index > 0) {
            m_strips[index - 1].watched = plots_at(before, open);
        }
        before = open;

        const Point reach =
            m_grid.scale(index_of(strip.corner(last_corner / 2.0).y)).reach(to_corner * m_radius);
        const Box row = box_of(strip.first, strip.corner(last_corner));
        const Box& box = m_reaches.emplace_back(Box{row.least - reach, row.greatest + reach});
        m_bundles.resize(index / bundle + 1);
        m_bundles.back().include(box.least);
        m_bundles.back().include(box.greatest);
    }
    m_reached.assign(lines.size(), std::vector<std::uint64_t>(m_strips.size()));
    for (std::size_t route = 0; route < lines.size(); ++route) {
        Change change = consider(route, lines[route]);
        apply(change);
    }
    sum_up();
}

void PinchGauge::lay_strips(const Line& first) {
    const Chainage chainage(first, m_grid);
    const auto strip_at = [&](double metres) {
        constexpr int samples = 16;
        Point middle;
        for (int sample = 0; sample < samples; ++sample) {
            middle = middle + chainage.at(metres + m_radius * ((sample + 0.5) / samples - 0.5)) *
                                  (1.0 / samples);
        }
        const CellScale& scale = m_grid.scale(index_of(middle.y));
        Point ahead =
            scale.metres(chainage.at(metres + m_radius / 2) - chainage.at(metres - m_radius / 2));
        ahead = norm(ahead) > 0 ? ahead * (1 / norm(ahead)) : Point{1, 0};
        const Point aside = scale.pixels(Point{-ahead.y, ahead.x} * (half_width * m_radius));
        return Strip{middle - aside, aside * (2.0 / last_corner), 0, 0, m_first_weight};
    };
    m_strips.push_back(strip_at(0));
    for (double metres = 0; metres < chainage.length();) {
        // Round a bend, the strips fan out.
        const auto is_too_wide = [&](const Strip& next) {
            const Strip& last = m_strips.back();
            return std::max(m_grid.distance(last.first, next.first),
                            m_grid.distance(last.corner(last_corner), next.corner(last_corner))) >
                   widest_strip * m_radius;
        };
        double stride = 0.95 * widest_strip * m_radius;
        while (stride > m_radius / 1000 && is_too_wide(strip_at(metres + stride))) {
            stride *= 0.7;
        }
        metres += stride;
        m_strips.push_back(strip_at(metres));
    }
}

std::uint64_t PinchGauge::corners_near(const Strip& strip, Point from, Point to) const {
    const CellScale& scale = m_grid.scale(index_of(strip.corner(last_corner / 2.0).y));
    const Interval near = inside_capsule(scale.metres(strip.first - from), scale.metres(strip.step),
                                         scale.metres(to - from), to_corner * m_radius);
    const int first = std::max(-index_of(-near.low), 0);
    const int last = std::min(index_of(near.high), last_corner);
    constexpr std::uint64_t all = ~std::uint64_t{0};
    return first <= last ? (all << first) & (all >> (last_corner - last)) : 0;
}

std::uint64_t PinchGauge::touched_by_others(std::size_t strip, std::size_t route) const {
    std::uint64_t plots = m_strips[strip].watched;
    for (std::size_t other = 0; other < m_reached.size() && plots != 0; ++other) {
        plots &=
            other == route ? plots : plots_at(m_reached[other][strip], m_reached[other][strip + 1]);
    }
    return plots;
}

/// The last plot to be freed counts for more than the others, or it would never be worth freeing.
double PinchGauge::penalty_of(const Strip& strip, std::uint64_t pinched) const {
    const double width = std::popcount(pinched) * half_width / last_corner;
    return pinched == 0 ? 0
                        : strip.weight * (0.1 + 0.9 * width) / static_cast<double>(m_strips.size());
}

PinchGauge::Change PinchGauge::consider(std::size_t route, Line line) const {
    Change change{route};
    if (is_idle()) {
        return change;
    }
    const std::vector<std::uint64_t>& now = m_reached[route];
    const Box changed = difference(m_lines[route], line);
    std::vector<std::size_t> segments;
    for (std::size_t index = 0; index < m_bundles.size(); ++index) {
        if (!m_bundles[index].meets(changed)) {
            continue;
        }
        segments.clear();
        for (std::size_t at = 1; at < line.size(); ++at) {
            if (m_bundles[index].meets(box_of(line[at - 1], line[at]))) {
                segments.push_back(at);
            }
        }
        for (std::size_t strip = index * bundle;
             strip < std::min((index + 1) * bundle, m_strips.size()); ++strip) {
            if (!m_reaches[strip].meets(changed)) {
                continue;
            }
            std::uint64_t corners = 0;
            for (const std::size_t at : segments) {
                if (m_reaches[strip].meets(box_of(line[at - 1], line[at]))) {
                    corners |= corners_near(m_strips[strip], line[at - 1], line[at]);
                }
            }
            if (corners != now[strip]) {
                change.reached.emplace_back(strip, corners);
            }
        }
    }
    const auto add_rise = [&](std::size_t strip, std::uint64_t corners, std::uint64_t next) {
        const Strip& own = m_strips[strip];
        change.rise += penalty_of(own, touched_by_others(strip, route) & plots_at(corners, next)) -
                       penalty_of(own, own.pinched);
    };
    for (auto entry = change.reached.begin(); entry != change.reached.end(); ++entry) {
        const auto [strip, corners] = *entry;
        if (strip > 0 && (entry == change.reached.begin() || entry[-1].first + 1 < strip)) {
            add_rise(strip - 1, now[strip - 1], corners);
        }
        if (strip + 1 < m_strips.size()) {
            const bool next_changes =
                entry + 1 != change.reached.end() && entry[1].first == strip + 1;
            add_rise(strip, corners, next_changes ? entry[1].second : now[strip + 1]);
        }
    }
    change.line = std::move(line);
    return change;
}

void PinchGauge::apply(Change& change) {
    if (is_idle()) {
        return;
    }
    std::swap(m_lines[change.route], change.line);
    for (auto& [strip, corners] : change.reached) {
        std::swap(m_reached[change.route][strip], corners);
    }
    for (const auto& entry : change.reached) {
        for (std::size_t index = std::max<std::size_t>(entry.first, 1) - 1; index <= entry.first;
             ++index) {
            std::uint64_t& pinched = m_strips[index].pinched;
            m_pinched -= pinched != 0 ? 1 : 0;
            pinched = touched_by_others(index, m_reached.size());
            m_pinched += pinched != 0 ? 1 : 0;
        }
    }
    m_penalty = m_pinched > 0 ? m_penalty + change.rise : 0;
    change.rise = -change.rise;
}

void PinchGauge::sum_up() {
    m_penalty = 0;
    for (const Strip& strip : m_strips) {
        m_penalty += penalty_of(strip, strip.pinched);
    }
}

void PinchGauge::adapt(double pace, double time_pinched) {
    for (Strip& strip : m_strips) {
        strip.weight = std::clamp(
            strip.weight * (1 + pace * (strip.pinched != 0 ? 1 - time_pinched : -time_pinched)),
            m_first_weight / 4, m_first_weight * 1e4);
    }
    sum_up();
}

Point PinchGauge::draw_pinched(Random& random) const {
    std::size_t skipped = random.below(m_pinched);
    return std::find_if(m_strips.begin(), m_strips.end(),
                        [&](const Strip& strip) { return strip.pinched != 0 && skipped-- == 0; })
        ->corner(last_corner / 2.0);
}

PinchGauge::Avoidance PinchGauge::avoidance(std::size_t route, const Window& window,
                                            Interval part) const {
    const Box area{as_point(window.origin()), as_point({window.right, window.bottom})};
    const double distance = clearance(m_radius, m_grid);
    double weight = 0;
    Region cells = burnt_region([&](const SpanSink& sink) {
        std::uint64_t before = 0;
        for (std::size_t index = 0; index < m_strips.size(); ++index) {
            const Strip& strip = m_strips[index];
            const std::uint64_t own = touched_by_others(index, route);
            if (const std::uint64_t plots = std::exchange(before, own) | own;
                plots != 0 && m_reaches[index].meets(area)) {
                const int first = std::countr_zero(plots);
                const int width = last_corner + 2 - std::countl_zero(plots) - first;
                burn_near({strip.corner(first + (width - 1) * part.low),
                           strip.corner(first + (width - 1) * part.high)},
                          distance, m_grid, window, sink);
                weight = std::max(weight, strip.weight);
            }
        }
    });
    return {std::move(cells), weight};
}

Interval PinchGauge::draw_part(Random& random) {
    if (random.chance(0.65)) {
        return {0, 1};
    }
    const double cut = random.share();
    return random.chance(0.5) ? Interval{0, cut} : Interval{cut, 1};
}

double PinchGauge::clearance(double radius, const Grid& grid) {
    return to_corner * radius + 0.3 * grid.cell_size();
}

} // namespace corridor
