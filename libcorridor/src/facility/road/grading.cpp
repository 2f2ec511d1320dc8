#include "facility/road/grading.hpp"

// Newton's method with a logarithmic barrier. The unknowns are the level of each vertical point and
// the earth that is carried on from it, in turn, so the equations are a narrow band.
namespace corridor {
namespace {

/// Symmetric, positive definite equations.
class BandEquations {
  public:
    static constexpr std::size_t width = 5; // the diagonal, and what lies left of it
    using Row = std::array<double, width>;

    void clear(std::size_t size) {
        m_rows.assign(size, {});
        m_gradient.assign(size, 0);
    }

    /// Adds a function of the unknowns from `first`, each times its weight.
    void add(std::size_t first, const Row& weights, double slope, double curvature) {
        for (std::size_t row = 0; row < width; ++row) {
            if (weights[row] != 0) {
                m_gradient[first + row] += slope * weights[row];
                for (std::size_t column = 0; column <= row; ++column) {
                    m_rows[first + row][row - column] += curvature * weights[row] * weights[column];
                }
            }
        }
    }

    /// Holds an unknown where it is.
    void fix(std::size_t unknown) {
        m_rows[unknown] = {1};
        m_gradient[unknown] = 0;
        for (std::size_t away = 1; away < width && unknown + away < m_rows.size(); ++away) {
            m_rows[unknown + away][away] = 0;
        }
    }

    /// Gives Newton's step, by LDL' factors. Returns twice the fall that it promises.
    double solve(std::vector<double>& step) {
        constexpr double least_pivot = 1e-14; // of the diagonal
        const std::size_t size = m_rows.size();
        step.resize(size);
        double promise = 0;
        for (std::size_t at = 0; at < size; ++at) {
            Row& row = m_rows[at];
            Row scaled{};
            double pivot = row[0];
            step[at] = -m_gradient[at];
            for (std::size_t away = std::min(at, width - 1); away > 0; --away) {
                scaled[away] = row[away];
                for (std::size_t farther = away + 1; farther < width; ++farther) {
                    scaled[away] -= scaled[farther] * m_rows[at - away][farther - away];
                }
                row[away] = scaled[away] * m_rows[at - away][0];
                pivot -= scaled[away] * row[away];
                step[at] -= row[away] * step[at - away];
            }
            row[0] = 1 / std::max({pivot, least_pivot * row[0], Range::tiny * 1e100});
            promise += step[at] * step[at] * row[0];
        }
        for (std::size_t at = size; at-- > 0;) {
            step[at] *= m_rows[at][0];
            for (std::size_t away = 1; away < width && at + away < size; ++away) {
                step[at] -= m_rows[at + away][away] * step[at + away];
            }
        }
        return promise;
    }

  private:
    std::vector<Row> m_rows;
    std::vector<double> m_gradient;
};

class Grader {
  public:
    Grader(const RoadLine& line, const std::vector<RoadLevel>& guide)
        : m_line(line), m_road(line.road), m_guide(guide), m_last(guide.size() - 1),
          m_unit(m_road.typical_cost() * line.stations[1].chainage),
          m_elastic(elasticity * (m_road.typical_cost() + m_road.pier_cost) *
                    std::max(line.stations[1].chainage, 20.0)),
          m_unknowns(2 * guide.size() + 3), m_earth_values(guide.size()) {
        for (std::size_t at = 0; at <= m_last; ++at) {
            m_unknowns[slot(at)] =
                std::lerp(guide[0].level, guide[m_last].level, chainage(at) / chainage(m_last));
        }
    }

    Grading run() {
        constexpr double easing = 8;      // by which the barrier falls at each stage
        constexpr double accuracy = 1e-4; // of the cost
        const double grade = std::abs(m_guide[m_last].level - m_guide[0].level) / chainage(m_last);
        if (m_last > 1 && grade < m_road.steepest() * (1 - 1e-7)) {
            const double terms = 4 * static_cast<double>(m_last);
            for (m_barrier = first_barrier();; m_barrier /= easing) {
                centre();
                if (m_barrier * terms <= accuracy * std::max(m_cost, m_unit)) {
                    break;
                }
            }
        }
        Profile profile;
        for (std::size_t at = 0; at <= m_last; ++at) {
            profile.points.push_back({chainage(at), m_unknowns[slot(at)], curve_length(at)});
        }
        return {std::move(profile), std::move(m_earth_values)};
    }

  private:
    using Weights = BandEquations::Row; // of the points before and after a station, and its own

    static constexpr double elasticity =
        1e6; // the price of a broken limit, over that of earthworks
    static constexpr double margin =
        2 * level_tolerance; // within the limits, which merging curves may use

    static std::size_t slot(std::size_t station) { return 2 * station + 2; }
    double chainage(std::size_t station) const { return m_line.stations[station].chainage; }
    double step_after(std::size_t station) const {
        return chainage(station + 1) - chainage(station);
    }
    double curve_length(std::size_t at) const {
        return at > 0 && at < m_last ? std::min(step_after(at - 1), step_after(at)) : 0;
    }

    static double weighted(const Weights& weights, const std::vector<double>& values,
                           std::size_t at) {
        return std::inner_product(weights.begin(), weights.end(), &values[slot(at) - 2], 0.0);
    }
    Weights grade_after(std::size_t at) const {
        return {0, 0, -1 / step_after(at), 0, 1 / step_after(at)};
    }
    Weights change_of_grade(std::size_t at) const {
        const double before = 1 / step_after(at - 1);
        const double after = 1 / step_after(at);
        return {before, 0, -before - after, 0, after};
    }
    /// For the level at so many metres from a station, within its stretch.
    Weights level_near(std::size_t at, double offset) const {
        Weights weights{};
        if (const double inside = curve_length(at) / 2 - std::abs(offset); inside > 0) {
            weights = change_of_grade(at);
            std::ranges::for_each(weights, [&](double& weight) {
                weight *= inside * inside / (2 * curve_length(at));
            });
        }
        const double share =
            offset == 0 ? 0 : std::abs(offset) / step_after(offset > 0 ? at : at - 1);
        weights[2] += 1 - share;
        weights[offset > 0 ? 4 : 0] += share;
        return weights;
    }
    LevelRange changes_allowed(std::size_t at) const {
        return {-std::min(curve_length(at) * m_road.sharpest_crest(), 4.0),
                std::min(curve_length(at) * m_road.sharpest_sag(), 4.0)};
    }

    double first_barrier() const {
        double deepest = 1;
        double breach = 0;
        for (std::size_t at = 0; at <= m_last; ++at) {
            deepest =
                std::max(deepest, std::abs(m_unknowns[slot(at)] - m_line.stations[at].ground()));
            breach = std::max(
                breach,
                m_line.stations[at].levels(m_guide[at].structure).excess(m_unknowns[slot(at)]));
        }
        return std::max(m_unit * deepest * deepest,
                        m_elastic * (m_line.clearances.empty() ? breach : breach + 1) / 10);
    }

    /// The cost of `up` for each unit above zero, and of `down` for each below, with the corner
    /// rounded as the barrier on those two parts would.
    Derivatives kinked(double x, double up, double down) {
        const double half = (up + down) / 2;
        const double root = std::sqrt(m_barrier * m_barrier + half * half * x * x);
        const double sum = m_barrier + root;
        m_product /= sum;
        // Written so, a high price on one side does not drown the other.
        const double rounding = m_barrier * m_barrier / (root + half * std::abs(x));
        const double lost = half * (m_barrier + rounding) / sum;
        return {x * (x > 0 ? up : -down) + rounding, x > 0 ? up - lost : lost - down,
                half * half * m_barrier / (sum * root)};
    }

    void add(std::size_t at, const Weights& weights, const Derivatives& term) {
        m_value += term.value;
        m_equations.add(slot(at) - 2, weights, term.slope, term.curvature);
    }

    void add_hard_limit(std::size_t at, const Weights& weights, const std::vector<double>& values,
                        const LevelRange& range) {
        const double x = weighted(weights, values, at);
        const double under = 1 / (range.most - x);
        const double over = 1 / (x - range.least);
        m_product *= under * over;
        add(at, weights,
            {under > 0 && over > 0 ? 0 : infinity, m_barrier * (under - over),
             m_barrier * (under * under + over * over)});
    }

    Derivatives elastic_limit(double level, LevelRange range) {
        const double room = std::clamp((range.most - range.least) / 2, 0.0, margin);
        Derivatives sum;
        for (const auto& [excess, sign] :
             {std::pair{level - range.most + room, 1}, {range.least + room - level, -1}}) {
            if (excess > -infinity) {
                const Derivatives term = kinked(excess, m_elastic, 0);
                sum = {sum.value + term.value, sum.slope + sign * term.slope,
                       sum.curvature + term.curvature};
            }
        }
        return sum;
    }

    /// The cost and the surplus of a station on earth, by its level. The depth is split into one of
    /// cut and one of fill, both a little above zero, since on level ground their prices make a
    /// corner.
    std::array<Derivatives, 2> earthworks(const RoadStation& station, double level) {
        constexpr double widest_rounding = 0.5; // metres
        const double price = m_road.typical_cost() * station.length();
        const double rounding = std::min(m_barrier / price, widest_rounding);
        const double depth = station.ground() + m_road.pavement_depth - level;
        const double root = std::sqrt(rounding * rounding + depth * depth);
        const double sum = rounding + root;
        const double cut_share = (1 + depth / root) / 2;
        const double bend = rounding * rounding / (2 * root * root * root);
        const auto cut = station.smoothed(true, (sum + depth) / 2);
        const auto fill = station.smoothed(false, (sum - depth) / 2);
        const auto flush = station.smoothed(true, 0);
        std::array<Derivatives, 2> works;
        for (std::size_t part = 0; part < works.size(); ++part) {
            works[part] = {
                station.length() * (cut[part].value + fill[part].value - flush[part].value),
                station.length() *
                    (fill[part].slope * (1 - cut_share) - cut[part].slope * cut_share),
                station.length() * (cut[part].curvature * cut_share * cut_share +
                                    fill[part].curvature * (1 - cut_share) * (1 - cut_share) +
                                    (cut[part].slope + fill[part].slope) * bend)};
        }
        m_cost += works[0].value;
        // This keeps the road near the ground even where earthworks are free.
        constexpr double least_price_share = 1e-3;
        works[0].value += least_price_share * price * sum;
        works[0].slope -= least_price_share * price * depth / root;
        m_least_curvature = price * rounding / (4 * sum * root);
        return works;
    }

    void add_station(std::size_t at, const std::vector<double>& values) {
        const RoadStation& station = m_line.stations[at];
        const Structure structure = m_guide[at].structure;
        const Weights weights = level_near(at, 0);
        const double level = weighted(weights, values, at);
        m_least_curvature = 0;
        auto [cost, surplus] = structure == Structure::earth ? earthworks(station, level)
                                                             : std::array<Derivatives, 2>{};
        if (structure == Structure::bridge) {
            cost.slope = m_road.pier_cost * station.length();
            cost.value = cost.slope * (level - station.ground());
        }
        m_cost += structure != Structure::earth ? station.structure_cost(structure, level) : 0;
        if (m_road.minds_balance()) {
            const double left = surplus.value + values[slot(at) - 1] - values[slot(at) + 1];
            const Derivatives dumped = kinked(left, m_road.waste_cost, m_road.shortage_cost());
            add(at,
                {weights[0] * surplus.slope, 1, weights[2] * surplus.slope, -1,
                 weights[4] * surplus.slope},
                dumped);
            cost.curvature += dumped.slope * surplus.curvature;
            m_earth_values[at] = -dumped.slope;
            m_cost += left * (left > 0 ? m_road.waste_cost : -m_road.shortage_cost());
            if (const double price = at < m_last ? m_road.haul_cost * step_after(at) / 1000 : 0;
                price > 0) {
                add(at, {0, 0, 0, 1, 0}, kinked(values[slot(at) + 1], price, price));
                m_cost += price * std::abs(values[slot(at) + 1]);
            }
        }
        const Derivatives limit = elastic_limit(level, station.levels(structure));
        add(at, weights,
            {cost.value + limit.value, cost.slope + limit.slope,
             std::max(cost.curvature, m_least_curvature) + limit.curvature});
    }

    /// Also sets up the equations there.
    double value_at(const std::vector<double>& values) {
        checkpoint();
        m_equations.clear(values.size());
        m_value = m_cost = 0;
        auto crossing = m_line.clearances.begin();
        for (std::size_t at = 0; at <= m_last; ++at) {
            m_product = 1;
            add_station(at, values);
            if (at < m_last) {
                add_hard_limit(at, grade_after(at), values,
                               {-m_road.steepest(), m_road.steepest()});
            }
            if (at > 0 && at < m_last) {
                add_hard_limit(at, change_of_grade(at), values, changes_allowed(at));
            }
            m_value += m_barrier * std::log(std::abs(m_product));
            for (; crossing != m_line.clearances.end() && crossing->station == at; ++crossing) {
                const Weights weights = level_near(at, crossing->chainage - chainage(at));
                m_product = 1;
                add(at, weights,
                    elastic_limit(
                        weighted(weights, values, at),
                        m_guide[at].level >= crossing->ground
                            ? LevelRange{crossing->ground + crossing->metres, infinity}
                            : LevelRange{-infinity, crossing->ground - crossing->metres}));
                m_value += m_barrier * std::log(m_product);
            }
        }
        for (std::size_t unknown = 0; unknown < values.size(); ++unknown) {
            if (unknown <= slot(0) || unknown >= slot(m_last) ||
                (unknown % 2 == 1 && !m_road.minds_balance())) {
                m_equations.fix(unknown);
            }
        }
        return m_value;
    }

    /// The share of a step that stays within the hard limits.
    double room_for(const std::vector<double>& step) const {
        constexpr double nearly = 0.95;
        double share = 1;
        const auto keep = [&](std::size_t at, const Weights& weights, const LevelRange& range) {
            const double change = weighted(weights, step, at);
            const double room = nearly * ((change > 0 ? range.most : range.least) -
                                          weighted(weights, m_unknowns, at));
            share = std::abs(room) < share * std::abs(change) ? room / change : share;
        };
        for (std::size_t at = 0; at < m_last; ++at) {
            keep(at, grade_after(at), {-m_road.steepest(), m_road.steepest()});
            if (at > 0) {
                keep(at, change_of_grade(at), changes_allowed(at));
            }
        }
        return share;
    }

    void centre() {
        constexpr int most_steps = 40;
        constexpr int most_halvings = 12;
        const double near_enough = m_barrier * std::max(0.02 * static_cast<double>(m_last), 0.2);
        std::vector<double> step;
        std::vector<double> tried(m_unknowns.size());
        double value = value_at(m_unknowns);
        for (int count = 0; count < most_steps; ++count) {
            const double promise = m_equations.solve(step);
            if (!(promise > near_enough)) {
                return;
            }
            double share = room_for(step);
            for (int halvings = 0;; ++halvings, share /= 2.5) {
                std::ranges::transform(m_unknowns, step, tried.begin(),
                                       [&](double from, double by) { return from + share * by; });
                if (const double lower = value_at(tried); lower < value - 0.05 * share * promise) {
                    value = lower;
                    break;
                }
                if (halvings == most_halvings) {
                    value_at(m_unknowns);
                    return;
                }
            }
            m_unknowns.swap(tried);
        }
    }

    const RoadLine& m_line;
    const Road& m_road;
    const std::vector<RoadLevel>& m_guide;
    std::size_t m_last;
    double m_unit; // what a metre of depth costs at a station
    double m_elastic;
    double m_barrier = 0;
    std::vector<double> m_unknowns; // with two spare ones at the start, and one at the end

    // What `value_at` works out.
    BandEquations m_equations;
    double m_value = 0;
    double m_cost = 0;
    double m_product = 1; // of a station's barrier terms, which then take one logarithm
    double m_least_curvature = 0;
    std::vector<double> m_earth_values;
};

} // namespace

Grading cheapest_grading(const RoadLine& line, const std::vector<RoadLevel>& guide) {
    return Grader(line, guide).run();
}

} // namespace corridor
