#include "stats/pipe_check.hpp"

#include "plane/walk.hpp"
#include "stats/breaches.hpp"

#include <algorithm>
#include <numbers>

namespace corridor {
namespace {

constexpr double standard_gravity = 9.80665;

class PipeCheck {
  public:
    PipeCheck(Assessment& assessment, const BuildingGround& ground)
        : m_assessment(assessment), m_ground(ground), m_breaches(assessment),
          m_works(*assessment.route.works), m_stations(m_works.pipework.value().stations.value()),
          m_drills(m_works.pipework.value().drills.value()),
          m_chainage(assessment.route.line, ground.grid),
          m_blur(point_tolerance + 2 * assessment.route.rounding) {}

    void run() {
        if (m_assessment.design.has_flow()) {
            check_pressure();
            check_sites();
        }
        check_drills();
        check_trench();
        if (m_assessment.crossings) {
            spare_crossings(*m_assessment.crossings);
        }
        m_breaches.report(m_chainage, m_ground.grid);
    }

  private:
    double figure(const char* name, double otherwise = 0) const {
        return m_breaches.figure(name, otherwise);
    }
    /// Whether a chainage is more than `overlap` inside a drill.
    bool is_drilled(double metres, double overlap = least_drill_overlap) const {
        const auto drill = std::ranges::upper_bound(m_drills, metres, {}, &Interval::high);
        return drill != m_drills.end() &&
               std::min(metres - drill->low, drill->high - metres) > overlap;
    }
    /// The places of the route's stations.
    Point place_of(std::size_t station) const {
        return m_works.schedule("stations")->rows[station].shape.points.front();
    }
    Point place_at(double station) const {
        return place_of(static_cast<std::size_t>(
            std::ranges::lower_bound(m_works.stations, station) - m_works.stations.begin()));
    }

    /// In bar for a metre. Colebrook's equation is solved by bisection.
    double friction() const {
        const double bore = figure("bore");
        const double speed = 4 * figure("flow") / (std::numbers::pi * bore * bore);
        const double reynolds = 1e6 * speed * bore / figure("viscosity_cst");
        Interval factor{0, 1};
        while (factor.high - factor.low > 1e-13) {
            const double middle = (factor.low + factor.high) / 2;
            const double excess =
                1 / std::sqrt(middle) + 2 * std::log10(figure("roughness_mm") / (3700 * bore) +
                                                       2.51 / (reynolds * std::sqrt(middle)));
            (excess > 0 ? factor.low : factor.high) = middle;
        }
        return 1e-5 * (reynolds < 2040 ? 64 / reynolds : factor.low) * figure("density") * speed *
               speed / (2 * bore);
    }

    /// Follows the pressure metre by metre.
    void check_pressure() {
        constexpr double least_doubt = 0.002;    // bar
        constexpr double doubt_of_length = 5e-4; // since the ground is taken in chords
        const double weight = 1e-5 * figure("density") * standard_gravity; // of a metre, in bar
        const double per_metre = friction();
        const Interval limits{figure("min_pressure"), figure("max_pressure")};
        const double packing = std::max(limits.low, 0.0);
        double pressure = figure("inlet_pressure", packing);
        double at_rest = pressure;
        double doubt = least_doubt + weight * m_blur;
        double height = m_ground.terrain.near(place_of(0));
        auto station = m_stations.begin();
        const auto check = [&](double metres) {
            m_breaches.note_figure("min_pressure", limits.low - pressure - doubt, metres,
                                   "has a pressure of {:.3f} bar", pressure);
            m_breaches.note_figure("max_pressure", pressure - limits.high - doubt, metres,
                                   "has a pressure of {:.3f} bar", pressure);
            m_breaches.note_figure("max_pressure", at_rest - limits.high - doubt, metres,
                                   "has a pressure of {:.3f} bar when the flow stops", at_rest);
        };
        for (std::size_t at = 0; at < m_works.stations.size(); ++at) {
            const double start = m_works.stations[at];
            for (; station != m_stations.end() && station->chainage <= start; ++station) {
                pressure += weight * station->rise();
                at_rest = station->is_pump ? packing : pressure;
            }
            check(start);
            const double run =
                at + 1 < m_works.stations.size() ? m_works.stations[at + 1] - start : 0;
            const double count = std::ceil(run / std::min(1.0, m_ground.terrain.cell_size() / 4));
            for (int sample = 1; sample <= count; ++sample) {
                const double share = sample / count;
                const double next =
                    m_ground.terrain.near(place_of(at) * (1 - share) + place_of(at + 1) * share);
                const double rise = next < infinity ? next - std::exchange(height, next) : 0;
                const double loss = per_metre * std::hypot(run / count, rise);
                pressure -= loss + weight * rise;
                at_rest = std::max(at_rest - weight * rise, packing);
                doubt += doubt_of_length * loss;
                check(start + run * share);
            }
        }
        m_breaches.note_figure("outlet_pressure",
                               figure("outlet_pressure", -infinity) - pressure - doubt,
                               m_chainage.length(), "ends with a pressure of {:.3f} bar", pressure);
    }

    void check_sites() {
        for (const PumpStation& station : m_stations) {
            const char* price = station.is_pump ? "station_cost" : "reducer_cost";
            m_breaches.note(fmt::format("a table without {}", price), figure(price, -1) < 0 ? 1 : 0,
                            station.chainage, "has a {}", station.kind());
            m_breaches.note("--footprint",
                            m_ground.footprint && !is_open(place_at(station.chainage)) ? infinity
                                                                                       : 0,
                            station.chainage, "has a {} on impassable ground", station.kind());
            m_breaches.note("the rule that a station is not over a drill",
                            is_drilled(station.chainage) ? 1 : 0, station.chainage, "has a {}",
                            station.kind());
        }
    }

    /// Whether the footprint is passable at a place, or just beside it.
    bool is_open(Point place) const {
        const Point reach =
            m_ground.grid.scale(index_of(place.y)).reach(least_drill_overlap + m_blur);
        return std::ranges::any_of(
            std::array<Point, 4>{{reach, reach * -1, {reach.x, -reach.y}, {-reach.x, reach.y}}},
            [&](Point offset) { return m_ground.footprint.value().passable(place + offset); });
    }

    void check_drills() {
        const std::vector<Bend>& bends = m_assessment.layout.bends;
        for (const Interval& drill : m_drills) {
            const double length = drill.high - drill.low;
            const char* has_length = "has a drill of {:.6g} m";
            m_breaches.note_figure("drill_min_length", figure("drill_min_length") - length - m_blur,
                                   drill.low, has_length, length);
            m_breaches.note_figure("drill_max_length",
                                   length - figure("drill_max_length", infinity) - m_blur,
                                   drill.low, has_length, length);
            constexpr double same_place = 0.05; // metres
            const auto bend =
                std::ranges::upper_bound(bends, drill.low + same_place, {}, &Bend::end);
            if (bend != bends.end() && bend->start < drill.high - same_place) {
                m_breaches.note("the rule that a drill is straight", bend->deflection, bend->start,
                                "turns by {:.3g} degrees in a drill", bend->deflection);
            }
            for (const double end : {drill.low, drill.high}) {
                m_breaches.note("--footprint",
                                m_ground.footprint && !is_open(place_at(end)) ? 1e9 : 0, end,
                                "ends a drill on impassable ground");
                const auto at = static_cast<std::size_t>(
                    std::ranges::lower_bound(m_works.stations, end) - m_works.stations.begin());
                const auto next_bend =
                    std::ranges::lower_bound(bends, end - same_place, {}, &Bend::end);
                if (at > 0 && at + 1 < m_works.stations.size() &&
                    (next_bend == bends.end() || next_bend->start > end + same_place)) {
                    check_side_slope(std::min(side_slope(place_of(at - 1), place_of(at)),
                                              side_slope(place_of(at), place_of(at + 1))),
                                     end);
                }
            }
        }
    }

    void check_trench() {
        for (std::size_t at = 1; at < m_works.stations.size(); ++at) {
            const double middle = (m_works.stations[at - 1] + m_works.stations[at]) / 2;
            const double run = m_works.stations[at] - m_works.stations[at - 1];
            if (is_drilled(middle, 0)) {
                continue;
            }
            const Point from = place_of(at - 1);
            const Point to = place_of(at);
            if (const std::optional<Overlay>& footprint = m_ground.footprint) {
                walk_segment(footprint->own(from), footprint->own(to),
                             [&](Cell cell, double enter, double leave) {
                                 m_breaches.note("--footprint",
                                                 footprint->raster().passable(cell)
                                                     ? 0
                                                     : run * (leave - enter) - m_blur,
                                                 middle, "has a trench in impassable ground");
                                 return true;
                             });
            }
            check_side_slope(side_slope(from, to), middle);
        }
    }

    void check_side_slope(double slope, double metres) {
        m_breaches.note_figure("max_side_slope",
                               slope - figure("max_side_slope", infinity) * (1 + m_blur) - 1e-6,
                               metres, "has a side slope of {:.4g}%", slope);
    }

    /// In per cent, halfway between two places; 0 where a side has no height.
    double side_slope(Point from, Point to) const {
        const Point middle = (from + to) * 0.5;
        const CellScale& scale = m_ground.grid.scale(index_of(middle.y));
        const Point way = scale.metres(to - from);
        const double width = std::max(10.0, m_ground.terrain.cell_size());
        const Point aside = scale.pixels(Point{way.y, -way.x} * (width / 2 / norm(way)));
        const double rise =
            m_ground.terrain.at(middle + aside) - m_ground.terrain.at(middle - aside);
        return std::isfinite(rise) ? 100 * std::abs(rise) / width : 0;
    }

    void spare_crossings(CrossingAccount& account) const {
        for (PricedCrossing& crossing : account.crossings) {
            crossing.cost =
                (is_drilled(crossing.chainage) ? 0 : crossing.cost - crossing.cost_of_leaving) +
                (is_drilled(crossing.chainage + crossing.length) ? 0 : crossing.cost_of_leaving);
        }
    }

    Assessment& m_assessment;
    const BuildingGround& m_ground;
    Breaches m_breaches;
    const Works& m_works;
    const std::vector<PumpStation>& m_stations;
    const std::vector<Interval>& m_drills;
    Chainage m_chainage;
    double m_blur; // metres, by which the line may be off
};

} // namespace

void check_pipeline(Assessment& assessment, const BuildingGround& ground) {
    PipeCheck(assessment, ground).run();
}

} // namespace corridor
