#include "alternatives/anneal/guided.hpp"

#include "alternatives/anneal/set_chain.hpp"
#include "alternatives/gateway.hpp"
#include "alternatives/penalty.hpp"
#include "alternatives/route_set.hpp"

#include <map>
#include <numeric>

namespace corridor {
namespace {

FeasibleSet priced_set(const AlternativesProblem& problem, std::vector<Path> paths) {
    FeasibleSet set{std::move(paths), 0};
    for (const Path& path : set.paths) {
        set.total_cost += problem.objective.legs(path);
    }
    return set;
}

bool is_better(const FeasibleSet& a, const FeasibleSet& b) {
    return a.paths.size() != b.paths.size() ? a.paths.size() > b.paths.size()
                                            : a.total_cost < b.total_cost;
}

FeasibleSet best_known_set(const AlternativesProblem& problem, const std::vector<Path>& initial,
                           const Context& context) {
    std::array<FeasibleSet, 3> sets{FeasibleSet{}, FeasibleSet{},
                                    priced_set(problem, pick_distinct(problem, initial))};
    parallel_for(2, context.threads(), [&](std::size_t index) {
        sets[index] = priced_set(problem, index == 0 ? penalty_alternatives(problem, Context())
                                                     : gateway_alternatives(problem, Context()));
    });
    return *std::min_element(sets.begin(), sets.end(), is_better);
}

class GuidedRun {
  public:
    GuidedRun(const AlternativesProblem& problem, FeasibleSet known, const AnnealSettings& settings,
              std::int64_t run)
        : m_problem(problem), m_settings(settings), m_schedule(settings.schedule(guided_schedule)),
          m_run(run),
          m_random(static_cast<std::uint64_t>(settings.seed), static_cast<std::uint64_t>(run)),
          m_best(std::move(known)) {}

    Annealed anneal(const std::vector<Path>& initial, const std::function<void(double)>& progress) {
        while (m_problem.best.size() > 2 && m_best.paths.size() < m_problem.count && add_route()) {
        }
        Annealed result;
        if (m_best.paths.size() > 1) {
            cool(starting_set(initial), result.trace, progress);
        }
        result.routes = build_route_set(m_problem, m_best.paths, "guided");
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

    SetChain new_chain(const std::vector<Path>& start) {
        return {m_problem, start, scale(), m_settings.segment.value_or(guided_segment),
                Random(m_random.next())};
    }

    std::size_t moves(std::size_t routes) const {
        return static_cast<std::size_t>(std::ceil(m_schedule.chain_length * m_settings.effort *
                                                  static_cast<double>(routes - 1) / 4));
    }

    /// Makes room for one more route, by annealing the set with a copy of one of its routes.
    bool add_route() {
        std::vector<Path> start = m_best.paths;
        start.push_back(start.back());
        SetChain chain = new_chain(start);
        const std::size_t most_moves = 50 * moves(start.size());
        for (std::size_t move = 0;
             move < most_moves && chain.best().paths.empty() && !is_overworked(chain, 0.5);
             ++move) {
            chain.step(m_schedule.first,
                       static_cast<double>(move) / static_cast<double>(most_moves));
        }
        if (!chain.best().paths.empty()) {
            m_best = chain.best();
        }
        return !chain.best().paths.empty();
    }

    /// Odd runs start from the planner's routes, as far as they go.
    std::vector<Path> starting_set(const std::vector<Path>& initial) const {
        std::vector<Path> start = m_best.paths;
        auto slot = start.rbegin();
        for (const Path& path : initial) {
            if (m_run % 2 == 1 && slot + 1 != start.rend() && path != m_problem.best &&
                m_problem.objective.legs(path) < infinity) {
                *slot++ = path;
            }
        }
        return start;
    }

    /// On vast ground, moves are so costly that their number is cut to keep the time in bounds.
    bool is_overworked(const SetChain& chain, double share) const {
        constexpr double most_tiles_a_move = 800;
        return static_cast<double>(chain.work()) >
               share * most_tiles_a_move *
                   static_cast<double>(moves(m_problem.count) * m_temperatures.size());
    }

    void cool(const std::vector<Path>& start, std::vector<TraceRow>& trace,
              const std::function<void(double)>& progress) {
        SetChain chain = new_chain(start);
        const auto count = static_cast<double>(start.size());
        const auto record = [&](double temperature, std::int64_t accepted) {
            trace.push_back({m_run, std::ssize(trace), temperature, chain.total_cost() / count,
                             std::min(chain.best().total_cost, m_best.total_cost) / count,
                             accepted});
        };
        record(m_schedule.first, 0);
        for (const double temperature : m_temperatures) {
            const double done =
                static_cast<double>(trace.size()) / static_cast<double>(m_temperatures.size());
            std::int64_t accepted = 0;
            for (std::size_t move = 0; move < moves(start.size()) && !is_overworked(chain, done);
                 ++move) {
                accepted += chain.step(temperature, done) ? 1 : 0;
            }
            record(temperature, accepted);
            progress(done);
        }
        if (is_better(chain.best(), m_best)) {
            m_best = chain.best();
        }
    }

    const AlternativesProblem& m_problem;
    const AnnealSettings& m_settings;
    Schedule m_schedule;
    std::vector<double> m_temperatures = m_schedule.temperatures();
    std::int64_t m_run;
    Random m_random;
    FeasibleSet m_best;
};

} // namespace

Annealed anneal_guided(const AlternativesProblem& problem, const std::vector<Path>& initial,
                       const AnnealSettings& settings, const Context& context) {
    const std::vector<std::int64_t> runs = settings.own_runs(guided_runs);
    context.progress("annealing", 0);
    const FeasibleSet known = problem.count > 1 && !runs.empty()
                                  ? best_known_set(problem, initial, context)
                                  : priced_set(problem, {problem.best});
    std::vector<Annealed> results(runs.size());
    std::vector<double> shares(runs.size());
    std::mutex mutex;
    parallel_for(runs.size(), context.threads(), [&](std::size_t index) {
        results[index] =
            GuidedRun(problem, known, settings, runs[index]).anneal(initial, [&](double share) {
                const std::scoped_lock lock(mutex);
                shares[index] = share;
                context.progress("annealing", std::accumulate(shares.begin(), shares.end(), 0.0) /
                                                  static_cast<double>(runs.size()));
            });
    });
    return joined(std::move(results));
}

std::vector<Route> best_run(std::vector<Route> routes) {
    std::map<std::optional<std::int64_t>, std::pair<int, double>> scores; // lower is better
    for (const Route& route : routes) {
        --scores[route.run].first;
        scores[route.run].second += route.minimised();
    }
    const auto best =
        std::min_element(scores.begin(), scores.end(),
                         [](const auto& a, const auto& b) { return a.second < b.second; });
    std::erase_if(routes, [&](const Route& route) { return route.run != best->first; });
    rank_routes(routes);
    return routes;
}

} // namespace corridor
