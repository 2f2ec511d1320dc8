#include "facility/road/road_profile.hpp"

#include "facility/road/vertical_curves.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>

namespace corridor {
namespace {

void refuse_the_impossible(const RoadLine& line, EndLevels ends) {
    const double rise = std::abs(ends[1] - ends[0]);
    if (const double length = line.chainage.length();
        rise > line.road.steepest() * length * (1 + 1e-7) + 1e-6) {
        throw NoRouteError(
            fmt::format("no profile exists: from chainage 0 to {:.0f} m the road {} {:.1f} m, "
                        "which is {:.3g}%, and max_grade is {}%. Lengthen the line, raise "
                        "max_grade, or give --from-level or --to-level.",
                        length, ends[1] > ends[0] ? "climbs" : "falls", rise, 100 * rise / length,
                        line.road.max_grade));
    }
    for (const RoadStation& station : line.stations) {
        if (!station.allows(Structure::earth) && !line.road.has_structures()) {
            throw NoRouteError(fmt::format(
                "no profile exists: near {} the footprint is impassable, and no structure has a "
                "price. Give bridge_cost or tunnel_cost, or move the line.",
                line.describe(station.chainage)));
        }
    }
}

struct Candidate {
    Grading grading;
    RoadQuantities quantities;
    LevelFault fault;

    bool is_better_than(const Candidate& other) const {
        return std::pair(fault.metres, quantities.price.total()) <
               std::pair(other.fault.metres, other.quantities.price.total());
    }
};

/// Grades the road for some structures, and chooses its structures for that grading, in turn.
class ProfileSearch {
  public:
    explicit ProfileSearch(const RoadLine& line) : m_line(line) {}

    void try_from(std::vector<RoadLevel> guide) {
        constexpr int most_turns = 4;
        for (int turn = 0; turn < most_turns && m_tried.insert(key_of(guide)).second; ++turn) {
            Grading grading = cheapest_grading(m_line, guide);
            const std::vector<double> levels = m_line.levels_of(grading.profile);
            RoadQuantities quantities = quantities_at(m_line, levels);
            for (std::size_t at = 0; at < guide.size(); ++at) {
                guide[at].structure = quantities.structures[at];
            }
            LevelFault fault = fault_in_levels(m_line, grading.profile, quantities.structures);
            if (Candidate candidate{std::move(grading), std::move(quantities), std::move(fault)};
                !m_best || candidate.is_better_than(*m_best)) {
                m_best = std::move(candidate);
            }
        }
    }

    const Candidate& best() const { return m_best.value(); }

  private:
    /// All of a guide that the grading depends on.
    std::vector<std::size_t> key_of(const std::vector<RoadLevel>& guide) const {
        std::vector<std::size_t> key;
        for (const RoadLevel& station : guide) {
            key.push_back(slot_of(station.structure));
        }
        for (const Clearance& crossing : m_line.clearances) {
            key.push_back(guide[crossing.station].level >= crossing.ground ? 1 : 0);
        }
        return key;
    }

    const RoadLine& m_line;
    std::set<std::vector<std::size_t>> m_tried;
    std::optional<Candidate> m_best;
};

/// What is wrong at a station on earth, and the remedy.
std::pair<std::string, std::string> earth_fault(const Road& road, const RoadStation& station,
                                                double level) {
    const double depth = station.ground() + road.pavement_depth - level;
    const double height = level - station.ground();
    if (!station.allows(Structure::earth)) {
        return {"lies on an impassable footprint, and is neither high enough for a bridge nor deep "
                "enough for a tunnel",
                "Give both structures a price"};
    }
    if (depth > road.max_cut) {
        return {fmt::format("is in a cut of {:.1f} m, and max_cut is {} m", depth, road.max_cut),
                road.tunnel_cost < infinity ? "Raise max_cut, lower min_cover"
                                            : "Raise max_cut, give tunnel_cost"};
    }
    if (height > road.max_fill) {
        return {
            fmt::format("is on a fill of {:.1f} m, and max_fill is {} m", height, road.max_fill),
            "Raise max_fill, give bridge_cost"};
    }
    return {fmt::format("has a {} slope that never meets the ground",
                        station.section.at(level).cut_meets ? "fill" : "cut"),
            "Give wall_cost, make the slope steeper"};
}

} // namespace

LevelFault fault_in_levels(const RoadLine& line, const Profile& profile,
                           std::span<const Structure> structures) {
    LevelFault fault;
    double worst = 0;
    const auto note = [&](double excess, double chainage, const auto& explain) {
        fault.metres += excess > level_tolerance ? excess : 0;
        if (excess > std::max(worst, level_tolerance)) {
            worst = excess;
            const auto [what, remedy] = explain();
            fault.worst = fmt::format("at {}, the road {}", line.describe(chainage), what);
            fault.remedy = remedy;
        }
    };
    for (std::size_t at = 0; at < structures.size(); ++at) {
        const RoadStation& station = line.stations[at];
        const double level = profile.level_at(station.chainage);
        if (structures[at] == Structure::earth) {
            note(station.levels(Structure::earth).excess(level) +
                     (station.allows(Structure::earth) ? 0 : station.length()),
                 station.chainage, [&] { return earth_fault(line.road, station, level); });
        }
    }
    for (const Clearance& crossing : line.clearances) {
        const double level = profile.level_at(crossing.chainage);
        note(crossing.shortfall(level), crossing.chainage, [&] {
            return std::pair(fmt::format("is {:.1f} m {} a line whose clearance is {} m",
                                         std::abs(level - crossing.ground),
                                         level >= crossing.ground ? "above" : "below",
                                         crossing.metres),
                             "Lower that clearance");
        });
    }
    return fault;
}

Profile cheapest_profile(const RoadLine& line, EndLevels ends) {
    const Road& road = line.road;
    refuse_the_impossible(line, ends);
    ProfileSearch search(line);
    if (!road.has_structures() && line.clearances.empty()) {
        std::vector<RoadLevel> guide(line.stations.size(), {ends[0]});
        guide.back().level = ends[1];
        search.try_from(guide);
    } else {
        std::vector<double> earth_values(line.stations.size());
        for (int round = 0; round < (road.minds_balance() ? 2 : 1); ++round) {
            const std::vector<RoadLevel> rough = rough_levels(line, ends, earth_values);
            search.try_from(curved_levels(line, rough, earth_values));
            search.try_from(rough);
            earth_values = search.best().grading.earth_values;
        }
    }
    const Candidate& best = search.best();
    if (best.fault.metres > 0) {
        throw NoRouteError(fmt::format("no profile was found: within max_grade {}%, k_crest {} and "
                                       "k_sag {}, {}. {}, ease the grades, or move the line.",
                                       road.max_grade, road.k_crest, road.k_sag, best.fault.worst,
                                       best.fault.remedy));
    }
    constexpr double price_of_few_curves = 0.002; // of the cost
    for (const double share : {price_of_few_curves, price_of_few_curves / 10, 0.0}) {
        Profile profile = with_few_curves(line, best.grading, best.quantities.structures, share);
        const RoadQuantities quantities = quantities_at(line, line.levels_of(profile));
        if (quantities.price.total() <= best.quantities.price.total() * (1 + price_of_few_curves) +
                                            1e-4 * road.typical_cost() * line.chainage.length() &&
            fault_in_levels(line, profile, quantities.structures).metres == 0) {
            return profile;
        }
    }
    return best.grading.profile;
}

} // namespace corridor
