#include "facility/overhead/route_survey.hpp"

#include "base/context.hpp"
#include "route/path.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace corridor {
namespace {

/// The vertices at which a tower must stand.
std::vector<std::size_t> angle_points(const Route& route, const Line& pins, const Grid& grid) {
    constexpr double straightness = 0.05; // metres, by which a vertex may be off a straight
    const Line& line = route.line;
    std::vector<std::size_t> corners{0};
    for (std::size_t at = 1; at < line.size(); ++at) {
        if (at + 1 == line.size() || std::ranges::any_of(pins, [&](Point pin) {
                return grid.distance(pin, line[at]) <= point_tolerance + route.rounding;
            })) {
            const std::vector<std::size_t> more =
                corners_of(line, corners.back(), at, straightness + 2 * route.rounding, grid,
                           route.rounding > 0);
            corners.insert(corners.end(), more.begin() + 1, more.end());
        }
    }
    corners.erase(std::unique(corners.begin(), corners.end(),
                              [&](std::size_t a, std::size_t b) {
                                  return grid.distance(line[a], line[b]) < point_tolerance;
                              }),
                  corners.end());
    return corners;
}

/// The least that it may be, for the rounding of the three points.
double least_deflection(Point before, Point here, Point after, double rounding, const Grid& grid) {
    const CellScale& scale = grid.scale(index_of(here.y));
    const std::array ways{scale.metres(here - before), scale.metres(after - here)};
    const double blur = (point_tolerance + 2 * rounding) * (1 / norm(ways[0]) + 1 / norm(ways[1]));
    return std::max(deflection(ways[0], ways[1]) - blur / radians_a_degree, 0.0);
}

class Diagnosis {
  public:
    Diagnosis(const RouteSurvey& route, double step)
        : m_route(route), m_line(route.surveyor.line), m_sites(route.survey.sites), m_step(step) {}

    /// Throws if an end or a bend can have no tower, whatever the others are.
    void check_angle_points() const {
        const TowerSite* before = nullptr;
        for (const TowerSite& site : m_sites) {
            if (site.role == TowerSite::Role::straight) {
                continue;
            }
            const Interval here{site.chainage, site.chainage};
            const std::string place = m_route.describe(site.chainage);
            if (before != nullptr && site.chainage - before->chainage < m_line.min_span - 1e-6) {
                refuse({before->chainage, site.chainage},
                       fmt::format("the leg that ends at {} is {:.4g} m long, and min_span is {:g} "
                                   "m. Each bend needs a tower, so give a line of straight legs, "
                                   "as --straighten finds",
                                   place, site.chainage - before->chainage, m_line.min_span));
            }
            if (site.angle > m_line.sharpest_turn) {
                refuse(here, fmt::format("the line turns by {:.4g} degrees at {}, and no tower's "
                                         "max_angle is over {:g}. Ease the bend, or add a tower "
                                         "that allows it",
                                         site.angle, place, m_line.sharpest_turn));
            }
            if (site.cost == infinity) {
                const char* what = site.role == TowerSite::Role::end ? "end" : "bend";
                refuse(here,
                       fmt::format("the {0} at {1} needs a tower, but there {2}. Move that {0}",
                                   what, place, m_route.surveyor.why_barred(site.place)));
            }
            before = &site;
        }
    }

    /// No wire gets beyond the site `reached`.
    [[noreturn]] void explain(std::size_t reached) const {
        const Interval ahead{
            m_sites[reached].chainage,
            std::min(m_sites[reached].chainage + m_line.longest_span, m_route.chainage.length())};
        check_heights(reached, ahead);
        check_gap(reached);
        const std::string place = m_route.describe(ahead.low);
        // The limit to blame is one without which the wire would get on.
        const auto helps = [&](double OverheadLine::*limit, double lifted) {
            OverheadLine eased = m_line;
            eased.*limit = lifted;
            const Spotting spotting = Spotter(eased).spot(m_route.survey, {});
            return m_line.*limit != lifted &&
                   (spotting.is_whole || m_sites[spotting.reached].chainage > ahead.high);
        };
        const Interval around{ahead.low - m_line.usual_span, ahead.high};
        if (helps(&OverheadLine::cold_catenary, 0)) {
            refuse(around, fmt::format("near {} a suspension tower would be lifted by its cold "
                                       "wires. Add tension towers, or taller ones, to the table",
                                       place));
        }
        if (helps(&OverheadLine::max_section, infinity)) {
            refuse(around, fmt::format("near {} a section would be longer than max_section {:g} m. "
                                       "Raise that, or add tension towers to the table",
                                       place, m_line.max_section));
        }
        if (helps(&OverheadLine::min_span, 0)) {
            refuse(around, fmt::format("near {} a span would be shorter than min_span {:g} m. "
                                       "Lower that, add taller towers, or move the line",
                                       place, m_line.min_span));
        }
        std::vector<Hurdle> crossings;
        for (std::size_t at = reached + 1;
             at < m_sites.size() && m_sites[at - 1].chainage < ahead.high; ++at) {
            m_route.surveyor.add_crossings(m_sites[at - 1].place, m_sites[at].place,
                                           {m_sites[at - 1].chainage, m_sites[at].chainage},
                                           m_route.open, crossings);
        }
        std::erase_if(crossings,
                      [&](const Hurdle& one) { return one.clearance <= m_line.clearance; });
        const auto open =
            std::ranges::find_if(std::span(m_sites).subspan(reached + 1),
                                 [](const TowerSite& site) { return site.cost < infinity; });
        const double gap = open->chainage - ahead.low;
        refuse(around,
               fmt::format(
                   "beyond {} no span keeps its clearance of {:g} m over the ground{}{}{}. "
                   "Add taller towers or longer spans to the table, or move the line",
                   place, m_line.clearance,
                   m_route.surveyor.ground.obstacles ? " and its obstacles" : "",
                   crossings.empty()
                       ? ""
                       : fmt::format(", and of {:g} m at the line that it crosses at {:.0f} m",
                                     crossings.front().clearance, crossings.front().chainage),
                   gap < m_line.usual_span / 2 ? ""
                   : gap < 1.5 * m_step
                       ? ", with the stations so far apart. Give a shorter --step"
                       : fmt::format(", and for {:.0f} m {}", gap,
                                     m_route.surveyor.why_barred(m_sites[reached + 1].place))));
    }

  private:
    [[noreturn]] void refuse(Interval where, const std::string& why) const {
        throw UnbuildableError(
            fmt::format("no towers serve, among stations {:g} m apart: {}.", m_step, why), where);
    }

    void check_heights(std::size_t reached, Interval ahead) const {
        const std::vector<Hurdle>& hurdles = m_route.survey.hurdles;
        for (std::size_t at = reached + 1;
             at < m_sites.size() && m_sites[at - 1].chainage < ahead.high; ++at) {
            const auto between = std::span(hurdles)
                                     .first(m_sites[at].hurdles_end)
                                     .subspan(m_sites[at - 1].hurdles_end);
            if (m_sites[at].ground == infinity ||
                std::ranges::count(between, Hurdle::unknown, &Hurdle::top) > 0) {
                const double metres = m_sites[at].chainage;
                throw UnbuildableError(
                    fmt::format("the DEM has no height near {}. Fill its voids, or give one that "
                                "covers the whole line.",
                                m_route.describe(metres)),
                    {metres, metres});
            }
        }
    }

    /// Throws if the first stretch without a site is wider than any span.
    void check_gap(std::size_t reached) const {
        const auto is_open = [](const TowerSite& site) { return site.cost < infinity; };
        const auto rest = std::span(m_sites).subspan(reached);
        const auto barred = std::ranges::find_if_not(rest, is_open);
        const auto open = std::find_if(barred, rest.end(), is_open);
        if (open != rest.end() && barred != rest.begin() &&
            barred->chainage <= rest.front().chainage + m_line.longest_span &&
            open->chainage - barred[-1].chainage > m_line.longest_span) {
            refuse({barred[-1].chainage, open->chainage},
                   fmt::format("for {:.0f} m from {} {}, and no span may be over {:g} m. Move the "
                               "line, or add towers with longer spans to the table",
                               open->chainage - barred[-1].chainage,
                               m_route.describe(barred[-1].chainage),
                               m_route.surveyor.why_barred(barred->place), m_line.longest_span));
        }
    }

    const RouteSurvey& m_route;
    const OverheadLine& m_line;
    const std::vector<TowerSite>& m_sites;
    double m_step;
};

} // namespace

RouteSurvey::RouteSurvey(const Surveyor& by, const Route& route, double step, const Line& pins,
                         std::span<const Tower> towers)
    : surveyor(by), chainage(route.line, by.ground.grid),
      open{joined_within(route.joins[0]), chainage.length() - joined_within(route.joins[1])} {
    constexpr double most_stations = 1e7;
    constexpr double same_station = 0.05; // metres
    const Grid& grid = surveyor.ground.grid;
    const std::vector<std::size_t> corners = angle_points(route, pins, grid);
    if (corners.size() < 2) {
        throw NoRouteError("its line has no length. Give it two ends that lie apart.");
    }
    if (chainage.length() / step > most_stations) {
        throw UsageError(fmt::format("a line of {:.0f} m would have over {:.0f} stations. Give a "
                                     "longer --step.",
                                     chainage.length(), most_stations));
    }
    std::map<double, std::size_t> agreed; // types, by chainage
    for (const Tower& tower : towers) {
        const std::optional<std::size_t> type = surveyor.line.type_named(tower.name);
        if (type && chainage.distance_to(tower.place) <= tower_tolerance) {
            agreed.emplace(chainage_of(tower, chainage, grid), *type);
        }
    }
    auto next = agreed.begin();
    // Adds a station on the way to a corner, and before it one for each agreed tower on that way.
    const auto add = [&](TowerSite site, std::optional<std::size_t> end) {
        const double near = site.role == TowerSite::Role::straight ? same_station : tower_tolerance;
        for (; next != agreed.end() && next->first < site.chainage + near; ++next) {
            if (next->first > site.chainage - near) {
                site.agreed = next->second;
            } else if (const TowerSite last = survey.sites.back();
                       next->first > last.chainage + same_station) {
                const Point place =
                    last.place + (site.place - last.place) * ((next->first - last.chainage) /
                                                              (site.chainage - last.chainage));
                surveyor.extend(survey,
                                {.chainage = next->first,
                                 .place = place,
                                 .cost = surveyor.site_cost(place),
                                 .agreed = next->second},
                                {}, open);
            }
        }
        site.cost = surveyor.site_cost(site.place, end ? joined_within(route.joins.at(*end)) : -1);
        surveyor.extend(survey, site, {}, open);
    };
    add({0, route.line.front(), TowerSite::Role::end}, 0);
    for (std::size_t leg = 1; leg < corners.size(); ++leg) {
        const Point from = route.line[corners[leg - 1]];
        const Point to = route.line[corners[leg]];
        const double start = chainage.of_vertices()[corners[leg - 1]];
        const double stop = chainage.of_vertices()[corners[leg]];
        for_each_station(stop - start, step, [&](double metres) {
            checkpoint();
            add({start + metres, from + (to - from) * (metres / (stop - start))}, std::nullopt);
        });
        if (leg + 1 == corners.size()) {
            add({stop, to, TowerSite::Role::end}, 1);
        } else {
            add({stop, to, TowerSite::Role::bend,
                 least_deflection(from, to, route.line[corners[leg + 1]], route.rounding, grid)},
                std::nullopt);
        }
    }
}

std::string RouteSurvey::describe(double metres) const {
    return fmt::format("chainage {:.0f} m ({})", metres,
                       corridor::describe(surveyor.ground.grid.to_map(chainage.at(metres))));
}

std::vector<SpottedTower> cheapest_towers(const RouteSurvey& route, double step, double keeping) {
    const Diagnosis diagnosis(route, step);
    diagnosis.check_angle_points();
    Spotting spotting = Spotter(route.surveyor.line).spot(route.survey, {.keeping = keeping});
    if (!spotting.is_whole) {
        diagnosis.explain(spotting.reached);
    }
    return std::move(spotting.towers);
}

} // namespace corridor
