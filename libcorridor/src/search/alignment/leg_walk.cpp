#include "search/alignment/leg_walk.hpp"

#include "grid/cell_table.hpp"
#include "search/model/stencil.hpp"

#include <bitset>
#include <numbers>
#include <numeric>

namespace corridor {
namespace {

constexpr std::size_t most_strides = 512;
constexpr double directions_a_turn = 3;  // so that a walk can turn by a part of the limit
constexpr double directions_a_cell = 16; // of the longer strides
constexpr int most_directions = 240;
constexpr double longest_stride = 1.6; // times the least
constexpr double strides_in_sight = 6; // within which a place is aimed at
constexpr double sights_along_a_bearing = 2;

// A walk minds the cost to go this much more than the cost so far. That doubles, less one, whenever
// it has done half as much work again, starting from a share of its budget.
constexpr double first_greed = 1.02;
constexpr double most_greed = 100;
constexpr double budgets_of_patience = 25;
constexpr double growth_of_patience = 1.5;

using Strides = std::bitset<most_strides>;

/// The shortest legs that are long enough, in enough directions to turn by less than the limit, and
/// as many longer ones.
std::vector<Cell> strides_for(const LegRules& rules, Cell place, double least, Random& random) {
    const int directions =
        std::min(index_of(std::max(directions_a_turn * 360 / std::max(rules.design().max_turn, 1.0),
                                   directions_a_cell * least)),
                 most_directions);
    const double sector = 2 * std::numbers::pi / directions;
    std::vector<Cell> strides;
    const auto add = [&](Point way, double length) {
        Cell stride;
        for (; length < 1e6 &&
               (!rules.is_long_enough(place, place + stride) ||
                std::abs(cross(way, as_point(stride))) > sector / 2 * dot(way, as_point(stride)));
             length += 0.5) {
            stride = cell_at(centre_of({}) + way * length);
        }
        if (std::count(strides.begin(), strides.end(), stride) == 0) {
            strides.push_back(stride);
        }
    };
    for (const Cell move : moves_for(32)) {
        add(as_point(move), 1);
    }
    const Point for_limit = rules.grid().scale(place.y).reach(rules.design().min_leg);
    // A diagonal stride needs only this share of the columns.
    constexpr double on_diagonal = 0.7;
    const double shortest = std::max(on_diagonal * std::min(for_limit.x, for_limit.y), 1.0);
    for (const double length : {shortest, std::max(rules.shortest_useful_leg(), least) *
                                              random.between(1, longest_stride)}) {
        const double phase = random.share();
        for (int index = 0; index < directions; ++index) {
            add({std::cos(sector * (index + phase)), std::sin(sector * (index + phase))}, length);
        }
    }
    return strides;
}

class LegWalk {
  public:
    LegWalk(LegPricer& pricer, const Portion& portion, const WalkOptions& options, Random& random)
        : m_pricer(pricer), m_problem(pricer.problem()), m_rules(m_problem.rules),
          m_portion(portion), m_options(options), m_random(random),
          m_window(m_problem.ground->window()),
          m_middle{(m_window.left + m_window.right) / 2, (m_window.top + m_window.bottom) / 2},
          m_strides(strides_for(m_rules, m_middle, options.stride, random)),
          m_sight(strides_in_sight * std::max(m_rules.shortest_useful_leg(), options.stride)) {
        for (const Cell stride : m_strides) {
            m_following.push_back(strides_after({m_middle - stride}, {m_middle}));
        }
        for (int stage = 0; stage <= m_rules.last_stage(); ++stage) {
            m_taken.emplace_back(Window{0, 0, m_window.width() / options.square + 1,
                                        m_window.height() / options.square + 1});
        }
        m_pricer.add_work(work_of::pair_of_strides *
                          static_cast<double>(m_strides.size() * m_strides.size()));
    }

    Walked run() {
        const double start = m_pricer.work();
        seed();
        while (!m_open.empty() && m_pricer.work() - start < m_options.most_work) {
            std::pop_heap(m_open.begin(), m_open.end(), std::greater());
            const int index = m_open.back().second;
            m_open.pop_back();
            m_pricer.add_work(work_of::pop);
            if (m_options.only_escapes && m_steps[index].onward <= 0) {
                return {portion_to(index), true};
            }
            if (is_goal(index)) {
                if (Portion found = portion_to(index); !m_rules.has_loop(found.vertices)) {
                    return {std::move(found), true};
                }
            }
            go_on_from(index);
            if (m_pricer.work() - start > m_patience) {
                grow_greedier();
            }
            if (m_options.progress && index % 4096 == 0) {
                m_options.progress(std::sqrt((m_pricer.work() - start) / m_options.most_work));
            }
            checkpoint();
        }
        return {m_steps.empty() ? Portion{} : portion_to(m_nearest), false, m_open.empty()};
    }

  private:
    static constexpr int none = -1;

    struct Step {
        Vertex vertex;
        int parent = none;
        int stride = none;
        double total = 0;
        double onward = 0;
    };

    int last_stage() const {
        return m_portion.has_lead_out ? m_portion.inner().back().stage : m_rules.last_stage();
    }

    void seed() {
        if (m_portion.has_lead_in) {
            push({m_portion.vertices[1]});
            return;
        }
        const Region& place = m_rules.stops().front();
        place.for_each_cell(m_window, [&](Cell cell) {
            if (const Vertex start = m_rules.start_in(cell);
                m_problem.ground->is_open(cell) && start.stage <= last_stage()) {
                push({start});
            }
        });
    }

    Strides strides_after(Vertex before, Vertex at) const {
        Strides allowed;
        for (std::size_t index = 0; index < m_strides.size(); ++index) {
            const Cell next = at.cell + m_strides[index];
            // An arc leaves half the next leg for the arc after it.
            allowed[index] =
                m_rules.has_arcs()
                    ? m_rules.suits_turn(before, at, next) &&
                          m_rules.arc(before.cell, at.cell, next).share_out() < 0.5
                    : m_rules.design().max_turn >= 180 || m_rules.suits_turn(before, at, next);
        }
        return allowed;
    }

    Strides& taken_at(Vertex vertex) {
        const Cell offset = vertex.cell - m_window.origin();
        return m_taken[vertex.stage][{offset.x / m_options.square, offset.y / m_options.square}];
    }

    std::optional<Vertex> vertex_before(const Step& step) const {
        if (step.parent != none) {
            return m_steps[step.parent].vertex;
        }
        return m_portion.lead_in();
    }

    bool is_end(Vertex vertex) const {
        return m_portion.has_lead_out ? vertex == m_portion.inner().back() : m_rules.is_end(vertex);
    }

    /// Whether the leg into a step can be built with its arcs.
    bool may_build(const Step& step, std::optional<Cell> later) {
        const std::optional<Vertex> before = vertex_before(step);
        if (!before || !m_rules.has_arcs()) {
            return true;
        }
        std::optional<Cell> earlier = m_portion.before_lead_in;
        if (step.parent != none) {
            const std::optional<Vertex> vertex = vertex_before(m_steps[step.parent]);
            earlier = vertex ? std::optional(vertex->cell) : std::nullopt;
        }
        return m_pricer.arc_price({earlier, before->cell, step.vertex.cell, later}, before->stage,
                                  step.vertex.stage) < infinity;
    }

    bool is_goal(int index) {
        const Step& step = m_steps[index];
        if (step.parent == none || !is_end(step.vertex)) {
            return false;
        }
        if (!m_portion.has_lead_out) {
            return may_build(step, std::nullopt);
        }
        const Vertex before = m_steps[step.parent].vertex;
        const Vertex next = m_portion.vertices.back();
        return m_rules.may_turn(before, step.vertex, next.cell) && may_build(step, next.cell) &&
               m_pricer.arc_price(
                   {before.cell, step.vertex.cell, next.cell, m_portion.after_lead_out},
                   step.vertex.stage, next.stage) < infinity;
    }

    double key_of(const Step& step) const { return step.total + m_greed * step.onward; }

    void push(Step step) {
        // Ground without an estimate comes last.
        const double onward = m_options.onward(step.vertex);
        step.onward = onward < infinity ? onward : 1e3 * m_problem.cell_cost * m_problem.length;
        m_open.emplace_back(key_of(step), static_cast<int>(m_steps.size()));
        std::push_heap(m_open.begin(), m_open.end(), std::greater());
        m_steps.push_back(step);
        m_pricer.add_work(work_of::push);
    }

    /// The longer it takes, the less it minds the cost so far.
    void grow_greedier() {
        m_patience *= growth_of_patience;
        m_greed = std::min(1 + 2 * (m_greed - 1), most_greed);
        for (auto& [key, index] : m_open) {
            key = key_of(m_steps[index]);
        }
        std::make_heap(m_open.begin(), m_open.end(), std::greater());
    }

    bool loops(int index) {
        constexpr int memory = 100;
        const Step& last = m_steps[index];
        int end = last.parent != none ? m_steps[last.parent].parent : none;
        for (int back = 0; back < memory && end != none && m_steps[end].parent != none;
             ++back, end = m_steps[end].parent) {
            m_pricer.add_work(work_of::collision_in_walk);
            if (m_rules.collide(m_steps[m_steps[end].parent].vertex, m_steps[end].vertex,
                                m_steps[last.parent].vertex, last.vertex)) {
                return true;
            }
        }
        return false;
    }

    /// Returns false if the turn forbids it, so that another way might still take the leg.
    bool try_leg(int index, Cell to, int stride) {
        const Step from = m_steps[index];
        if (m_pricer.rules_out(from.vertex.cell, to) || !m_problem.ground->is_open(to) ||
            !m_rules.may_join(from.vertex.cell, to)) {
            return true;
        }
        // Where all cells are alike, the strides that may follow are known already.
        const bool suits = stride != none && m_knows_turns;
        if (const auto before = vertex_before(from);
            before && !(suits ? m_rules.may_bend_at(from.vertex)
                              : m_rules.may_turn(*before, from.vertex, to))) {
            return false;
        }
        const Vertex next = m_rules.after(from.vertex, to);
        if (next.stage > last_stage() ||
            (stride != none && !is_end(next) && (m_following[stride] & ~taken_at(next)).none())) {
            return true;
        }
        // Most of these legs will be joined to others, so their bends are not counted.
        if (const double price = m_pricer.price(from.vertex, next) - m_problem.bend_cost.least();
            price < infinity) {
            if (!may_build(from, to)) {
                return false;
            }
            push({next, index, stride, from.total + price});
        }
        return true;
    }

    /// Strides would seldom hit a point, so the places in sight are aimed at, and through.
    void aim_from(int index) {
        const Step from = m_steps[index];
        const int last = last_stage();
        for (int stage = from.vertex.stage; stage <= std::min(from.vertex.stage + 2, last);
             ++stage) {
            const Cell aim = stage == last && m_portion.has_lead_out
                                 ? m_portion.inner().back().cell
                                 : m_problem.band->draw_in(stage + 1, m_random);
            const Cell way = aim - from.vertex.cell;
            if (way == Cell{} || (norm(as_point(way)) > m_sight && from.parent != none)) {
                continue;
            }
            try_leg(index, aim, none);
            if (stage < last) {
                const int common = std::gcd(way.x, way.y);
                const int steps =
                    1 + index_of(m_random.share() * m_sight / 4 * common / norm(as_point(way)));
                try_leg(index, aim + Cell{way.x / common * steps, way.y / common * steps}, none);
            }
        }
    }

    /// Nor would strides hit the line of a bearing.
    void aim_at_bearings(int index) {
        const Step from = m_steps[index];
        const double farthest = sights_along_a_bearing * m_sight;
        if (m_rules.has_bearing(End::start) && !m_portion.has_lead_in && from.parent == none) {
            for (int cells = 1; cells < farthest; ++cells) {
                try_leg(index, m_rules.on_bearing(End::start, cells), none);
            }
        }
        if (!m_rules.has_bearing(End::end) || m_portion.has_lead_out) {
            return;
        }
        const Cell end = m_rules.stops().back().first();
        try_leg(index, end, none);
        if (from.stride != none && norm(as_point(end - from.vertex.cell)) < farthest) {
            try_leg(index, m_rules.on_bearing(End::end, m_random.share() * farthest), none);
        }
    }

    void go_on_from(int index) {
        aim_at_bearings(index);
        const Step step = m_steps[index];
        const std::optional<Vertex> before = vertex_before(step);
        Strides fresh = ~taken_at(step.vertex);
        if (before) {
            fresh &= step.stride != none ? m_following[step.stride]
                                         : strides_after(*before, step.vertex);
        }
        if (fresh.none() || loops(index)) {
            return;
        }
        const Step& nearest = m_steps[m_nearest];
        if (std::pair(-step.vertex.stage, step.onward) <
            std::pair(-nearest.vertex.stage, nearest.onward)) {
            m_nearest = index;
        }
        if (!m_options.only_escapes) {
            aim_from(index);
        }
        for (std::size_t stride = 0; stride < m_strides.size(); ++stride) {
            if (fresh[stride] &&
                try_leg(index, step.vertex.cell + m_strides[stride], static_cast<int>(stride))) {
                taken_at(step.vertex).set(stride);
            }
        }
        m_pricer.add_work(work_of::strides.over(static_cast<double>(fresh.count())));
    }

    Portion portion_to(int index) const {
        Vertices way;
        for (; index != none; index = m_steps[index].parent) {
            way.push_back(m_steps[index].vertex);
        }
        return m_portion.with_inner({way.rbegin(), way.rend()});
    }

    LegPricer& m_pricer;
    const AlignmentProblem& m_problem;
    const LegRules& m_rules;
    const Portion& m_portion;
    const WalkOptions& m_options;
    Random& m_random;
    Window m_window;
    Cell m_middle;
    std::vector<Cell> m_strides;
    double m_sight;
    bool m_knows_turns = m_rules.grid().has_one_scale() && m_rules.anchors().empty() &&
                         (m_rules.design().max_turn < 180 || m_rules.has_arcs());
    std::vector<Strides> m_following;
    std::vector<CellTable<Strides>> m_taken; // by stage
    std::vector<Step> m_steps;
    std::vector<std::pair<double, int>> m_open;
    int m_nearest = 0;
    double m_greed = first_greed;
    double m_patience = m_options.most_work / budgets_of_patience;
};

} // namespace

Walked walk_legs(LegPricer& pricer, const Portion& portion, const WalkOptions& options,
                 Random& random) {
    return LegWalk(pricer, portion, options, random).run();
}

} // namespace corridor
