#include "facility/pipeline/pipeline.hpp"

#include "facility/pipeline/pipe_estimate.hpp"
#include "facility/pipeline/pipe_stand_ins.hpp"
#include "facility/pipeline/pipe_works.hpp"
#include "plane/walk.hpp"
#include <algorithm>

namespace corridor {
namespace {

class PipelineFacility : public Facility {
  public:
    PipelineFacility(const Design& design, BuildingGround ground)
        : Facility(traits_of(Pipeline(design.facility.value()))), m_design(design),
          m_pipeline(design.facility.value()), m_ground(std::move(ground)),
          m_surveyor(m_pipeline, m_ground), m_step(design.step.value_or(usual_step)) {}

    Works design(const Route& route) const override {
        Works works = laid(route, {});
        if (route.facility_cost && route.flaws.empty() &&
            !route.reproduces(*route.facility_cost, works.price.total())) {
            works.warnings.emplace_back("its file has no pumps or drills that fit, so it is given "
                                        "the cheapest. They differ from those that it had.");
        }
        return works;
    }

    bool has_own_works(const Route& route) const override {
        const Pipework own = usable(route.pipework);
        return own.stations || own.drills;
    }

    Works own_works(const Route& route) const override {
        return laid(route, usable(route.pipework));
    }

    std::string why_barred(Point place, bool is_end) const override {
        if (m_pipeline.hydraulics && m_ground.terrain.near(place) == infinity) {
            return "has no height in the DEM";
        }
        const bool may_be_drilled = !is_end && m_pipeline.drilling;
        const auto is_open = [&](Point offset) {
            return m_ground.footprint.value().passable(place + offset * graze);
        };
        return !m_ground.footprint || may_be_drilled ||
                       std::ranges::any_of(
                           std::array<Point, 4>{{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}}, is_open)
                   ? ""
                   : "is where the footprint is impassable";
    }

    std::unique_ptr<Estimate> estimate(Estimate::Grain grain) const override {
        return pipe_estimate(m_surveyor, m_design.crossings, m_step, grain);
    }

    std::vector<StandIn> stand_ins(const Design& design, double typical_cost,
                                   const Course& known) const override {
        return pipe_stand_ins(m_surveyor, design, typical_cost, known);
    }

  private:
    static constexpr double usual_step = 10; // metres

    static Traits traits_of(const Pipeline& pipeline) {
        constexpr double least_cost = 1e-6;
        const std::optional<Hydraulics>& liquid = pipeline.hydraulics;
        return {.typical_cost = least_cost + (liquid ? liquid->friction * liquid->cost_of_head : 0),
                .metres_a_bend = 10,
                .detour = pipeline.drilling ? pipeline.drilling->shortest : 0,
                .moves = 0.09,
                .heat = 0.6,
                .effort_of_reroute = 0.1,
                .follows_map = true,
                .spares_crossings = pipeline.drilling.has_value()};
    }

    /// The parts that this table has figures for.
    Pipework usable(Pipework pipework) const {
        pipework.stations = m_pipeline.hydraulics ? pipework.stations : std::nullopt;
        pipework.drills = m_pipeline.drilling ? pipework.drills : std::nullopt;
        return pipework;
    }

    Works laid(const Route& route, const Pipework& given) const {
        return pipe_works(LaidPipe(m_surveyor, route, m_step, m_design.pins, given));
    }

    Design m_design;
    Pipeline m_pipeline;
    BuildingGround m_ground;
    ReachSurveyor m_surveyor;
    double m_step;
};

} // namespace

FacilityKind pipeline_kind() {
    return {"pipeline",
            "a pipeline",
            pipeline_figure_rules(),
            fault_in_pipeline,
            {"obstacles", "from-level", "to-level"},
            [](const Design& design, BuildingGround ground) -> std::unique_ptr<Facility> {
                return std::make_unique<PipelineFacility>(design, std::move(ground));
            },
            "pumps or drills on its line, to keep. Have them designed."};
}

} // namespace corridor
