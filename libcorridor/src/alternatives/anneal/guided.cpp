#include "alternatives/anneal/annealing.hpp"

#include "alternatives/anneal/alignment_chain.hpp"
#include "alternatives/anneal/grid_chain.hpp"
#include "alternatives/set_builder.hpp"
#include "routing/grid_route.hpp"
#include "search/alignment/variation.hpp"

#include <map>
#include <numeric>

namespace corridor {
namespace {

FeasibleSet priced_set(const AlternativesProblem& problem, std::vector<Path> paths) {
    FeasibleSet set{std::move(paths), 0};
    for (const Path& path : set.paths) {
        set.total_cost += problem.price(path);
    }
    set.pinched_strips = problem.gauge_of(set.paths).pinched_strips();
    return set;
}

bool is_better(const FeasibleSet& a, const FeasibleSet& b) { return a.rank() < b.rank(); }

/// Compares without regard to the fallback rule, which annealing will see to.
bool is_better_start(const FeasibleSet& a, const FeasibleSet& b) {
    return rank_of(a.paths.size(), 0, a.total_cost) < rank_of(b.paths.size(), 0, b.total_cost);
}

/// The rank of a set of finished routes.
auto score_of(const AlternativesProblem& problem, const std::vector<Route>& routes) {
    double total = 0;
    std::vector<Line> lines;
    for (const Route& route : routes) {
        total += route.minimised();
        lines.push_back(problem.fallback.radius > 0 ? route.line : Line());
    }
    const std::size_t pinched =
        routes.empty()
            ? 0
            : PinchGauge(problem.fallback, problem.objective.grid(), lines).pinched_strips();
    return rank_of(routes.size(), pinched, total);
}

/// What the runs start from, and must not do worse than.
struct Known {
    FeasibleSet set;
    FeasibleSet with_spares{}; ///< the problem's spare routes, and what fits beside them
    std::vector<Route>
        fitted{}; ///< the best classic set, where fitting to bends may change which that is
};

/// The penalty method's set, and the gateway method's if that may be better. Surcharges can
/// overshoot into far valleys. Gateways take longer, but do not.
std::pair<FeasibleSet, FeasibleSet> classic_alignments(const AlternativesProblem& problem,
                                                       const Context& context) {
    constexpr double far = 1.1;
    const auto is_far = [&](const Path& path) {
        return problem.price(path) > far * problem.best_cost;
    };
    std::array<FeasibleSet, 2> sets;
    // Gateways along a long route take much memory, so there they wait until they are needed.
    const int threads = problem.alignment->length < 2 * longest_in_full ? context.threads() : 1;
    const std::size_t enough =
        first_success(sets.size(), threads, context, [&](std::size_t index, const Context& own) {
            const FeasibleSet& set = sets.at(index) =
                priced_set(problem, index == 0 ? rough_penalty_alternatives(problem, own)
                                               : gateway_alternatives(problem, own));
            return set.paths.size() == problem.count && std::ranges::none_of(set.paths, is_far);
        });
    return {sets[0], enough > 0 ? sets[1] : FeasibleSet()};
}

Known known_sets(const AlternativesProblem& problem, const std::vector<Path>& initial,
                 const Context& context) {
    std::array<FeasibleSet, 3> sets{FeasibleSet{}, FeasibleSet{},
                                    priced_set(problem, pick_distinct(problem, initial))};
    std::array<std::vector<Route>, 2> fitted;
    if (problem.alignment) {
        std::tie(sets[0], sets[1]) = classic_alignments(problem, context);
    } else {
        parallel_for(2, context.threads(), [&](std::size_t index) {
            const Context own(index == 0 ? context.threads() : 1,
                              {.progress = [&](const std::string& stage, double share) {
                                  if (index == 0) {
                                      context.progress(stage, share);
                                  }
                              }});
            sets[index] = priced_set(problem, index == 0 ? penalty_alternatives(problem, own)
                                                         : gateway_alternatives(problem, own));
            if (problem.objective.settings().needs_headings()) {
                fitted[index] =
                    build_route_set(problem, sets[index].paths, "guided", [&own](double share) {
                        own.progress("fitting the bends", share);
                    });
            }
        });
    }
    Known known{*std::min_element(sets.begin(), sets.end(), is_better_start),
                {},
                fitted[score_of(problem, fitted[1]) < score_of(problem, fitted[0]) ? 1 : 0]};
    if (!problem.spares.empty()) {
        std::vector<Path> candidates = problem.spares;
        for (const FeasibleSet& set : sets) {
            candidates.insert(candidates.end(), set.paths.begin(), set.paths.end());
        }
        known.with_spares =
            priced_set(problem, pick_distinct(problem, candidates, problem.spares.size()));
        known.set = std::min(known.set, known.with_spares, is_better_start);
    }
    return known;
}

class GuidedRun {
  public:
    GuidedRun(const AlternativesProblem& problem, const Known& known,
              const AnnealSettings& settings, std::int64_t run)
        : m_problem(problem), m_settings(settings), m_schedule(settings.schedule(guided_schedule)),
          m_run(run),
          m_random(static_cast<std::uint64_t>(settings.seed), static_cast<std::uint64_t>(run)),
          m_best(known.set), m_known(known) {}

    Annealed anneal(const std::vector<Path>& initial, const std::function<void(double)>& progress) {
        while (m_problem.best.size() > (m_problem.alignment ? 1U : 2U) &&
               m_best.paths.size() < m_problem.count && add_route()) {
        }
        // Fitting takes about as long as annealing.
        const double annealing = m_problem.objective.settings().needs_headings() ? 0.5 : 0.99;
        Annealed result;
        if (m_best.paths.size() > 1) {
            cool(starting_set(initial), result.trace,
                 [&](double share) { progress(annealing * share); });
        }
        m_best = std::min(m_best, m_known.with_spares, is_better);
        result.routes = build_route_set(m_problem, m_best.paths, "guided", [&](double share) {
            progress(annealing + (1 - annealing) * share);
        });
        if (score_of(m_problem, m_known.fitted) < score_of(m_problem, result.routes)) {
            result.routes = m_known.fitted;
        }
        for (Route& route : result.routes) {
            route.run = m_run;
            route.seed = m_settings.seed;
        }
        return result;
    }

  private:
    /// The mean extra cost of the alternatives, as a share of a route's.
    double scale() const {
        const auto others = static_cast<double>(m_best.paths.size() - 1);
        const double extra = m_best.total_cost - (others + 1) * m_problem.best_cost;
        return others > 0 ? std::max(extra / others / m_problem.route_scale, 1e-4) : 0.1;
    }

    std::unique_ptr<SetChain> new_chain(const std::vector<Path>& start, double usual_segment) {
        const double segment = m_settings.segment.value_or(usual_segment);
        const Random random(m_random.next());
        if (m_problem.alignment) {
            return std::make_unique<AlignmentChain>(m_problem, start, scale(), segment, random);
        }
        return std::make_unique<GridChain>(m_problem, start, scale(), segment, random);
    }

    std::size_t moves(std::size_t routes) const {
        return static_cast<std::size_t>(
            std::ceil(m_schedule.chain_length * m_effort * static_cast<double>(routes - 1) / 4));
    }

    /// Makes room for one more route, by annealing the set with a copy of one of its routes.
    bool add_route() {
        std::vector<Path> start = m_best.paths;
        start.push_back(start.back());
        const std::unique_ptr<SetChain> chain = new_chain(start, guided_segment);
        const std::size_t most_moves = 50 * moves(start.size());
        for (std::size_t move = 0;
             move < most_moves && chain->best().paths.empty() && !is_overworked(*chain, 0.5);
             ++move) {
            chain->step(m_schedule.first,
                        static_cast<double>(move) / static_cast<double>(most_moves));
        }
        if (!chain->best().paths.empty()) {
            m_best = chain->best();
        }
        return !chain->best().paths.empty();
    }

    /// Odd runs start from the planner's routes and the spare ones, as far as they go.
    std::vector<Path> starting_set(std::vector<Path> given) const {
        given.insert(given.end(), m_problem.spares.begin(), m_problem.spares.end());
        std::vector<Path> start = m_best.paths;
        auto slot = start.rbegin();
        for (const Path& path : given) {
            if (m_run % 2 == 1 && slot + 1 != start.rend() && path != m_problem.best &&
                m_problem.price(path) < infinity) {
                *slot++ = path;
            }
        }
        return start;
    }

    /// On vast ground, moves are so costly that their number is cut to keep the time in bounds.
    bool is_overworked(const SetChain& chain, double share) const {
        return chain.work() >
               share * static_cast<double>(moves(m_problem.count) * m_temperatures.size());
    }

    void cool(const std::vector<Path>& start, std::vector<TraceRow>& trace,
              const std::function<void(double)>& progress) {
        const double share = share_in_full(m_problem);
        const double depth = std::min(share * m_settings.effort, 1.0);
        const double heat = share < 1 ? share * depth : 1;
        const std::unique_ptr<SetChain> chain =
            new_chain(start, share < 1 ? share * std::sqrt(depth) : guided_segment);
        const auto count = static_cast<double>(start.size());
        const auto record = [&](double temperature, std::int64_t accepted) {
            trace.push_back({m_run, std::ssize(trace), temperature, chain->total_cost() / count,
                             std::min(chain->best(), m_best, is_better).total_cost / count,
                             accepted});
        };
        record(m_schedule.first, 0);
        for (const double temperature : m_temperatures) {
            const double done =
                static_cast<double>(trace.size()) / static_cast<double>(m_temperatures.size());
            std::int64_t accepted = 0;
            for (std::size_t move = 0; move < moves(start.size()) && !is_overworked(*chain, done);
                 ++move) {
                accepted += chain->step(heat * temperature, done) ? 1 : 0;
            }
            record(temperature, accepted);
            progress(done);
        }
        // A pinch point that is left gets some more moves, under weights that only rise.
        const std::size_t more =
            m_problem.fallback.radius > 0 ? moves(start.size()) * m_temperatures.size() / 4 : 0;
        for (std::size_t move = 0;
             move < more && (chain->best().paths.empty() || chain->best().pinched_strips > 0) &&
             !is_overworked(*chain, 1.25);
             ++move) {
            chain->step(heat * m_temperatures.back(), 1);
        }
        if (is_better(chain->best(), m_best)) {
            m_best = chain->best();
        }
    }

    const AlternativesProblem& m_problem;
    const AnnealSettings& m_settings;
    Schedule m_schedule;
    std::vector<double> m_temperatures = m_schedule.temperatures();
    // Along a long route on the grid, half the moves find nearly all that there is to gain.
    double m_effort =
        m_settings.effort *
        (m_problem.alignment ? 1 : std::max(std::sqrt(share_in_full(m_problem)), 0.5));
    std::int64_t m_run;
    Random m_random;
    FeasibleSet m_best;
    const Known& m_known;
};

/// Alignments near an annealed set on the grid, if the known ones are far dearer than the best.
/// Then the cheap ground is narrow and far apart, as roads are, and steps get to it much sooner.
std::vector<Path> starts_from_grid(const AlternativesProblem& problem, const FeasibleSet& known,
                                   const AnnealSettings& settings, const Context& context) {
    constexpr double far_dearer = 1.25;
    if (!problem.alignment ||
        !problem.alignment->band->objective().model().has_only_sparse_terms() ||
        known.total_cost <=
            far_dearer * static_cast<double>(known.paths.size()) * problem.best_cost) {
        return {};
    }
    const Context quiet(context.threads());
    const Objective on_grid = problem.alignment->band->objective().on_grid(8);
    const Path best = grid_route(on_grid, problem.stops, {.threads = context.threads()}, quiet)
                          .path.value_or(Path());
    if (best.empty()) {
        return {};
    }
    // Straightening moves the routes a little, and they should still differ enough.
    const AlternativesProblem steps(on_grid, problem.stops, {best},
                                    {static_cast<int>(problem.count),
                                     problem.separation + on_grid.grid().cell_size(),
                                     0.98 * problem.max_overlap});
    const std::vector<Route> routes = best_run(
        steps, anneal_guided(steps, {}, {{.seed = settings.seed}, settings.effort}, quiet).routes);
    std::vector<Path> starts(routes.size() - 1);
    parallel_for(starts.size(), context.threads(), [&](std::size_t index) {
        starts[index] = as_alignment(problem, routes[index + 1].line);
    });
    std::erase(starts, Path());
    return starts;
}

} // namespace

Annealed anneal_guided(const AlternativesProblem& problem, const std::vector<Path>& initial,
                       const AnnealSettings& settings, const Context& context) {
    const std::vector<std::int64_t> runs = settings.own_runs(guided_runs);
    Known known = problem.count > 1 && !runs.empty() ? known_sets(problem, initial, context)
                                                     : Known{priced_set(problem, {problem.best})};
    context.progress("annealing", 0);
    const std::vector<Path> starts =
        initial.empty() ? starts_from_grid(problem, known.set, settings, context) : initial;
    if (initial.empty() && !starts.empty()) {
        known.set = std::min(known.set, priced_set(problem, pick_distinct(problem, starts)),
                             is_better_start);
    }
    std::vector<Annealed> results(runs.size());
    std::vector<double> shares(runs.size());
    std::mutex mutex;
    parallel_for(runs.size(), context.threads(), [&](std::size_t index) {
        results[index] =
            GuidedRun(problem, known, settings, runs[index]).anneal(starts, [&](double share) {
                const std::scoped_lock lock(mutex);
                shares[index] = share;
                context.progress("annealing", std::accumulate(shares.begin(), shares.end(), 0.0) /
                                                  static_cast<double>(runs.size()));
            });
    });
    return joined(std::move(results));
}

std::vector<Route> best_run(const AlternativesProblem& problem, std::vector<Route> routes) {
    std::map<std::optional<std::int64_t>, std::vector<Route>> runs;
    for (Route& route : routes) {
        runs[route.run].push_back(std::move(route));
    }
    routes.clear();
    for (auto& [run, set] : runs) {
        if (score_of(problem, set) < score_of(problem, routes)) {
            routes = std::move(set);
        }
    }
    rank_routes(routes);
    return routes;
}

} // namespace corridor
