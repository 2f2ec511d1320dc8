#include "facility/pipeline/drills.hpp"

#include <algorithm>

namespace corridor {
namespace {

constexpr double length_rounding = 1e-4; // metres

} // namespace

double DrillChooser::trench_cost(const PipeReach& reach, double price_of_breach) const {
    const double breach = m_surveyor.breach_of(reach);
    return ReachSurveyor::footprint_cost(reach) + m_surveyor.side_slope_cost(reach) +
           reach.crossings + (breach > 0 ? breach * price_of_breach : 0);
}

std::span<const Drill> DrillChooser::choose(std::span<const PipeReach> reaches,
                                            double price_of_breach) {
    const Drilling& drilling = m_surveyor.pipeline.drilling.value();
    m_arrivals.assign(1, {});
    m_drills.clear();
    // The pits that a drill to here may start from, the cheapest first.
    m_pits.clear();
    std::size_t cheapest = 0;
    std::size_t next_pit = 0;
    const auto reduced_cost = [&](std::size_t pit) {
        return m_arrivals[pit].cost - drilling.cost * m_arrivals[pit].chainage;
    };
    for (std::size_t at = 0; at < reaches.size(); ++at) {
        Arrival arrival{m_arrivals[at].chainage + reaches[at].length,
                        m_arrivals[at].cost + trench_cost(reaches[at], price_of_breach)};
        if (reaches[at].has_station) {
            cheapest = m_pits.size();
            next_pit = at;
        }
        const auto length_from = [&](std::size_t pit) {
            return arrival.chainage - m_arrivals[pit].chainage;
        };
        for (; next_pit <= at && length_from(next_pit) >= drilling.shortest - length_rounding;
             ++next_pit) {
            if (reaches[next_pit].may_have_pit) {
                while (m_pits.size() > cheapest &&
                       reduced_cost(m_pits.back()) >= reduced_cost(next_pit)) {
                    m_pits.pop_back();
                }
                m_pits.push_back(next_pit);
            }
        }
        while (cheapest < m_pits.size() &&
               length_from(m_pits[cheapest]) > drilling.longest + length_rounding) {
            ++cheapest;
        }
        if (cheapest < m_pits.size() && reaches[at].may_end_in_pit) {
            const std::size_t pit = m_pits[cheapest];
            if (const double cost = m_arrivals[pit].cost + drilling.price_of(length_from(pit));
                cost < arrival.cost * (1 - 1e-12)) {
                arrival = {arrival.chainage, cost, pit};
            }
        }
        arrival.cost += at + 1 < reaches.size() ? reaches[at + 1].crossings_at_start : 0;
        m_arrivals.push_back(arrival);
    }
    m_impassable.reset();
    std::size_t at = reaches.size();
    for (; m_arrivals[at].cost == infinity; --at) {
        m_impassable = at - 1;
    }
    while (at > 0 && !m_impassable) {
        const std::optional<std::size_t> pit = m_arrivals[at].drilled_from;
        // Without a cost of setting up, two drills that adjoin are better as one.
        if (pit && !m_drills.empty() && m_drills.back().first == at && !reaches[at].has_station &&
            m_arrivals[m_drills.back().end].chainage - m_arrivals[*pit].chainage <=
                drilling.longest + length_rounding) {
            m_drills.back().first = *pit;
        } else if (pit) {
            m_drills.push_back({*pit, at});
        }
        at = pit.value_or(at - 1);
    }
    std::ranges::reverse(m_drills);
    return m_drills;
}

std::span<const Drill> DrillChooser::centre(std::span<const PipeReach> reaches) {
    const auto are_alike = [&](std::size_t a, std::size_t b) {
        const double cost = trench_cost(reaches[a], infinity);
        return std::abs(trench_cost(reaches[b], infinity) - cost) <= 1e-9 * cost &&
               cost < infinity && reaches[a].may_have_pit && reaches[b].may_have_pit &&
               reaches[a].may_end_in_pit && reaches[b].may_end_in_pit &&
               std::abs(reaches[a].length - reaches[b].length) < 1e-6 &&
               std::ranges::all_of(std::array{a, b}, [&](std::size_t at) {
                   return reaches[at].crossings + reaches[at].crossings_at_start == 0 &&
                          !reaches[at].has_station &&
                          (at + 1 == reaches.size() || (reaches[at + 1].crossings_at_start == 0 &&
                                                        !reaches[at + 1].has_station));
               });
    };
    for (std::size_t index = 0; index < m_drills.size(); ++index) {
        Drill& drill = m_drills[index];
        const std::size_t least = index > 0 ? m_drills[index - 1].end : 0;
        const std::size_t most =
            index + 1 < m_drills.size() ? m_drills[index + 1].first : reaches.size();
        std::size_t back = 0;
        while (drill.first - back > least &&
               are_alike(drill.first - back - 1, drill.end - back - 1)) {
            ++back;
        }
        std::size_t on = 0;
        while (drill.end + on < most && are_alike(drill.first + on, drill.end + on)) {
            ++on;
        }
        drill = {drill.first - back + (back + on) / 2, drill.end - back + (back + on) / 2};
    }
    return m_drills;
}

LayingCost lay(std::span<PipeReach> reaches, std::span<const Drill> drills,
               const ReachSurveyor& surveyor) {
    LayingCost cost;
    for (PipeReach& reach : reaches) {
        reach.is_drilled = reach.starts_over_drill = false;
    }
    for (const Drill& drill : drills) {
        double length = 0;
        for (std::size_t at = drill.first; at < drill.end; ++at) {
            PipeReach& reach = reaches[at];
            reach.is_drilled = true;
            reach.starts_over_drill = at > drill.first;
            cost.spared += reach.crossings + (at > drill.first ? reach.crossings_at_start : 0);
            length += reach.length;
        }
        cost.drills += surveyor.pipeline.drilling.value().price_of(length);
    }
    for (const PipeReach& reach : reaches) {
        if (!reach.is_drilled) {
            cost.footprint += ReachSurveyor::footprint_cost(reach);
            cost.side_slope += surveyor.side_slope_cost(reach);
            cost.breach += surveyor.breach_of(reach);
        }
    }
    return cost;
}

} // namespace corridor
