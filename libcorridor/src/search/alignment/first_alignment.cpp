#include "search/alignment/improvement.hpp"

#include "search/alignment/leg_search.hpp"

namespace corridor {

namespace {

// Legs along a route reach this far: enough to skip a zigzag of steps, or to choose between turns.
constexpr double least_reach = 16; // cells
constexpr double useful_legs_in_reach = 3.5;
constexpr double guide_cells_a_leg = 8;
constexpr double candidates_a_guide_cell = 1.5;
constexpr int cells_of_each_place = 8;

/// A steep slope can be crossed only very near its contours, which long strides follow better.
constexpr std::array contour_strides{8.0, 20.0};
/// Walks are repeated once for so much of the budget, and ten times as often where bends need room.
constexpr double work_a_repeat = 1e9;

/// Walks from the first of two places until it is half their distance away, in any direction.
Walked walk_away(AlignmentProblem problem, const Objective& objective,
                 const std::array<Region, 2>& places, double stride, double most_work) {
    constexpr double greed = 100; // cells' worth of cost for each cell that is still to go
    const Vertex start{places[0].first()};
    const double away = cells_between(start, {places[1].first()}) / 2;
    const int room = index_of(2 * (away + stride + problem.rules.shortest_useful_leg()));
    problem.objective = objective;
    problem.rules = LegRules(objective, places);
    problem = problem.within(places[0].bounds().grown({room, room}));
    LegPricer pricer(problem);
    Random random(0);
    return walk_legs(pricer, {},
                     {.onward =
                          [&](Vertex vertex) {
                              return greed * problem.cell_cost *
                                     (away - cells_between(start, vertex));
                          },
                      .most_work = most_work,
                      .stride = stride,
                      .only_escapes = true},
                     random);
}

} // namespace

bool is_shut_in_by_slopes(const AlignmentProblem& problem, End end, double most_work) {
    const Objective& objective = problem.objective;
    Design level = objective.design();
    // Bearings and tables of grades are not the same on the way back.
    if (level.max_grade == infinity || level.grade_table || level.has_bearings()) {
        return false;
    }
    level.max_grade = infinity;
    const std::span<const Region> stops = problem.rules.stops();
    const std::array places = end == End::start ? std::array{stops[0], stops[1]}
                                                : std::array{stops.back(), stops.end()[-2]};
    const auto runs_out = [&](double stride) {
        return walk_away(problem, objective, places, stride, most_work).is_exhausted;
    };
    return runs_out(WalkOptions{}.stride) && std::ranges::all_of(contour_strides, runs_out) &&
           walk_away(problem, objective.with_design(level), places, WalkOptions{}.stride, most_work)
               .is_whole;
}

Vertices alignment_along(LegPricer& pricer, const Path& route, Random& random,
                         double thoroughness) {
    // This spares a search: see the test AGuideThatKeepsTheLimitsIsTakenWithoutASearch.
    if (Vertices as_it_is = pricer.problem().as_alignment(route); !as_it_is.empty()) {
        return as_it_is;
    }
    const Vertices guide = pricer.problem().rules.staged(route);
    const double shortest = pricer.problem().rules.shortest_useful_leg();
    const double reach =
        std::max(least_reach, useful_legs_in_reach * shortest) * std::sqrt(thoroughness);
    const auto spacing = static_cast<std::size_t>(1 + shortest / guide_cells_a_leg);
    Vertices line;
    for (std::size_t at = 0; at < guide.size(); ++at) {
        if (at % spacing == 0 || at + 1 == guide.size() || guide[at].stage != guide[at - 1].stage) {
            line.push_back(guide[at]);
        }
    }
    Candidates candidates(pricer.problem(), random);
    candidates.add_line(line, 1, reach);
    candidates.add_round_legs(line, candidates_a_guide_cell * thoroughness * thoroughness,
                              reach / 2, reach);
    candidates.add_round_crossings(guide, static_cast<double>(line.size()), reach);
    candidates.add(guide.front(), infinity);
    candidates.add_places(cells_of_each_place, infinity);
    candidates.add_anchors(line, static_cast<double>(line.size()) / 2, reach);
    return loopless_legs(pricer, {}, candidates.all(), infinity).value_or(Portion()).vertices;
}

Walked any_alignment(LegPricer& pricer, double most_work, Random& random,
                     const std::function<void(double)>& progress) {
    const AlignmentProblem& problem = pricer.problem();
    const double end = pricer.work() + most_work;
    Walked walked;
    const auto walk = [&](int square, double stride) {
        if (!walked.is_whole && pricer.work() < end) {
            walked = walk_legs(pricer, {},
                               {[&](Vertex vertex) { return problem.band->onward(vertex); }, square,
                                end - pricer.work(), progress, stride},
                               random);
        }
    };
    for (int square = usual_square(problem.rules); square > 0; square /= 2) {
        walk(square, WalkOptions{}.stride);
    }
    // See the test long_strides_follow_the_contours_of_a_steep_slope.
    for (const double stride : contour_strides) {
        if (problem.objective.design().limits_grade() &&
            stride > problem.rules.shortest_useful_leg()) {
            walk(1, stride);
        }
    }
    // Each walk draws other legs. Where bends need room, few lengths of leg may serve: see the
    // test a_repeated_walk_finds_room_for_arcs.
    const bool needs_room = problem.rules.has_arcs() || problem.rules.has_approaches();
    for (int again = 0;
         again < index_of(most_work * (needs_room ? 10 / work_a_repeat : 1 / work_a_repeat)) &&
         !walked.is_whole && pricer.work() < end;
         ++again) {
        walk(1, WalkOptions{}.stride *
                    (needs_room ? std::pow(problem.rules.shortest_useful_leg() + 1, random.share())
                                : 1));
    }
    return walked;
}

} // namespace corridor
