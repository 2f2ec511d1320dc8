#include "facility/pipeline/laid_pipe.hpp"

#include "base/context.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace corridor {
namespace {

std::vector<double> chainages_in(const Pipework& pipework) {
    std::vector<double> chainages;
    for (const PumpStation& station : pipework.stations.value_or(std::vector<PumpStation>())) {
        chainages.push_back(station.chainage);
    }
    for (const Interval& drill : pipework.drills.value_or(std::vector<Interval>())) {
        chainages.insert(chainages.end(), {drill.low, drill.high});
    }
    std::ranges::sort(chainages);
    return chainages;
}

std::string why_no_pressure(Pumping::Failure::Cause cause, const Hydraulics& liquid) {
    using enum Pumping::Failure::Cause;
    const bool is_too_low = cause == slack || cause == outlet;
    const std::string limit = fmt::format("{} {:g} bar",
                                          cause == outlet ? "under outlet_pressure"
                                          : is_too_low    ? "under min_pressure"
                                                          : "over max_pressure",
                                          (cause == outlet ? liquid.outlet
                                           : is_too_low    ? liquid.least
                                                           : liquid.most) /
                                              liquid.metres_a_bar);
    const char* remedy =
        is_too_low && liquid.station_cost == infinity
            ? "No pump is built without station_cost. Give that, a higher inlet_pressure or a "
              "wider bore"
        : !is_too_low && liquid.reducer_cost == infinity
            ? "No reducer is built without reducer_cost. Give that, or a higher max_pressure"
            : "There is no site for a station near enough before it. Open any barred ground there, "
              "or give a higher max_pressure or a shorter --step";
    return fmt::format("the pressure is {}{}. {}", limit,
                       cause == over_at_rest ? " when the flow stops" : "", remedy);
}

} // namespace

LaidPipe::LaidPipe(const ReachSurveyor& by, const Route& route, double step, const Line& pins,
                   const Pipework& given)
    : surveyor(by), chainage(route.line, by.ground.grid) {
    constexpr double most_stations = 5e6;
    const BuildingGround& ground = surveyor.ground;
    find_legs(without_straight_pins(route, pins, ground.grid).layout_as_drawn(ground.grid));
    if (m_legs.empty()) {
        throw NoRouteError("its line has no length. Give it two ends that lie apart.");
    }
    if (chainage.length() / step > most_stations) {
        throw UsageError(fmt::format("a line of {:.0f} m would have over {:.0f} stations. Give a "
                                     "longer --step.",
                                     chainage.length(), most_stations));
    }
    const Interval paid{route.joins[0] ? joined_within(route.joins[0]) : -infinity,
                        chainage.length() - (route.joins[1] ? joined_within(route.joins[1]) : 0)};
    const std::vector<double> more = chainages_in(given);
    for (auto& [metres, is_straight, first, end] : m_legs) {
        checkpoint();
        const Leg leg{chainage.at(metres.low), chainage.at(metres.high)};
        first = reaches.size();
        survey_leg(metres, leg, step, more);
        end = reaches.size();
        if (ground.lines && surveyor.pipeline.drilling) {
            surveyor.add_crossings(leg, CrossingRules::of(ground.lines),
                                   {paid.low - metres.low, paid.high - metres.low},
                                   std::span(reaches).subspan(first));
        }
    }
    reaches.push_back({route.line.back(), ground.terrain.near(route.line.back())});
    chainages.push_back(chainage.length());
    for (PumpStation station : given.stations.value_or(std::vector<PumpStation>())) {
        reaches[reach_at(station.chainage)].has_station = true;
        station.chainage = chainages[reach_at(station.chainage)];
        stations.push_back(station);
    }
    for (const Interval& drill : given.drills.value_or(std::vector<Interval>())) {
        drills.push_back({reach_at(drill.low), reach_at(drill.high)});
    }
    if (given.drills || (given.stations && !surveyor.pipeline.drilling)) {
        cost = lay(reaches, drills, surveyor);
    } else {
        choose_drills();
    }
    if (!surveyor.pipeline.hydraulics) {
        return;
    }
    for (std::size_t at = 0; at + 1 < reaches.size(); ++at) {
        if (reaches[at].head.ground.empty()) {
            throw UnbuildableError(fmt::format("the DEM has no height near {}. Fill its voids, or "
                                               "give one that covers the whole line.",
                                               describe(chainages[at])),
                                   {chainages[at], chainages[at + 1]});
        }
    }
    if (!given.stations) {
        place_stations(!given.drills);
    }
}

void LaidPipe::find_legs(const Layout& layout) {
    double reached = 0;
    const auto go_to = [&](double metres, bool is_straight) {
        if (metres > reached + point_tolerance) {
            m_legs.push_back({{std::exchange(reached, metres), metres}, is_straight});
        }
    };
    const std::vector<double>& vertices = chainage.of_vertices();
    for (const Bend& bend : layout.bends) {
        go_to(bend.start, true);
        for (auto vertex = std::ranges::upper_bound(vertices, bend.start);
             vertex != vertices.end() && *vertex < bend.end; ++vertex) {
            go_to(*vertex, false);
        }
        go_to(bend.end, false);
    }
    go_to(chainage.length(), true);
}

void LaidPipe::survey_leg(Interval metres, const Leg& leg, double step,
                          std::span<const double> more) {
    constexpr double same_station = 0.05; // metres
    const double length = metres.high - metres.low;
    std::vector<double> inner;
    for_each_station(length, step, [&](double along) { inner.push_back(along); });
    const std::size_t first = reaches.size();
    surveyor.survey(leg, length, inner, true, reaches);
    // Where cells differ in size, a station's chainage is known only once the leg is surveyed.
    const auto measure = [&] {
        chainages.resize(first);
        double reached = metres.low;
        for (const PipeReach& reach : std::span(reaches).subspan(first)) {
            chainages.push_back(std::exchange(reached, reached + reach.length));
        }
    };
    measure();
    const std::size_t usual = inner.size();
    double last = -infinity;
    for (auto wanted = std::ranges::upper_bound(more, metres.low);
         wanted != more.end() && *wanted < metres.high; ++wanted) {
        const auto at = static_cast<std::size_t>(std::ranges::upper_bound(chainages, *wanted) -
                                                 chainages.begin()) -
                        1;
        if (const double beyond = *wanted - chainages[at];
            std::min({beyond, reaches[at].length - beyond, *wanted - last}) > same_station) {
            inner.push_back(static_cast<double>(at - first) * step + beyond);
            last = *wanted;
        }
    }
    if (inner.size() > usual) {
        std::ranges::sort(inner);
        reaches.resize(first);
        surveyor.survey(leg, length, inner, true, reaches);
        measure();
    }
}

void LaidPipe::choose_drills() {
    DrillChooser chooser(surveyor);
    std::vector<Drill> chosen;
    for (const auto& [metres, is_straight, first, end] : m_legs) {
        const std::span<const PipeReach> leg = std::span(reaches).first(end).subspan(first);
        if (is_straight && surveyor.pipeline.drilling) {
            chooser.choose(leg, infinity);
            if (const std::optional<std::size_t> impassable = chooser.impassable()) {
                refuse_trench(first + *impassable, true);
            }
            for (const Drill& drill : chooser.centre(leg)) {
                chosen.push_back({first + drill.first, first + drill.end});
            }
            continue;
        }
        for (std::size_t at = first; at < end; ++at) {
            if (surveyor.breach_of(reaches[at]) > 0) {
                refuse_trench(at, is_straight);
            }
        }
    }
    drills = std::move(chosen);
    cost = lay(reaches, drills, surveyor);
}

void LaidPipe::refuse_trench(std::size_t reach, bool is_straight) const {
    const Pipeline& pipeline = surveyor.pipeline;
    const PipeReach& own = reaches[reach];
    std::size_t last = reach;
    while (last + 1 < reaches.size() && surveyor.breach_of(reaches[last + 1]) > 0) {
        ++last;
    }
    const Interval where{chainages[reach], chainages[last] + reaches[last].length};
    const std::string cause = own.footprint == infinity ? "the footprint is impassable"
                              : own.side_slope == infinity
                                  ? "the DEM has no heights for the side slope"
                                  : fmt::format("the side slope is {:.4g}%, against "
                                                "max_side_slope {:g}",
                                                own.side_slope, pipeline.max_side_slope);
    const std::string remedy =
        !pipeline.drilling ? "Nothing is drilled without drill_cost. Give that, or move the line"
        : !is_straight     ? "No drill may lie on that curve. Move it"
                           : fmt::format("No drill of {:g} m {} between two stations of that "
                                             "straight leg passes it. Allow other lengths, or move "
                                             "the line or its bends",
                                         pipeline.drilling->shortest,
                                     pipeline.drilling->longest < infinity
                                             ? fmt::format("to {:g} m", pipeline.drilling->longest)
                                             : "or more");
    throw UnbuildableError(fmt::format("no trench can be dug for {:.0f} m from {}, where {}. {}.",
                                       where.high - where.low, describe(where.low), cause, remedy),
                           where);
}

Pumping LaidPipe::cheapest_stations(bool minds_drills) const {
    std::vector<PumpingStep> steps;
    for (const PipeReach& reach : std::span(reaches).first(reaches.size() - 1)) {
        steps.push_back({reach.head, minds_drills ? reach.has_site() : reach.is_open});
    }
    return PumpPlacer(surveyor.pipeline.hydraulics.value())
        .place(steps, {reaches.front().height, reaches.back().height});
}

void LaidPipe::place_stations(bool may_move_drills) {
    constexpr double rounding = 1 + 1e-9;
    const Hydraulics& liquid = surveyor.pipeline.hydraulics.value();
    const auto price_of = [](const Pumping& one) { return one.failure ? infinity : one.cost; };
    Pumping pumping = cheapest_stations(true);
    // Where the drills keep stations from better sites, the stations have first choice instead.
    if (const Pumping freer =
            may_move_drills && !drills.empty() ? cheapest_stations(false) : pumping;
        price_of(freer) * rounding < price_of(pumping)) {
        const std::vector<Drill> usual = drills;
        const double total = cost.total() + price_of(pumping);
        for (const Pumping::Station& station : freer.stations) {
            reaches[station.step].has_station = true;
        }
        try {
            choose_drills();
            pumping = cost.total() + freer.cost < total ? freer : pumping;
        } catch (const UnbuildableError&) {
            // The drills stay as they were.
        }
        if (price_of(pumping) != price_of(freer)) {
            cost = lay(reaches, drills = usual, surveyor);
        }
    }
    if (pumping.failure) {
        throw NoRouteError(fmt::format("near {} {}.", describe(chainages[pumping.failure->step]),
                                       why_no_pressure(pumping.failure->cause, liquid)));
    }
    is_exact = pumping.is_exact;
    for (const auto& [step, is_pump, head] : pumping.stations) {
        stations.push_back({chainages[step], is_pump, head});
    }
}

std::size_t LaidPipe::reach_at(double metres) const {
    const auto after = std::ranges::lower_bound(chainages.begin() + 1, chainages.end() - 1, metres);
    return static_cast<std::size_t>(after - chainages.begin()) -
           (metres - after[-1] < *after - metres ? 1 : 0);
}

std::string LaidPipe::describe(double metres) const {
    return fmt::format("chainage {:.0f} m ({})", metres,
                       corridor::describe(surveyor.ground.grid.to_map(chainage.at(metres))));
}

} // namespace corridor
