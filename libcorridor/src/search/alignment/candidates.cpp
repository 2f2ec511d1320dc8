#include "search/alignment/candidates.hpp"

#include "plane/capsule.hpp"

#include <bit>
#include <numeric>

namespace corridor {
namespace {

double reach_from(std::span<const Vertex> line, std::size_t at, std::size_t span) {
    double reach = 0;
    for (std::size_t next = at + 1; next < line.size() && next <= at + span; ++next) {
        reach = std::max(reach, cells_between(line[at], line[next]));
    }
    return reach + 1;
}

} // namespace

Cell random_step(Random& random, double radius) {
    const std::uint64_t bits = random.next();
    const auto most = static_cast<unsigned>(std::clamp(radius, 1.0, 1e6));
    const auto below = [bits](unsigned shift, std::uint64_t count) {
        return static_cast<unsigned>((bits >> shift & 0xffffffU) * count >> 24U);
    };
    const unsigned reach = std::min(1U << below(40, std::bit_width(most)), most);
    const auto offset = [&](unsigned shift) {
        return static_cast<int>(below(shift, 2 * reach + 1)) - static_cast<int>(reach);
    };
    return {offset(0), offset(20)};
}

double length_of(std::span<const Vertex> line) {
    double length = 0;
    for (std::size_t at = 1; at < line.size(); ++at) {
        length += cells_between(line[at - 1], line[at]);
    }
    return length;
}

void Candidates::add(Vertex vertex, double reach, double surcharge) {
    if (m_problem.ground->is_open(vertex.cell)) {
        m_all.push_back({m_problem.rules.after(vertex, vertex.cell), reach, surcharge});
    }
}

void Candidates::add_line(std::span<const Vertex> line, std::size_t span, double reach,
                          double surcharge) {
    for (std::size_t at = 0; at < line.size(); ++at) {
        add(line[at], std::max(reach, reach_from(line, at, span)), surcharge);
    }
}

void Candidates::add_round_legs(std::span<const Vertex> line, double count, double radius,
                                double reach) {
    const int all = index_of(count * static_cast<double>(line.size() - 1));
    for (int number = 0; number < all; ++number) {
        const std::size_t leg = m_random.below(line.size() - 1);
        const Cell cell = cell_between(line[leg].cell, line[leg + 1].cell, m_random.share());
        add({cell + random_step(m_random, radius), m_problem.rules.after(line[leg], cell).stage},
            reach);
    }
}

void Candidates::add_round_bends(std::span<const Vertex> line, int count) {
    constexpr Interval slide{-0.3, 0.5}; // of a leg: outward, or up to its middle
    for (std::size_t at = 0; at < line.size(); ++at) {
        const std::size_t next = std::min(at + 1, line.size() - 1);
        const Vertex before = line[at > 0 ? at - 1 : 0];
        const double radius = cells_between(before, line[next]) / 4 + 1;
        const double reach = reach_from(line, at, 2);
        for (int number = 0; number < count; ++number) {
            // Sliding along a leg keeps its direction, and so the turn at its other end.
            const Cell base =
                number % 2 == 0
                    ? line[at].cell
                    : cell_between(line[at].cell, (number % 4 == 1 ? before : line[next]).cell,
                                   m_random.between(slide.low, slide.high));
            const Cell cell = base + random_step(m_random, number % 2 == 0 ? radius : 1);
            add({cell, line[at].stage}, reach + cells_between(line[at], {cell}));
            if (before.stage < line[at].stage) {
                add({cell, before.stage}, reach + radius);
            }
        }
    }
}

void Candidates::add_all_round_short_legs(std::span<const Vertex> line, int radius, double reach) {
    Window done;
    for (std::size_t at = 1; at < line.size(); ++at) {
        if (cells_between(line[at - 1], line[at]) < reach) {
            const Window near = Window::of(line[at - 1].cell)
                                    .joined(Window::of(line[at].cell))
                                    .grown({radius, radius});
            for_each_cell(near, [&](Cell cell) {
                if (!done.contains(cell)) {
                    add({cell, line[at].stage}, reach);
                }
            });
            done = near;
        }
    }
}

void Candidates::add_round_crossings(std::span<const Vertex> line, double count, double reach) {
    const CrossingRules& rules = m_problem.objective.design().crossings;
    if (rules.min_angle == 0 && rules.approach == 0) {
        return;
    }
    std::vector<std::pair<Vertex, const CrossingIndex::Segment*>> crossed;
    for (std::size_t at = 1; at < line.size(); ++at) {
        const Leg leg = Leg::between(line[at - 1].cell, line[at].cell);
        rules.lines->for_each_along(leg.from, leg.to, [&](const CrossingIndex::Segment& segment) {
            const Point along = segment.to() - segment.from;
            const double before = cross(along, leg.from - segment.from);
            const double after = cross(along, leg.to - segment.from);
            if (before != after && before * after <= 0 &&
                cross(leg.to - leg.from, segment.from - leg.from) *
                        cross(leg.to - leg.from, segment.to() - leg.from) <=
                    0) {
                crossed.emplace_back(Vertex{cell_between(line[at - 1].cell, line[at].cell,
                                                         before / (before - after)),
                                            line[at - 1].stage},
                                     &segment);
            }
        });
    }
    constexpr double most_at_each = 24;
    constexpr double nearly_the_limit = 0.85; // of the skew that is allowed
    constexpr double radii_of_tangent = 0.3;  // at a bend of about 30 degrees
    constexpr double cells_of_play = 6;
    const Grid& grid = m_problem.rules.grid();
    const Design& design = m_problem.rules.design();
    const int pairs =
        index_of(std::min(count / 2, most_at_each * static_cast<double>(crossed.size())));
    for (int pair = 0; pair < pairs; ++pair) {
        const auto [vertex, segment] = crossed[m_random.below(crossed.size())];
        const CrossingIndex::Terms& terms = rules.lines->terms()[segment->terms];
        const CellScale& scale = grid.scale(vertex.cell.y);
        const Point along = segment->to() - segment->from;
        const Point on_line = scale.metres(along) * (1 / scale.length(along));
        // The cheapest crossing is usually the most oblique that is allowed.
        const double share =
            m_random.chance(0.5) ? m_random.between(nearly_the_limit, 1) : m_random.share();
        const double skew = (90 - std::min(terms.min_angle, rules.min_angle)) * radians_a_degree *
                            share * (m_random.chance(0.5) ? 1 : -1);
        const Point way =
            scale.pixels(Point{-on_line.y, on_line.x} * std::cos(skew) + on_line * std::sin(skew));
        const Point middle =
            centre_of(vertex.cell) + along * (random_step(m_random, reach / 2).x / norm(along));
        const double least = std::max(std::min(terms.approach, rules.approach) +
                                          radii_of_tangent * design.min_radius,
                                      design.min_leg / 2);
        for (const int side : {-1, 1}) {
            const double metres =
                least + (0.5 + std::abs(random_step(m_random, cells_of_play).x)) / norm(way);
            add({cell_at(middle + way * (side * metres)), vertex.stage},
                reach + 2 * metres * norm(way));
        }
    }
}

void Candidates::add_anchors(std::span<const Vertex> line, double count, double reach) {
    const LegRules& rules = m_problem.rules;
    const Anchors& anchors = rules.anchors();
    const auto add_if_near = [&](Anchors::Suggestion anchor) {
        std::pair<double, std::size_t> nearest{infinity, 0};
        for (std::size_t at = 1; at < line.size(); ++at) {
            const Cell from = line[at - 1].cell;
            nearest = std::min(nearest, {distance_to_segment(as_point(anchor.cell - from),
                                                             as_point(line[at].cell - from)),
                                         at});
        }
        if (const auto [distance, at] = nearest;
            at > 0 && (distance <= reach || anchor.reach == infinity)) {
            for (int stage = line[at - 1].stage; stage <= line[at].stage; ++stage) {
                add({anchor.cell, stage}, std::max(anchor.reach, reach));
            }
        }
    };
    std::ranges::for_each(anchors.always_tried, add_if_near);
    const double share = count / static_cast<double>(anchors.sometimes_tried.size() + 1);
    for (const Anchors::Suggestion anchor : anchors.sometimes_tried) {
        if (m_random.chance(share)) {
            add_if_near(anchor);
        }
    }
    constexpr int cells_a_bearing = 24;
    const double shortest = rules.design().min_leg / rules.grid().cell_size();
    for (const End end : {End::start, End::end}) {
        for (int number = 0; number < cells_a_bearing && rules.has_bearing(end); ++number) {
            // Near and far are equally likely on a logarithmic scale.
            const double cells = shortest + std::pow(m_problem.length + reach, m_random.share());
            add_if_near({rules.on_bearing(end, cells), end == End::end ? cells + 2 : 0});
        }
    }
}

void Candidates::add_places(int count, double reach) {
    const std::span<const Region> stops = m_problem.rules.stops();
    for (std::size_t stop = 0; stop < stops.size(); ++stop) {
        const int stage = std::max(static_cast<int>(stop) - 1, 0);
        const bool is_point = stops[stop].bounds().size() == 1;
        for (int number = 0; number < (is_point ? 1 : count); ++number) {
            add({m_problem.band->draw_in(stop, m_random), stage}, reach);
        }
        if (!is_point || stop == 0 || stop + 1 == stops.size()) {
            continue;
        }
        const Cell via = stops[stop].first();
        for (int number = 0; number < count; ++number) {
            // Some run on through the next place, or come from the one before.
            const Cell way = number < 2 ? (stops[number == 0 ? stop + 1 : stop - 1].first() - via)
                                        : random_step(m_random, 8);
            const int common = std::max(std::gcd(way.x, way.y), 1);
            const Cell step{way.x / common, way.y / common};
            for (const int side : {-1, 1, -1, 1}) {
                const int steps =
                    side * (1 + index_of(m_random.share() * std::min(reach, m_problem.length) / 2 /
                                         std::max(norm(as_point(step)), 1.0)));
                const Cell cell = via + Cell{step.x * steps, step.y * steps};
                add({cell, stage}, reach);
                add({cell, stage + 1}, reach);
            }
        }
    }
}

} // namespace corridor
