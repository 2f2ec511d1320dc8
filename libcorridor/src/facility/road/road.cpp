#include "facility/road/road.hpp"

#include "facility/road/road_estimate.hpp"
#include "facility/road/road_guide.hpp"
#include "facility/road/road_profile.hpp"
#include "facility/road/road_works.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

class RoadFacility : public Facility {
  public:
    RoadFacility(const Design& design, BuildingGround ground)
        : Facility(traits_of(Road(design.facility.value()))), m_road(design.facility.value()),
          m_ground(std::move(ground)), m_levels{design.from_level, design.to_level},
          m_step(design.step.value_or(usual_step(m_ground.terrain))) {}

    Works design(const Route& route) const override {
        const RoadLine line(m_road, m_ground, route.line, m_step);
        return road_works(
            line, cheapest_profile(line, {m_levels[0].value_or(line.stations.front().ground()),
                                          m_levels[1].value_or(line.stations.back().ground())}));
    }

    bool has_own_works(const Route& route) const override { return !route.levels.empty(); }

    Works own_works(const Route& route) const override {
        const RoadLine line(m_road, m_ground, route.line, m_step);
        Works works = road_works(line, vertical_profile_of(route, m_ground.grid));
        for (std::size_t end = 0; end < 2; ++end) {
            constexpr double least_gap = 1; // metres
            const RoadStation& station = end == 0 ? line.stations.front() : line.stations.back();
            if (const double above = works.profile.level_at(station.chainage) - station.ground();
                !m_levels[end] && std::abs(above) > least_gap) {
                works.warnings.push_back(fmt::format("it {} {:.1f} m {} the ground, so its price "
                                                     "is not that of a road which meets it there.",
                                                     end == 0 ? "starts" : "ends", std::abs(above),
                                                     above > 0 ? "above" : "below"));
            }
        }
        return works;
    }

    std::unique_ptr<Estimate> estimate(Estimate::Grain grain) const override {
        return road_estimate(m_road, m_ground, m_levels, m_step, grain);
    }

    std::vector<StandIn> stand_ins(const Design& design, double typical_cost,
                                   const Course& /*known*/) const override {
        std::vector<StandIn> designs;
        // At its steepest grade, a metre costs so many times more.
        for (const double dearness : {0.3, 2.0}) {
            designs.emplace_back(StandIn{design}).design.grade_cost =
                dearness * typical_cost * std::pow(0.1 / std::max(m_road.steepest(), 0.02), 2);
        }
        return designs;
    }

    Line guide(const GuideRequest& request) const override {
        return road_guide(m_road, m_ground, request,
                          {request.is_end[0] ? m_levels[0] : std::nullopt,
                           request.is_end[1] ? m_levels[1] : std::nullopt});
    }

  private:
    static Traits traits_of(const Road& road) {
        return {.typical_cost = 3 * road.typical_cost(),
                .least_radius = road.width,
                .metres_a_bend = 10,
                .kinds_of_guide = kinds_of_road_guide,
                .roughness_of_guide = 0.4,
                .effort_of_reroute = 0.3};
    }

    static double usual_step(const Terrain& terrain) {
        return std::clamp(5 * std::round(terrain.cell_size() / 5), 5.0, 20.0);
    }

    Road m_road;
    BuildingGround m_ground;
    GivenLevels m_levels;
    double m_step;
};

} // namespace

FacilityKind road_kind() {
    return {"road",
            "a road",
            road_figure_rules(),
            fault_in_road,
            {"max-grade", "grade-cost", "grade-table", "obstacles"},
            [](const Design& design, BuildingGround ground) -> std::unique_ptr<Facility> {
                return std::make_unique<RoadFacility>(design, std::move(ground));
            },
            "levels to keep. Give a line with Z, or have its profile designed."};
}

} // namespace corridor
