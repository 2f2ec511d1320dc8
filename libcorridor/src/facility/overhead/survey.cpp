#include "facility/overhead/survey.hpp"

#include "plane/capsule.hpp"
#include "plane/walk.hpp"

#include <algorithm>

namespace corridor {
namespace {

double obstacle_in(const Overlay& obstacles, Cell cell) {
    const double height = obstacles.raster().at(cell);
    return height < infinity ? std::max(height, 0.0) : 0;
}

/// Calls visit(from, to, height) for each share of a segment with one height of obstacle.
template <typename Visit>
void for_each_obstacle(const std::optional<Overlay>& obstacles, Point from, Point to, Visit visit) {
    double start = 0;
    double height = 0;
    if (obstacles) {
        walk_segment(obstacles->own(from), obstacles->own(to),
                     [&](Cell cell, double enter, double) {
                         const double own = obstacle_in(*obstacles, cell);
                         if (own != height && enter > 0) {
                             visit(std::exchange(start, enter), enter, height);
                         }
                         height = own;
                         return true;
                     });
    }
    visit(start, 1.0, height);
}

/// Of the hurdles from `first` on, which are in order, drops those that lie under every wire which
/// clears the others.
void keep_highest(std::vector<Hurdle>& hurdles, std::size_t first, double catenary) {
    constexpr double greatest_secant = 4; // of a wire's slope, by which it curves more
    const auto is_under = [&](const Hurdle& a, const Hurdle& b, const Hurdle& c) {
        const double before = b.chainage - a.chainage;
        const double after = c.chainage - b.chainage;
        const double sag = greatest_secant * before * after / (2 * catenary);
        return (b.level() + sag) * (before + after) <= a.level() * after + c.level() * before;
    };
    std::size_t end = first;
    for (std::size_t at = first; at < hurdles.size(); ++at) {
        const Hurdle next = hurdles[at];
        if (end > first && next.chainage - hurdles[end - 1].chainage < 1e-9) {
            if (next.level() <= hurdles[end - 1].level()) {
                continue;
            }
            --end;
        }
        while (end > first + 1 && is_under(hurdles[end - 2], hurdles[end - 1], next)) {
            --end;
        }
        hurdles[end++] = next;
    }
    hurdles.resize(end);
}

} // namespace

bool Surveyor::is_near_line(Point place, double joined) const {
    if (!ground.lines || ground.lines->longest_approach() == 0) {
        return false;
    }
    const CellScale& scale = ground.grid.scale(index_of(place.y));
    const Point reach = scale.reach(ground.lines->longest_approach());
    bool is_near = false;
    // An end that joins a line is near its other segments too, which have the same terms.
    std::vector<std::uint32_t> exempt;
    for (const bool finds_joined : {true, false}) {
        if (finds_joined && joined < 0) {
            continue;
        }
        ground.lines->for_each_in(
            Box{place - reach, place + reach}.cells(), [&](const CrossingIndex::Segment& segment) {
                const double approach = ground.lines->terms()[segment.terms].approach;
                if (is_near || approach == 0) {
                    return;
                }
                const double distance = distance_to_segment(
                    scale.metres(place - segment.from), scale.metres(segment.to() - segment.from));
                if (finds_joined && distance <= joined) {
                    exempt.push_back(segment.terms);
                }
                is_near = !finds_joined && distance < approach * (1 - limit_tolerance) &&
                          std::ranges::count(exempt, segment.terms) == 0;
            });
    }
    return is_near;
}

double Surveyor::site_cost(Point place, double joined) const {
    const double cost =
        ground.footprint
            ? ground.footprint->raster().at(cell_at(snap_pixel(ground.footprint->own(place))))
            : 0;
    return cost < infinity && !is_near_line(place, joined) ? cost : infinity;
}

const char* Surveyor::why_barred(Point place) const {
    return ground.terrain.at(place) == infinity ? "the DEM has no height"
           : is_near_line(place, -1)            ? "a line's approach keeps towers away"
                                                : "the footprint is impassable";
}

bool Surveyor::add_track(Point from, Point to, Interval chainages, double raised,
                         const SurveyDetail& detail, std::vector<Hurdle>& hurdles) const {
    const Terrain& terrain = ground.terrain;
    const double length = chainages.high - chainages.low;
    bool is_whole = true;
    const auto height_at = [&](double share) { return terrain.at(from + (to - from) * share); };
    const auto add = [&](double share, double height) {
        is_whole = is_whole && height < infinity;
        hurdles.push_back({std::lerp(chainages.low, chainages.high, share),
                           std::min(height + raised, Hurdle::unknown),
                           line.clearance + detail.margin});
    };
    const auto add_between = [&](double enter, double leave, int parts) {
        for (int part = 1; part < parts; ++part) {
            const double share = enter + (leave - enter) * part / parts;
            add(share, height_at(share));
        }
    };
    double before = height_at(0);
    add(0, before);
    if (terrain.cell_size() < detail.spacing) {
        add_between(0, 1, index_of(length / detail.spacing) + 1);
        add(1, height_at(1));
        return is_whole;
    }
    // Between four centres of cells, the ground under a straight line is a parabola.
    // Beside a void it is not, and the wire may clip the void's corner.
    const auto add_beside_void = [&](double enter, double leave) {
        constexpr int parts = 12;
        const auto own_at = [&](double share) { return terrain.own(from + (to - from) * share); };
        walk_segment(own_at(enter), own_at(leave), [&](Cell, double first, double last) {
            add_between(std::lerp(enter, leave, first), std::lerp(enter, leave, last), parts);
            return true;
        });
    };
    constexpr Point to_centres{0.5, 0.5};
    walk_segment(terrain.own(from) - to_centres, terrain.own(to) - to_centres,
                 [&](Cell square, double enter, double leave) {
                     const double after = height_at(leave);
                     const double middle = height_at((enter + leave) / 2);
                     const double metres = (leave - enter) * length;
                     // By how much the ground and the wire come closer halfway than at the ends.
                     const double bulge =
                         middle - (before + after) / 2 + metres * metres / (8 * line.hot_catenary);
                     if (std::ranges::max(terrain.raster().square_at(square)) == infinity) {
                         add_beside_void(enter, leave);
                     } else if (bulge > detail.tolerance) {
                         add_between(enter, leave,
                                     index_of(std::sqrt(bulge / detail.tolerance)) + 1);
                     }
                     add(leave, before = after);
                     return true;
                 });
    return is_whole;
}

bool Surveyor::add_ground(Point from, Point to, Interval chainages, const SurveyDetail& detail,
                          std::vector<Hurdle>& hurdles) const {
    // The strip is read along tracks, no farther apart than the cells.
    int tracks = 0;
    Point aside;
    if (m_half_width > 0) {
        const double cell = std::min(ground.terrain.cell_size(),
                                     ground.obstacles ? ground.obstacles->cell_size() : infinity);
        tracks = std::min(-index_of(graze - m_half_width / cell), detail.most_tracks);
        tracks = std::max(tracks, 1);
        aside =
            Pose{from, (to - from) * (1 / ground.grid.distance(from, to))}.leftward(ground.grid) *
            (m_half_width / tracks);
    }
    bool has_sides = true;
    for (int track = -tracks; track <= tracks; ++track) {
        const Point start = from + aside * track;
        const std::size_t first = hurdles.size();
        bool is_whole = true;
        for_each_obstacle(ground.obstacles, start, to + aside * track,
                          [&](double enter, double leave, double height) {
                              is_whole &= add_track(
                                  start + (to - from) * enter, start + (to - from) * leave,
                                  {std::lerp(chainages.low, chainages.high, enter),
                                   std::lerp(chainages.low, chainages.high, leave)},
                                  height, detail, hurdles);
                          });
        if (!is_whole && track != 0) {
            has_sides = false;
            hurdles.erase(
                std::remove_if(hurdles.begin() + static_cast<std::ptrdiff_t>(first), hurdles.end(),
                               [](const Hurdle& one) { return one.top == Hurdle::unknown; }),
                hurdles.end());
        }
    }
    // A corner of an obstacle may reach farther along the strip than any track shows.
    if (ground.obstacles && tracks > 0 && detail.most_tracks > 1) {
        ground.obstacles->for_each_corner(
            from, to, aside * tracks, [&](Cell corner, double along, double across) {
                double height = 0;
                for_each_cell({corner.x - 1, corner.y - 1, corner.x + 1, corner.y + 1},
                              [&](Cell cell) {
                                  height = std::max(height, obstacle_in(*ground.obstacles, cell));
                              });
                const double top = height > 0
                                       ? height + ground.terrain.at(from + (to - from) * along +
                                                                    aside * (tracks * across))
                                       : infinity;
                if (top < infinity) {
                    hurdles.push_back({std::lerp(chainages.low, chainages.high, along), top,
                                       line.clearance + detail.margin});
                }
            });
    }
    return has_sides;
}

void Surveyor::add_crossings(Point from, Point to, Interval chainages, Interval open,
                             std::vector<Hurdle>& hurdles) const {
    // A line that a station stands on is crossed on both sides of it, however it is rounded.
    const Point beyond = (to - from) * (graze / norm(to - from));
    for (const auto [share, clearance] : ground.cleared_crossings(from - beyond, to + beyond)) {
        const double metres = std::lerp(chainages.low, chainages.high, share);
        if (metres > open.low && metres < open.high) {
            hurdles.push_back(
                {metres, std::min(ground.terrain.at(from + (to - from) * share), Hurdle::unknown),
                 clearance});
        }
    }
}

double Surveyor::top_at(const Pose& pose) const {
    const auto top = [this](Point place) {
        return ground.terrain.at(place) +
               (ground.obstacles
                    ? obstacle_in(*ground.obstacles, cell_at(ground.obstacles->own(place)))
                    : 0);
    };
    double highest = top(pose.place);
    if (m_half_width > 0) {
        const Point aside = pose.leftward(ground.grid) * m_half_width;
        for (const double side : {top(pose.place + aside), top(pose.place - aside)}) {
            highest = side < infinity ? std::max(highest, side) : highest;
        }
    }
    return std::min(highest, Hurdle::unknown);
}

void Surveyor::extend(LineSurvey& survey, TowerSite site, const SurveyDetail& detail,
                      Interval open) const {
    constexpr double same_place = 1e-4; // metres
    site.ground = ground.terrain.at(site.place);
    site.cost = site.ground + site.cost < infinity ? site.cost : infinity;
    std::vector<Hurdle>& hurdles = survey.hurdles;
    if (!survey.sites.empty()) {
        TowerSite& last = survey.sites.back();
        const std::size_t first = hurdles.size();
        const Interval chainages{last.chainage, site.chainage};
        if (!add_ground(last.place, site.place, chainages, detail, hurdles)) {
            survey.unknown_side = survey.unknown_side.value_or(last.chainage);
        }
        add_crossings(last.place, site.place, chainages, open, hurdles);
        const auto own = [&] { return std::span(hurdles).subspan(first); };
        if (!std::ranges::is_sorted(own(), {}, &Hurdle::chainage) || ground.obstacles) {
            std::ranges::sort(own(), {}, &Hurdle::chainage);
            keep_highest(hurdles, first, line.hot_catenary);
        }
        std::size_t end = first;
        for (const Hurdle& hurdle : own()) {
            if (hurdle.chainage < last.chainage + same_place) {
                last.lowest_ahead = std::max(last.lowest_ahead, hurdle.level());
            } else if (hurdle.chainage > site.chainage - same_place) {
                site.lowest_behind = std::max(site.lowest_behind, hurdle.level());
            } else {
                hurdles[end++] = hurdle;
            }
        }
        hurdles.resize(end);
        if (detail.keeps_one && end > first + 1) {
            const double slope =
                (site.lowest_behind - last.lowest_ahead) / (site.chainage - last.chainage);
            hurdles[first] = std::ranges::max(
                own(), {}, [&](const Hurdle& one) { return one.level() - slope * one.chainage; });
            hurdles.resize(first + 1);
        }
    }
    site.hurdles_end = hurdles.size();
    survey.sites.push_back(site);
}

} // namespace corridor
