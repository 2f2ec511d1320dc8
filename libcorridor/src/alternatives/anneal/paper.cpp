#include "alternatives/anneal/annealing.hpp"

#include "alternatives/anneal/paper_move.hpp"
#include "base/invariant.hpp"
#include "base/memory.hpp"
#include "route/path.hpp"
#include "routing/router.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <deque>

namespace corridor {
namespace {

class PaperRun {
  public:
    PaperRun(const AlternativesProblem& problem, const Path& initial,
             const AnnealSettings& settings, std::int64_t run, double optimum)
        : m_problem(problem), m_optimum(optimum), m_objective(problem.objective),
          m_settings(settings), m_run(run),
          m_random(static_cast<std::uint64_t>(settings.seed), static_cast<std::uint64_t>(run)),

          m_longest(std::max<std::size_t>(
              2, static_cast<std::size_t>(settings.segment.value_or(paper_segment) *
                                          static_cast<double>(initial.size())))),
          m_segment(m_longest), m_cost(m_objective.legs(initial)), m_best(initial),
          m_best_cost(m_cost) {
        for (const Path& section : sections_between(initial, problem.vias())) {
            m_sections.emplace_back(m_objective.surface(), m_objective.settings().pricing, section);
        }
    }

    Annealed anneal(bool keep_chain) {
        const Schedule schedule = m_settings.schedule(paper_schedule);
        Annealed result;
        const auto record = [&](double temperature, std::int64_t accepted) {
            result.trace.push_back(
                {m_run, std::ssize(result.trace), temperature, m_cost, m_best_cost, accepted});
            if (keep_chain) {
                result.chain.push_back(labelled(cells(), 0));
            }
        };
        record(schedule.first, 0);
        for (const double temperature : schedule.temperatures()) {
            std::int64_t accepted = 0;
            for (int move = 0; move < schedule.chain_length; ++move) {
                accepted += try_move(temperature) ? 1 : 0;
            }
            CORRIDOR_ASSERT(std::ranges::all_of(m_sections, [](const PaperRoute& section) {
                return without_loops(section.cells()) == section.cells();
            }));
            CORRIDOR_ASSERT(std::abs(m_cost - m_objective.legs(cells())) <=
                            1e-6 * (m_cost + m_problem.route_scale));
            record(temperature, accepted);
        }
        result.routes.push_back(
            labelled(m_problem.alignment ? straightened(*m_problem.alignment, m_best) : m_best,
                     m_problem.bend_cost()));
        return result;
    }

  private:
    Path cells() const {
        std::vector<Path> sections;
        for (const PaperRoute& section : m_sections) {
            sections.push_back(section.cells());
        }
        return joined_sections(sections);
    }

    /// The longer a section, the likelier.
    PaperRoute& pick_section() {
        std::size_t all = 0;
        for (const PaperRoute& section : m_sections) {
            all += section.cells().size();
        }
        auto section = m_sections.begin();
        for (std::size_t at = m_sections.size() > 1 ? m_random.below(all) : 0;
             at >= section->cells().size(); ++section) {
            at -= section->cells().size();
        }
        return *section;
    }

    Route labelled(const Path& path, const BendCost& bend_cost) const {
        Route route = priced_route(m_objective, path, bend_cost, "paper");
        route.stretch = stretch_of(route.price.cost, m_optimum);
        route.run = m_run;
        route.seed = m_settings.seed;
        return route;
    }

    /// Lines 7 to 10: the segment halves while moves leave the corridor, and then grows back.
    std::optional<Exchange> feasible_neighbour(PaperRoute& route) {
        constexpr double chance_of_moving_an_end = 0.05;
        for (const bool at_start : {true, false}) {
            const Region& place = at_start ? m_problem.stops.front() : m_problem.stops.back();
            if (&route == &(at_start ? m_sections.front() : m_sections.back()) &&
                place.bounds().size() > 1 && m_random.chance(chance_of_moving_an_end)) {
                return route.propose_end(place, at_start, m_segment, m_random);
            }
        }
        constexpr int most_attempts = 40;
        for (int attempt = 0; attempt < most_attempts && route.cells().size() > 2; ++attempt) {
            auto exchange = route.propose(m_segment, m_random);
            m_segment = exchange ? std::min(2 * m_segment, m_longest)
                                 : std::max<std::size_t>(m_segment / 2, 2);
            if (exchange) {
                return exchange;
            }
        }
        return std::nullopt;
    }

    bool try_move(double temperature) {
        PaperRoute& route = pick_section();
        const auto exchange = feasible_neighbour(route);
        if (!exchange) {
            return false;
        }
        const double rise =
            m_objective.legs(exchange->cells) -
            m_objective.legs(std::span(route.cells())
                                 .subspan(exchange->first, exchange->last - exchange->first + 1));
        if (rise > tolerated_rise(m_random, temperature)) {
            return false;
        }
        route.apply(*exchange);
        // A huge section that is taken out would leave its rounding behind.
        m_cost = rise > -m_cost / 2 ? m_cost + rise : m_objective.legs(cells());
        if (m_cost < m_best_cost) {
            m_best_cost = m_cost;
            m_best = cells();
        }
        return true;
    }

    const AlternativesProblem& m_problem;
    double m_optimum; // which stretch is measured against
    const Objective& m_objective;
    const AnnealSettings& m_settings;
    std::int64_t m_run;
    Random m_random;
    std::deque<PaperRoute> m_sections; // between the stops, which stay where they are
    std::size_t m_longest;
    std::size_t m_segment;
    double m_cost;
    Path m_best;
    double m_best_cost;
};

void check_room(std::size_t runs, std::size_t steps, std::size_t cells, bool keep_chain) {
    const double bytes = static_cast<double>(runs) *
                         (static_cast<double>(steps * sizeof(TraceRow)) +
                          static_cast<double>((keep_chain ? steps : 1) * cells * sizeof(Point)));
    if (bytes > static_cast<double>(memory_limit())) {
        throw DataError(fmt::format("the routes of {} runs would need about {:.1f} GB, more than "
                                    "--memory. Give fewer --runs{}, or split them with --shard.",
                                    runs, bytes * 1e-9,
                                    keep_chain ? ", leave out --keep-chain" : ""));
    }
}

} // namespace

Annealed anneal_as_in_paper(const AlternativesProblem& problem, std::vector<Path> initial,
                            const AnnealSettings& settings, bool keep_chain,
                            const Context& context) {
    const Objective on_grid = problem.objective.on_grid(8);
    if (initial.empty()) {
        std::vector<Path> sections = sections_between(
            problem.alignment
                ? required_route(on_grid.with_free_bends(), problem.stops, infinity, context).path
                : problem.best,
            problem.vias());
        for (Path& section : sections) {
            section = cells_of(fewest_steps_route(on_grid, Region(section.front()),
                                                  Region(section.back()), context)
                                   .line);
        }
        initial.push_back(joined_sections(sections));
    }
    const double optimum =
        plain_optimum(problem.objective, problem.stops, problem.best_cost, context.threads());
    const std::vector<std::int64_t> runs = settings.own_runs(paper_runs);
    check_room(runs.size(), settings.schedule(paper_schedule).temperatures().size(),
               initial.front().size(), keep_chain);
    std::vector<Annealed> results(runs.size());
    parallel_for(runs.size(), context, "annealing", [&](std::size_t index) {
        const Path& start = initial[static_cast<std::size_t>(runs[index] - 1) % initial.size()];
        results[index] =
            PaperRun(problem, start, settings, runs[index], optimum).anneal(keep_chain);
    });
    return joined(std::move(results));
}

std::vector<Route> distinct_runs(const AlternativesProblem& problem, std::vector<Route> routes) {
    DistinctRoutes taken(problem);
    std::vector<Route> kept;
    for (Route& route : routes) {
        Path path = cells_of(route.line);
        if (kept.size() < problem.count && problem.allows(route) && taken.clashes(path).empty()) {
            taken.add(std::move(path));
            kept.push_back(std::move(route));
        }
    }
    return kept;
}

} // namespace corridor
