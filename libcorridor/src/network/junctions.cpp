#include "network/junctions.hpp"

#include "route/path.hpp"
#include "search/model/stencil.hpp"

#include <deque>
#include <map>
#include <utility>

namespace corridor {
namespace {

/// The ends, bends and junctions of a tree, joined by legs. A pattern search moves one at a time.
class Skeleton {
  public:
    Skeleton(const Tree& tree, const Terminals& terminals, const Objective& objective)
        : m_terminals(terminals), m_objective(objective) {
        std::map<std::uint64_t, std::size_t> nodes;
        const auto node_at = [&](Cell cell) {
            const auto [entry, is_new] = nodes.try_emplace(key_of(cell), m_joints.size());
            if (is_new) {
                m_joints.push_back({cell, terminals.at(cell)});
                queue(entry->second);
            }
            return entry->second;
        };
        for (const Link& link : tree.links) {
            std::size_t last = node_at(link.path.front());
            for (std::size_t at = 1; at + 1 < link.path.size(); ++at) {
                m_joints.push_back({link.path[at]});
                join(std::exchange(last, m_joints.size() - 1), m_joints.size() - 1);
            }
            join(last, node_at(link.path.back()));
        }
    }

    /// Returns whether anything moved.
    bool settle() {
        bool has_moved = false;
        for (; !m_waiting.empty(); m_waiting.pop_front()) {
            const std::size_t joint = m_waiting.front();
            m_joints[joint].is_waiting = false;
            if (!m_joints[joint].next.empty() && (move(joint) || absorb(joint) || split(joint))) {
                has_moved = true;
                queue(joint);
                for (const std::size_t other : m_joints[joint].next) {
                    queue(other);
                }
            }
            checkpoint();
        }
        return has_moved;
    }

    std::vector<Path> legs() const {
        std::vector<Path> all;
        for (std::size_t joint = 0; joint < m_joints.size(); ++joint) {
            for (const std::size_t other : m_joints[joint].next) {
                if (joint < other) {
                    all.push_back({m_joints[joint].cell, m_joints[other].cell});
                }
            }
        }
        return all;
    }

    Path barred_junctions() const {
        Path cells;
        for (const Joint& joint : m_joints) {
            if (!joint.terminal && joint.next.size() > 2 && price(joint) == infinity) {
                cells.push_back(joint.cell);
            }
        }
        return cells;
    }

  private:
    struct Joint {
        Cell cell;
        std::optional<std::size_t> terminal{}; ///< which it stays in; otherwise the line turns here
        std::vector<std::size_t> next{};       ///< none once it has gone
        bool is_waiting = false;
    };

    static bool gains(double after, double before) {
        constexpr double rounding = 1e-13;
        return after < before * (1 - rounding);
    }

    void queue(std::size_t joint) {
        if (!std::exchange(m_joints[joint].is_waiting, true)) {
            m_waiting.push_back(joint);
        }
    }

    void join(std::size_t one, std::size_t other) {
        m_joints[one].next.push_back(other);
        m_joints[other].next.push_back(one);
    }

    void part(std::size_t one, std::size_t other) {
        std::erase(m_joints[one].next, other);
        std::erase(m_joints[other].next, one);
    }

    double price(const Joint& from, const Joint& to) const {
        return from.cell == to.cell ? infinity
                                    : m_objective.leg({centre_of(from.cell), centre_of(to.cell),
                                                       !from.terminal, !to.terminal});
    }

    /// Of its legs.
    double price(const Joint& joint) const {
        double sum = 0;
        for (const std::size_t other : joint.next) {
            sum += sum < infinity ? price(joint, m_joints[other]) : 0;
        }
        return sum;
    }

    /// Takes a joint to where its legs cost least, as far as a pattern search can tell, and returns
    /// that cost. Where they are barred, it first looks all round.
    double descend(Joint& joint) const {
        double least = price(joint);
        const auto try_cell = [&](Cell cell) {
            if (!m_objective.grid().contains(cell) || m_terminals.at(cell) != joint.terminal) {
                return false;
            }
            const Cell before = std::exchange(joint.cell, cell);
            const double cost = price(joint);
            if (!gains(cost, least)) {
                joint.cell = before;
                return false;
            }
            least = cost;
            return true;
        };
        if (const double approach = m_objective.design().crossings.approach;
            least == infinity && approach > 0) {
            constexpr int samples_a_side = 24;
            const Cell start = joint.cell;
            const Cell reach = m_objective.grid().reach(2 * approach, Window::of(start));
            const int stride = 1 + std::max(reach.x, reach.y) / samples_a_side;
            for_each_cell(Window::of({}).grown({reach.x / stride + 2, reach.y / stride + 2}),
                          [&](Cell at) {
                              try_cell(start + Cell{at.x * stride, at.y * stride});
                          });
        }
        for (const int stride : {16, 8, 4, 2, 1}) {
            for (bool has_moved = true; std::exchange(has_moved, false);) {
                for (const Cell step : moves_for(stride == 1 ? 32 : 8)) {
                    has_moved =
                        try_cell(joint.cell + Cell{step.x * stride, step.y * stride}) || has_moved;
                }
            }
        }
        return least;
    }

    bool move(std::size_t index) {
        const Cell before = m_joints[index].cell;
        descend(m_joints[index]);
        return m_joints[index].cell != before;
    }

    /// Makes one joint of this and a neighbour that is in no terminal.
    bool absorb(std::size_t index) {
        for (const std::size_t other : m_joints[index].next) {
            const Joint& own = m_joints[index];
            const Joint& gone = m_joints[other];
            if (gone.terminal || std::max(own.next.size(), gone.next.size()) < 3) {
                continue;
            }
            Joint both = own;
            std::erase(both.next, other);
            Joint rest = gone;
            std::erase(rest.next, index);
            both.next.insert(both.next.end(), rest.next.begin(), rest.next.end());
            if (gains(descend(both), price(own) + price(rest))) {
                m_joints[index].cell = both.cell;
                part(index, other);
                for (const std::size_t beyond : rest.next) {
                    part(other, beyond);
                    join(index, beyond);
                }
                return true;
            }
        }
        return false;
    }

    /// Gives two legs that meet in a terminal, or among four or more, a junction of their own.
    bool split(std::size_t index) {
        const Joint own = m_joints[index];
        if (!own.terminal && own.next.size() < 4) {
            return false;
        }
        for (std::size_t first = 0; first < own.next.size(); ++first) {
            for (std::size_t second = 0; second < first; ++second) {
                const Joint& one = m_joints[own.next[first]];
                const Joint& other = m_joints[own.next[second]];
                Joint junction{first_try(own.cell, one.cell, other.cell),
                               std::nullopt,
                               {index, own.next[first], own.next[second]}};
                if (m_terminals.at(junction.cell) ||
                    !gains(descend(junction), price(own, one) + price(own, other))) {
                    continue;
                }
                m_joints.push_back({junction.cell});
                for (const std::size_t end : junction.next) {
                    part(index, end);
                    join(m_joints.size() - 1, end);
                    queue(end);
                }
                return true;
            }
        }
        return false;
    }

    /// A cell just inside the angle between two legs from `corner`.
    static Cell first_try(Cell corner, Cell one, Cell other) {
        const auto direction = [&](Cell to) {
            return as_point(to - corner) * (1 / norm(as_point(to - corner)));
        };
        return cell_at(centre_of(corner) + (direction(one) + direction(other)) * 2);
    }

    const Terminals& m_terminals;
    const Objective& m_objective;
    std::vector<Joint> m_joints;
    std::deque<std::size_t> m_waiting;
};

} // namespace

Tree with_junctions_moved(Tree tree, const Terminals& terminals, const Objective& objective) {
    Skeleton skeleton(tree, terminals, objective);
    if (!skeleton.settle()) {
        return tree;
    }
    Tree moved = tree_within(skeleton.legs(), terminals, objective).value();
    for (Link& link : moved.links) {
        link.path = vertices_of(link.path);
        if (longest_loop(link.path)) {
            return tree;
        }
    }
    return moved;
}

Path junctions_in_approaches(const Tree& tree, const Terminals& terminals,
                             const Objective& objective) {
    return Skeleton(tree, terminals, objective).barred_junctions();
}

} // namespace corridor
