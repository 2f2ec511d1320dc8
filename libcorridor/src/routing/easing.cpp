#include "routing/anchoring.hpp"

namespace corridor {
namespace {

// Shares of what the route pays across a cell.
constexpr double least_gain_of_a_move = 1e-4;
constexpr double most_paid_for_room = 0.05;
constexpr double most_rise_by_rounding = 0.25;

/// A pattern search on each bend in turn, with ever smaller steps.
class Easing {
  public:
    Easing(const AlignmentProblem& problem, const Objective& objective, Path path)
        : m_problem(problem), m_path(std::move(path)),
          m_anchors(std::make_shared<Anchors>(*objective.anchors())),
          m_objective(objective.with_anchors(m_anchors)),
          m_uncharged(m_objective.with_change_charge(nullptr)),
          m_rules(m_objective, problem.rules.stops()) {}

    void run() {
        constexpr int most_sweeps = 6;
        for (const double step : {0.7, 0.2, 0.06, 0.02}) { // cells
            bool has_moved = true;
            for (int sweep = 0; sweep < most_sweeps && std::exchange(has_moved, false); ++sweep) {
                for (std::size_t at = 1; at + 1 < m_path.size(); ++at) {
                    has_moved = (is_free(m_path[at], 1) && ease(at, step)) || has_moved;
                }
                checkpoint();
            }
        }
    }

    const Objective& objective() const { return m_objective; }
    const Path& path() const { return m_path; }

  private:
    /// Whether a cell is in no stop, and the path has it so many times.
    bool is_free(Cell cell, int uses) const {
        return std::ranges::count(m_path, cell) == uses &&
               std::ranges::none_of(m_rules.stops(),
                                    [cell](const Region& stop) { return stop.contains(cell); });
    }

    /// All that the place of one vertex bears on.
    Path part_round(std::size_t at) const {
        const std::size_t span = m_objective.settings().bends_need_room() ? 3 : 2;
        return {m_path.begin() + static_cast<std::ptrdiff_t>(at - std::min(at, span)),
                m_path.begin() +
                    static_cast<std::ptrdiff_t>(std::min(at + span + 1, m_path.size()))};
    }

    /// Infinite if it breaks a limit on legs or turns.
    double total_of(const Path& part, const Objective& objective) const {
        for (std::size_t at = 1; at < part.size(); ++at) {
            // A later stage lets it double back, which only the whole route can tell.
            if (!m_rules.is_long_enough(part[at - 1], part[at]) ||
                (at > 1 && !m_rules.suits_turn({part[at - 2], 0}, {part[at - 1], 1}, part[at]))) {
                return infinity;
            }
        }
        return objective.total(part, m_problem.bend_cost);
    }

    /// Whether rounding a vertex or its neighbours would neither bar the route nor make it much
    /// dearer.
    bool has_room(std::size_t at) {
        constexpr double longest_shift = 0.1; // cells
        const Path part = part_round(at);
        const double most =
            total_of(part, m_uncharged) + most_rise_by_rounding * m_problem.cell_cost;
        const double shift =
            std::min(room_for_rounding / m_objective.grid().cell_size(), longest_shift);
        bool is_safe = true;
        for (const Cell cell : std::span(m_path).subspan(at - 1, 3)) {
            const Point place = m_anchors->place_of(cell);
            for (const Point way : {Point{1, 0}, {0, 1}, {-1, 0}, {0, -1}}) {
                m_anchors->move(cell, place + way * (cell == m_path[at] ? shift : shift / 2));
                is_safe = is_safe && total_of(part, m_uncharged) <= most;
            }
            m_anchors->move(cell, place);
        }
        return is_safe;
    }

    /// Puts a vertex at a place, if its part of the route then costs less than `most`.
    bool try_place(std::size_t at, Point place, double most) {
        const Cell cell = cell_at(place);
        const auto is_far_from = [&](Cell other) {
            return norm(place - m_anchors->place_of(other)) >= shortest_free_leg;
        };
        if ((cell != m_path[at] && !is_free(cell, 0)) || !is_far_from(m_path[at - 1]) ||
            !is_far_from(m_path[at + 1])) {
            return false;
        }
        const Point displaced = m_anchors->place_of(cell);
        const Cell left = std::exchange(m_path[at], cell);
        m_anchors->move(cell, place);
        if (total_of(part_round(at), m_objective) < most && has_room(at) &&
            m_rules.allows(m_rules.staged(m_path))) {
            return true;
        }
        m_anchors->move(cell, displaced);
        m_path[at] = left;
        return false;
    }

    bool ease(std::size_t at, double step) {
        const Point start = m_anchors->place_of(m_path[at]);
        // A leg between centres may run through the very corner of a barrier. It has to give a
        // little before it can gain.
        const double most =
            total_of(part_round(at), m_objective) +
            (has_room(at) ? -least_gain_of_a_move : most_paid_for_room) * m_problem.cell_cost;
        // Along a leg, a bend keeps that leg's direction.
        for (const Point way :
             {m_anchors->offset(m_path[at - 1], m_path[at]),
              m_anchors->offset(m_path[at], m_path[at + 1]), Point{1, 0}, Point{0, 1}}) {
            const Point move = way * (step / norm(way));
            if (try_place(at, start + move, most) || try_place(at, start - move, most)) {
                return true;
            }
        }
        return false;
    }

    const AlignmentProblem& m_problem;
    Path m_path;
    std::shared_ptr<Anchors> m_anchors; // which the next three share, and so see each move
    Objective m_objective;
    Objective m_uncharged;
    LegRules m_rules;
};

} // namespace

Objective with_bends_eased(const Objective& objective, BestRoute& best) {
    if (!objective.is_anchored() || !best.alignment || best.path.size() < 3) {
        return objective;
    }
    Easing easing(*best.alignment, objective, best.path);
    easing.run();
    const Objective& eased = easing.objective();
    const BendCost& bend_cost = best.alignment->bend_cost;
    if (!(eased.total(easing.path(), bend_cost) < objective.total(best.path, bend_cost))) {
        return objective;
    }
    AlignmentProblem problem = *best.alignment;
    problem.objective = problem.objective.with_anchors(eased.anchors());
    problem.rules = LegRules(eased, problem.rules.stops());
    problem.make_room_for(easing.path());
    best.path = easing.path();
    best.alignment = std::make_shared<AlignmentProblem>(std::move(problem));
    return eased;
}

} // namespace corridor
