#include "routing/router.hpp"

#include "route/path.hpp"
#include "routing/grid_route.hpp"
#include "search/alignment/improvement.hpp"
#include "search/alignment/leg_search.hpp"
#include "search/alignment/sight_search.hpp"
#include "search/alignment/variation.hpp"

#include <utility>

namespace corridor {
namespace {

/// A default bend cost is lowered so, until the alignment costs no more than the route on the grid.
constexpr std::array<double, 4> bend_cost_shares{1, 0.25, 0.0625, 0};
constexpr double rounding = 1 + 1e-13;

// Sizes, in the cells that a search is likely to cover.
constexpr double most_cells_of_a_short_route = 4e6; // 32 directions are then still quick
constexpr double most_cells_to_keep =
    2e7; // beyond, the band is narrow and the rest is not read again

// Bends are looked for where a route on the grid costs up to a share more than the guide.
constexpr double usual_band = 0.15;
constexpr double widest_band = 2;

// The work that walks may do to find any alignment, and to say where they were blocked.
constexpr double work_for_a_first = 2e9;
constexpr double work_for_an_inquiry = 2e8;
constexpr double work_for_a_blockage = 1e8;
constexpr double work_to_look_at_an_end = 3e8;

/// The cells that a search between the stops is likely to cover.
double cells_in_reach(const Objective& objective, std::span<const Region> stops) {
    double length = 0;
    for (std::size_t stop = 1; stop < stops.size(); ++stop) {
        length += norm(as_point(stops[stop].first() - stops[stop - 1].first()));
    }
    const auto& corridor = objective.surface().corridor();
    return std::min(
        static_cast<double>(corridor ? corridor->size() : objective.grid().window().size()),
        4 * length * length);
}

/// What a route pays across a cell, leaving out steps that cost far more than the usual.
double typical_cell_cost(const Objective& objective, const Path& route) {
    std::vector<std::pair<double, double>> steps; // cost, cells
    for (std::size_t at = 1; at < route.size(); ++at) {
        steps.emplace_back(
            objective.leg(route[at - 1], route[at]),
            objective.grid().distance(centre_of(route[at - 1]), centre_of(route[at])) /
                objective.grid().cell_size());
    }
    std::sort(steps.begin(), steps.end());
    const auto paid = std::upper_bound(steps.begin(), steps.end(), std::pair(0.0, infinity));
    constexpr double most_over_median = 1000;
    Point sum;
    for (const auto& [cost, cells] : steps) {
        if (paid != steps.end() &&
            cost <= most_over_median * paid[(steps.end() - paid - 1) / 2].first) {
            sum = sum + Point{cost, cells};
        }
    }
    return sum.x > 0 ? sum.x / sum.y : 0;
}

/// What came of one attempt at a first alignment.
struct Attempted {
    AlignmentProblem problem; ///< whose ground holds the vertices
    Vertices vertices{};      ///< none if it fails, or does not apply
    std::optional<Cell> blocked{};
    bool ran_out_of_effort = false;
};

struct Attempt {
    const char* name;
    const char* test;
    std::function<Attempted(const Context&)> make;
};

Attempted by_walking(const AlignmentProblem& problem, double work, const Context& context) {
    LegPricer pricer(problem);
    Random random(0);
    Walked found = any_alignment(
        pricer, work, random, [&](double share) { context.progress("keeping the limits", share); });
    Vertices& vertices = found.portion.vertices;
    if (found.is_whole || vertices.empty()) {
        return {problem, std::move(vertices)};
    }
    return {.problem = problem, .blocked = vertices.back().cell};
}

Attempted by_sight(const AlignmentProblem& problem, double work, const Context& context) {
    LegPricer pricer(problem);
    Sighted found = alignment_by_sight(
        pricer, work, [&](double share) { context.progress("trying every leg", share); });
    // With arcs it passes over some ways, which more walks may find.
    return {
        problem, std::move(found.vertices), {}, !found.is_exhausted || problem.rules.has_arcs()};
}

class AlignmentSearch {
  public:
    AlignmentSearch(const Objective& objective, std::span<const Region> stops,
                    const SearchOptions& options, const Context& context)
        : m_objective(objective), m_settings(objective.settings()), m_stops(stops),
          m_options(options), m_context(context), m_quiet(context.threads()),
          m_on_grid(with_angles_for_steps(objective.in_steps(is_short()))) {
        m_options.passes_once = cells_in_reach(objective, stops) > most_cells_to_keep;
    }

    BestRoute run(Aim aim, std::span<const Path> known) {
        // Every leg runs through cells that steps join too. Only terms can bar those and not it.
        if (!find_guide()) {
            return {.is_proved = m_options.max_cost == infinity};
        }
        AlignmentProblem problem = problem_within(usual_band, longest_in_full / 3, m_context);
        if (m_guide.size() == 1 && m_objective.legs(m_guide) < infinity) {
            return {m_guide, std::make_shared<AlignmentProblem>(problem)};
        }
        if (aim == Aim::best && !m_settings.design.bend_cost) {
            m_plain = plain_route();
            problem.bend_cost = m_typical > 0 ? usual_bend_cost(problem) : 0;
        }
        if (aim == Aim::better) {
            return improved_from(problem, known.front());
        }
        const BendCost usual = problem.bend_cost;
        Vertices best;
        for (const double share : bend_cost_shares) {
            problem.bend_cost = usual.scaled(share);
            const auto exact = is_small() ? exact_alignment(problem) : std::nullopt;
            if (exact) {
                best = *exact;
            } else if (best.empty()) {
                best = find_any(problem, aim);
            }
            if (!exact && aim != Aim::any) {
                best = best_from(problem, std::move(best), known,
                                 m_settings.effort * (share < 1 ? 0.5 : 1), aim);
            }
            if (best.empty()) {
                // Anchors are only some of the points off the centres.
                return {.is_proved = exact.has_value() && !m_objective.is_anchored(),
                        .blocked = m_blocked || aim == Aim::nearby || aim == Aim::any
                                       ? m_blocked
                                       : blockage(problem),
                        .ran_out_of_effort = m_ran_out_of_effort};
            }
            const auto cheaper = aim == Aim::best && !m_settings.design.bend_cost &&
                                         !m_settings.bends_need_room() && !m_objective.is_anchored()
                                     ? cheaper_on_grid(m_objective.legs(cells_of(best)))
                                     : std::nullopt;
            if (!cheaper) {
                break;
            }
            if (share <= bend_cost_shares[2]) {
                problem.make_room_for(*cheaper);
                best = problem.rules.staged(vertices_of(*cheaper));
            }
        }
        const Path path = problem.rules.path_of(best);
        if (m_objective.total(path) > m_options.max_cost) {
            return {.is_proved = false};
        }
        return {path, std::make_shared<AlignmentProblem>(problem)};
    }

  private:
    BestRoute improved_from(AlignmentProblem& problem, const Path& route) const {
        Vertices start = problem.as_alignment(route);
        if (start.size() < 2) {
            return {.is_proved = false};
        }
        problem.make_room_for(route);
        return {problem.rules.path_of(
                    improved(problem, std::move(start), m_settings.effort, m_context)),
                std::make_shared<AlignmentProblem>(problem)};
    }

    bool find_guide() {
        constexpr double most_steps_over_legs = 1.5; // in cost
        SearchOptions options = m_options;
        options.max_cost *= most_steps_over_legs;
        auto guide = grid_route(m_on_grid, m_stops, options, m_quiet).path;
        if (!guide && !m_on_grid.model().terms.empty()) {
            m_on_grid = m_on_grid.without_terms();
            guide = grid_route(m_on_grid, m_stops, options, m_quiet).path;
        }
        m_guide = guide.value_or(Path());
        m_typical = guide ? typical_cell_cost(m_on_grid, m_guide) : 0;
        return guide.has_value();
    }

    Path plain_route() const {
        if (m_settings.neighbours == m_on_grid.model().neighbours &&
            m_objective.at_centres().legs(m_guide) <= m_options.max_cost &&
            m_on_grid.model().terms == m_objective.model().terms) {
            return m_guide;
        }
        return grid_route(m_objective.with_free_bends().on_grid(m_settings.neighbours), m_stops,
                          m_options, m_quiet)
            .path.value_or(Path());
    }

    bool is_short() const {
        return cells_in_reach(m_objective, m_stops) < most_cells_of_a_short_route;
    }

    bool is_small() const {
        const auto& corridor = m_objective.surface().corridor();
        return (corridor ? corridor->bounds() : m_objective.grid().window()).size() <=
               64 * most_exact_cells;
    }

    /// Looks at the ground through which a route costs up to `share` more than the guide; less, if
    /// it is long, and then within `long_width` cells and the room to turn.
    AlignmentProblem problem_within(double share, double long_width, const Context& context) const {
        const LegRules rules(m_objective, m_stops);
        const double bend_cost = m_settings.design.bend_cost.value_or(0).most();
        const Vertices guide = rules.staged(m_guide);
        const double length = std::max(length_of(guide), 1.0);
        // Above zero, so that the charges which break ties have a scale, but below any real cost.
        const double cell_cost = std::max(m_typical, 1e-90);
        constexpr double turn_to_allow_for = 120; // degrees
        const double turning_room =
            rules.shortest_useful_leg() *
                (1 + turn_to_allow_for / std::max(rules.design().max_turn, 2.0)) +
            2 * m_settings.design.min_radius / m_objective.grid().cell_size();
        Objective objective = m_objective;
        Objective on_grid = m_on_grid;
        // A few huge steps would hide the rest of the route in the floats that legs are priced on.
        if (const auto lowered = with_huge_costs_lowered(m_on_grid, m_guide);
            lowered && cell_cost * length < 1e-6 * m_on_grid.legs(m_guide) &&
            bend_cost < 1e3 * cell_cost * length) {
            on_grid = *lowered;
            objective =
                objective.with_ground(std::make_shared<CachedRaster>(lowered->model().costs));
        }
        const double total = on_grid.legs(m_guide);
        // What sets two valleys apart grows only as the root of their length. And variants of a
        // long alignment never stray far from it.
        const double width = length > 2 * longest_in_full && !m_objective.surface().corridor()
                                 ? long_width + 4 * turning_room
                                 : infinity;
        share *= std::sqrt(std::min(longest_in_full / length, 1.0));
        const auto ceiling = [&](double cost_of_part, double length_of_part) {
            const double cells = std::max(length_of_part, 1.0);
            return total * (1 + 1e-9) + share * std::min(cost_of_part, 4 * cell_cost * cells) +
                   2 * (cell_cost * std::min(turning_room, length) + bend_cost);
        };
        const auto band =
            std::make_shared<Band>(on_grid, m_stops, guide, total, ceiling, width, context);
        const int margin = index_of(std::min(turning_room + share * length / 2 + 4, 1e8));
        const AlignmentProblem problem{objective,
                                       rules,
                                       band,
                                       nullptr,
                                       m_settings.design.bend_cost.value_or(0),
                                       cell_cost,
                                       length,
                                       (m_settings.design.limits_bends() || rules.has_arcs()) &&
                                           m_settings.design.limits_grade()};
        return problem.within(is_small() ? m_objective.grid().window()
                                         : band->bounds().grown({margin, margin}));
    }

    /// A fifth of the route's cost across a cell, raised until that halves the bends that it has on
    /// the grid, or would make it costlier.
    double usual_bend_cost(AlignmentProblem problem) const {
        constexpr int most_rises = 8;

        constexpr double rise = 1.5;
        constexpr double quick_look = 0.02; // an effort
        const Path& route = m_plain.empty() ? m_guide : m_plain;
        const Objective centred = m_objective.at_centres();
        const double total = centred.legs(route);
        const std::size_t legs = vertices_of(route).size() - 1;
        problem.objective = problem.objective.at_centres();
        problem.rules = LegRules(centred.with_free_bends(), m_stops);
        problem.is_cramped = false;
        problem.make_room_for(route);
        Vertices vertices = problem.rules.staged(vertices_of(route));
        double chosen = first_bend_cost_share * m_typical;
        problem.bend_cost = chosen;
        for (int rises = 0; rises <= most_rises && total < infinity && legs > 0;
             ++rises, problem.bend_cost = problem.bend_cost.scaled(rise)) {
            m_context.progress("pricing bends", rises / (most_rises + 1.0));
            vertices = improved(problem, std::move(vertices), quick_look, m_quiet);
            const Path path = vertices_of(cells_of(vertices));
            if (rises > 0 && centred.legs(path) > total * rounding) {
                break;
            }
            chosen = problem.bend_cost.least();
            if (2 * (path.size() - 1) <= legs + 1) {
                break;
            }
        }
        return chosen;
    }

    /// The route on the grid, under all the limits, if it costs less than `cost`.
    std::optional<Path> cheaper_on_grid(double cost) const {
        if (m_plain.empty() || cost <= m_objective.legs(m_plain) * rounding) {
            return std::nullopt;
        }
        SearchOptions options = m_options;
        options.max_cost = cost / (1 + 1e-12);
        return m_settings.design.limits_bends() ? in_own_steps(options) : m_plain;
    }

    std::optional<Cell> blockage(const AlignmentProblem& problem) const {
        return by_walking(problem, work_for_a_blockage, m_context).blocked;
    }

    /// Improves `found`, which may be empty, and then any known alignment or route on the grid that
    /// is better still.
    Vertices best_from(AlignmentProblem& problem, Vertices found, std::span<const Path> known,
                       double effort, Aim aim) const {
        const auto total = [&](const Vertices& vertices) {
            return vertices.empty() ? infinity
                                    : m_objective.total(cells_of(vertices), problem.bend_cost);
        };
        if (!found.empty()) {
            found = improved(problem, std::move(found), effort, m_context);
        }
        const auto consider = [&](const Path& route) {
            if (Vertices given = problem.as_alignment(route);
                given.size() > 1 && total(given) < total(found)) {
                problem.make_room_for(route);
                found = improved(problem, std::move(given), effort, m_context);
            }
        };
        std::for_each(known.begin(), known.end(), consider);
        // The guide ignores bends, so where they are dear it may lie in the wrong valley. See the
        // test dear_bends_lead_it_into_a_valley_that_free_ones_avoid.
        if (aim == Aim::best && m_settings.design.bend_cost && !m_settings.bends_need_room() &&
            !found.empty() && is_short()) {
            if (const auto route = in_own_steps({total(found), m_options.threads})) {
                consider(*route);
            }
        }
        return found;
    }

    /// Tries ever harder, and leaves `problem` with ground that holds what it finds.
    Vertices find_any(AlignmentProblem& problem, Aim aim) {
        LegPricer pricer(problem);
        Random random(0);
        // Nearly always this is enough, as in the test along_the_guide_no_walk_is_needed.
        if (Vertices found = alignment_along(pricer, m_guide, random); !found.empty()) {
            return found;
        }
        problem.is_cramped = true;
        const double work = std::max(m_settings.effort, 1.0) *
                            (aim == Aim::best && !has_end_shut_in(problem) ? work_for_a_first
                                                                           : work_for_an_inquiry);
        // An inquiry into whether there is a route has no time for wider ground or for steps.
        const bool is_thorough = aim == Aim::best;
        std::mutex widening;
        std::optional<AlignmentProblem> wider;
        const auto widest = [&] {
            const std::scoped_lock lock(widening);
            if (!wider) {
                wider = is_thorough && !is_small() ? widened(problem) : problem;
            }
            return *wider;
        };
        // Each names the test that fails without it, in test_first_alignment.py or
        // test_alignments.py.
        const std::array<Attempt, 5> attempts{
            {{"by walking", "a_u_turn_round_a_wall_under_a_gentle_limit",
              [&](const Context& context) { return by_walking(problem, work, context); }},
             {"with more candidates", "more_candidates_find_room_for_arcs",
              [&](const Context&) {
                  return Attempted{problem, with_more_candidates(pricer, random, work)};
              }},
             {"on wider ground", "wider_ground_leads_round_a_gap_that_arcs_cannot_use",
              [&](const Context& context) {
                  return widest().ground->window() != problem.ground->window()
                             ? by_walking(widest(), work, context)
                             : Attempted{widest()};
              }},
             {"from steps", "steps_find_a_way_that_walks_miss",
              [&](const Context& context) {
                  return is_thorough ? from_steps(widest(), context) : Attempted{problem};
              }},
             {"by sight", "sight_finds_long_legs_in_a_narrow_strip", [&](const Context& context) {
                  // Under a limit on grade, nearly all that is in sight is too steep to reach.
                  const double share = m_settings.design.limits_grade() ? 0.5 : 1;
                  return by_sight(widest(), share * work, context);
              }}}};
        return first_of(attempts, problem);
    }

    bool has_end_shut_in(const AlignmentProblem& problem) const {
        constexpr std::array ends{End::end, End::start};
        return first_success(ends.size(), m_context.threads(), [&](std::size_t index) {
                   return is_shut_in_by_slopes(problem, ends.at(index), work_to_look_at_an_end);
               }) < ends.size();
    }

    /// What the first attempt that succeeds finds. Spare threads try the next ones meanwhile.
    Vertices first_of(std::span<const Attempt> attempts, AlignmentProblem& problem) {
        std::vector<std::optional<Attempted>> outcomes(attempts.size());
        const std::size_t first = first_success(attempts.size(), m_context.threads(), m_context,
                                                [&](std::size_t index, const Context& own) {
                                                    outcomes[index] = attempts[index].make(own);
                                                    return !outcomes[index]->vertices.empty();
                                                });
        Vertices found;
        for (std::optional<Attempted>& outcome :
             std::span(outcomes).first(std::min(first + 1, attempts.size()))) {
            m_blocked = outcome->blocked ? outcome->blocked : m_blocked;
            m_ran_out_of_effort = outcome->ran_out_of_effort;
            problem = std::move(outcome->problem);
            found = std::move(outcome->vertices);
        }
        return found;
    }

    /// In narrow ground, only a few cells leave room for a bend.
    Vertices with_more_candidates(LegPricer& pricer, Random& random, double work) const {
        Vertices found;
        // A round takes several times as long as all before it, and cannot be cut short.
        constexpr double share_for_a_round = 0.04;
        for (const double thoroughness : {2.0, 3.0, 4.5, 6.75}) {
            if (found.empty() && m_settings.bends_need_room() &&
                pricer.work() < share_for_a_round * work) {
                found = alignment_along(pricer, m_guide, random, thoroughness);
            }
        }
        return found;
    }

    AlignmentProblem widened(const AlignmentProblem& problem) const {
        AlignmentProblem wider = problem_within(widest_band, infinity, m_quiet);
        wider.bend_cost = problem.bend_cost;
        wider.is_cramped = true;
        return wider;
    }

    /// Steps miss no way in their own directions, however long that takes.
    Attempted from_steps(AlignmentProblem problem, const Context& context) const {
        const auto route =
            m_settings.design.limits_bends() && !problem.rules.has_arcs()
                ? in_own_steps(
                      {.threads = m_options.threads,
                       .progress = [&](double share) { context.progress("searching", share); }})
                : std::nullopt;
        if (!route) {
            return {problem};
        }
        problem.make_room_for(*route);
        return {problem, problem.as_alignment(*route)};
    }

    /// The best route with the planner's neighbours, under the whole design.
    std::optional<Path> in_own_steps(const SearchOptions& options) const {
        return grid_route(m_objective.on_grid(m_settings.neighbours), m_stops, options, m_quiet)
            .path;
    }

    const Objective& m_objective;
    const RouteSettings& m_settings;
    std::span<const Region> m_stops;
    SearchOptions m_options;
    const Context& m_context;
    Context m_quiet; // what is inexact on the grid is no concern of an alignment's

    Objective m_on_grid;
    Path m_guide; // the best route under `m_on_grid`
    double m_typical = 0;
    Path m_plain; // the best route with free bends and the planner's neighbours
    std::optional<Cell> m_blocked;
    bool m_ran_out_of_effort = false;
};

} // namespace

Objective with_angles_for_steps(const Objective& on_grid) {
    constexpr double steepest_for_steps = 75;
    Design design = on_grid.design();
    design.crossings.min_angle = std::min(design.crossings.min_angle, steepest_for_steps);
    return design == on_grid.design() ? on_grid : on_grid.with_design(design);
}

BestRoute alignment_route(const Objective& objective, std::span<const Region> stops,
                          const SearchOptions& options, const Context& context, Aim aim,
                          std::span<const Path> known) {
    return has_no_room_for_a_leg(objective, stops)
               ? BestRoute()
               : AlignmentSearch(objective, stops, options, context).run(aim, known);
}

Path straightened(const AlignmentProblem& problem, const Path& on_grid) {
    const Objective& objective = problem.objective;
    AlignmentProblem near = problem.within(bounds_of(on_grid).grown({4, 4}));
    for (const double share : bend_cost_shares) {
        near.bend_cost = problem.bend_cost.scaled(share);
        LegPricer pricer(near);
        Random random(0);
        const Portion start{near.rules.staged(vertices_of(on_grid))};
        Path path = on_grid.size() > 2
                        ? vertices_of(cells_of(
                              polished(pricer, start,
                                       depth_for(near, objective.settings().effort / 20), random)
                                  .vertices))
                        : on_grid;
        if (objective.design().bend_cost ||
            objective.legs(path) <= objective.legs(on_grid) * rounding) {
            return path;
        }
    }
    return vertices_of(on_grid);
}

} // namespace corridor
