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
    NextRoute(const AlternativesProblem& problem, const DistinctRoutes& taken, const Solver& solve,
              std::function<void(double)> progress)
        : m_problem(problem), m_taken(taken), m_solve(solve), m_progress(std::move(progress)),
          m_rates(taken.size()) {}

    std::optional<Path> find(bool is_rough) {
        if (raise_rates(is_rough) && !is_rough) {
            lower_rates();
        }
        return std::move(m_cheapest);
    }

  private:
    /// Returns the routes that the present rates leave a clash with, and keeps any improvement.
    std::vector<std::size_t> attempt() {
        std::vector<double> amounts = m_rates;
        std::for_each(amounts.begin(), amounts.end(),
                      [this](double& amount) { amount *= m_problem.cell_scale; });
        Path path = m_solve(m_taken.paths(), amounts);
        std::vector<std::size_t> clashes = m_taken.clashes(path);
        if (const double cost = m_problem.price(path); clashes.empty() && cost < m_least) {
            m_least = cost;
            m_cheapest = std::move(path);
        }
        m_progress(1 - std::pow(0.94, ++m_attempts));
        return clashes;
    }

    bool raise_rates(bool is_rough) {
        constexpr int most_attempts = 120;
        const double first_rate = is_rough ? 0.03 : 0.004;
        constexpr double hopeless_rate = 1e6;
        for (int attempts = 0; attempts < most_attempts; ++attempts) {
            const std::vector<std::size_t> clashes = attempt();
            if (clashes.empty()) {
                return true;
            }
            for (const std::size_t other : clashes) {
                double& rate = m_rates[other];
                rate = std::max(rate * (rate < 2 ? (is_rough ? 2 : 1.4) : 4), first_rate);
                if (rate > hopeless_rate) {
                    return false;
                }
            }
        }
        return false;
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
    const Solver& m_solve;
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
    const Solver solve = problem.alignment ? alignment_solver(problem, is_rough ? depth / 4 : depth)
                                           : grid_solver(problem, context.threads());
    DistinctRoutes taken(problem);
    const auto progress = [&](double share) {
        context.progress("penalty method", (static_cast<double>(taken.size() - 1) + share) /
                                               static_cast<double>(problem.count - 1));
    };
    for (std::optional<Path> next = problem.best; next;) {
        taken.add(std::move(*next));
        next = taken.size() < problem.count && problem.has_room()
                   ? NextRoute(problem, taken, solve, progress).find(is_rough)
                   : std::nullopt;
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
