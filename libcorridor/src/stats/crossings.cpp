#include "stats/crossings.hpp"

#include "plane/capsule.hpp"
#include "plane/clip.hpp"
#include "plane/walk.hpp"
#include "route/overlap.hpp"
#include "route/route.hpp"

namespace corridor {
namespace {

constexpr double square_side = 16; // cells

/// Calls visit(key) for the squares that a segment comes near, some more than once.
template <typename Visit>
void for_each_square(Point from, Point to, const Grid& grid, Visit visit) {
    const Box known{{-1, -1}, {grid.columns() + 1.0, grid.rows() + 1.0}};
    if (norm(to - from) > square_side) {
        const Shape inside = clipped({{}, {{from, to}}, {}}, known);
        if (inside.lines.empty()) {
            return;
        }
        from = inside.lines[0].front();
        to = inside.lines[0].back();
    }
    const int pieces = index_of(norm(to - from) / square_side) + 1;
    for (int piece = 0; piece < pieces; ++piece) {
        Box box;
        box.include(from + (to - from) * (1.0 * piece / pieces));
        box.include(from + (to - from) * ((piece + 1.0) / pieces));
        const Point margin{0.01, 0.01};
        const Box squares{(box.least - margin) * (1 / square_side),
                          (box.greatest + margin) * (1 / square_side)};
        for_each_cell(squares.cells(), [&](Cell square) { visit(key_of(square)); });
    }
}

/// One way in which a line leaves a point.
struct Arm {
    const CrossingLine* line = nullptr;
    Point direction; ///< of one cell's length
    bool is_onward = false;
    bool is_followed = false;
};

/// A route's arrival at a point of the lines, or its departure.
struct Visit {
    Point place;
    double chainage = 0;
    Point heading; ///< away from the point, along the route
    bool is_end = false;
    std::vector<Arm> arms{};
};

double angle_between(Point a, Point b, const CellScale& scale) {
    const std::array ways{scale.metres(a), scale.metres(b)};
    return std::atan2(std::abs(cross(ways[0], ways[1])), std::abs(dot(ways[0], ways[1]))) /
           radians_a_degree;
}

/// The shares of the way from `a` to `b` at which it meets the edge: none, one, or the two ends of
/// what they have in common.
std::vector<double> shares_at_edge(Point a, Point b, Point c, Point d) {
    std::vector<double> shares;
    for (const double end : {0.0, 1.0}) {
        if (distance_to_segment((end == 0 ? a : b) - c, d - c) < graze) {
            shares.push_back(end);
        }
    }
    for (const Point end : {c, d}) {
        if (distance_to_segment(end - a, b - a) < graze) {
            shares.push_back(dot(end - a, b - a) / dot(b - a, b - a));
        }
    }
    const Point shares_of_both =
        Point{cross(c - a, d - c), cross(c - a, b - a)} * (1 / cross(b - a, d - c));
    if (shares.empty() && std::min(shares_of_both.x, shares_of_both.y) > 0 &&
        std::max(shares_of_both.x, shares_of_both.y) < 1) {
        shares.push_back(shares_of_both.x);
    }
    return shares;
}

/// The arms that are paid, at half their cost: every second one, dearest first, of those that are
/// left when doubles and the lines that the route follows are taken out.
std::vector<Arm> paid_arms(const Visit& visit) {
    std::vector<Arm> arms;
    for (const Arm& arm : visit.arms) {
        const auto twin = std::find_if(arms.begin(), arms.end(), [&](const Arm& other) {
            const bool are_two_outlines =
                arm.line->is_ring() && other.line->is_ring() && arm.is_onward != other.is_onward;
            return arm.line->rule == other.line->rule &&
                   norm(arm.direction - other.direction) < graze && !are_two_outlines;
        });
        if (twin == arms.end()) {
            arms.push_back(arm);
        } else if (arm.line->cost > twin->line->cost) {
            *twin = arm;
        }
    }
    std::stable_sort(arms.begin(), arms.end(),
                     [](const Arm& a, const Arm& b) { return a.line->cost > b.line->cost; });
    const auto others = std::stable_partition(arms.begin(), arms.end(), [&](const Arm& arm) {
        return arm.is_followed && dot(arm.direction, visit.heading) > 0;
    });
    std::vector<Arm> left(others, arms.end());
    std::for_each(arms.begin(), others, [&](const Arm& followed) {
        const auto likest = std::ranges::min_element(left, {}, [&](const Arm& arm) {
            return std::abs(arm.line->cost - followed.line->cost);
        });
        if (likest != left.end()) {
            left.erase(likest);
        }
    });
    std::vector<Arm> paid;
    for (std::size_t index = 0; index < left.size(); index += 2) {
        paid.push_back(left[index]);
    }
    return paid;
}

double metres_to_bend(double chainage, const Layout& layout) {
    const auto next = std::ranges::partition_point(
        layout.bends, [chainage](const Bend& bend) { return bend.end < chainage; });
    return std::min(next != layout.bends.end() ? std::max(next->start - chainage, 0.0) : infinity,
                    next != layout.bends.begin() ? chainage - next[-1].end : infinity);
}

/// Joins each half of a crossing to the next, and notes the worst breach of each limit.
class Ledger {
  public:
    Ledger(const Grid& grid, const Layout& layout)
        : m_grid(grid), m_layout(layout),
          m_has_arcs(std::ranges::any_of(layout.bends, &Bend::is_arc)) {}

    void enter(const Visit& visit) {
        const CellScale& scale = m_grid.scale(index_of(visit.place.y));
        const double room = metres_to_bend(visit.chainage, m_layout);
        double smallest = 90;
        for (const Arm& arm : visit.arms) {
            const double angle = angle_between(arm.direction, visit.heading, scale);
            smallest = std::min(smallest, angle);
            note(m_account.angle, {arm.line, {angle, visit.place}}, &CrossingLine::min_angle,
                 angle_tolerance);
            note(m_account.approach, {arm.line, {room, visit.place}}, &CrossingLine::approach,
                 (m_has_arcs ? 1e-4 : 1e-6) * arm.line->approach);
        }
        const std::vector<Arm> paid = paid_arms(visit);
        // Arriving pairs with leaving, arm for arm, even where the line is followed in between.
        const std::size_t joined = visit.is_end ? 0 : std::min(paid.size(), m_open.size());
        for (std::size_t index = 0; index < paid.size(); ++index) {
            if (index >= joined) {
                m_account.crossings.push_back(
                    {paid[index].line, visit.place, visit.chainage, 0, smallest});
                if (!visit.is_end) {
                    m_open.push_back(m_account.crossings.size() - 1);
                }
            }
            PricedCrossing& crossing =
                index < joined ? m_account.crossings[m_open[m_open.size() - joined + index]]
                               : m_account.crossings.back();
            crossing.cost += paid[index].line->cost / 2;
            crossing.cost_of_leaving = index < joined ? paid[index].line->cost / 2 : 0;
            crossing.length =
                visit.chainage - crossing.chainage > 1e-3 ? visit.chainage - crossing.chainage : 0;
            crossing.angle = crossing.length > 0 ? 0 : std::min(crossing.angle, smallest);
            if (index + 1 == joined) {
                m_open.resize(m_open.size() - joined);
            }
        }
    }

    CrossingAccount finish() { return std::move(m_account); }

  private:
    static void note(std::optional<Shortfall>& worst, const Shortfall& found,
                     double CrossingLine::*limit, double tolerance) {
        if (found.line->*limit - found.figure.value >
            (worst ? worst->line->*limit - worst->figure.value : tolerance)) {
            worst = found;
        }
    }

    const Grid& m_grid;
    const Layout& m_layout;
    bool m_has_arcs;
    CrossingAccount m_account;
    std::vector<std::size_t> m_open; // the crossings of which only one half is paid
};

} // namespace

double CrossingAccount::cost() const {
    double sum = 0;
    for (const PricedCrossing& crossing : crossings) {
        sum += crossing.cost;
    }
    return sum;
}

std::optional<double> CrossingAccount::smallest_angle() const {
    std::optional<double> smallest;
    for (const PricedCrossing& crossing : crossings) {
        smallest = std::min(smallest.value_or(90), crossing.angle);
    }
    return smallest;
}

CrossingCheck::CrossingCheck(std::vector<CrossingLine> lines, Grid grid)
    : m_lines(std::move(lines)), m_grid(std::move(grid)) {
    for (std::uint32_t index = 0; index < m_lines.size(); ++index) {
        const Line& line = m_lines[index].line;
        m_longest_approach = std::max(m_longest_approach, m_lines[index].approach);
        for (std::uint32_t at = 1; at < line.size(); ++at) {
            if (line[at - 1] != line[at]) {
                for_each_square(line[at - 1], line[at], m_grid,
                                [&](std::uint64_t key) { m_edges[key].emplace_back(index, at); });
            }
        }
    }
}

std::vector<CrossingCheck::Edge> CrossingCheck::edges_near(Point from, Point to) const {
    std::vector<Edge> edges;
    for_each_square(from, to, m_grid, [&](std::uint64_t key) {
        if (const auto found = m_edges.find(key); found != m_edges.end()) {
            edges.insert(edges.end(), found->second.begin(), found->second.end());
        }
    });
    std::sort(edges.begin(), edges.end());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return edges;
}

std::vector<std::pair<const CrossingLine*, double>>
CrossingCheck::lines_within_approach(Point place) const {
    const CellScale& scale = m_grid.scale(index_of(place.y));
    const Point reach = scale.reach(m_longest_approach);
    std::vector<std::pair<const CrossingLine*, double>> found;
    for_each_cell(
        Box{(place - reach) * (1 / square_side), (place + reach) * (1 / square_side)}.cells(),
        [&](Cell square) {
            const auto edges = m_edges.find(key_of(square));
            for (const auto& [index, at] :
                 edges != m_edges.end() ? edges->second : std::span<const Edge>()) {
                const CrossingLine& line = m_lines[index];
                const double metres =
                    distance_to_segment(scale.metres(place - line.line[at - 1]),
                                        scale.metres(line.line[at] - line.line[at - 1]));
                if (metres < line.approach) {
                    found.emplace_back(&line, metres);
                }
            }
        });
    return found;
}

std::string name_of(const CrossingLine& line) {
    const std::string known =
        line.rule + (line.rule.empty() || line.label.empty() ? "" : ", ") + line.label;
    return known.empty() ? "line " + std::to_string(line.id) : known;
}

CrossingAccount CrossingCheck::account_of(const Line& route, const Layout& layout,
                                          const Joins& joins) const {
    Ledger ledger(m_grid, layout);
    // A route stops at a line that it joins.
    const auto unbuilt = [&](std::optional<double> metres) {
        return metres && *metres <= farthest_join * m_grid.cell_size()
                   ? *metres + 2 * rounding_of_degrees
                   : -infinity;
    };
    const Interval built{unbuilt(joins[0]),
                         joins[1] ? ground_length(route, m_grid) - unbuilt(joins[1]) : infinity};
    const Line vertices = vertices_of(route);
    double chainage = 0;
    for (std::size_t leg = 1; leg < vertices.size(); ++leg) {
        const Point a = vertices[leg - 1];
        const Point b = vertices[leg];
        const double blur = 2 * graze / norm(b - a);
        std::vector<double> stops;
        std::vector<std::pair<Edge, Interval>> met;
        for (const Edge& edge : edges_near(a, b)) {
            const Line& line = m_lines[edge.first].line;
            if (const auto shares = shares_at_edge(a, b, line[edge.second - 1], line[edge.second]);
                !shares.empty()) {
                met.emplace_back(edge,
                                 Interval{std::ranges::min(shares), std::ranges::max(shares)});
                stops.insert(stops.end(), shares.begin(), shares.end());
            }
        }
        std::sort(stops.begin(), stops.end());
        stops.erase(std::unique(stops.begin(), stops.end(),
                                [blur](double x, double y) { return y - x < blur; }),
                    stops.end());
        for (const double share : stops) {
            const Point place = a + (b - a) * share;
            Visit visit{place, chainage + ground_length({a, place}, m_grid), a - b};
            if (visit.chainage < built.low || visit.chainage > built.high) {
                continue;
            }
            for (const auto& [edge, common] : met) {
                const CrossingLine& line = m_lines[edge.first];
                const Point along = line.line[edge.second] - line.line[edge.second - 1];
                for (const bool is_onward : {false, true}) {
                    if (share > common.low - blur && share < common.high + blur &&
                        norm(line.line[edge.second - (is_onward ? 0 : 1)] - place) >= 2 * graze) {
                        visit.arms.push_back({&line, along * ((is_onward ? 1 : -1) / norm(along)),
                                              is_onward, common.high - common.low > blur});
                    }
                }
            }
            visit.is_end =
                (leg == 1 && share < blur) || (leg + 1 == vertices.size() && share > 1 - blur);
            if (share >= blur) {
                ledger.enter(visit);
            }
            visit.heading = b - a;
            if (share <= 1 - blur) {
                ledger.enter(visit);
            }
        }
        chainage += ground_length({a, b}, m_grid);
    }
    return ledger.finish();
}

} // namespace corridor
