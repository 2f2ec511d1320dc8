#include "alternatives/set_builder.hpp"

#include "alternatives/detour.hpp"
#include "alternatives/nearness.hpp"
#include "route/path.hpp"

namespace corridor {
namespace {

/// Gives the best route under a surcharge per metre near each of the routes taken.
using Solver =
    std::function<Path(const std::vector<Path>& taken, const std::vector<double>& amounts)>;

Solver grid_solver(const AlternativesProblem& problem, int threads) {
    return [&problem, threads, masks = std::vector<NearMask>()](
               const std::vector<Path>& taken, const std::vector<double>& amounts) mutable {
        const Objective& objective = problem.objective;
        while (masks.size() < taken.size()) {
            masks.emplace_back(objective.grid(), problem.separation, taken[masks.size()]);
        }
        std::vector<Surcharge> surcharges;
        for (std::size_t other = 0; other < amounts.size(); ++other) {
            surcharges.push_back({&masks[other], amounts[other]});
        }
        return detour_in_steps(
            problem, surcharged(objective.model().costs, surcharges, objective.grid().window()),
            threads);
    };
}

/// Each search goes on from the one before, and knows the bends of the routes taken.
Solver alignment_solver(const AlternativesProblem& problem, double depth) {
    const AlignmentProblem& plain = *problem.alignment;
    return [&problem, &plain, depth, last = Portion{plain.rules.staged(problem.best)},
            random = Random(0)](const std::vector<Path>& taken,
                                const std::vector<double>& amounts) mutable {
        LegDetour detour(plain, plain.ground->window());
        Candidates known(plain, random);
        for (std::size_t other = 0; other < taken.size(); ++other) {
            detour.ground().surcharge(taken[other], problem.separation, amounts[other],
                                      plain.rules.grid());
            known.add_line(plain.rules.staged(taken[other]), 2, 0);
        }
        last = detour.solve(last,
                            {.candidates = 8 + 22 * std::sqrt(depth),
                             .moves = 100 + 900 * depth,
                             .follows_grid = true,
                             .known = known.all()},
                            random);
        return plain.rules.path_of(last.vertices);
    };
}

/// Looks for one route that differs from all those taken.
class NextRoute {
  public:
    NextRoute(const AlternativesProblem& problem, const DistinctRoutes& taken, Solver& solve,
              std::function<void(double)> progress)
        : m_problem(problem), m_taken(taken), m_solve(solve), m_progress(std::move(progress)),
          m_rates(taken.size()) {}

    std::optional<Path> find() {
        constexpr Raise gently{0.004, 1.4};
        for (Clashes clashes = attempt(); !clashes.empty(); clashes = attempt()) {
            if (!raise(m_rates, clashes, gently)) {
                return std::nullopt;
            }
        }
        lower_rates();
        return std::move(m_cheapest);
    }

    /// Takes the first route that differs enough. Two rates are tried at a time, however many
    /// threads there are.
    std::optional<Path> find_roughly(int threads) {
        constexpr Raise briskly{0.03, 2};
        Clashes clashes = m_taken.clashes(m_taken.paths().back());
        while (!clashes.empty() && raise(m_rates, clashes, briskly)) {
            std::array<Solver, 2> solvers{m_solve, m_solve};
            std::array rates{m_rates, m_rates};
            raise(rates[1], clashes, briskly);
            std::array<Attempt, 2> attempts;
            const std::size_t first = first_success(2, threads, [&](std::size_t index) {
                attempts.at(index) = attempt_with(solvers.at(index), rates.at(index));
                return attempts.at(index).clashes.empty();
            });
            const std::size_t kept = std::min<std::size_t>(first, 1);
            m_solve = std::move(solvers.at(kept));
            for (const std::size_t other : attempts[0].clashes) {
                m_rates[other] = rates[1][other];
            }
            clashes = noted(std::move(attempts.at(kept)));
        }
        return std::move(m_cheapest);
    }

  private:
    /// The routes taken from which another does not differ enough.
    using Clashes = std::vector<std::size_t>;

    struct Attempt {
        Path path;
        Clashes clashes;
    };

    struct Raise {
        double first_rate;
        double factor;
    };

    Attempt attempt_with(const Solver& solve, std::vector<double> amounts) const {
        for (double& amount : amounts) {
            amount *= m_problem.cell_scale;
        }
        Path path = solve(m_taken.paths(), amounts);
        Clashes clashes = m_taken.clashes(path);
        return {std::move(path), std::move(clashes)};
    }

    /// Keeps any improvement.
    Clashes noted(Attempt attempt) {
        if (const double cost = attempt.clashes.empty() ? m_problem.price(attempt.path) : infinity;
            cost < m_least) {
            m_least = cost;
            m_cheapest = std::move(attempt.path);
        }
        m_progress(1 - std::pow(0.94, ++m_attempts));
        return std::move(attempt.clashes);
    }

    Clashes attempt() { return noted(attempt_with(m_solve, m_rates)); }

    /// Returns false when it is time to give up.
    bool raise(std::vector<double>& rates, const Clashes& clashes, Raise by) const {
        constexpr int most_attempts = 120;
        constexpr double high_rate = 2;
        constexpr double factor_when_high = 4;
        constexpr double hopeless_rate = 1e6;
        for (const std::size_t other : clashes) {
            double& rate = rates[other];
            rate =
                std::max(rate * (rate < high_rate ? by.factor : factor_when_high), by.first_rate);
        }
        return m_attempts < most_attempts && std::ranges::max(rates) <= hopeless_rate;
    }

    /// Bisects the rates, all together and then one by one.
    void lower_rates() {
        const auto bisect = [this](std::size_t first, std::size_t end) {
            const std::vector<double> enough = m_rates;
            double too_low = 0.4;
            double high = 1;
            const auto scale_by = [&](double factor) {
                for (std::size_t other = first; other < end; ++other) {
                    m_rates[other] = enough[other] * factor;
                }
            };
            for (int step = 0; step < 4; ++step) {
                const double middle = (too_low + high) / 2;
                scale_by(middle);
                (attempt().empty() ? high : too_low) = middle;
            }
            scale_by(high);
        };
        bisect(0, m_rates.size());
        for (std::size_t other = 0; other < m_rates.size(); ++other) {
            if (m_rates[other] > 0) {
                bisect(other, other + 1);
            }
        }
    }

    const AlternativesProblem& m_problem;
    const DistinctRoutes& m_taken;
    Solver& m_solve;
    std::function<void(double)> m_progress;
    int m_attempts = 0;
    std::vector<double> m_rates; // as shares of the best route's mean cost
    std::optional<Path> m_cheapest;
    double m_least = infinity;
};

std::vector<Path> alternatives(const AlternativesProblem& problem, bool is_rough,
                               const Context& context) {
    const double depth =
        problem.alignment ? depth_for(*problem.alignment, problem.objective.settings().effort) : 0;
    constexpr double rough_depth = 0.25;
    Solver solve = problem.alignment
                       ? alignment_solver(problem, is_rough ? depth * rough_depth : depth)
                       : grid_solver(problem, context.threads());
    DistinctRoutes taken(problem);
    const auto progress = [&](double share) {
        context.progress("penalty method", (static_cast<double>(taken.size() - 1) + share) /
                                               static_cast<double>(problem.count - 1));
    };
    for (std::optional<Path> next = problem.best; next;) {
        taken.add(std::move(*next));
        if (taken.size() >= problem.count || !problem.has_room()) {
            break;
        }
        NextRoute search(problem, taken, solve, progress);
        next = is_rough ? search.find_roughly(context.threads()) : search.find();
    }
    // A route that costs too much may still lead on to one that does not.
    std::vector<Path> paths = taken.paths();
    paths.erase(std::remove_if(paths.begin() + 1, paths.end(),
                               [&](const Path& path) {
                                   return problem.price(path) > problem.highest_allowed();
                               }),
                paths.end());
    return paths;
}

} // namespace

std::vector<Path> penalty_alternatives(const AlternativesProblem& problem, const Context& context) {
    return alternatives(problem, false, context);
}

std::vector<Path> rough_penalty_alternatives(const AlternativesProblem& problem,
                                             const Context& context) {
    return alternatives(problem, true, context);
}

} // namespace corridor
