#include "search/alignment/leg_search.hpp"

#include <queue>
#include <utility>

namespace corridor {
namespace {

/// The direction of an offset in turns from 0 to 1, to within a thousandth.
double bearing(Point offset) {
    const double x = std::abs(offset.x);
    const double y = std::abs(offset.y);
    const double slope = std::min(x, y) / std::max(x, y);
    const double octant = slope * (0.125 + 0.04345 * (1 - slope));
    const double quadrant = y > x ? 0.25 - octant : octant;
    const double half = offset.x < 0 ? 0.5 - quadrant : quadrant;
    return offset.y < 0 ? 1 - half : half;
}

/// Ways into a candidate are told apart by their directions, as finely as those matter.
int sectors_for(const LegRules& rules, const BendCost& bend_cost) {
    constexpr double sectors_a_turn = 2.5; // across the smallest angle that matters
    constexpr double most_sectors = 256;
    constexpr double finest_for_classes = 15; // degrees; finer gains less than it takes
    constexpr double finest_for_arcs = 45;
    constexpr int sectors_for_room = 4; // where only the lengths of legs are limited
    const double finest = std::min(
        {rules.design().max_turn,
         bend_cost.varies() ? std::max(2 * bend_cost.classes().front().up_to, finest_for_classes)
                            : 180,
         rules.has_arcs() ? finest_for_arcs : 180});
    if (finest >= 180) {
        return rules.design().min_leg > 0 || rules.has_approaches() ? sectors_for_room : 1;
    }
    return static_cast<int>(std::min(360 * sectors_a_turn / std::max(finest, 1.0), most_sectors));
}

/// Dijkstra's algorithm over legs. The ways into a candidate come up cheapest first, so a leg out
/// of it is taken only by the first of them that may turn into it, and again only by one whose
/// turn is of a cheaper class.
class LegSearch {
  public:
    LegSearch(LegPricer& pricer, const Portion& portion, std::vector<Candidate> candidates,
              const LegSearchOptions& options)
        : m_pricer(pricer), m_rules(pricer.problem().rules), m_portion(portion), m_options(options),
          m_candidates(std::move(candidates)) {
        const double turn = m_rules.design().max_turn;
        m_sectors = sectors_for(m_rules, pricer.problem().bend_cost);
        // Bearings are rough, and taken at one scale for each leg.
        const double slack = m_rules.grid().has_one_scale() ? 0.002 : 0.02;
        m_half_window = turn / 360 + slack;
        m_sure_window =
            m_rules.grid().has_one_scale() && !m_rules.has_arcs() ? turn / 360 - 2 * slack : -1;
        index_candidates();
        m_nodes.resize(m_candidates.size());
        m_least_by_sector.resize(m_candidates.size() * m_sectors, infinity);
        m_pricer.add_work(static_cast<double>(m_candidates.size()) *
                          (work_of::candidate + m_sectors));
    }

    std::optional<Portion> run() {
        for (int index = 0; index < std::ssize(m_candidates); ++index) {
            const Vertex vertex = m_candidates[index].vertex;
            if (m_portion.has_lead_in ? vertex == m_portion.vertices[1]
                                      : m_rules.is_start(vertex)) {
                m_nodes[index].least = 0;
                push({0, index, no_label, 0});
            }
            m_nodes[index].is_goal = m_portion.has_lead_out ? vertex == m_portion.inner().back()
                                                            : m_rules.is_end(vertex);
        }
        while (!m_open.empty() && m_open.top().first < m_goal.total) {
            const int index = m_open.top().second;
            m_open.pop();
            const Label& label = m_labels[index];
            if (label.parent == no_label || m_options.exhaustive ||
                (label.total <= least_in(label.candidate, label.sector) &&
                 label.total <= m_nodes[label.candidate].least + m_options.beam)) {
                launch_from(index);
            }
        }
        checkpoint();
        return m_goal.total < infinity ? std::optional(portion_to(m_goal)) : std::nullopt;
    }

  private:
    static constexpr int no_label = -1;

    /// A way into a candidate.
    struct Label {
        double total = infinity;
        int candidate = 0;
        int parent = no_label;
        int sector = 0;
    };

    struct Exit {
        float bearing = 0;
        int candidate = 0;
        double price = 0; ///< the least that it can be, until it is priced
        bool is_priced = false;
        double tried = infinity; ///< the least total, with its turn, that has taken it
    };

    struct Node {
        double least = infinity;
        bool is_goal = false;
        bool is_listed = false;
        std::vector<Exit> exits; ///< that no way has taken yet
    };

    std::tuple<int, int, int, int> order_of(Vertex vertex) const {
        return {vertex.cell.y / m_strip, vertex.cell.x, vertex.cell.y, vertex.stage};
    }

    /// Sorts them by strips of rows and then by column, and joins those that are the same.
    void index_candidates() {
        const auto middle = m_candidates.begin() + std::ssize(m_candidates) / 2;
        std::nth_element(m_candidates.begin(), middle, m_candidates.end(),
                         [](const Candidate& a, const Candidate& b) { return a.reach < b.reach; });
        m_strip = m_candidates.empty() ? 1 : std::max(index_of(middle->reach), 1);
        std::sort(m_candidates.begin(), m_candidates.end(),
                  [this](const Candidate& a, const Candidate& b) {
                      return order_of(a.vertex) < order_of(b.vertex);
                  });
        std::size_t kept = 0;
        for (const Candidate& next : m_candidates) {
            if (kept > 0 && m_candidates[kept - 1].vertex == next.vertex) {
                Candidate& same = m_candidates[kept - 1];
                same = {same.vertex, std::max(same.reach, next.reach),
                        std::min(same.surcharge, next.surcharge)};
            } else {
                m_candidates[kept++] = next;
            }
        }
        m_candidates.resize(kept);
    }

    double bearing_of(Cell from, Cell to) const {
        return bearing(m_rules.grid().scale(from.y).metres(m_rules.anchors().offset(from, to)));
    }

    double& least_in(int candidate, int sector) {
        return m_least_by_sector[static_cast<std::size_t>(candidate) * m_sectors + sector];
    }

    /// A way into a candidate that costs more than this is of no use.
    double most_useful(int candidate) const {
        const Node& node = m_nodes[candidate];
        return node.is_goal ? m_goal.total : std::min(m_goal.total, node.least + m_options.beam);
    }

    void list_exits(int index, double total) {
        const Candidate& from = m_candidates[index];
        const Cell cell = from.vertex.cell;
        const int reach = std::min(index_of(from.reach), 200'000'000);
        const int last =
            std::min(cell.y + reach, m_candidates.back().vertex.cell.y + m_strip) / m_strip;
        const double least_bend = m_pricer.problem().bend_cost.least();
        m_listed.clear();
        int seen = 0;
        for (int strip = std::max(cell.y - reach, 0) / m_strip; strip <= last; ++strip) {
            auto other = std::partition_point(
                m_candidates.begin(), m_candidates.end(), [&](const Candidate& one) {
                    return order_of(one.vertex) < std::tuple(strip, cell.x - reach, 0, 0);
                });
            const int bottom = (strip + 1) * m_strip;
            for (; other != m_candidates.end() && other->vertex.cell.y < bottom &&
                   other->vertex.cell.x <= cell.x + reach;
                 ++other, ++seen) {
                const auto to = static_cast<int>(other - m_candidates.begin());
                const Point offset = as_point(other->vertex.cell - cell);
                if (dot(offset, offset) <= from.reach * from.reach &&
                    other->vertex.stage >= from.vertex.stage &&
                    total + least_bend <= most_useful(to) &&
                    m_rules.may_join(cell, other->vertex.cell)) {
                    m_listed.push_back(
                        {static_cast<float>(bearing_of(cell, other->vertex.cell)), to, least_bend});
                }
            }
        }
        m_nodes[index].exits = m_listed;
        m_pricer.add_work(work_of::neighbour_seen * seen +
                          work_of::exit_listed * static_cast<double>(m_listed.size()));
    }

    std::optional<Vertex> vertex_before(const Label& label) const {
        if (label.parent != no_label) {
            return m_candidates[m_labels[label.parent].candidate].vertex;
        }
        return m_portion.lead_in();
    }

    /// The leg into a label's candidate, which has a vertex before it.
    LegInPlace leg_into(const Label& label, std::optional<Cell> later) const {
        std::optional<Cell> earlier = m_portion.before_lead_in;
        if (label.parent != no_label) {
            const std::optional<Vertex> vertex = vertex_before(m_labels[label.parent]);
            earlier = vertex ? std::optional(vertex->cell) : std::nullopt;
        }
        return {earlier, vertex_before(label)->cell, m_candidates[label.candidate].vertex.cell,
                later};
    }

    /// What a way into the goal has still to pay; infinite if it cannot end so.
    double price_of_ending(const Label& label) {
        const Vertex before = *vertex_before(label);
        const Vertex at = m_candidates[label.candidate].vertex;
        if (!m_portion.has_lead_out) {
            return m_pricer.arc_price(leg_into(label, std::nullopt), before.stage, at.stage);
        }
        const Vertex next = m_portion.vertices.back();
        if (!m_rules.may_turn(before, at, next.cell)) {
            return infinity;
        }
        // The turn at the far end of the leg out stays as it is.
        return m_pricer.turn_price(leg_into(label, next.cell), before.stage, at.stage) +
               m_pricer.arc_price({before.cell, at.cell, next.cell, m_portion.after_lead_out},
                                  at.stage, next.stage);
    }

    void launch_from(int index) {
        const Label label = m_labels[index];
        Node& node = m_nodes[label.candidate];
        if (!std::exchange(node.is_listed, true)) {
            list_exits(label.candidate, label.total);
        }
        const Vertex at = m_candidates[label.candidate].vertex;
        const std::optional<Vertex> before = vertex_before(label);
        const auto heading = static_cast<float>(before ? bearing_of(before->cell, at.cell) : 0);
        const auto window = static_cast<float>(before ? m_half_window : 1);
        const auto sure = static_cast<float>(m_rules.may_bend_at(at) ? m_sure_window : -1);
        m_pricer.add_work(work_of::launch + static_cast<double>(node.exits.size()));
        auto kept = node.exits.begin();
        for (Exit& exit : node.exits) {
            const float apart = std::abs(exit.bearing - heading);
            const float turn = std::min(apart, 1 - apart);
            if (turn > window || !try_leg(index, before, exit, turn < sure)) {
                *kept++ = exit;
            }
        }
        node.exits.erase(kept, node.exits.end());
    }

    /// Returns false if another way into the candidate might still use the leg.
    bool try_leg(int parent, const std::optional<Vertex>& before, Exit& exit, bool surely_turns) {
        const Label from = m_labels[parent];
        const Vertex start = m_candidates[from.candidate].vertex;
        const Candidate& to = m_candidates[exit.candidate];
        Node& node = m_nodes[exit.candidate];
        const int sector =
            std::min(static_cast<int>(exit.bearing * static_cast<float>(m_sectors)), m_sectors - 1);
        double most = most_useful(exit.candidate);
        if (!m_options.exhaustive && !node.is_goal) {
            most = std::min(most, least_in(exit.candidate, sector));
        }
        // No later way into the candidate is cheaper.
        const double straight_on = from.total + to.surcharge;
        if (straight_on + exit.price > most || straight_on >= exit.tried ||
            (!exit.is_priced && (m_rules.after(start, to.vertex.cell) != to.vertex ||
                                 m_pricer.rules_out(start.cell, to.vertex.cell)))) {
            return true;
        }
        if (before && !surely_turns && !m_rules.may_turn(*before, start, to.vertex.cell)) {
            return false;
        }
        const double turn = before && m_pricer.prices_turns()
                                ? m_pricer.class_price(before->cell, start.cell, to.vertex.cell)
                                : 0;
        const double so_far = straight_on + turn;
        if (so_far >= exit.tried || so_far + exit.price > most) {
            return false;
        }
        if (!std::exchange(exit.is_priced, true)) {
            exit.price = m_pricer.price(start, to.vertex, most - straight_on);
        }
        if (!(straight_on + exit.price < most)) {
            return true;
        }
        Label label{so_far + exit.price, exit.candidate, parent, sector};
        if (label.total < most && before && m_rules.has_arcs()) {
            label.total +=
                m_pricer.arc_price(leg_into(from, to.vertex.cell), before->stage, start.stage);
            if (label.total == infinity) {
                return false;
            }
        }
        if (label.total < most && collides(from, to.vertex)) {
            return false;
        }
        exit.tried = so_far;
        if (!(label.total < most)) {
            return turn == 0;
        }
        if (const double ending = node.is_goal ? price_of_ending(label) : infinity;
            ending < infinity) {
            label.total += ending;
            m_goal = label.total < m_goal.total ? label : m_goal;
            return turn == 0;
        }
        node.least = std::min(node.least, label.total);
        least_in(exit.candidate, sector) = std::min(least_in(exit.candidate, sector), label.total);
        push(label);
        return turn == 0;
    }

    bool collides(const Label& from, Vertex to) {
        const auto vertex_of = [this](const Label* label) {
            return m_candidates[label->candidate].vertex;
        };
        const Label* end = &from;
        for (std::size_t back = 0; back < m_options.memory && end->parent != no_label; ++back) {
            const Label* start = &m_labels[end->parent];
            if (back > 0 &&
                m_rules.collide(vertex_of(start), vertex_of(end), vertex_of(&from), to)) {
                return true;
            }
            m_pricer.add_work(work_of::collision_in_search);
            end = start;
        }
        return false;
    }

    void push(const Label& label) {
        m_open.emplace(label.total, static_cast<int>(m_labels.size()));
        m_labels.push_back(label);
        m_pricer.add_work(work_of::push);
    }

    Portion portion_to(const Label& last) const {
        Vertices way{m_candidates[last.candidate].vertex};
        for (int index = last.parent; index != no_label; index = m_labels[index].parent) {
            way.push_back(m_candidates[m_labels[index].candidate].vertex);
        }
        return m_portion.with_inner({way.rbegin(), way.rend()});
    }

    using Entry = std::pair<double, int>;

    LegPricer& m_pricer;
    const LegRules& m_rules;
    const Portion& m_portion;
    LegSearchOptions m_options;
    std::vector<Candidate> m_candidates;
    int m_strip = 1;
    int m_sectors;
    double m_half_window; // no wider turn is allowed
    double m_sure_window; // every narrower one is
    std::vector<Node> m_nodes;
    std::vector<double> m_least_by_sector;
    std::vector<Exit> m_listed;
    std::vector<Label> m_labels;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> m_open;
    Label m_goal;
};

} // namespace

std::optional<Portion> search_legs(LegPricer& pricer, const Portion& portion,
                                   std::vector<Candidate> candidates,
                                   const LegSearchOptions& options) {
    return LegSearch(pricer, portion, std::move(candidates), options).run();
}

std::optional<Portion> loopless_legs(LegPricer& pricer, const Portion& portion,
                                     const std::vector<Candidate>& candidates, double beam) {
    constexpr std::size_t longest_loop_avoided = 64; // legs
    for (const std::size_t memory : {std::size_t{0}, longest_loop_avoided}) {
        std::optional<Portion> found =
            search_legs(pricer, portion, candidates, {.beam = beam, .memory = memory});
        if (!found || !pricer.problem().rules.has_loop(found->vertices)) {
            return found;
        }
    }
    return std::nullopt;
}

} // namespace corridor
