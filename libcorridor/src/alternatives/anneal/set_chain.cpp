#include "alternatives/anneal/set_chain.hpp"

#include "search/alignment/variation.hpp"

namespace corridor {
namespace {

constexpr double chance_of_copying = 0.3;
// Weights are in temperatures of 1.
constexpr double first_pair_weight = 2;
constexpr double least_pair_weight = 0.2;
// The share of the time that a pair is over the limit falls to nothing by a share of the run.
constexpr double first_time_over = 0.15;
constexpr double overlaps_settled_by = 0.9;

constexpr double first_least_gain = 0.07; // in temperatures of 1

// Pinch points have weights too, and settle sooner, because they take longer to mend.
constexpr double first_pinch_weight = 4;
constexpr double pinch_pace = 0.04;
constexpr double first_time_pinched = 0.1;
constexpr double pinches_settled_by = 0.75;
constexpr double chance_of_focus = 0.4;
constexpr double chance_of_no_avoidance = 0.1;
constexpr double radii_of_room = 2.3; // a disc's width, and a little to spare

} // namespace

double share_in_full(const AlternativesProblem& problem) {
    double cells = 1;
    for (std::size_t at = 1; at < problem.best.size(); ++at) {
        cells += norm(as_point(problem.best[at] - problem.best[at - 1]));
    }
    return std::min(longest_in_full / cells, 1.0);
}

SetChain::SetChain(const AlternativesProblem& problem, const std::vector<Path>& start, double scale,
                   double segment, Random random, const ChainTuning& tuning)
    : m_problem(problem), m_tuning(tuning), m_scale(scale), m_random(random),
      m_gauge(problem.gauge_of(start, first_pinch_weight * scale)), m_routes(start.size()),
      m_segment(segment), m_limit(std::min(problem.max_overlap, tuning.most_overlap)),
      m_first_least_gain(first_least_gain * scale * problem.route_scale *
                         (1 - share_in_full(problem))),
      m_pairings(m_routes * m_routes, {first_pair_weight * scale}) {}

bool SetChain::step(double temperature, double progress) {
    m_progress = progress;
    const bool accepted = move(temperature, progress);
    // Weights rise while a pair is over the limit and fall otherwise, so that each pair comes to be
    // over it for a share of the time. The pace is that for five routes.
    const double time_over = first_time_over * std::max(1 - progress / overlaps_settled_by, 0.0);
    const double pace = m_tuning.weight_pace * 4 / static_cast<double>(m_routes - 1);
    for_each_pair(m_routes, [&](std::size_t a, std::size_t b) {
        double& own = m_pairings[pair_index(a, b)].weight;
        own *= 1 + pace * (excess(a, b, overlap(a, b)) > 0 ? 1 - time_over : -time_over);
        own = std::clamp(own, m_scale * least_pair_weight, std::max(1e6, 100 * m_scale));
    });
    m_gauge.adapt(pinch_pace,
                  first_time_pinched * std::max(1 - progress / pinches_settled_by, 0.0));
    return accepted;
}

double SetChain::least_gain() const {
    constexpr double rounding = 1e-9;
    return rounding * total_cost() + m_first_least_gain * std::pow(1 - m_progress, 2);
}

bool SetChain::seems_distinct() const {
    bool distinct = true;
    for_each_pair(m_routes, [&](std::size_t a, std::size_t b) {
        distinct = distinct && excess(a, b, overlap(a, b)) <= 0;
    });
    return distinct;
}

bool SetChain::is_distinct(const std::vector<Path>& paths) {
    std::vector<Line> lines;
    std::vector<Vicinity> vicinities;
    for (const Path& path : paths) {
        lines.push_back(m_problem.objective.line_of(path));
        vicinities.emplace_back(lines.back(), m_problem.separation, m_problem.objective.grid());
    }
    bool distinct = true;
    for_each_pair(m_routes, [&](std::size_t a, std::size_t b) {
        const double exact =
            std::max(vicinities[a].share_inside(lines[b]), vicinities[b].share_inside(lines[a]));
        m_pairings[pair_index(a, b)].miscount = exact - overlap(a, b) + m_tuning.miscount_margin;
        distinct = distinct && exact <= m_problem.max_overlap && paths[a] != paths[b];
    });
    return distinct;
}

double SetChain::greatest_miscount() const {
    const auto error = [](const Pairing& pairing) { return std::abs(pairing.miscount); };
    return error(std::ranges::max(m_pairings, {}, error));
}

bool SetChain::only_copies(std::size_t other) {
    return other == 0 || m_random.chance(chance_of_copying);
}

std::optional<Point> SetChain::pick_focus() {
    return m_gauge.pinched_strips() > 0 && m_random.chance(chance_of_focus)
               ? std::optional(m_gauge.draw_pinched(m_random))
               : std::nullopt;
}

double SetChain::room_at_focus() const { return radii_of_room * m_problem.fallback.radius; }

double SetChain::cells_at_focus() const {
    return 3 * radii_of_room * m_problem.fallback.radius / m_problem.objective.grid().cell_size();
}

std::pair<std::size_t, std::size_t> SetChain::pick_section(std::span<const Cell> vertices,
                                                           std::optional<Point> focus,
                                                           double least_legs) {
    const auto legs = static_cast<double>(vertices.size() - 1);
    const double longest = std::max(m_segment * legs, 2.0);
    const double shortest =
        std::min(std::clamp(legs * m_tuning.shortest_section, m_tuning.shortest_in_legs.low,
                            m_tuning.shortest_in_legs.high),
                 longest);
    double length = shortest * std::pow(longest / shortest, m_random.share());
    double middle = m_random.between(0, legs);
    if (focus) {
        const auto nearest = std::ranges::min_element(
            vertices, {}, [&](Cell cell) { return norm(centre_of(cell) - *focus); });
        middle = static_cast<double>(nearest - vertices.begin());
        length = std::max(length, least_legs);
    }
    return {static_cast<std::size_t>(std::max(middle - length / 2, 0.0)),
            static_cast<std::size_t>(std::min(middle + length / 2 + 1, legs))};
}

std::vector<std::pair<std::size_t, double>>
SetChain::pick_surcharges(std::size_t route, double share, double softness) {
    const double factor =
        std::exp(m_random.between(m_tuning.log_surcharge.low, m_tuning.log_surcharge.high));
    std::vector<std::pair<std::size_t, double>> surcharges;
    for (std::size_t other = 0; other < m_routes; ++other) {
        if (other != route &&
            excess(route, other, overlap(route, other)) + softness + share * m_random.share() > 0 &&
            !m_random.chance(m_tuning.chance_of_no_surcharge)) {
            const double rate = weight(route, other) * factor * std::exp(m_random.between(-1, 1));
            surcharges.emplace_back(other, rate * m_problem.cell_scale);
        }
    }
    return surcharges;
}

std::optional<std::pair<Region, double>> SetChain::pick_avoidance(std::size_t route,
                                                                  const Window& window) {
    if (m_gauge.is_idle() || m_random.chance(chance_of_no_avoidance)) {
        return std::nullopt;
    }
    auto [cells, greatest] = m_gauge.avoidance(route, window, PinchGauge::draw_part(m_random));
    return std::pair(std::move(cells),
                     greatest * std::exp(m_random.between(-2, 1)) * m_problem.cell_scale);
}

} // namespace corridor
