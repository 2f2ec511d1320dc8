#include "facility/overhead/tower_works.hpp"

#include "route/path.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace corridor {
namespace {

using TowerField = WorksSchedule::Field::Type;

class Stringing {
  public:
    Stringing(const RouteSurvey& route, std::span<const SpottedTower> towers)
        : m_route(route), m_line(route.surveyor.line), m_towers(towers) {}

    Works works() const {
        Works works{.schedules = {tower_schedule(), span_schedule(), station_schedule()}};
        double steel = 0;
        double land = 0;
        double anchors = 0;
        double longest = 0;
        for (std::size_t at = 0; at < m_towers.size(); ++at) {
            works.towers.push_back({site(at).place, type(at).name, site(at).chainage});
            works.is_priced = works.is_priced && site(at).cost < infinity;
            steel += type(at).cost;
            land += footprint_cost(at);
            anchors += type(at).is_anchor() ? 1 : 0;
            longest = std::max(longest, span_after(at));
        }
        works.price = {{{"towers", steel}, {"footprint", land}}};
        works.quantities = {{"towers", static_cast<double>(m_towers.size())},
                            {"anchors", anchors},
                            {"max_span_m", longest}};
        if (const std::optional<double> metres = m_route.survey.unknown_side) {
            works.warnings.push_back(
                fmt::format("a side of the right of way has no height, first at {}. The wire's "
                            "clearance over that side is not known.",
                            m_route.describe(*metres)));
        }
        return works;
    }

  private:
    const TowerSite& site(std::size_t at) const { return m_route.survey.sites[m_towers[at].site]; }
    const TowerType& type(std::size_t at) const { return m_line.towers[m_towers[at].type]; }
    double level(std::size_t at) const { return site(at).ground + type(at).height; }
    /// A tower that stands where it may not is a fault, and pays nothing there.
    double footprint_cost(std::size_t at) const {
        return site(at).cost < infinity ? site(at).cost : 0;
    }
    double span_after(std::size_t at) const {
        return at + 1 < m_towers.size() ? site(at + 1).chainage - site(at).chainage : 0;
    }
    Wire wire_after(std::size_t at, double constant) const {
        return {{span_after(at), constant}, level(at + 1) - level(at)};
    }
    /// Of the hot wire, so many metres after a tower.
    double wire_level(std::size_t at, double metres) const {
        return level(at) +
               wire_after(at, m_line.hot_catenary).rise_at({metres, m_line.hot_catenary});
    }

    /// From the lowest point of the wire behind to that of the wire ahead.
    double weight_span(std::size_t at) const {
        const double constant =
            m_line.cold_catenary > 0 ? m_line.cold_catenary : m_line.hot_catenary;
        const auto to_lowest = [&](std::size_t from) {
            return -constant * std::asinh(wire_after(from, constant).first_slope());
        };
        return (at > 0 ? span_after(at - 1) - to_lowest(at - 1) : 0) +
               (at + 1 < m_towers.size() ? to_lowest(at) : 0);
    }

    double deflection_at(std::size_t at) const {
        if (at == 0 || at + 1 == m_towers.size() || site(at).role == TowerSite::Role::straight) {
            return 0;
        }
        const CellScale& scale = m_route.surveyor.ground.grid.scale(index_of(site(at).place.y));
        return deflection(scale.metres(site(at).place - site(at - 1).place),
                          scale.metres(site(at + 1).place - site(at).place));
    }

    WorksSchedule tower_schedule() const {
        WorksSchedule schedule{"towers",
                               WorksSchedule::Geometry::point,
                               {{"number", TowerField::integer},
                                {"chainage_m"},
                                {"name", TowerField::text},
                                {"kind", TowerField::text},
                                {"ground_m"},
                                {"height_m"},
                                {"cost"},
                                {"footprint_cost"},
                                {"deflection_deg"},
                                {"span_m"},
                                {"wind_span_m"},
                                {"weight_span_m"}}};
        for (std::size_t at = 0; at < m_towers.size(); ++at) {
            schedule.rows.push_back(
                {{{site(at).place}, {}, {}},
                 {level(at)},
                 {static_cast<std::int64_t>(at) + 1, site(at).chainage, type(at).name,
                  name_of(type(at).kind), site(at).ground, type(at).height,
                  type(at).cost + footprint_cost(at), footprint_cost(at), deflection_at(at),
                  at + 1 < m_towers.size() ? Value(span_after(at)) : Value(),
                  (span_after(at) + (at > 0 ? span_after(at - 1) : 0)) / 2, weight_span(at)}});
        }
        return schedule;
    }

    WorksSchedule::Row span_row(std::size_t at, std::vector<Hurdle>& hurdles) const {
        constexpr double longest_chord = 10; // metres
        const double span = span_after(at);
        const double start = site(at).chainage;
        const int chords = 2 * (index_of(span / (2 * longest_chord) - graze) + 1);
        WorksSchedule::Row row{{{}, {{site(at).place}}, {}}, {level(at)}};
        Line& wire = row.shape.lines.front();
        hurdles.clear();
        for (int chord = 1; chord <= chords; ++chord) {
            const double share = 1.0 * chord / chords;
            wire.push_back(site(at).place * (1 - share) + site(at + 1).place * share);
            row.levels.push_back(wire_level(at, share * span));
            const Interval chainages{start + span * (chord - 1) / chords, start + span * share};
            m_route.surveyor.add_ground(wire.end()[-2], wire.back(), chainages, {}, hurdles);
            m_route.surveyor.add_crossings(wire.end()[-2], wire.back(), chainages, m_route.open,
                                           hurdles);
        }
        std::pair least{infinity, start};
        double spare = infinity;
        for (const Hurdle& hurdle : hurdles) {
            if (hurdle.top < Hurdle::unknown) {
                const double above = wire_level(at, hurdle.chainage - start) - hurdle.top;
                least = std::min(least, {above, hurdle.chainage});
                spare = std::min(spare, above - hurdle.clearance);
            }
        }
        const auto number = static_cast<std::int64_t>(at) + 1;
        row.values = {number,      number + 1,
                      span,        (level(at) + level(at + 1)) / 2 - wire_level(at, span / 2),
                      least.first, least.second,
                      spare};
        return row;
    }

    WorksSchedule span_schedule() const {
        WorksSchedule schedule{"spans",
                               WorksSchedule::Geometry::line,
                               {{"from_tower", TowerField::integer},
                                {"to_tower", TowerField::integer},
                                {"span_m"},
                                {"sag_m"},
                                {"clearance_m"},
                                {"clearance_at_m"},
                                {"spare_m"}}};
        std::vector<Hurdle> hurdles;
        for (std::size_t at = 0; at + 1 < m_towers.size(); ++at) {
            schedule.rows.push_back(span_row(at, hurdles));
        }
        return schedule;
    }

    WorksSchedule station_schedule() const {
        WorksSchedule schedule{
            "stations",
            WorksSchedule::Geometry::point,
            {{"chainage_m"}, {"ground_m"}, {"level_m"}, {"least_level_m"}, {"footprint_cost"}}};
        const auto known = [](double figure) {
            return std::abs(figure) < Hurdle::unknown ? Value(figure) : Value();
        };
        std::size_t at = 0;
        for (const TowerSite& station : m_route.survey.sites) {
            at += at + 2 < m_towers.size() && station.chainage > site(at + 1).chainage ? 1U : 0U;
            const double metres = station.chainage - site(at).chainage;
            schedule.rows.push_back(
                {{{station.place}, {}, {}},
                 {},
                 {station.chainage, known(station.ground),
                  metres >= 0 && metres <= span_after(at) ? Value(wire_level(at, metres)) : Value(),
                  known(std::max(station.lowest_behind, station.lowest_ahead)),
                  station.cost < infinity ? Value(station.cost) : Value()}});
        }
        return schedule;
    }

    const RouteSurvey& m_route;
    const OverheadLine& m_line;
    std::span<const SpottedTower> m_towers;
};

} // namespace

Works tower_works(const RouteSurvey& route, std::span<const SpottedTower> towers) {
    for (const SpottedTower& tower : towers) {
        if (const TowerSite& site = route.survey.sites[tower.site]; site.ground == infinity) {
            throw NoRouteError(fmt::format("the DEM has no height at the tower at {}. Fill its "
                                           "voids, or give one that covers the whole line.",
                                           route.describe(site.chainage)));
        }
    }
    if (towers.size() < 2) {
        throw NoRouteError("all its towers stand in one place. Have them spotted again.");
    }
    return Stringing(route, towers).works();
}

} // namespace corridor
