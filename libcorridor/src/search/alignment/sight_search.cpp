#include "search/alignment/sight_search.hpp"

#include "grid/cell_table.hpp"
#include "search/alignment/sight.hpp"
#include "search/alignment/work.hpp"

#include <numbers>
#include <queue>
#include <utility>

namespace corridor {
namespace {

// The first look from a vertex goes this far, and only towards the end.
constexpr double useful_legs_at_first = 4;
constexpr double least_cells_at_first = 32;

/// Ways into a vertex are kept about so many degrees apart even if it may turn further, since one
/// of them may be in its own way.
constexpr double widest_gap_between_ways = 90;

// With arcs, a way in is dropped if another is as near to it as this, and has such a share of its
// room.
constexpr double like_heading = 0.5 * radians_a_degree;
constexpr double like_room = 0.9;

/// A greedy search whose state is a leg. A way into a vertex is dropped if those that it has
/// already can turn into every leg that the new one could.
class SightSearch {
  public:
    SightSearch(LegPricer& pricer, double most_work)
        : m_pricer(pricer), m_problem(pricer.problem()), m_rules(m_problem.rules),
          m_window(m_problem.ground->window()), m_most_work(most_work),
          m_end_of_work(pricer.work() + most_work),
          m_last_way_in(Window{0, 0, m_window.width(), m_window.height()}) {}

    Sighted run(const std::function<void(double)>& progress) {
        m_rules.stops().front().for_each_cell(m_window, [&](Cell cell) {
            if (m_problem.ground->is_open(cell)) {
                add({m_rules.start_in(cell)});
            }
        });
        constexpr int looks_between_reports = 256;
        for (int looks = 0; !m_open.empty() && goes_on(); ++looks) {
            const auto [is_second_look, onward, index] = m_open.top();
            m_open.pop();
            m_pricer.add_work(work_of::pop);
            look_from(index, is_second_look);
            if (!is_second_look) {
                m_open.emplace(true, onward, index);
            }
            if (progress && looks % looks_between_reports == 0) {
                progress(std::min(1 - (m_end_of_work - m_pricer.work()) / m_most_work, 1.0));
            }
            checkpoint();
        }
        return {m_found, goes_on()};
    }

  private:
    static constexpr int none = 0;

    /// A way into a vertex.
    struct Way {
        Vertex vertex;
        int parent = none;
        int earlier_way_in = none; ///< to the same cell
        double heading = 0;        ///< radians
        double room = 0;           ///< metres of its last leg that are left for an arc
    };

    bool goes_on() const { return m_found.empty() && m_pricer.work() < m_end_of_work; }
    int& last_way_in(Cell cell) { return m_last_way_in[cell - m_window.origin()]; }

    void add(Way way) {
        const auto index = static_cast<int>(m_ways.size());
        way.earlier_way_in = std::exchange(last_way_in(way.vertex.cell), index);
        m_ways.push_back(way);
        m_open.emplace(false, m_problem.band->onward(way.vertex), index);
        m_pricer.add_work(work_of::push);
    }

    Point last_leg(const Way& way) const {
        return m_rules.grid()
            .scale(way.vertex.cell.y)
            .metres(m_rules.anchors().offset(m_ways[way.parent].vertex.cell, way.vertex.cell));
    }

    /// Holds every leg that a way may turn into.
    FieldOfView view_from(const Way& way) const {
        constexpr double margin = 0.01; // degrees
        const double turn = m_rules.design().max_turn + margin;
        FieldOfView view;
        if (way.parent != none && turn < 90 && m_rules.anchors().empty()) {
            const CellScale& scale = m_rules.grid().scale(way.vertex.cell.y);
            for (std::size_t side = 0; side < 2; ++side) {
                const double angle =
                    way.heading + (side == 0 ? 1 : -1) * (90 - turn) * radians_a_degree;
                const Point inward{std::cos(angle), std::sin(angle)};
                view.sides.at(side) = {dot(inward, scale.column), dot(inward, scale.row)};
            }
        }
        return view;
    }

    void look_from(int index, bool is_second_look) {
        const Way way = m_ways[index];
        FieldOfView view = view_from(way);
        if (!is_second_look) {
            view.reach = std::max(useful_legs_at_first * m_rules.shortest_useful_leg(),
                                  least_cells_at_first);
            aim_at_anchors(index);
        }
        const double onward = m_problem.band->onward(way.vertex);
        for_each_in_sight(*m_problem.ground, way.vertex.cell, view, [&](Cell cell) {
            m_pricer.add_work(work_of::cell_in_sight);
            if (m_rules.may_join(way.vertex.cell, cell)) {
                const Vertex next = m_rules.after(way.vertex, cell);
                if (is_second_look || next.stage > way.vertex.stage ||
                    m_problem.band->onward(next) < onward) {
                    try_leg(index, next);
                }
            }
            return goes_on();
        });
    }

    /// Sight is judged between the centres of cells, which may hide a point that is off its centre.
    void aim_at_anchors(int index) {
        if (m_rules.anchors().empty()) {
            return;
        }
        const Vertex from = m_ways[index].vertex;
        const auto aim_at = [&](Cell cell) {
            if (m_problem.ground->is_open(cell) && m_rules.may_join(from.cell, cell)) {
                try_leg(index, m_rules.after(from, cell));
            }
        };
        aim_at(m_rules.stops()[from.stage + 1].first());
        if (m_ways[index].parent == none && m_rules.has_bearing(End::start)) {
            for (int cells = 1; m_window.contains(m_rules.on_bearing(End::start, cells)); ++cells) {
                aim_at(m_rules.on_bearing(End::start, cells));
            }
        }
    }

    bool adds_nothing(const Way& way) {
        constexpr double full_turn = 2 * std::numbers::pi;
        double to_the_left = full_turn;
        double to_the_right = full_turn;
        for (int index = last_way_in(way.vertex.cell); index != none;
             index = m_ways[index].earlier_way_in) {
            const Way& other = m_ways[index];
            m_pricer.add_work(work_of::neighbour_seen);
            if (other.vertex.stage != way.vertex.stage) {
                continue;
            }
            const double apart = other.heading - way.heading;
            const double left = apart < 0 ? apart + full_turn : apart;
            if (other.parent == none ||
                (m_rules.has_arcs() ? std::min(left, full_turn - left) < like_heading &&
                                          other.room >= like_room * way.room
                                    : apart == 0)) {
                return true;
            }
            to_the_left = std::min(to_the_left, left);
            to_the_right = std::min(to_the_right, full_turn - left);
        }
        return !m_rules.has_arcs() &&
               to_the_left + to_the_right <=
                   std::min(2 * m_rules.design().max_turn, widest_gap_between_ways) *
                       radians_a_degree;
    }

    /// Whether the last leg of a way can be built with its arcs.
    bool may_build(const Way& way, std::optional<Cell> later) {
        if (way.parent == none) {
            return true;
        }
        const Way& before = m_ways[way.parent];
        const auto earlier =
            before.parent != none ? std::optional(m_ways[before.parent].vertex.cell) : std::nullopt;
        return m_pricer.arc_price({earlier, before.vertex.cell, way.vertex.cell, later},
                                  before.vertex.stage, way.vertex.stage) < infinity;
    }

    bool collides(const Way& from, Vertex to) {
        constexpr int memory = 100; // legs
        int end = from.parent;
        for (int back = 0; back < memory && m_ways[end].parent != none;
             ++back, end = m_ways[end].parent) {
            m_pricer.add_work(work_of::collision_in_walk);
            if (m_rules.collide(m_ways[m_ways[end].parent].vertex, m_ways[end].vertex, from.vertex,
                                to)) {
                return true;
            }
        }
        return false;
    }

    void try_leg(int index, Vertex to) {
        const Way from = m_ways[index];
        const Vertex before = m_ways[from.parent].vertex;
        if (m_pricer.rules_out(from.vertex.cell, to.cell) ||
            (from.parent != none && !m_rules.may_turn(before, from.vertex, to.cell))) {
            return;
        }
        Way way{to, index};
        const Point leg = last_leg(way);
        way.heading = std::atan2(leg.y, leg.x);
        m_pricer.add_work(work_of::exit_listed);
        if (m_rules.has_arcs()) {
            const double tangent =
                from.parent != none ? m_rules.arc(before.cell, from.vertex.cell, to.cell).tangent()
                                    : 0;
            m_pricer.add_work(work_of::fitting_arcs);
            if (tangent > from.room) {
                return;
            }
            way.room = norm(leg) - tangent;
        }
        const bool is_end = m_rules.is_end(to);
        if ((!is_end && adds_nothing(way)) || collides(from, to) ||
            m_pricer.price(from.vertex, to) == infinity || !may_build(from, to.cell)) {
            return;
        }
        if (!is_end) {
            add(way);
        } else if (Vertices whole = vertices_to(way);
                   may_build(way, std::nullopt) && !m_rules.has_loop(whole)) {
            m_found = std::move(whole);
        }
    }

    Vertices vertices_to(const Way& last) const {
        Vertices vertices{last.vertex};
        for (int index = last.parent; index != none; index = m_ways[index].parent) {
            vertices.push_back(m_ways[index].vertex);
        }
        return {vertices.rbegin(), vertices.rend()};
    }

    /// Whether it is the second look from a way, the cost from there to the end, and the way.
    using Look = std::tuple<bool, double, int>;

    LegPricer& m_pricer;
    const AlignmentProblem& m_problem;
    const LegRules& m_rules;
    Window m_window;
    double m_most_work;
    double m_end_of_work;

    std::vector<Way> m_ways{Way{}}; // the first stands for none
    CellTable<int> m_last_way_in;
    std::priority_queue<Look, std::vector<Look>, std::greater<>> m_open;
    Vertices m_found;
};

} // namespace

Sighted alignment_by_sight(LegPricer& pricer, double most_work,
                           const std::function<void(double)>& progress) {
    return SightSearch(pricer, most_work).run(progress);
}

} // namespace corridor
