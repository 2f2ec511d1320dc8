#include "facility/road/structures.hpp"

namespace corridor {
namespace {

/// For a metre of road that breaks a limit: far more than any way of keeping it.
double price_of_breach(const RoadLine& line) {
    const Road& road = line.road;
    double dearest = 100 * road.typical_cost() +
                     (road.abutment_cost + road.portal_cost) / line.stations[1].chainage +
                     100 * road.pier_cost;
    for (const double price : {road.bridge_cost, road.tunnel_cost, road.wall_cost}) {
        dearest += price < infinity ? price : 0;
    }
    return 1000 * dearest;
}

/// Every so many stations between the ends. Each stands for those that are nearest to it.
struct Thinning {
    Thinning(const RoadLine& line, std::size_t every)
        : stride(every), count((line.stations.size() - 2) / every),
          step(line.stations[1].chainage * static_cast<double>(every)),
          m_last(line.stations.size() - 1) {}

    std::size_t station(std::size_t kept) const { return (kept + 1) * stride; }
    std::size_t first_of(std::size_t kept) const {
        return kept == 0 ? 0 : kept == count ? m_last + 1 : station(kept) - stride / 2;
    }

    std::size_t stride;
    std::size_t count;
    double step;

  private:
    std::size_t m_last;
};

/// What the stations that one stands for add up to, but for their rises.
PlaneStation gathered(const RoadLine& line, const Thinning& thinning, std::size_t kept) {
    const RoadStation& own = line.stations[thinning.station(kept)];
    PlaneStation sum{own.ground()};
    const std::size_t first = std::max<std::size_t>(thinning.first_of(kept), 1);
    const std::size_t end = std::min(thinning.first_of(kept + 1), line.stations.size() - 1);
    for (const RoadStation& station : std::span(line.stations).subspan(first, end - first)) {
        sum.length += static_cast<float>(station.length());
        (station.allows(Structure::earth) ? sum.footprint : sum.barred) += static_cast<float>(
            station.allows(Structure::earth) ? station.footprint : station.length());
    }
    for (auto crossing = std::ranges::lower_bound(line.clearances, thinning.first_of(kept), {},
                                                  &Clearance::station);
         crossing != line.clearances.end() && crossing->station < thinning.first_of(kept + 1);
         ++crossing) {
        sum.clear_below = std::min(
            sum.clear_below, static_cast<float>(crossing->ground - crossing->metres - sum.height));
        sum.clear_above = std::max(
            sum.clear_above, static_cast<float>(crossing->ground + crossing->metres - sum.height));
    }
    return sum;
}

/// The structure at an end, where the level is given.
Structure structure_at_end(const RoadStation& station, double level) {
    const auto* fit = std::ranges::find_if(all_structures, [&](Structure structure) {
        return station.allows(structure) &&
               station.levels(structure).excess(level) <= level_tolerance;
    });
    return fit != all_structures.end() ? *fit : Structure::earth;
}

std::vector<RoadLevel> at_every_station(const RoadLine& line, const Thinning& thinning,
                                        const std::vector<RoadLevel>& kept, RoadLevel first,
                                        RoadLevel last) {
    Profile profile{{{0, first.level}}};
    std::vector<RoadLevel> levels(line.stations.size(), first);
    for (std::size_t at = 0; at < kept.size(); ++at) {
        profile.points.push_back({line.stations[thinning.station(at)].chainage, kept[at].level});
        std::fill(levels.begin() + static_cast<std::ptrdiff_t>(thinning.first_of(at)), levels.end(),
                  kept[at]);
    }
    profile.points.push_back({line.chainage.length(), last.level});
    for (std::size_t at = 0; at < levels.size(); ++at) {
        levels[at].level = profile.level_at(line.stations[at].chainage);
    }
    levels.front() = first;
    levels.back() = last;
    return levels;
}

/// With so much for each metre by which the level breaks a limit.
double station_cost(const RoadStation& station, Structure structure, double level,
                    double earth_cost, double breach) {
    const double excess = station.levels(structure).excess(level) - level_tolerance;
    if (structure != Structure::earth) {
        return station.allows(structure) && excess <= 0 ? station.structure_cost(structure, level)
                                                        : infinity;
    }
    return (station.allows(structure) ? station.footprint : breach * station.length()) +
           station.length() *
               (earth_cost +
                (excess > 0 ? breach * (1 + excess) * PlanePrices::breach_a_metre : 0));
}

/// A dynamic programme over the level, the grade that leads to it and the structure.
class CurvedSearch {
  public:
    CurvedSearch(const RoadLine& line, const std::vector<RoadLevel>& rough)
        : m_line(line), m_rough(rough), m_breach(price_of_breach(line)), m_thinning(line, 1) {
        constexpr double least_spacing = 0.075; // metres
        constexpr double most_spacing = 0.25;
        constexpr double half_tube = 12;
        constexpr double most_states = 3e6;
        const Road& road = line.road;
        for (std::size_t stride = 1;; stride += stride / 4 + 1) {
            m_thinning = Thinning(line, stride);
            const double step = m_thinning.step;
            const double gentlest =
                step * step * std::min(road.sharpest_crest(), road.sharpest_sag());
            m_steepest = std::max(
                index_of(std::ceil(road.steepest() * step / std::min(gentlest, most_spacing))), 1);
            m_spacing = road.steepest() * step / m_steepest;
            const double levels = 2 * std::min(half_tube / m_spacing,
                                               static_cast<double>(m_thinning.count) * m_steepest) +
                                  1;
            const double states =
                levels * (2 * m_steepest + 1) * static_cast<double>(m_thinning.count);
            if (m_thinning.count < 2 || (states <= most_states && (gentlest >= least_spacing ||
                                                                   states <= most_states / 10))) {
                m_count = index_of(levels);
                m_crest = index_of(std::clamp(step * step * road.sharpest_crest() / m_spacing + 0.5,
                                              1.0, 2.0 * m_steepest));
                m_sag = index_of(std::clamp(step * step * road.sharpest_sag() / m_spacing + 0.5,
                                            1.0, 2.0 * m_steepest));
                return;
            }
        }
    }

    std::vector<RoadLevel> run(std::span<const double> earth_values) {
        if (m_thinning.count < 2) {
            return m_rough;
        }
        m_totals.assign(offset(m_thinning.count + 1, 0, -m_steepest), barred_total);
        m_lowest.assign(1, -m_count / 2);
        for (int grade = -m_steepest; grade <= m_steepest; ++grade) {
            m_totals[offset(0, slot_of(m_rough.front().structure), grade) +
                     static_cast<std::size_t>(m_count / 2)] = 0;
        }
        for (std::size_t kept = 0; kept < m_thinning.count; ++kept) {
            checkpoint();
            m_lowest.push_back(
                index_of((m_rough[m_thinning.station(kept)].level - m_rough[0].level) / m_spacing) -
                m_count / 2);
            advance(kept + 1, costs_at(kept, earth_values[m_thinning.station(kept)]));
        }
        return trace();
    }

  private:
    using Costs = std::array<std::vector<float>, structure_count>;

    struct State {
        std::size_t structure = 0;
        int grade = 0;
        int index = 0;
    };

    std::size_t offset(std::size_t row, std::size_t structure, int grade) const {
        return ((row * structure_count + structure) * static_cast<std::size_t>(2 * m_steepest + 1) +
                static_cast<std::size_t>(grade + m_steepest)) *
               static_cast<std::size_t>(m_count);
    }
    double level_of(std::size_t row, int index) const {
        return m_rough[0].level + (m_lowest[row] + index) * m_spacing;
    }
    float change_cost(std::size_t from, std::size_t to) const {
        return static_cast<float>(
            m_line.road.change_cost(all_structures[from], all_structures[to]));
    }

    Costs costs_at(std::size_t kept, double earth_value) const {
        const RoadStation& station = m_line.stations[m_thinning.station(kept)];
        const PlaneStation sum = gathered(m_line, m_thinning, kept);
        const double share = sum.length / station.length();
        Costs costs;
        for (int index = 0; index < m_count; ++index) {
            const double level = level_of(kept + 1, index);
            const double depth = station.ground() + m_line.road.pavement_depth - level;
            const auto [cost, surplus] = station.smoothed(depth > 0, std::abs(depth));
            const double above = level - sum.height;
            const double unclear =
                std::max(std::min(above - sum.clear_below, sum.clear_above - above), 0.0) *
                m_breach * sum.length;
            const double excess = station.levels(Structure::earth).excess(level);
            costs[0].push_back(
                static_cast<float>(sum.footprint + unclear + m_breach * sum.barred +
                                   sum.length * (cost.value - earth_value * surplus.value +
                                                 m_breach * excess * PlanePrices::breach_a_metre)));
            for (const Structure structure : {Structure::bridge, Structure::tunnel}) {
                costs[slot_of(structure)].push_back(static_cast<float>(std::min<double>(
                    unclear + share * station_cost(station, structure, level, 0, 0),
                    barred_total)));
            }
        }
        return costs;
    }

    void advance(std::size_t row, const Costs& costs) {
        const auto count = static_cast<std::size_t>(m_count);
        std::vector<float> nearby(structure_count * count);
        const float abutment = change_cost(0, 1);
        const float portal = change_cost(0, 2);
        for (int grade = -m_steepest; grade <= m_steepest; ++grade) {
            std::ranges::fill(nearby, barred_total);
            for (std::size_t structure = 0; structure < structure_count; ++structure) {
                float* least = &nearby[structure * count];
                for (int before = std::max(grade - m_sag, -m_steepest);
                     before <= std::min(grade + m_crest, m_steepest); ++before) {
                    std::transform(least, least + count,
                                   &m_totals[offset(row - 1, structure, before)], least,
                                   [](float a, float b) { return PlanePricer::least(a, b); });
                }
            }
            const int shift = m_lowest[row] - m_lowest[row - 1] - grade;
            for (int index = std::max(-shift, 0); index < std::min(m_count - shift, m_count);
                 ++index) {
                const auto at = static_cast<std::size_t>(index);
                const float* before = &nearby[at] + shift;
                const float open =
                    std::min({before[0], before[count] + abutment, before[2 * count] + portal});
                m_totals[offset(row, 0, grade) + at] = open + costs[0][at];
                m_totals[offset(row, 1, grade) + at] =
                    std::min(before[count], open + abutment) + costs[1][at];
                m_totals[offset(row, 2, grade) + at] =
                    std::min(before[2 * count], open + portal) + costs[2][at];
            }
        }
    }

    /// The best state of a row among some grades and levels, with what each would add.
    template <typename Extra>
    std::pair<double, State> best_of(std::size_t row, std::pair<int, int> grades,
                                     std::pair<int, int> indices, std::size_t next,
                                     Extra extra) const {
        std::pair<double, State> best{infinity, {}};
        for (std::size_t structure = 0; structure < structure_count; ++structure) {
            for (int grade = std::max(grades.first, -m_steepest);
                 grade <= std::min(grades.second, m_steepest); ++grade) {
                for (int index = indices.first; index <= indices.second; ++index) {
                    const double total =
                        m_totals[offset(row, structure, grade) + static_cast<std::size_t>(index)] +
                        change_cost(structure, next) + extra(grade, index);
                    best = total < best.first ? std::pair(total, State{structure, grade, index})
                                              : best;
                }
            }
        }
        return best;
    }

    std::vector<RoadLevel> trace() const {
        const std::size_t last = m_thinning.count;
        const double rest =
            (m_line.chainage.length() - m_line.stations[m_thinning.station(last - 1)].chainage) /
            m_thinning.step;
        auto [total, state] = best_of(
            last, {-m_steepest, m_steepest}, {0, m_count - 1}, slot_of(m_rough.back().structure),
            [&](int grade, int index) {
                const LevelRange rises{std::max(grade - m_crest, -m_steepest) * rest - 0.5,
                                       std::min(grade + m_sag, m_steepest) * rest + 0.5};
                return rises.excess((m_rough.back().level - level_of(last, index)) / m_spacing) *
                       m_breach * m_thinning.step;
            });
        if (total >= barred_total) {
            return m_rough;
        }
        std::vector<RoadLevel> kept(last);
        for (std::size_t row = last; row > 0; --row) {
            kept[row - 1] = {level_of(row, state.index), all_structures[state.structure]};
            const int index = state.index + m_lowest[row] - m_lowest[row - 1] - state.grade;
            state = best_of(row - 1, {state.grade - m_sag, state.grade + m_crest}, {index, index},
                            state.structure, [](int, int) { return 0.0; })
                        .second;
        }
        return at_every_station(m_line, m_thinning, kept, m_rough.front(), m_rough.back());
    }

    const RoadLine& m_line;
    const std::vector<RoadLevel>& m_rough;
    double m_breach;
    Thinning m_thinning;
    double m_spacing = 0;
    int m_count = 0; // of levels
    // In places from one row to the next: the greatest rise, and by how much that may fall or grow.
    int m_steepest = 0;
    int m_crest = 0;
    int m_sag = 0;
    std::vector<int> m_lowest;
    std::vector<float> m_totals;
};

} // namespace

std::vector<RoadLevel> rough_levels(const RoadLine& line, EndLevels ends,
                                    std::span<const double> earth_values) {
    constexpr double usual_spacing = 0.25; // metres
    constexpr double most_states = 2e6;
    constexpr double margin = 5; // metres
    const Road& road = line.road;
    LevelRange range{std::min(ends[0], ends[1]), std::max(ends[0], ends[1])};
    for (const RoadStation& station : line.stations) {
        range = {std::min(range.least,
                          station.ground() - (road.tunnel_cost < infinity ? road.min_cover : 0)),
                 std::max(range.most, station.ground())};
    }
    for (const Clearance& crossing : line.clearances) {
        range = {std::min(range.least, crossing.ground - crossing.metres),
                 std::max(range.most, crossing.ground + crossing.metres)};
    }
    const double climb = road.steepest() * line.chainage.length();
    range = {std::max(range.least - margin, (ends[0] + ends[1] - climb) / 2),
             std::min(range.most + margin, (ends[0] + ends[1] + climb) / 2)};

    Thinning thinning(line, 1);
    LevelSearch::Tube tube;
    for (std::size_t stride = 1;
         tube.count == 0 || static_cast<double>(thinning.count) * tube.count > most_states;
         stride += stride / 4 + 1) {
        thinning = Thinning(line, stride);
        const double height = range.most - range.least;
        tube = LevelSearch::tube_for(
            road.steepest() * thinning.step,
            std::max(usual_spacing,
                     1.5 * height * static_cast<double>(thinning.count) / most_states),
            0);
        tube.count = (index_of(height / tube.spacing) / level_batch + 2) * level_batch;
    }
    const RoadLevel first{ends[0], structure_at_end(line.stations.front(), ends[0])};
    const RoadLevel last{ends[1], structure_at_end(line.stations.back(), ends[1])};
    const double breach = price_of_breach(line);
    LevelSearch search;
    search.start(PlanePrices(road, breach,
                             std::accumulate(earth_values.begin(), earth_values.end(), 0.0) /
                                 static_cast<double>(earth_values.size())),
                 tube, first);
    double reached = 0;
    for (std::size_t kept = 0; kept < thinning.count; ++kept) {
        checkpoint();
        const RoadStation& station = line.stations[thinning.station(kept)];
        PlaneStation plane = gathered(line, thinning, kept);
        plane.rise = plane_at(road, line.ground, station.pose).rise;
        search.add(plane, (range.least + range.most) / 2);
        reached = station.chainage;
    }
    std::vector<RoadLevel> kept;
    search.finish(last, road.steepest() * (line.chainage.length() - reached) + tube.spacing / 2,
                  breach * line.chainage.length() / tube.spacing, kept);
    return at_every_station(line, thinning, kept, first, last);
}

std::vector<RoadLevel> curved_levels(const RoadLine& line, const std::vector<RoadLevel>& rough,
                                     std::span<const double> earth_values) {
    return line.road.max_grade > 0 ? CurvedSearch(line, rough).run(earth_values) : rough;
}

std::vector<Structure> structures_at(const RoadLine& line, std::span<const double> levels,
                                     std::span<const double> earth_values) {
    const Road& road = line.road;
    std::vector<Structure> chosen(levels.size(), Structure::earth);
    if (!road.has_structures()) {
        return chosen;
    }
    const double breach = price_of_breach(line);
    using Totals = std::array<double, structure_count>;
    const auto best_before = [&](const Totals& totals, Structure next) {
        return *std::ranges::min_element(all_structures, {}, [&](Structure structure) {
            return totals[slot_of(structure)] + road.change_cost(structure, next);
        });
    };
    std::vector<Totals> totals{{0, infinity, infinity}};
    for (std::size_t at = 0; at < levels.size(); ++at) {
        const SectionAreas areas = line.stations[at].section.at(levels[at]);
        Totals next;
        for (const Structure structure : all_structures) {
            const Structure before = best_before(totals[at], structure);
            next[slot_of(structure)] =
                totals[at][slot_of(before)] + road.change_cost(before, structure) +
                station_cost(line.stations[at], structure, levels[at],
                             areas.cost(road) - earth_values[at] * areas.surplus(road), breach);
        }
        totals.push_back(next);
    }
    Structure next = Structure::earth;
    for (std::size_t at = levels.size(); at > 0; --at) {
        chosen[at - 1] = next = best_before(totals[at], next);
    }
    return chosen;
}

RoadQuantities quantities_at(const RoadLine& line, std::span<const double> levels) {
    const Road& road = line.road;
    std::optional<RoadQuantities> best;
    for (const double value : {0.0, -road.waste_cost, road.shortage_cost(), -road.waste_cost / 2,
                               road.shortage_cost() / 2}) {
        if (!best || (value != 0 && road.has_structures())) {
            RoadQuantities quantities(
                line, levels, structures_at(line, levels, std::vector(levels.size(), value)));
            if (!best || quantities.price.total() < best->price.total()) {
                best = std::move(quantities);
            }
        }
    }
    return *std::move(best);
}

} // namespace corridor
