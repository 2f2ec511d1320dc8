#include "facility/pipeline/pipe_works.hpp"

#include <algorithm>

namespace corridor {
namespace {

using PipeField = WorksSchedule::Field::Type;

Value known_or_null(double figure) { return std::isfinite(figure) ? Value(figure) : Value(); }

/// The levels to which the liquid would rise in a standpipe at each station, as it leaves.
struct GradeLine {
    GradeLine(const LaidPipe& pipe, const Hydraulics& liquid) {
        double level = pipe.reaches.front().height + liquid.inlet;
        double held = level;
        auto station = pipe.stations.begin();
        for (std::size_t at = 0; at < pipe.reaches.size(); ++at) {
            const PipeReach& reach = pipe.reaches[at];
            for (; station != pipe.stations.end() && station->chainage <= pipe.chainages[at];
                 ++station) {
                arriving.push_back(level);
                level += station->rise();
                held = station->is_pump ? -infinity : level;
            }
            const double packing = std::max(liquid.least, 0.0);
            in_flow.push_back(level);
            at_rest.push_back(std::max(held, reach.height + packing));
            held = std::max(held, reach.head.ground.high + packing);
            level -= reach.head.loss;
            loss += reach.head.loss;
        }
        // Liquid also runs back from a summit, as far as the station before it.
        double summit = -infinity;
        for (std::size_t at = pipe.reaches.size(); at-- > 0;) {
            summit =
                std::max(summit, pipe.reaches[at].head.ground.high + std::max(liquid.least, 0.0));
            at_rest[at] = std::max(at_rest[at], summit);
            for (; station != pipe.stations.begin() && station[-1].chainage >= pipe.chainages[at];
                 --station) {
                summit = -infinity;
            }
        }
    }

    std::vector<double> in_flow;
    std::vector<double> at_rest;
    std::vector<double> arriving; // at each pump or reducer
    double loss = 0;
};

WorksSchedule pipe_station_schedule(const LaidPipe& pipe, const std::optional<GradeLine>& levels) {
    const Pipeline& pipeline = pipe.surveyor.pipeline;
    WorksSchedule schedule{"stations",
                           WorksSchedule::Geometry::point,
                           {{"chainage_m"},
                            {"ground_m"},
                            {"grade_line_m"},
                            {"pressure_bar"},
                            {"static_bar"},
                            {"side_slope_pct"},
                            {"structure", PipeField::text}}};
    for (std::size_t at = 0; at < pipe.reaches.size(); ++at) {
        const PipeReach& reach = pipe.reaches[at];
        const auto bar = [&](const std::vector<double>& heads) {
            return (heads[at] - reach.height) / pipeline.hydraulics.value().metres_a_bar;
        };
        schedule.rows.push_back(
            {{{reach.start}, {}, {}},
             {},
             {pipe.chainages[at], known_or_null(reach.height),
              levels ? Value(levels->in_flow[at]) : Value(),
              levels ? Value(bar(levels->in_flow)) : Value(),
              levels ? Value(bar(levels->at_rest)) : Value(),
              pipeline.minds_side_slope() && reach.length > 0 ? known_or_null(reach.side_slope)
                                                              : Value(),
              reach.is_drilled ? Value("drill") : Value()}});
    }
    return schedule;
}

WorksSchedule pump_schedule(const LaidPipe& pipe, const std::optional<GradeLine>& levels) {
    WorksSchedule schedule{"pumps",
                           WorksSchedule::Geometry::point,
                           {{"chainage_m"},
                            {"kind", PipeField::text},
                            {"head_m"},
                            {"power_kw"},
                            {"ground_m"},
                            {"inlet_bar"},
                            {"outlet_bar"},
                            {"cost"}}};
    for (std::size_t index = 0; index < pipe.stations.size(); ++index) {
        const Hydraulics& liquid = pipe.surveyor.pipeline.hydraulics.value();
        const PumpStation& station = pipe.stations[index];
        const PipeReach& reach = pipe.reaches[pipe.reach_at(station.chainage)];
        const double arriving = levels.value().arriving[index] - reach.height;
        const double pumped = station.is_pump ? station.head : 0;
        schedule.rows.push_back(
            {{{reach.start}, {}, {}},
             {},
             {station.chainage, station.kind(), station.head, pumped * liquid.kilowatts_a_metre,
              reach.height, arriving / liquid.metres_a_bar,
              (arriving + station.rise()) / liquid.metres_a_bar,
              liquid.price_of(station) + pumped * liquid.cost_of_head}});
    }
    return schedule;
}

WorksSchedule drill_schedule(const LaidPipe& pipe) {
    WorksSchedule schedule{
        "structures",
        WorksSchedule::Geometry::line,
        {{"kind", PipeField::text}, {"from_m"}, {"to_m"}, {"length_m"}, {"cost"}}};
    for (const auto& [first, end] : pipe.drills) {
        const double length = pipe.chainages[end] - pipe.chainages[first];
        schedule.rows.push_back({{{}, {{pipe.reaches[first].start, pipe.reaches[end].start}}, {}},
                                 {},
                                 {"drill", pipe.chainages[first], pipe.chainages[end], length,
                                  pipe.surveyor.pipeline.drilling.value().price_of(length)}});
    }
    return schedule;
}

} // namespace

Works pipe_works(const LaidPipe& pipe) {
    const std::optional<Hydraulics>& liquid = pipe.surveyor.pipeline.hydraulics;
    const std::optional<GradeLine> levels =
        liquid ? std::optional(GradeLine(pipe, *liquid)) : std::nullopt;
    std::array<double, 2> counts{}; // of reducers and of pumps
    std::array<double, 2> prices{};
    double pumped = 0;
    for (const PumpStation& station : pipe.stations) {
        ++counts.at(station.is_pump ? 1 : 0);
        prices.at(station.is_pump ? 1 : 0) += liquid.value().price_of(station);
        pumped += station.is_pump ? station.head : 0;
    }
    std::vector<Interval> drills;
    double drilled = 0;
    for (const auto& [first, end] : pipe.drills) {
        drills.push_back({pipe.chainages[first], pipe.chainages[end]});
        drilled += drills.back().high - drills.back().low;
    }
    Works works{.price = {{{"pumps", prices[1]},
                           {"power", liquid ? pumped * liquid->cost_of_head : 0},
                           {"reducers", prices[0]},
                           {"drills", pipe.cost.drills},
                           {"side_slope", pipe.cost.side_slope},
                           {"footprint", pipe.cost.footprint}}},
                .quantities = {{"pumps", counts[1]},
                               {"reducers", counts[0]},
                               {"power_kw", liquid ? pumped * liquid->kilowatts_a_metre : 0},
                               {"head_loss_m", levels ? levels->loss : 0},
                               {"drills", static_cast<double>(drills.size())},
                               {"drill_m", drilled}},
                .stations = pipe.chainages,
                .schedules = {pipe_station_schedule(pipe, levels), pump_schedule(pipe, levels),
                              drill_schedule(pipe)},
                .is_priced = pipe.cost.breach == 0,
                .pipework = Pipework{pipe.stations, std::move(drills)},
                .spared_crossings = pipe.cost.spared};
    if (!pipe.is_exact) {
        works.warnings.emplace_back("there were too many ways to place its stations, so these are "
                                    "not proved the cheapest. A longer --step has fewer.");
    }
    return works;
}

} // namespace corridor
