#include "alternatives/penalty.hpp"

#include "alternatives/nearness.hpp"
#include "alternatives/spurs.hpp"

namespace corridor {
namespace {

/// Looks for one route that differs from all those taken.
class NextRoute {
  public:
    NextRoute(const AlternativesProblem& problem, const DistinctRoutes& taken,
              const std::vector<NearMask>& masks, int threads)
        : m_problem(problem), m_taken(taken), m_masks(masks), m_threads(threads),
          m_rates(taken.size()) {}

    std::optional<Path> find() {
        if (!raise_rates()) {
            return std::nullopt;
        }
        lower_rates();
        return std::move(m_cheapest);
    }

  private:
    /// Returns the routes that the present rates leave a clash with, and keeps any improvement.
    std::vector<std::size_t> attempt() {
        std::vector<Surcharge> surcharges;
        for (std::size_t other = 0; other < m_rates.size(); ++other) {
            surcharges.push_back({&m_masks[other], m_rates[other] * m_problem.cell_scale});
        }
        const Objective& objective = m_problem.objective;
        Path path =
            m_problem
                .search(surcharged(objective.model().costs, surcharges, objective.grid().window()),
                        m_problem.stops.front(), m_problem.stops.back(), m_threads)
                .value()
                .path;
        cut_spurs(objective, path, 0, path.size() - 1);
        std::vector<std::size_t> clashes = m_taken.clashes(path);
        if (const double cost = objective.legs(path); clashes.empty() && cost < m_least) {
            m_least = cost;
            m_cheapest = std::move(path);
        }
        return clashes;
    }

    bool raise_rates() {
        constexpr int most_attempts = 120;
        constexpr double first_rate = 0.004;
        constexpr double hopeless_rate = 1e6;
        for (int attempts = 0; attempts < most_attempts; ++attempts) {
            const std::vector<std::size_t> clashes = attempt();
            if (clashes.empty()) {
                return true;
            }
            for (const std::size_t other : clashes) {
                double& rate = m_rates[other];
                rate = std::max(rate * (rate < 2 ? 1.4 : 4), first_rate);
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
    const std::vector<NearMask>& m_masks;
    int m_threads;
    std::vector<double> m_rates; // as shares of the best route's mean cost
    std::optional<Path> m_cheapest;
    double m_least = infinity;
};

} // namespace

std::vector<Path> penalty_alternatives(const AlternativesProblem& problem, const Context& context) {
    DistinctRoutes taken(problem);
    std::vector<NearMask> masks;
    for (std::optional<Path> next = problem.best; next;) {
        masks.emplace_back(problem.objective.grid(), problem.separation, *next);
        taken.add(std::move(*next));
        context.progress("penalty method",
                         static_cast<double>(taken.size()) / static_cast<double>(problem.count));
        next = taken.size() < problem.count
                   ? NextRoute(problem, taken, masks, context.threads()).find()
                   : std::nullopt;
    }
    // A route that costs too much may still lead on to one that does not.
    std::vector<Path> paths = taken.paths();
    paths.erase(std::remove_if(paths.begin() + 1, paths.end(),
                               [&](const Path& path) {
                                   return problem.objective.legs(path) > problem.highest_allowed();
                               }),
                paths.end());
    return paths;
}

} // namespace corridor
