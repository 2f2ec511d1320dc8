#include "facility/road/level_search.hpp"

namespace corridor {

LevelSearch::Tube LevelSearch::tube_for(double rise, double spacing, int count) {
    constexpr int farthest_reach = 16;
    const int reach = rise > 0 ? std::clamp(index_of(rise / spacing + 0.5), 1, farthest_reach) : 0;
    return {reach > 0 ? rise / reach : spacing, count, reach};
}

void LevelSearch::add_rows() {
    m_totals.resize(std::max(m_totals.size(), offset(m_lowest.size(), Structure::earth)),
                    barred_total);
}

void LevelSearch::start(const PlanePrices& prices, const Tube& tube, RoadLevel first) {
    const int margin = (2 * tube.reach / level_batch + 1) * level_batch;
    if (margin > m_margin || tube.count != m_tube.count) {
        m_totals.clear();
        m_margin = margin;
    }
    m_prices = prices;
    m_tube = tube;
    m_origin = first.level;
    m_lowest.assign(1, -tube.count / 2);
    add_rows();
    std::fill_n(m_totals.begin(), offset(1, Structure::earth), barred_total);
    m_totals[offset(0, first.structure) + static_cast<std::size_t>(tube.count / 2)] = 0;
}

double LevelSearch::add(const PlaneStation& station, double middle) {
    const int shift = std::clamp(index_of((middle - m_origin) / m_tube.spacing + 0.5) -
                                     m_tube.count / 2 - m_lowest.back(),
                                 -m_tube.reach, m_tube.reach);
    m_lowest.push_back(m_lowest.back() + shift);
    add_rows();
    const std::size_t at = m_lowest.size() - 1;
    const LevelColumn column{
        static_cast<float>(m_origin + m_lowest.back() * m_tube.spacing - station.height),
        static_cast<float>(m_tube.spacing), m_tube.count};
    return advance_levels(m_prices.value(), station, column,
                          &m_totals[offset(at - 1, Structure::earth)] + shift, m_tube.reach,
                          stride(), &m_totals[offset(at, Structure::earth)]);
}

void LevelSearch::finish(RoadLevel last, double rise, double price_of_miss,
                         std::vector<RoadLevel>& found) const {
    const std::array<float, structure_count>& ends = m_prices.value().ends;
    found.resize(m_lowest.size() - 1);
    Structure next = last.structure;
    int place = 0;
    for (std::size_t at = found.size(); at > 0; --at) {
        const bool is_last = at == found.size();
        const int first = is_last ? 0 : std::max(place - m_tube.reach - m_lowest[at], 0);
        const int end = is_last ? m_tube.count
                                : std::min(place + m_tube.reach + 1 - m_lowest[at], m_tube.count);
        const auto level_of = [&](int index) {
            return m_origin + (m_lowest[at] + index) * m_tube.spacing;
        };
        double least = infinity;
        Structure chosen = Structure::earth;
        for (const Structure structure : all_structures) {
            const float* totals = &m_totals[offset(at, structure)];
            const float change =
                structure == next ? 0 : ends[slot_of(structure)] + ends[slot_of(next)];
            for (int index = first; index < end; ++index) {
                const double total =
                    totals[index] + change +
                    (is_last ? price_of_miss *
                                   std::max(std::abs(level_of(index) - last.level) - rise, 0.0)
                             : 0);
                if (total < least) {
                    least = total;
                    chosen = structure;
                    place = m_lowest[at] + index;
                }
            }
        }
        next = chosen;
        found[at - 1] = {level_of(place - m_lowest[at]), chosen};
    }
}

} // namespace corridor
