#include "search/alignment/leg_rules.hpp"

#include "plane/capsule.hpp"
#include "plane/walk.hpp"
#include "route/overlap.hpp"
#include "route/path.hpp"

#include <numbers>
#include <unordered_map>

namespace corridor {
namespace {

/// `LegRules::first_passage`, for a leg between the centres of cells.
double passage_between_centres(const Region& place, Cell from, Cell to, double earliest) {
    const Window common = place.bounds().clipped(Window::of(from).joined(Window::of(to)));
    if (common.empty() || from == to) {
        return !common.empty() && place.contains(from) ? earliest : infinity;
    }
    double least = infinity;
    for (const auto& [along, aside] : {std::pair{&Cell::x, &Cell::y}, {&Cell::y, &Cell::x}}) {
        const int span = to.*along - from.*along;
        const Cell last{common.right - 1, common.bottom - 1};
        for (int line = common.origin().*along; span != 0 && line <= last.*along; ++line) {
            const double share = static_cast<double>(line - from.*along) / span;
            const double across =
                static_cast<double>(line - from.*along) * (to.*aside - from.*aside) / span;
            Cell low = from;
            low.*along = line;
            Cell high = low;
            low.*aside += index_of(across);
            high.*aside -= index_of(-across);
            if (share >= earliest && share < least && place.contains(low) && place.contains(high)) {
                least = share;
            }
        }
    }
    return least;
}

} // namespace

Path cells_of(std::span<const Vertex> vertices) {
    Path path(vertices.size());
    std::transform(vertices.begin(), vertices.end(), path.begin(),
                   [](Vertex vertex) { return vertex.cell; });
    return path;
}

Portion Portion::with_inner(Vertices others) const {
    if (has_lead_in) {
        others.insert(others.begin(), vertices.front());
    }
    if (has_lead_out) {
        others.push_back(vertices.back());
    }
    return {std::move(others), has_lead_in, has_lead_out, before_lead_in, after_lead_out};
}

Portion portion_of(const Vertices& whole, std::size_t first, std::size_t last) {
    const bool leads_in = first > 0;
    const bool leads_out = last + 1 < whole.size();
    return {{whole.begin() + static_cast<std::ptrdiff_t>(first) - (leads_in ? 1 : 0),
             whole.begin() + static_cast<std::ptrdiff_t>(last) + (leads_out ? 2 : 1)},
            leads_in,
            leads_out,
            first > 1 ? std::optional(whole[first - 2].cell) : std::nullopt,
            last + 2 < whole.size() ? std::optional(whole[last + 2].cell) : std::nullopt};
}

Vertices spliced(const Vertices& whole, std::size_t first, std::size_t last, const Portion& part) {
    Vertices result(whole.begin(), whole.begin() + static_cast<std::ptrdiff_t>(first));
    result.insert(result.end(), part.inner().begin(), part.inner().end());
    result.insert(result.end(), whole.begin() + static_cast<std::ptrdiff_t>(last) + 1, whole.end());
    return result;
}

LegRules::LegRules(const Objective& objective, std::span<const Region> stops)
    : m_grid(objective.grid()), m_design(objective.design()), m_stops(stops),
      m_anchors(objective.anchors()) {
    set_max_turn(objective.design().sharpest_turn());
    if (m_design.has_bearings()) {
        m_directions = {
            m_grid.direction_of(m_design.from_bearing.value_or(0), stops.front().first().y),
            m_grid.direction_of(m_design.to_bearing.value_or(0), stops.back().first().y)};
    }
}

void LegRules::set_max_turn(double degrees) {
    m_design.max_turn = degrees;
    m_least_cosine = std::cos(degrees * std::numbers::pi / 180);
    m_sine = std::sin(degrees * std::numbers::pi / 180);
}

LegRules LegRules::with_max_turn(double degrees) const {
    LegRules other = *this;
    other.set_max_turn(degrees);
    return other;
}

double LegRules::shortest_useful_leg() const {
    constexpr double approaches_a_leg = 2.5; // one on each side of a crossing, and some play
    constexpr double radii_a_leg = 0.6;      // the two tangents of bends of about 30 degrees
    const Point cells =
        m_grid.scale(m_stops.front().bounds().top)
            .reach(std::max({m_design.min_leg, approaches_a_leg * m_design.crossings.approach,
                             radii_a_leg * m_design.min_radius}));
    // The directions of legs that are n cells long lie 57/n degrees apart.
    return std::max({cells.x, cells.y, 1.0, 57 / std::max(m_design.max_turn, 0.5)});
}

/// The least share of a leg, from `earliest` on, at which it passes `place`; infinite if none.
double LegRules::first_passage(const Region& place, Cell from, Cell to, double earliest) const {
    if (m_anchors->empty() || from == to ||
        place.bounds().clipped(Window::of(from).joined(Window::of(to))).empty()) {
        return passage_between_centres(place, from, to, earliest);
    }
    const Point start = m_anchors->place_of(from);
    const Point along = m_anchors->offset(from, to);
    double least = infinity;
    if (place.bounds().size() == 1) {
        const Point offset = m_anchors->place_of(place.first()) - start;
        const double share = std::clamp(dot(offset, along) / dot(along, along), 0.0, 1.0);
        return share >= earliest &&
                       m_grid.scale(to.y).length(offset - along * share) < point_tolerance / 2
                   ? share
                   : infinity;
    }
    if (is_centre(start) && is_centre(start + along)) {
        return passage_between_centres(place, from, to, earliest);
    }
    constexpr double least_passage = 0.5; // cells; a leg that only clips a place does not pass it
    walk_segment(start, start + along, [&](Cell cell, double enter, double leave) {
        const double share = (enter + leave) / 2;
        if (share >= earliest && (leave - enter) * norm(along) >= least_passage &&
            place.contains(cell)) {
            least = share;
        }
        return least == infinity;
    });
    return place.contains(to) ? std::min(least, 1.0) : least;
}

bool LegRules::is_pinned(Cell cell) const {
    return std::ranges::count(m_design.pins, m_anchors->place_of(cell)) > 0;
}

bool LegRules::keeps_bearings(Cell from, Cell to) const {
    const bool is_first = from == m_stops.front().first();
    const bool is_last = to == m_stops.back().first();
    const auto keeps = [&](Point direction, Cell other) {
        // Only a point that the planner gave may be off the line by more than rounding.
        const double sine = (is_first && is_last) || is_pinned(other)
                                ? 0.9 * bearing_tolerance * radians_a_degree
                                : 1e-6;
        const CellScale& scale = m_grid.scale(from.y);
        const Point wanted = scale.metres(direction);
        const Point leg = scale.metres(m_anchors->offset(from, to));
        return std::abs(cross(wanted, leg)) < sine * dot(wanted, leg);
    };
    return (!is_first || !m_design.from_bearing || keeps(m_directions[0], to)) &&
           (!is_last || !m_design.to_bearing || keeps(m_directions[1], from));
}

Cell LegRules::on_bearing(End end, double cells) const {
    return end == End::start
               ? cell_at(m_anchors->place_of(m_stops.front().first()) + m_directions[0] * cells)
               : cell_at(m_anchors->place_of(m_stops.back().first()) - m_directions[1] * cells);
}

int LegRules::stage_after(Vertex from, Cell to, Interval shares) const {
    int stage = from.stage;
    for (double share = shares.low; stage < last_stage(); ++stage) {
        share = first_passage(m_stops[stage + 1], from.cell, to, share);
        if (share > shares.high) {
            break;
        }
    }
    return stage;
}

bool LegRules::is_long_enough(Cell from, Cell to) const {
    const double least = m_design.min_leg * (1 - limit_tolerance / 2);
    const Point metres = m_grid.scale((from.y + to.y) / 2).metres(m_anchors->offset(from, to));
    const double squared = dot(metres, metres);
    if (!m_grid.has_one_scale() && squared > 0 && squared < 2 * least * least) {
        return ground_length({m_anchors->place_of(from), m_anchors->place_of(to)}, m_grid) >= least;
    }
    return from != to && squared >= least * least;
}

bool LegRules::may_build(const BuiltLeg& leg, Vertex from, Vertex to) const {
    // A pin is an intersection point, which an arc leaves aside.
    return leg.fits() && (from.stage == to.stage || stage_after(from, to.cell, leg.straight()) >=
                                                        to.stage - (is_pinned(to.cell) ? 1 : 0));
}

bool LegRules::suits_turn(Vertex before, Vertex at, Cell next) const {
    if (has_arcs()) {
        if (const Arc curve = arc(before.cell, at.cell, next);
            !(curve.share_in() < 1 && curve.share_out() < 1)) {
            return false;
        }
    }
    const Point in = m_anchors->offset(before.cell, at.cell);
    const Point out = m_anchors->offset(at.cell, next);
    if (m_design.max_turn >= 180) {
        return !runs_straight(in, out * -1) || at.stage > before.stage;
    }
    const CellScale& scale = m_grid.scale(at.cell.y);
    const Point a = scale.metres(in);
    const Point b = scale.metres(out);
    const double squares = dot(a, a) * dot(b, b);
    const double margin =
        dot(a, b) * std::abs(dot(a, b)) - m_least_cosine * std::abs(m_least_cosine) * squares;
    return std::abs(margin) > 1e-7 * squares ? margin > 0 : turn_is_within(a, b, m_design.max_turn);
}

double LegRules::excess_of_turn(Vertex before, Vertex at, Cell next) const {
    if (suits_turn(before, at, next)) {
        return 0;
    }
    const CellScale& scale = m_grid.scale(at.cell.y);
    const Point a = scale.metres(m_anchors->offset(before.cell, at.cell));
    const Point b = scale.metres(m_anchors->offset(at.cell, next));
    const double cosine = dot(a, b) * m_least_cosine + std::abs(cross(a, b)) * m_sine;
    const double tangent = (std::abs(cross(a, b)) * m_least_cosine - dot(a, b) * m_sine) / cosine;
    constexpr double least = 0.02; // so that no excess is next to free
    return cosine > 0 && m_design.max_turn < 180
               ? least + tangent * 57.3 / std::max(m_design.max_turn, 0.1)
               : infinity;
}

bool LegRules::touch(Vertex a, Vertex b, Vertex c, Vertex d) const {
    constexpr double short_of_the_end = 1 - 1e-9;
    return a.stage == c.stage &&
           legs_meet(m_anchors->place_of(a.cell), m_anchors->place_of(b.cell),
                     m_anchors->place_of(c.cell), m_anchors->place_of(d.cell)) &&
           stage_after(c, d.cell, {0, short_of_the_end}) == c.stage;
}

bool LegRules::has_loop(const Vertices& vertices) const {
    constexpr int bucket = 64;
    std::unordered_map<std::uint64_t, std::vector<std::size_t>> legs_by_bucket;
    bool found = false;
    for (std::size_t leg = 1; leg < vertices.size() && !found; ++leg) {
        const Window box =
            Window::of(vertices[leg - 1].cell).joined(Window::of(vertices[leg].cell));
        for_each_cell({box.left / bucket, box.top / bucket, (box.right - 1) / bucket + 1,
                       (box.bottom - 1) / bucket + 1},
                      [&](Cell index) {
                          auto& earlier = legs_by_bucket[key_of(index)];
                          for (const std::size_t other : earlier) {
                              found = found || (other + 1 < leg &&
                                                collide(vertices[other - 1], vertices[other],
                                                        vertices[leg - 1], vertices[leg]));
                          }
                          earlier.push_back(leg);
                      });
    }
    return found || (has_arcs() && has_bend_inside_arc(vertices));
}

/// Legs that do not touch can still meet an arc, if they reach into the corner that it cuts off.
bool LegRules::has_bend_inside_arc(const Vertices& vertices) const {
    for (std::size_t at = 1; at + 1 < vertices.size(); ++at) {
        const Cell apex = vertices[at].cell;
        const Arc curve = arc(vertices[at - 1].cell, apex, vertices[at + 1].cell);
        const Point back = m_anchors->offset(apex, vertices[at - 1].cell) * curve.share_in();
        const Point on = m_anchors->offset(apex, vertices[at + 1].cell) * curve.share_out();
        const double area = cross(back, on);
        if (std::abs(area) > 0.1 &&
            std::any_of(vertices.begin(), vertices.end(), [&](Vertex other) {
                const Point offset = m_anchors->offset(apex, other.cell);
                const Point shares{cross(offset, on) / area, cross(back, offset) / area};
                return other.stage == vertices[at].stage && shares.x > 1e-9 && shares.y > 1e-9 &&
                       shares.x + shares.y < 1;
            })) {
            return true;
        }
    }
    return false;
}

Path LegRules::path_of(std::span<const Vertex> vertices) const {
    return has_arcs() ? cells_of(vertices) : m_anchors->vertices_of(cells_of(vertices));
}

Vertices LegRules::staged(const Path& path) const {
    Vertices vertices;
    vertices.reserve(path.size());
    for (const Cell cell : path) {
        vertices.push_back(vertices.empty() ? start_in(cell) : after(vertices.back(), cell));
    }
    return vertices;
}

bool LegRules::allows(const Vertices& vertices) const {
    bool allowed = is_start(vertices.front()) && is_end(vertices.back());
    const Path path = has_arcs() ? cells_of(vertices) : Path();
    for (std::size_t at = 1; at < vertices.size() && allowed; ++at) {
        allowed =
            may_join(vertices[at - 1].cell, vertices[at].cell) &&
            after(vertices[at - 1], vertices[at].cell) == vertices[at] &&
            (at < 2 || may_turn(vertices[at - 2], vertices[at - 1], vertices[at].cell)) &&
            (!has_arcs() || may_build(built(leg_of(path, at)), vertices[at - 1], vertices[at]));
    }
    return allowed && !has_loop(vertices);
}

} // namespace corridor
