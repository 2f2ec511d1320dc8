#include "facility/road/vertical_curves.hpp"

namespace corridor {
namespace {

class CurveMerger {
  public:
    CurveMerger(const RoadLine& line, const Grading& grading, std::span<const Structure> structures,
                double share)
        : m_line(line), m_grading(grading), m_points(grading.profile.points),
          m_structures(structures), m_share(share), m_levels(line.levels_of(grading.profile)) {
        for (std::size_t at = 0; at < m_levels.size(); ++at) {
            m_costs.push_back(cost_at(at, m_levels[at]));
            m_mean_cost += std::abs(m_costs.back()) / static_cast<double>(m_levels.size());
        }
    }

    Profile merged() const {
        constexpr int patience = 12; // a longer run may merge where a shorter one does not
        Profile profile{{m_points.front(), m_points.back()}};
        if (serves(profile, 0, m_points.size() - 1)) {
            return profile;
        }
        profile.points.pop_back();
        for (std::size_t first = 1; first + 1 < m_points.size();) {
            checkpoint();
            std::pair<Profile::VerticalPoint, std::size_t> longest{m_points[first], first};
            int failures = 0;
            for (std::size_t last = first; failures < patience && last + 2 < m_points.size();) {
                last = std::min(last + 1 + (last - first) / 64, m_points.size() - 2);
                const auto curve = one_curve(first, last);
                const bool is_merged =
                    curve &&
                    serves({{m_points[first - 1], *curve, m_points[last + 1]}}, first, last);
                longest = is_merged ? std::pair(*curve, last) : longest;
                failures = is_merged || std::abs(change_at(last)) < least_change ? 0 : failures + 1;
            }
            profile.points.push_back(longest.first);
            first = longest.second + 1;
        }
        profile.points.push_back(m_points.back());
        return profile;
    }

  private:
    static constexpr double least_change =
        1e-5; // of grade; less is what the barrier leaves on a straight

    double change_at(std::size_t at) const {
        return m_grading.profile.grade_after(at) - m_grading.profile.grade_after(at - 1);
    }

    /// The curve with the same change of grade, middle and spread as a run, if it fits in its
    /// place.
    std::optional<Profile::VerticalPoint> one_curve(std::size_t first, std::size_t last) const {
        const double origin = m_points[first].chainage;
        std::array<double, 3> moments{};
        for (std::size_t at = first; at <= last; ++at) {
            const double along = m_points[at].chainage - origin;
            moments = {moments[0] + change_at(at), moments[1] + change_at(at) * along,
                       moments[2] + change_at(at) * (along * along + m_points[at].length *
                                                                         m_points[at].length / 12)};
        }
        const double middle = moments[1] / moments[0];
        const double shortest =
            std::abs(moments[0]) /
            (moments[0] < 0 ? m_line.road.sharpest_crest() : m_line.road.sharpest_sag());
        const double longest =
            2 * std::min(middle + m_points[first].length / 2,
                         m_points[last].chainage + m_points[last].length / 2 - origin - middle);
        if (!(longest > 0 && shortest <= longest)) {
            return std::nullopt;
        }
        const double spread =
            std::sqrt(std::max(12 * (moments[2] / moments[0] - middle * middle), 0.0));
        return {{origin + middle,
                 m_points[first].level + m_grading.profile.grade_after(first - 1) * middle,
                 std::clamp(std::max(spread, m_points[first].length), shortest, longest)}};
    }

    double cost_at(std::size_t at, double level) const {
        const RoadStation& station = m_line.stations[at];
        if (m_structures[at] != Structure::earth) {
            return m_structures[at] == Structure::bridge
                       ? m_line.road.pier_cost * station.length() * (level - station.ground())
                       : 0;
        }
        const SectionAreas areas = station.section.at(level);
        return station.length() *
               (areas.cost(m_line.road) - m_grading.earth_values[at] * areas.surplus(m_line.road));
    }

    /// Whether a part of a profile can stand for the grading at the stations from `first` to
    /// `last`.
    bool serves(Profile part, std::size_t first, std::size_t last) const {
        const double farthest = 100 * m_share + level_tolerance; // metres from the grading
        part.points.front().length = part.points.back().length = 0;
        double rise = 0;
        double allowed = 0;
        for (std::size_t at = first; at <= last; ++at) {
            const RoadStation& station = m_line.stations[at];
            const double level = part.level_at(station.chainage);
            const LevelRange& range = station.levels(m_structures[at]);
            if (std::abs(level - m_levels[at]) >
                    (m_structures[at] == Structure::tunnel ? infinity : farthest) ||
                range.excess(level) > range.excess(m_levels[at])) {
                return false;
            }
        }
        for (std::size_t at = first; at <= last; ++at) {
            rise += cost_at(at, part.level_at(m_line.stations[at].chainage)) - m_costs[at];
            allowed += m_share * (std::abs(m_costs[at]) + m_mean_cost) / 2 +
                       1e-4 * m_line.road.typical_cost() * m_line.stations[at].length();
        }
        return rise <= allowed &&
               std::ranges::none_of(m_line.clearances, [&](const Clearance& crossing) {
                   return crossing.station >= first && crossing.station <= last &&
                          crossing.shortfall(part.level_at(crossing.chainage)) > 0;
               });
    }

    const RoadLine& m_line;
    const Grading& m_grading;
    const std::vector<Profile::VerticalPoint>& m_points;
    std::span<const Structure> m_structures;
    double m_share;
    std::vector<double> m_levels;
    std::vector<double> m_costs;
    double m_mean_cost = 0;
};

} // namespace

Profile with_few_curves(const RoadLine& line, const Grading& grading,
                        std::span<const Structure> structures, double share) {
    return CurveMerger(line, grading, structures, share).merged();
}

} // namespace corridor
