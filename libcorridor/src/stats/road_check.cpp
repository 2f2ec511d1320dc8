#include "stats/road_check.hpp"

#include "io/gdal/feature.hpp"
#include "plane/interpolate.hpp"
#include "plane/walk.hpp"
#include "stats/breaches.hpp"

#include <fmt/format.h>

// This shares no code with the searches for a profile or an alignment.
namespace corridor {
namespace {

class RoadCheck : Breaches {
  public:
    RoadCheck(Assessment& assessment, const BuildingGround& ground)
        : Breaches(assessment), m_assessment(assessment), m_route(assessment.route),
          m_ground(ground), m_chainage(m_route.line, ground.grid),
          m_profile(vertical_profile_of(m_route, ground.grid)),
          m_blur(least_blur + m_route.rounding) {}

    void run() {
        check_grades();
        check_vertical_curves();
        check_stations();
        check_footprint();
        check_clearances();
        for (const auto& [name, wanted, metres] :
             {std::tuple{"from-level", m_assessment.design.from_level, 0.0},
              {"to-level", m_assessment.design.to_level, m_chainage.length()}}) {
            if (const double level = m_profile.level_at(metres); wanted) {
                note(fmt::format("--{} {:g}", name, *wanted), std::abs(level - *wanted) - m_blur,
                     metres, "has a level of {:.6g} m", level);
            }
        }
        report(m_chainage, m_ground.grid);
    }

  private:
    static constexpr double least_blur = 3e-3; // metres, by which a level may be off in a file

    double height_at(Point place) const {
        return interpolate(m_ground.terrain.own(place),
                           [this](Cell cell) { return m_ground.terrain.raster().at(cell); });
    }

    double ground_under(Point place) const {
        const double height = height_at(place);
        return height < infinity ? height : m_ground.terrain.near(place);
    }

    /// Levels that are close together show little, so those that are farther apart are tried too.
    template <typename Visit> void for_each_stride(Visit visit) const {
        const std::size_t most = m_route.profile.empty() ? m_profile.points.size() : 2;
        for (std::size_t stride = 1; stride < most; stride *= 4) {
            for (std::size_t at = stride; at < m_profile.points.size(); ++at) {
                visit(at, stride);
            }
        }
    }

    void check_grades() {
        for_each_stride([&](std::size_t at, std::size_t stride) {
            const Profile::VerticalPoint& from = m_profile.points[at - stride];
            const double rise = std::abs(m_profile.points[at].level - from.level);
            const double run = m_profile.points[at].chainage - from.chainage;
            note_figure("max_grade",
                        100 * (rise - m_blur) / run -
                            figure("max_grade", infinity) * (1 + m_route.rounding / 10),
                        from.chainage + run / 2, "has a grade of {:.4g}%", 100 * rise / run);
        });
    }

    /// Levels without a profile are taken as samples of one.
    void check_vertical_curves() {
        for_each_stride([&](std::size_t at, std::size_t stride) {
            if (at + stride >= m_profile.points.size()) {
                return;
            }
            const Profile::VerticalPoint& point = m_profile.points[at];
            const double before = point.chainage - m_profile.points[at - stride].chainage;
            const double after = m_profile.points[at + stride].chainage - point.chainage;
            const double change =
                100 * ((m_profile.points[at + stride].level - point.level) / after -
                       (point.level - m_profile.points[at - stride].level) / before);
            const double length = m_route.profile.empty() ? (before + after) / 2 : point.length;
            const double surely = std::abs(change) - 100 * m_blur * (1 / before + 1 / after);
            const char* name = change < 0 ? "k_crest" : "k_sag";
            note_figure(name, surely > 0 ? figure(name, 0) * (1 - 1e-3) - length / surely : 0,
                        point.chainage,
                        change < 0 ? "has a crest with a K of {:.4g}"
                                   : "has a sag with a K of {:.4g}",
                        length / std::abs(change));
        });
    }

    bool slopes_meet_ground(double metres, double formation) const {
        constexpr double farthest = 520; // metres, with room to spare
        const Point place = m_chainage.at(metres);
        const Point along = m_chainage.at(metres + 1) - m_chainage.at(metres - 1);
        const Point left =
            Pose{place, along * (1 / m_ground.grid.scale(index_of(place.y)).length(along))}
                .leftward(m_ground.grid);
        return along == Point() ||
               std::ranges::all_of(std::array{left, left * -1}, [&](Point outward) {
                   const Point edge = place + outward * (figure("width", 0) / 2);
                   const double sign = height_at(edge) > formation ? 1 : -1;
                   const double slope = figure(sign > 0 ? "cut_slope" : "fill_slope", 0);
                   for (double out = 0; out < farthest && slope > 0;
                        out += std::max(0.25, out / 100)) {
                       const double height = height_at(edge + outward * out);
                       if (height == infinity ||
                           sign * (height - formation) <= out / slope + 0.05) {
                           return true;
                       }
                   }
                   return slope == 0;
               });
    }

    void check_stations() {
        const WorksSchedule& stations = *m_route.works->schedule("stations");
        const double pavement = figure("pavement_depth", 0);
        for (const WorksSchedule::Row& row : stations.rows) {
            const double metres = stations.number(row, "chainage_m");
            const double level = m_profile.level_at(metres);
            const double above = level - ground_under(m_chainage.at(metres));
            const std::string structure = as_text(stations.value(row, "structure"));
            if (structure == "tunnel") {
                note_figure("min_cover", figure("min_cover", 0) + above - m_blur, metres,
                            "has a tunnel only {:.4g} m deep", -above);
            } else if (structure == "bridge") {
                note("the ground", -above - m_blur, metres, "has a bridge {:.4g} m deep", -above);
            } else {
                note_figure("max_cut", pavement - above - m_blur - figure("max_cut", infinity),
                            metres, "has a cut of {:.4g} m", pavement - above);
                note_figure("max_fill", above - m_blur - figure("max_fill", infinity), metres,
                            "has a fill of {:.4g} m", above);
                if (figure("wall_cost", infinity) == infinity &&
                    !slopes_meet_ground(metres, level - pavement)) {
                    note("a facility without wall_cost", 1, metres,
                         "has a slope that never meets the ground");
                }
            }
        }
    }

    void check_footprint() {
        if (!m_ground.footprint) {
            return;
        }
        const WorksSchedule& structures = *m_route.works->schedule("structures");
        const std::vector<double>& metres = m_chainage.of_vertices();
        for (std::size_t at = 1; at < metres.size(); ++at) {
            walk_segment(m_ground.footprint->own(m_route.line[at - 1]),
                         m_ground.footprint->own(m_route.line[at]),
                         [&](Cell cell, double enter, double leave) {
                             Interval open{std::lerp(metres[at - 1], metres[at], enter),
                                           std::lerp(metres[at - 1], metres[at], leave)};
                             if (!m_ground.footprint->raster().passable(cell)) {
                                 for (const WorksSchedule::Row& row : structures.rows) {
                                     if (structures.number(row, "from_m") <= open.low + m_blur) {
                                         open.low =
                                             std::max(open.low, structures.number(row, "to_m"));
                                     }
                                 }
                                 note("--footprint", open.high - open.low - m_blur, open.low,
                                      "lies on impassable ground");
                             }
                             return true;
                         });
        }
    }

    void check_clearances() {
        for (const PricedCrossing& crossing : m_assessment.crossings
                                                  ? m_assessment.crossings->crossings
                                                  : std::vector<PricedCrossing>()) {
            const double apart =
                std::abs(m_profile.level_at(crossing.chainage) - ground_under(crossing.place));
            if (std::min(crossing.chainage, m_chainage.length() - crossing.chainage) >
                figure("width", 0) / 2) {
                note(fmt::format("its clearance {:g}", crossing.line->clearance),
                     crossing.line->clearance - apart - m_blur, crossing.chainage,
                     "passes {:.4g} m above or below a crossed line", apart);
            }
        }
    }

    Assessment& m_assessment;
    const Route& m_route;
    const BuildingGround& m_ground;
    Chainage m_chainage;
    Profile m_profile;
    double m_blur;
};

} // namespace

void check_road(Assessment& assessment, const BuildingGround& ground) {
    RoadCheck(assessment, ground).run();
}

} // namespace corridor
