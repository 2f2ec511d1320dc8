#include "stats/tower_check.hpp"

#include "base/context.hpp"
#include "plane/interpolate.hpp"
#include "plane/walk.hpp"
#include "route/path.hpp"
#include "stats/breaches.hpp"

#include <algorithm>

// This shares no code with the spotter or the searches.
namespace corridor {
namespace {

/// y = lowest + constant (cosh((x - vertex) / constant) - 1), between two attachments.
struct Catenary {
    Catenary(Point from, Point to, double its_constant)
        : constant(its_constant),
          vertex((from.x + to.x) / 2 -
                 constant *
                     std::asinh((to.y - from.y) /
                                (2 * constant * std::sinh((to.x - from.x) / (2 * constant))))),
          lowest(from.y - constant * (std::cosh((from.x - vertex) / constant) - 1)) {}

    double constant;
    double vertex;
    double lowest;

    double at(double x) const {
        return lowest + constant * (std::cosh((x - vertex) / constant) - 1);
    }
};

class TowerCheck : Breaches {
  public:
    TowerCheck(Assessment& assessment, const BuildingGround& ground, const CrossingCheck* lines)
        : Breaches(assessment), m_assessment(assessment), m_route(assessment.route),
          m_ground(ground), m_lines(lines), m_chainage(m_route.line, ground.grid),
          m_blur(least_blur + 2 * m_route.rounding) {
        const std::vector<TowerType>& types = assessment.design.facility.value().towers;
        for (const Tower& tower : m_route.works->towers) {
            const TowerType& type = *std::ranges::find(types, tower.name, &TowerType::name);
            m_towers.push_back({tower.place,
                                &type,
                                {chainage_of(tower, m_chainage, ground.grid),
                                 height_at(tower.place) + type.height}});
        }
    }

    void run() {
        check_ends();
        check_bends();
        double anchored = 0;
        for (std::size_t at = 0; at < m_towers.size(); ++at) {
            checkpoint();
            check_site(at);
            if (at > 0) {
                check_span(at);
                check_clearance(at);
            }
            if (at > 0 && at + 1 < m_towers.size()) {
                check_loads(at);
            }
            if (const double metres = m_towers[at].top.x;
                m_towers[at].type->kind != TowerKind::suspension || at + 1 == m_towers.size()) {
                const double section = metres - std::exchange(anchored, metres);
                note_figure("max_section", section - m_blur - figure("max_section", infinity),
                            metres - section / 2, "has a section of {:.6g} m", section);
            }
        }
        check_crossed_lines();
        report(m_chainage, m_ground.grid);
    }

  private:
    static constexpr double least_blur = 0.01; // metres

    struct Standing {
        Point place;
        const TowerType* type = nullptr;
        Point top; // its chainage, and the level of its attachment
    };

    double height_at(Point place) const {
        return interpolate(m_ground.terrain.own(place),
                           [this](Cell cell) { return m_ground.terrain.raster().at(cell); });
    }
    Catenary wire_to(std::size_t at, const char* constant) const {
        return {m_towers[at - 1].top, m_towers[at].top, figure(constant, 0)};
    }
    /// Metres from an end to a line that is joined there, and a little more.
    double join_at(std::size_t end) const { return m_route.joins.at(end).value_or(0) + 0.1; }

    void check_ends() {
        for (const auto& [tower, end] :
             {std::pair{m_towers.front(), 0.0}, {m_towers.back(), m_chainage.length()}}) {
            if (tower.type->kind != TowerKind::terminal ||
                std::abs(tower.top.x - end) > tower_tolerance) {
                note("the rule for each end", 1, end, "has no terminal tower");
            }
        }
    }

    /// Each vertex lies on the straight between two towers, and each pin has one.
    void check_bends() {
        const std::vector<double>& metres = m_chainage.of_vertices();
        std::size_t next = 1;
        for (std::size_t vertex = 1; vertex + 1 < metres.size(); ++vertex) {
            while (next + 1 < m_towers.size() && m_towers[next].top.x < metres[vertex]) {
                ++next;
            }
            const Point from = m_towers[next - 1].place;
            const CellScale& scale = m_ground.grid.scale(index_of(from.y));
            const double off = distance_to_segment(scale.metres(m_route.line[vertex] - from),
                                                   scale.metres(m_towers[next].place - from));
            note("the rule for each bend", off - tower_tolerance, metres[vertex], "has no tower");
        }
        for (const Point pin : m_assessment.design.pins) {
            if (m_chainage.distance_to(pin) <= tower_tolerance &&
                std::ranges::none_of(m_towers, [&](const Standing& tower) {
                    return m_ground.grid.distance(tower.place, pin) <= tower_tolerance;
                })) {
                note("--pin", 1, m_chainage.nearest(pin), "has no tower");
            }
        }
    }

    void check_site(std::size_t at) {
        const Standing& tower = m_towers[at];
        if (m_ground.footprint && !m_ground.footprint->raster().passable(
                                      cell_at(snap_pixel(m_ground.footprint->own(tower.place))))) {
            note("--footprint", 1, tower.top.x, "has tower {} on impassable ground", at + 1);
        }
        if (m_lines == nullptr) {
            return;
        }
        const auto nearby = m_lines->lines_within_approach(tower.place);
        const double joined = at == 0 ? join_at(0) : at + 1 == m_towers.size() ? join_at(1) : -1;
        for (const auto& [line, distance] : nearby) {
            if (std::ranges::none_of(nearby, [&, rule = line->rule](const auto& other) {
                    return other.second <= joined && other.first->rule == rule;
                })) {
                note(fmt::format("its approach {:g}", line->approach),
                     line->approach - distance - m_blur, tower.top.x,
                     "has tower {} {:.4g} m from {}", at + 1, distance, name_of(*line));
            }
        }
    }

    void check_span(std::size_t at) {
        const double span = m_towers[at].top.x - m_towers[at - 1].top.x;
        const double middle = m_towers[at].top.x - span / 2;
        const char* what = "has a span of {:.6g} m after tower {}";
        note_figure("min_span", figure("min_span", 0) - span - m_blur, middle, what, span, at);
        for (const TowerType* type : {m_towers[at - 1].type, m_towers[at].type}) {
            if (span > type->max_span + m_blur) {
                note(fmt::format("max_span {:g}", type->max_span), span - type->max_span, middle,
                     what, span, at);
            }
        }
    }

    void check_loads(std::size_t at) {
        const Standing& tower = m_towers[at];
        const CellScale& scale = m_ground.grid.scale(index_of(tower.place.y));
        const Point behind = scale.metres(tower.place - m_towers[at - 1].place);
        const Point ahead = scale.metres(m_towers[at + 1].place - tower.place);
        const double leverage = 1 / norm(behind) + 1 / norm(ahead);
        const double degrees = deflection(behind, ahead);
        if (const double excess =
                degrees - tower.type->max_angle - m_blur * leverage / radians_a_degree;
            excess > 0) {
            note(fmt::format("max_angle {:g}", tower.type->max_angle), excess, tower.top.x,
                 "turns by {:.4g} degrees on tower {}", degrees, at + 1);
        }
        if (const double cold = figure("cold_catenary", 0);
            cold > 0 && tower.type->kind == TowerKind::suspension) {
            const double weight =
                wire_to(at + 1, "cold_catenary").vertex - wire_to(at, "cold_catenary").vertex;
            note_figure("cold_catenary", -weight - cold * m_blur * leverage, tower.top.x,
                        "lifts tower {}, with a weight span of {:.4g} m,", at + 1, weight);
        }
    }

    /// At the centre, at the edges of the right of way, a cell apart between them, and at the
    /// corners of obstacles.
    void check_clearance(std::size_t at) {
        constexpr double longest_step = 0.5; // metres
        constexpr int most_tracks = 100;
        const Standing& from = m_towers[at - 1];
        const Point along = m_towers[at].place - from.place;
        const double span = m_towers[at].top.x - from.top.x;
        const std::optional<Overlay>& obstacles = m_ground.obstacles;
        const double cell =
            std::min(m_ground.terrain.cell_size(), obstacles ? obstacles->cell_size() : infinity);
        const double half = m_assessment.design.row_width / 2;
        const int tracks = std::min(static_cast<int>(std::ceil(half / cell - graze)), most_tracks);
        const Point aside =
            Pose{from.place, along * (1 / m_ground.grid.distance(from.place, m_towers[at].place))}
                .leftward(m_ground.grid) *
            (half / std::max(tracks, 1));
        const Catenary wire = wire_to(at, "hot_catenary");
        const int steps = index_of(span / longest_step) + 1;
        Point least{0, infinity};
        for (int step = 0; step < steps; ++step) {
            const double share = (step + 0.5) / steps;
            const double metres = from.top.x + share * span;
            const double level = wire.at(metres);
            for (int track = -tracks; track <= tracks; ++track) {
                const Point place = from.place + along * share + aside * track;
                const double ground = height_at(place);
                const double above =
                    obstacles ? obstacles->raster().at(cell_at(obstacles->own(place))) : 0;
                if (ground == infinity && track == 0) {
                    note("--dem", 1, metres, "has no height under its wire");
                } else if (const double room =
                               level - ground - (above < infinity ? std::max(above, 0.0) : 0);
                           ground < infinity && room < least.y) {
                    least = {metres, room};
                }
            }
        }
        const auto check_corner = [&](Cell corner, double share, double across) {
            const double metres = from.top.x + share * span;
            const double ground = height_at(from.place + along * share + aside * (tracks * across));
            for (const double above : obstacles->raster().square_at(corner - Cell{1, 1})) {
                if (const double room = wire.at(metres) - ground - above;
                    above > 0 && ground + above < infinity && room < least.y) {
                    least = {metres, room};
                }
            }
        };
        if (obstacles && tracks > 0) {
            obstacles->for_each_corner(from.place, m_towers[at].place,
                                       aside * (tracks * std::max(1 - m_blur / half, graze)),
                                       [&](Cell corner, double share, double across) {
                                           check_corner(corner, share,
                                                        across * (1 - m_blur / half));
                                       });
        }
        note_figure("clearance", figure("clearance", 0) - least.y - m_blur, least.x,
                    "has a clearance of {:.4g} m after tower {}", least.y, at);
    }

    void check_crossed_lines() {
        std::size_t next = 1;
        for (const PricedCrossing& crossing : m_assessment.crossings
                                                  ? m_assessment.crossings->crossings
                                                  : std::vector<PricedCrossing>()) {
            while (next + 1 < m_towers.size() && m_towers[next].top.x < crossing.chainage) {
                ++next;
            }
            const double above =
                wire_to(next, "hot_catenary").at(crossing.chainage) - height_at(crossing.place);
            if (crossing.line->clearance > 0 && crossing.chainage > join_at(0) &&
                crossing.chainage < m_chainage.length() - join_at(1)) {
                note(fmt::format("its clearance {:g}", crossing.line->clearance),
                     crossing.line->clearance - above - m_blur, crossing.chainage,
                     "crosses {} {:.4g} m above the ground", name_of(*crossing.line), above);
            }
        }
    }

    Assessment& m_assessment;
    const Route& m_route;
    const BuildingGround& m_ground;
    const CrossingCheck* m_lines;
    Chainage m_chainage;
    double m_blur;
    std::vector<Standing> m_towers;
};

} // namespace

void check_towers(Assessment& assessment, const BuildingGround& ground,
                  const CrossingCheck* lines) {
    TowerCheck(assessment, ground, lines).run();
}

} // namespace corridor
