#pragma once

#include "base/random.hpp"
#include "plane/cell.hpp"

#include <tuple>

namespace corridor {

/// Of sets of routes, lower is better. One that keeps the fallback rule beats any that does not.
inline auto rank_of(std::size_t routes, std::size_t pinched_strips, double total_cost) {
    return std::tuple(routes == 0 || pinched_strips > 0, -static_cast<std::ptrdiff_t>(routes),
                      pinched_strips, total_cost);
}

/// A set of routes that keeps every limit, and the fallback rule as far as it could.
struct FeasibleSet {
    std::vector<Path> paths;
    double total_cost = infinity;
    std::size_t pinched_strips = 0;

    auto rank() const { return rank_of(paths.size(), pinched_strips, total_cost); }
};

/// One Markov chain over sets of routes, of which the first never changes. Its energy is the sum
/// of their costs plus, for each pair, a weight times its overlap beyond the limit, plus the
/// penalty of a `PinchGauge`.
class SetChain {
  public:
    SetChain() = default;
    SetChain(const SetChain&) = delete;
    SetChain& operator=(const SetChain&) = delete;
    virtual ~SetChain() = default;

    /// Tries one move and returns whether it was accepted. As `progress` runs from 0 to 1, pairs
    /// may be over the limit for less and less of the time.
    virtual bool step(double temperature, double progress) = 0;

    /// The cheapest feasible set seen; it has no paths if there was none.
    virtual const FeasibleSet& best() const = 0;

    virtual double total_cost() const = 0;

    /// The work done, counted in moves of the most that one should take on average.
    virtual double work() const = 0;
};

/// How both chains treat pinch points.
struct Unpinching {
    static constexpr double first_weight = 4; ///< in temperatures of 1
    static constexpr double pace = 0.04;
    static constexpr double chance_of_focus = 0.4;
    static constexpr double chance_of_no_surcharge = 0.1;
    static constexpr double room = 2.3; ///< the radii that a route may have to move aside

    /// The share of the time for which a strip may be pinched.
    static double time_pinched(double progress) { return 0.1 * std::max(1 - progress / 0.75, 0.0); }

    /// A surcharge, as a share of a route's mean cost, that is drawn round a weight.
    static double draw_rate(double weight, Random& random) {
        return weight * std::exp(random.between(-2, 1));
    }
};

/// Draws the first and last vertex of a section. Short and long ones are equally likely on a
/// logarithmic scale, anywhere along the route.
class SectionDraw {
  public:
    /// Lengths count legs.
    SectionDraw(double legs, double shortest, double longest, Random& random) : m_legs(legs) {
        shortest = std::min(shortest, longest);
        m_length = shortest * std::pow(longest / shortest, random.share());
        m_middle = random.between(0, legs);
    }

    /// Moves it to the vertex that is nearest to a pinch point, and makes it `least` long or more.
    void focus_on(Point pinch, std::span<const Cell> vertices, double least) {
        const auto nearest =
            std::min_element(vertices.begin(), vertices.end(), [&](Cell a, Cell b) {
                return norm(centre_of(a) - pinch) < norm(centre_of(b) - pinch);
            });
        m_middle = static_cast<double>(nearest - vertices.begin());
        m_length = std::max(m_length, least);
    }

    std::pair<std::size_t, std::size_t> ends() const {
        return {static_cast<std::size_t>(std::max(m_middle - m_length / 2, 0.0)),
                static_cast<std::size_t>(std::min(m_middle + m_length / 2 + 1, m_legs))};
    }

  private:
    double m_legs;
    double m_length = 0;
    double m_middle = 0;
};

template <typename Visit> void for_each_pair(std::size_t count, Visit visit) {
    for (std::size_t b = 1; b < count; ++b) {
        for (std::size_t a = 0; a < b; ++a) {
            visit(a, b);
        }
    }
}

/// What a chain knows of each pair of its routes.
class Pairings {
  public:
    struct Pairing {
        double weight = 0;
        double miscount = 0; ///< by how much the chain's own measure has understated the overlap
    };

    /// `scale` is the share of a route's cost that a temperature of 1 stands for.
    Pairings(std::size_t routes, double scale)
        : m_routes(routes), m_scale(scale), m_pairings(routes * routes, {2 * scale}) {}

    Pairing& operator()(std::size_t a, std::size_t b) {
        return m_pairings[std::min(a, b) * m_routes + std::max(a, b)];
    }

    /// Raises the weights of the pairs that are over the limit and lowers the others, so that each
    /// comes to be over it for a share of the time.
    template <typename IsOver> void adapt(double pace, double time_over, IsOver is_over) {
        constexpr double least_weight = 0.2;
        const double step = pace * 4 / static_cast<double>(m_routes - 1);
        for_each_pair(m_routes, [&](std::size_t a, std::size_t b) {
            double& weight = (*this)(a, b).weight;
            weight *= 1 + step * (is_over(a, b) ? 1 - time_over : -time_over);
            weight = std::clamp(weight, m_scale * least_weight, std::max(1e6, 100 * m_scale));
        });
    }

    /// A surcharge for the ground near `b`, as a share of a route's mean cost, that is drawn round
    /// the pair's weight. `boldness` is common to all of one move.
    double draw_rate(std::size_t a, std::size_t b, double boldness, Random& random) {
        return (*this)(a, b).weight * boldness * std::exp(random.between(-1, 1));
    }

  private:
    std::size_t m_routes;
    double m_scale;
    std::vector<Pairing> m_pairings;
};

} // namespace corridor
