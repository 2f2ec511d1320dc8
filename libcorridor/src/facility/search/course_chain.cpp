#include "facility/search/course_chain.hpp"

#include "facility/search/course_moves.hpp"

namespace corridor {
namespace {

class CourseChain {
  public:
    CourseChain(const CourseProblem& problem, Course start, Estimate::Grain grain,
                std::span<const Course> donors, Random random)
        : m_problem(problem), m_donors(donors), m_random(random), m_is_fine(!grain.is_coarse),
          m_breach_price(breach_dearness * problem.typical_cost),
          m_estimate(problem.facility->estimate(grain)), m_course(std::move(start)),
          m_inside(problem.zones.size()) {
        for (std::size_t at = 1; at < m_course.corners.size(); ++at) {
            m_plan += m_scores.emplace_back(corner_score(m_course, at, m_is_fine));
            add_inside(m_course, at, 1, m_inside);
        }
        m_missed = m_problem.via_breach(m_course);
        m_loops = m_problem.loops(m_course, 1, m_course.corners.size());
        m_estimate->reset(m_course, m_breach_price);
        keep_if_best();
    }

    ScoredCourse run(const CourseSchedule& schedule) {
        constexpr int steps = 40;
        // A route is eased out of a zone, so that it leaves where that costs least.
        constexpr std::array<double, 2> zone_prices{0.3, 10}; // over the cost of a metre
        std::vector<TraceRow> trace;
        double tried = 0;
        for (int step = 0; step < steps; ++step) {
            const double share = step / (steps - 1.0);
            const double metres =
                std::min(schedule.first * std::pow(schedule.last / schedule.first, share),
                         m_course.length() / 50);
            m_zone_price = m_problem.typical_cost * zone_prices[0] *
                           std::pow(zone_prices[1] / zone_prices[0], m_is_fine ? 1 : share);
            std::int64_t accepted = 0;
            for (;
                 tried + m_estimate->extra_work() < (step + 1) * std::ceil(schedule.moves / steps);
                 ++tried) {
                checkpoint();
                accepted += try_move(metres) ? 1 : 0;
            }
            trace.push_back(
                {0, step + 1, metres * m_problem.typical_cost, score().cost,
                 m_best.score.breach == 0 ? std::optional(m_best.score.cost) : std::nullopt,
                 accepted});
        }
        m_best.trace = std::move(trace);
        return std::move(m_best);
    }

  private:
    static constexpr double breach_dearness = 100; // over the cost of a metre
    static constexpr double loop_breach = 100;     // metres

    Score corner_score(const Course& course, std::size_t corner, bool checks_fine) {
        Score score = m_problem.score_of(course, corner, false, m_pieces);
        if (checks_fine && m_pieces.size() > 1) {
            score.breach =
                std::max(score.breach, m_problem.score_of(course, corner, true, m_pieces).breach);
        }
        return score + Score{m_problem.change_at(course, corner)};
    }

    /// Adds, times a sign, the metres of a corner and its straight that lie in each zone.
    void add_inside(const Course& course, std::size_t corner, double sign,
                    std::vector<double>& inside) {
        const double from = course.corners[corner - 1].end;
        const double length = course.corners[corner].end - from;
        double sampling = 0;
        for (std::size_t index = 0; index < inside.size(); ++index) {
            const Zone& zone = m_problem.zones[index];
            if (sampling == 0 || zone.sampling() < sampling / 2) {
                sampling = zone.sampling();
                m_poses.resize(static_cast<std::size_t>(length / sampling) + 1);
                const double step = length / static_cast<double>(m_poses.size());
                course.sample(from + step / 2, step, m_poses);
            }
            inside[index] +=
                sign * length *
                static_cast<double>(std::ranges::count_if(
                    m_poses, [&](const Pose& pose) { return zone.contains(pose.place); })) /
                static_cast<double>(m_poses.size());
        }
    }

    double zone_excess(std::span<const double> inside, double length) const {
        double excess = 0;
        for (std::size_t index = 0; index < inside.size(); ++index) {
            excess +=
                std::max(inside[index] - m_problem.zones[index].allowance(length) - 1e-6, 0.0);
        }
        return excess;
    }

    Score score() const {
        constexpr double zone_breach = 0.03; // for each metre, since that is easy to mend
        Score sum = m_plan + m_estimate->score() +
                    Score{0, m_missed + loop_breach * m_loops +
                                 zone_breach * zone_excess(m_inside, m_course.length())};
        sum.breach = sum.breach > 1e-6 ? sum.breach : 0;
        return sum;
    }

    void keep_if_best() {
        const Score now = score();
        if (m_best.course.corners.empty() || std::pair(now.breach > 0, now.total(m_breach_price)) <
                                                 std::pair(m_best.score.breach > 0, m_best.total)) {
            m_best.course = m_course;
            m_best.score = now;
            m_best.total = now.total(m_breach_price);
            m_best.family = m_estimate->family();
        }
    }

    /// Most often one at which there is something to mend, if there is any.
    std::size_t any_corner() {
        constexpr int most_draws = 12;
        std::size_t index = m_random.below(m_scores.size());
        if ((m_plan.breach > 0.5 && m_random.chance(0.5)) ||
            (m_problem.agreed && m_random.chance(0.9))) {
            for (int draw = 0; draw < most_draws && m_scores[index].breach == 0 &&
                               m_problem.change_at(m_course, index + 1) == 0;
                 ++draw) {
                index = m_random.below(m_scores.size());
            }
            index -= m_random.below(std::min<std::size_t>(index + 1, 2));
        }
        return index + 1;
    }

    bool try_move(double temperature_in_metres) {
        constexpr double steps_a_temperature = 40; // the longest, in metres
        constexpr double least_longest = 300;
        m_tried = m_course;
        const auto change =
            move_course(m_tried, any_corner(), m_problem,
                        std::max(steps_a_temperature * temperature_in_metres, least_longest),
                        m_donors, m_random);
        if (!change) {
            return false;
        }
        double room = tolerated_rise(m_random, temperature_in_metres * m_problem.typical_cost);
        const auto old_first = m_scores.begin() + static_cast<std::ptrdiff_t>(change->first) - 1;
        const auto old_end = m_scores.begin() + static_cast<std::ptrdiff_t>(change->old_end) - 1;
        room += std::accumulate(old_first, old_end, Score()).total(m_breach_price);
        m_fresh.clear();
        m_new_inside = m_inside;
        for (std::size_t at = change->first; at < change->new_end; ++at) {
            room -= m_fresh.emplace_back(corner_score(m_tried, at, false)).total(m_breach_price);
            add_inside(m_tried, at, 1, m_new_inside);
        }
        for (std::size_t at = change->first; at < change->old_end; ++at) {
            add_inside(m_course, at, -1, m_new_inside);
        }
        room -= m_zone_price * (zone_excess(m_new_inside, m_tried.length()) -
                                zone_excess(m_inside, m_course.length()));
        const Score facility = m_estimate->score();
        if (room + facility.total(m_breach_price) < 0 && !m_problem.traits().spares_crossings) {
            return false;
        }
        // What can only add to the rise is left till last, since most moves fail before.
        const bool may_mend = m_missed > 0 || m_loops > 0;
        double missed = 0;
        int loops = 0;
        const auto check_places = [&] {
            missed = m_problem.via_breach(m_tried);
            loops = m_loops + m_problem.loops(m_tried, change->first, change->new_end) -
                    (m_loops > 0 ? m_problem.loops(m_course, change->first, change->old_end) : 0);
            room -= m_breach_price * (missed - m_missed + loop_breach * (loops - m_loops));
        };
        if (may_mend) {
            check_places();
        }
        const auto proposed = m_estimate->propose(m_tried, *change, m_breach_price, room, m_random);
        if (!proposed) {
            return false;
        }
        room -= (*proposed - facility).total(m_breach_price);
        if (!may_mend) {
            check_places();
        }
        for (std::size_t at = change->first; at < change->new_end && m_is_fine && room >= 0; ++at) {
            Score& own = m_fresh[at - change->first];
            const double breach = m_tried.corners[at].arc.tangent() > 0 && own.breach == 0
                                      ? m_problem.score_of(m_tried, at, true, m_pieces).breach
                                      : 0;
            own.breach += breach;
            room -= m_breach_price * breach;
        }
        if (room < 0) {
            return false;
        }
        m_estimate->accept();
        std::swap(m_course, m_tried);
        m_scores.insert(m_scores.erase(old_first, old_end), m_fresh.begin(), m_fresh.end());
        m_plan = std::accumulate(m_scores.begin(), m_scores.end(), Score());
        m_inside.swap(m_new_inside);
        m_missed = missed;
        m_loops = std::max(loops, 0);
        keep_if_best();
        return true;
    }

    const CourseProblem& m_problem;
    std::span<const Course> m_donors;
    Random m_random;
    bool m_is_fine;
    double m_breach_price;
    double m_zone_price = 0;
    std::unique_ptr<Estimate> m_estimate;

    Course m_course;
    std::vector<Score> m_scores;  // of each corner but the first
    Score m_plan;                 // their sum
    std::vector<double> m_inside; // metres, of each zone
    double m_missed = 0;
    int m_loops = 0;
    ScoredCourse m_best;

    // Room to work in.
    Course m_tried;
    std::vector<Score> m_fresh;
    std::vector<double> m_new_inside;
    std::vector<Leg> m_pieces;
    std::vector<Pose> m_poses;
};

} // namespace

ScoredCourse anneal_course(const CourseProblem& problem, Course start,
                           const CourseSchedule& schedule, std::span<const Course> donors,
                           Random random) {
    return CourseChain(problem, std::move(start), schedule.grain, donors, random).run(schedule);
}

} // namespace corridor
