#include "facility/overhead/overhead.hpp"

#include "facility/overhead/tower_estimate.hpp"
#include "facility/overhead/tower_guide.hpp"
#include "facility/overhead/tower_works.hpp"
#include "route/overlap.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace corridor {
namespace {

class OverheadFacility : public Facility {
  public:
    OverheadFacility(const Design& design, BuildingGround ground)
        : Facility(traits_of(OverheadLine(design.facility.value()))), m_design(design),
          m_line(design.facility.value()), m_ground(std::move(ground)),
          m_surveyor(m_line, m_ground, design.row_width), m_step(design.step.value_or(usual_step)) {
    }

    Works design(const Route& route) const override {
        Works works = spotted(route, {}, 0);
        if (!route.towers.empty() || route.facility_cost) {
            works.warnings.push_back(
                fmt::format("its towers are spotted afresh, since {}.", why_not_own(route)));
        }
        return works;
    }

    Works redesign(const Route& route, const Route& old, double change_cost) const override {
        return spotted(route, old.towers, change_cost * m_line.usual_span);
    }

    bool has_own_works(const Route& route) const override {
        return route.towers.size() > 1 && why_not_own(route).empty();
    }

    Works own_works(const Route& route) const override {
        const RouteSurvey survey(m_surveyor, route, m_step, m_design.pins, route.towers);
        std::vector<SpottedTower> towers;
        for (std::size_t site = 0; site < survey.survey.sites.size(); ++site) {
            if (const std::optional<std::size_t> type = survey.survey.sites[site].agreed) {
                towers.push_back({site, *type});
            }
        }
        return tower_works(survey, towers);
    }

    std::string why_barred(Point place, bool is_end) const override {
        return m_ground.terrain.at(place) + m_surveyor.site_cost(place, is_end ? joined() : -1) <
                       infinity
                   ? ""
                   : fmt::format("needs a tower, but there {}", m_surveyor.why_barred(place));
    }

    std::unique_ptr<Estimate> estimate(Estimate::Grain grain) const override {
        return tower_estimate(m_surveyor, m_step, joined(), grain);
    }

    std::vector<StandIn> stand_ins(const Design& design, double /*typical_cost*/,
                                   const Course& /*known*/) const override {
        return {{design}};
    }

    Line guide(const GuideRequest& request) const override {
        return tower_guide(m_surveyor, m_design, m_line.stride(m_step), request);
    }

  private:
    static constexpr double usual_step = 10; // metres

    static Traits traits_of(const OverheadLine& line) {
        constexpr double least_cost = 1e-6;
        return {.typical_cost = std::max(line.usual_cost / line.usual_span, least_cost),
                .sharpest_turn = line.sharpest_turn,
                .shortest_leg = line.min_span,
                .detour = line.usual_span / 2,
                .kinds_of_guide = kinds_of_tower_guide,
                .moves = 0.65,
                .heat = 0.6,
                .effort_of_reroute = 0.02};
    }

    /// The most metres from the end of a search to a line that it joins.
    double joined() const {
        return joined_within(
            m_design.crossings.joined.empty() ? 0 : farthest_join * m_ground.grid.cell_size());
    }

    Works spotted(const Route& route, std::span<const Tower> agreed, double keeping) const {
        const RouteSurvey survey(m_surveyor, route, m_step, m_design.pins, agreed);
        return tower_works(survey, cheapest_towers(survey, m_step, keeping));
    }

    /// Empty if a route's towers are to be taken as they are.
    std::string why_not_own(const Route& route) const {
        const Grid& grid = m_ground.grid;
        if (route.towers.empty()) {
            return "its file has none that fit its line";
        }
        for (const Tower& tower : route.towers) {
            if (!m_line.type_named(tower.name)) {
                return fmt::format("the table of towers has no '{}'", tower.name);
            }
        }
        // Where the line is as it was, a bend without a tower is the towers' fault.
        const bool has_left =
            tower_off(route.line, route.towers, grid) != nullptr ||
            (!are_at_every_bend(route.towers, route.line, grid) &&
             !route.reproduces(route.price.length, ground_length(route.line, grid)));
        return has_left                  ? "the line has left them"
               : route.towers.size() < 2 ? "it has only one"
                                         : "";
    }

    Design m_design;
    OverheadLine m_line;
    BuildingGround m_ground;
    Surveyor m_surveyor;
    double m_step;
};

} // namespace

FacilityKind overhead_kind() {
    return {"overhead",
            "an overhead line",
            overhead_figure_rules(),
            fault_in_overhead,
            {"max-grade", "grade-cost", "grade-table", "min-radius", "min-tangent", "from-level",
             "to-level"},
            [](const Design& design, BuildingGround ground) -> std::unique_ptr<Facility> {
                return std::make_unique<OverheadFacility>(design, std::move(ground));
            },
            "towers of this table on its line, to keep. Have them spotted.",
            true};
}

} // namespace corridor
