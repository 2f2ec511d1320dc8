#include "search/alignment/leg_search.hpp"

#include <queue>

namespace corridor {
namespace {

/// Branch and bound over alignments without loops. The bound is the exact cost onward with them.
class LooplessSearch {
  public:
    static constexpr std::size_t most_cells = 160;

    LooplessSearch(LegPricer& pricer, const std::vector<Candidate>& candidates)
        : m_pricer(pricer), m_rules(pricer.problem().rules), m_exits(candidates.size()),
          m_entries(candidates.size()) {
        for (const Candidate& candidate : candidates) {
            m_vertices.push_back(candidate.vertex);
        }
        for (std::size_t from = 0; from < m_vertices.size(); ++from) {
            for (std::size_t to = 0; to < m_vertices.size(); ++to) {
                const Cell cell = m_vertices[to].cell;
                if (m_rules.may_join(m_vertices[from].cell, cell) &&
                    m_rules.after(m_vertices[from], cell) == m_vertices[to]) {
                    m_exits[from].push_back(m_legs.size());
                    m_entries[to].push_back(m_legs.size());
                    m_legs.push_back({from, to, pricer.price(m_vertices[from], m_vertices[to])});
                }
            }
        }
        find_bounds();
    }

    std::optional<Vertices> run() {
        for (std::size_t start = 0; start < m_vertices.size(); ++start) {
            if (m_rules.is_start(m_vertices[start])) {
                m_way = {m_vertices[start]};
                extend(start, 0);
            }
        }
        return m_tries < most_tries ? std::optional(m_best) : std::nullopt;
    }

  private:
    static constexpr std::size_t most_tries = 3'000'000;

    struct Leg {
        std::size_t from = 0;
        std::size_t to = 0;
        double price = 0;
        double bound = infinity; ///< with all that must follow it
    };

    void find_bounds() {
        using Entry = std::pair<double, std::size_t>;
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
        const auto offer = [&](std::size_t index, double onward) {
            if (Leg& leg = m_legs[index]; leg.price + onward < leg.bound) {
                leg.bound = leg.price + onward;
                open.emplace(leg.bound, index);
            }
        };
        for (std::size_t index = 0; index < m_legs.size(); ++index) {
            offer(index, m_rules.is_end(m_vertices[m_legs[index].to]) ? 0 : infinity);
        }
        while (!open.empty()) {
            const Leg leg = m_legs[open.top().second];
            const bool is_current = open.top().first == leg.bound;
            open.pop();
            for (const std::size_t before : m_entries[leg.from]) {
                if (is_current && m_rules.may_turn(m_vertices[m_legs[before].from],
                                                   m_vertices[leg.from], m_vertices[leg.to].cell)) {
                    offer(before,
                          leg.bound + m_pricer.class_price(m_vertices[m_legs[before].from].cell,
                                                           m_vertices[leg.from].cell,
                                                           m_vertices[leg.to].cell));
                }
            }
        }
        for (std::vector<std::size_t>& exits : m_exits) {
            std::stable_sort(exits.begin(), exits.end(), [this](std::size_t a, std::size_t b) {
                return m_legs[a].bound < m_legs[b].bound;
            });
        }
    }

    bool may_go_on_to(Vertex next) const {
        const std::size_t last = m_way.size() - 1;
        bool may = last == 0 || m_rules.may_turn(m_way[last - 1], m_way[last], next.cell);
        for (std::size_t at = 1; at < last && may; ++at) {
            may = !m_rules.collide(m_way[at - 1], m_way[at], m_way[last], next);
        }
        return may;
    }

    void extend(std::size_t from, double total) {
        if (m_way.size() > 1 && m_rules.is_end(m_way.back())) {
            m_least = total;
            m_best = m_way;
            return;
        }
        for (const std::size_t index : m_exits[from]) {
            const Leg& leg = m_legs[index];
            if (!(total + leg.bound < m_least) || ++m_tries >= most_tries) {
                return;
            }
            const double turn = m_way.size() > 1
                                    ? m_pricer.class_price(m_way.end()[-2].cell, m_way.back().cell,
                                                           m_vertices[leg.to].cell)
                                    : 0;
            if (total + turn + leg.bound < m_least && may_go_on_to(m_vertices[leg.to])) {
                m_way.push_back(m_vertices[leg.to]);
                extend(leg.to, total + turn + leg.price);
                m_way.pop_back();
            }
        }
    }

    LegPricer& m_pricer;
    const LegRules& m_rules;
    Vertices m_vertices;
    std::vector<Leg> m_legs;
    std::vector<std::vector<std::size_t>> m_exits;
    std::vector<std::vector<std::size_t>> m_entries;
    Vertices m_way;
    Vertices m_best;
    double m_least = infinity;
    std::size_t m_tries = 0;
};

} // namespace

std::optional<Vertices> exact_alignment(const AlignmentProblem& problem) {
    const LegRules& rules = problem.rules;
    std::vector<Candidate> candidates;
    for_each_cell(problem.ground->window(), [&](Cell cell) {
        for (int stage = 0; stage <= rules.last_stage() && problem.ground->is_open(cell) &&
                            candidates.size() <= most_exact_cells;
             ++stage) {
            if (rules.after({cell, stage}, cell).stage == stage) {
                candidates.push_back({{cell, stage}, infinity});
            }
        }
    });
    if (candidates.size() > most_exact_cells || rules.has_arcs()) {
        return std::nullopt;
    }
    LegPricer pricer(problem, !problem.objective.model().costs->holds_floats() ||
                                  !rules.grid().has_one_scale());
    // Where any leg may follow any other, only the cheapest way into a cell matters.
    const bool is_limited = rules.design().max_turn < 180 || rules.design().min_leg > 0 ||
                            pricer.prices_turns() || rules.has_approaches();
    Vertices best =
        search_legs(pricer, {}, candidates, {.exhaustive = true, .beam = is_limited ? infinity : 0})
            .value_or(Portion())
            .vertices;
    if (!rules.has_loop(best)) {
        return best;
    }
    return candidates.size() <= LooplessSearch::most_cells
               ? LooplessSearch(pricer, candidates).run()
               : std::nullopt;
}

} // namespace corridor
