#include "facility/road/road_estimate.hpp"

#include "facility/road/haul.hpp"
#include "facility/road/level_search.hpp"

// A change of course is priced by finding the levels again between two stations that stay, in a
// tube round those that the road has. Sections are planes. Vertical curves are not
// drawn, but each station pays for how far they would move it.
namespace corridor {
namespace {

/// With room for what the estimate does not see: vertical curves, and the ground between stations.
Road within_limits(Road road, int caution) {
    constexpr double depth_a_step = 0.4; // metres
    constexpr double grade_a_step = 0.015;
    const auto margin = [&](double structure_cost) {
        return depth_a_step * (caution * caution + (structure_cost < infinity ? 0 : 1));
    };
    road.max_cut -= std::min(margin(road.tunnel_cost), (road.max_cut - road.pavement_depth) / 2);
    road.max_fill -= std::min(margin(road.bridge_cost), road.max_fill / 2);
    road.max_grade *= 1 - 2e-4 - grade_a_step * caution;
    return road;
}

class RoadEstimate : public Estimate {
  public:
    RoadEstimate(const Road& road, const BuildingGround& ground, GivenLevels levels, double step,
                 Grain grain)
        : m_road(within_limits(road, grain.caution)), m_ground(ground), m_given(levels),
          m_step(std::max(step, std::min(ground.terrain.cell_size(), 30.0)) *
                 (grain.is_coarse ? 1.7 : 0.85)),
          m_spacing(grain.is_coarse ? 1 : 0.35),
          m_curve_reach(static_cast<std::size_t>(
              std::clamp(std::round(std::max(road.k_crest, road.k_sag) * road.max_grade / m_step),
                         1.0, 8.0))) {}

    void reset(const Course& course, double price_of_breach) override {
        constexpr int widest_tube = 1024;
        m_stations = {end_station(course, 0), end_station(course, 1)};
        m_window = {0, 1, course.length()};
        m_own = {};
        m_haul = m_curves = 0;
        sample(course, m_stations[0], course.length());
        // On the way up from the lowest ground to the highest, the tube has to hold both.
        const auto [low, high] = std::ranges::minmax(m_planes, {}, &PlaneStation::height);
        LevelSearch::Tube tube = tube_at(std::max(m_spacing, 1.0));
        tube.count =
            std::min((index_of((high.height - low.height + 2 * m_road.min_cover) / tube.spacing) /
                          level_batch +
                      4) *
                         level_batch,
                     widest_tube);
        m_middles.assign(m_planes.size(), (low.height + high.height) / 2);
        if (tube.count == widest_tube) {
            std::ranges::transform(m_planes, m_middles.begin(), &PlaneStation::height);
        }
        solve(m_stations[0], m_stations[1], tube, price_of_breach, 0, nullptr);
        accept();
    }

    Score score() const override { return m_own + Score{m_haul + m_curves}; }

    std::optional<Score> propose(const Course& course, const Course::Change& change,
                                 double price_of_breach, double most_rise,
                                 Random& random) override {
        choose_window(change, random);
        if (most_rise < -most_saved(price_of_breach)) {
            return std::nullopt;
        }
        const Station first =
            m_window.first == 0 ? end_station(course, 0) : m_stations[m_window.first];
        const Station last = m_window.last + 1 == m_stations.size() ? end_station(course, 1)
                                                                    : m_stations[m_window.last];
        m_window.end = m_stations[m_window.last].chainage + change.new_to - change.old_to;
        sample(course, first, m_window.end);
        follow_old_levels(first.level, last.level);
        // The earth is worth something between dumping and digging it, and which is best is not
        // known.
        const double earth_value =
            m_road.minds_balance() ? random.between(-m_road.waste_cost, m_road.shortage_cost()) : 0;
        double allowance = most_rise + m_haul;
        for (std::size_t at = m_window.first; at <= m_window.last; ++at) {
            allowance += m_stations[at].curve_cost;
        }
        if (!solve(first, last, tube_at(m_spacing), price_of_breach, earth_value, &allowance)) {
            return std::nullopt;
        }
        const Score proposed = m_new_own + Score{m_new_haul + m_new_curves};
        return (proposed - score()).total(price_of_breach) <= most_rise ? std::optional(proposed)
                                                                        : std::nullopt;
    }

    void accept() override {
        const auto first = m_stations.begin() + static_cast<std::ptrdiff_t>(m_window.first);
        const auto end = m_stations.begin() + static_cast<std::ptrdiff_t>(m_window.last) + 1;
        const double shift = m_window.end - end[-1].chainage;
        std::for_each(end, m_stations.end(), [&](Station& station) { station.chainage += shift; });
        m_stations.insert(m_stations.erase(first, end), m_fresh.begin(), m_fresh.end());
        for (std::size_t at = 0; at < m_curve_costs.size(); ++at) {
            m_stations[m_window.first - std::min(m_window.first, m_curve_reach) + at].curve_cost =
                m_curve_costs[at];
        }
        m_curves = m_new_curves;
        m_own = m_new_own;
        m_haul = m_new_haul;
    }

  private:
    struct Station {
        double chainage = 0;
        double level = 0;
        Structure structure = Structure::earth;
        PlaneStation plane{}; ///< for a metre of road
        Score score{};        ///< of the road since the station before
        double surplus = 0;
        double curve_cost = 0;
    };

    /// The stations that stay at its ends, and the new chainage of the second.
    struct Stretch {
        std::size_t first = 0;
        std::size_t last = 0;
        double end = 0;
    };

    LevelSearch::Tube tube_at(double spacing) const {
        constexpr int levels = 48;
        return LevelSearch::tube_for(m_road.steepest() * m_interval, spacing, levels);
    }

    Station end_station(const Course& course, std::size_t end) const {
        Pose pose;
        const double chainage = end == 0 ? 0 : course.length();
        course.sample(chainage, 0, {&pose, 1});
        Station station{chainage, 0, Structure::earth, plane_at(m_road, m_ground, pose)};
        station.plane.length = 1;
        if (station.plane.height == infinity) {
            station.plane = {.height = m_given[end].value_or(0), .length = 1, .missing = 1};
        }
        station.level = m_given[end].value_or(station.plane.height);
        station.plane.barred =
            m_ground.footprint && !m_ground.footprint->passable(pose.place) ? 1 : 0;
        const PlanePricer pricer(PlanePrices(m_road, 1e15), station.plane);
        station.structure = *std::ranges::min_element(all_structures, {}, [&](Structure structure) {
            return pricer.total(structure,
                                static_cast<float>(station.level - station.plane.height));
        });
        return station;
    }

    void choose_window(const Course::Change& change, Random& random) {
        constexpr std::size_t longest_climb = 250; // stations
        const auto index_at = [&](double chainage) {
            return static_cast<std::size_t>(
                std::ranges::lower_bound(m_stations, chainage, {}, &Station::chainage) -
                m_stations.begin());
        };
        const auto margin = [&]() -> std::size_t {
            return 2 + random.below(random.chance(0.2) ? 40U : 8U);
        };
        const std::size_t from = index_at(change.from);
        std::size_t first = from - std::min(from, margin());
        std::size_t last = std::min(index_at(change.old_to) + margin(), m_stations.size() - 1);
        // Where the road gets shorter, the stretch needs room to make up the height.
        const auto lacks_room = [&] {
            return std::abs(m_stations[last].level - m_stations[first].level) >
                   m_road.steepest() * (m_stations[last].chainage - m_stations[first].chainage +
                                        change.new_to - change.old_to);
        };
        for (std::size_t more = 0; more < longest_climb && lacks_room(); more += 8) {
            first -= std::min<std::size_t>(first, 4);
            last = std::min(last + 4, m_stations.size() - 1);
        }
        m_window = {first, last};
    }

    /// What a change within the window can hope to save.
    double most_saved(double price_of_breach) const {
        constexpr double greatest_share = 0.3;
        Score old;
        for (std::size_t at = m_window.first + 1; at <= m_window.last; ++at) {
            old += m_stations[at].score + Score{m_stations[at].curve_cost};
        }
        return greatest_share * (old.cost + m_haul) + price_of_breach * old.breach;
    }

    /// Reads the ground at even stations between two, each for a metre of road.
    void sample(const Course& course, const Station& first, double end) {
        const auto count =
            static_cast<std::size_t>(std::max(index_of((end - first.chainage) / m_step + 0.5), 2)) -
            1;
        m_interval = (end - first.chainage) / static_cast<double>(count + 1);
        m_poses.resize(count);
        course.sample(first.chainage + m_interval, m_interval, m_poses);
        m_planes.clear();
        for (const Pose& pose : m_poses) {
            PlaneStation plane = plane_at(m_road, m_ground, pose);
            if (plane.height == infinity) {
                plane = {.height = m_planes.empty() ? first.plane.height : m_planes.back().height,
                         .missing = 1};
            }
            plane.length = 1;
            m_planes.push_back(plane);
        }
        if (m_ground.footprint || (m_ground.lines && m_ground.lines->has_clearances())) {
            m_poses.resize(count + 3);
            course.sample(first.chainage - m_interval / 2, m_interval, m_poses);
            for (std::size_t at = 0; at < count; ++at) {
                // The first and the last also answer for what lies beside the stations that stay.
                add_obstacles(m_planes[at], m_poses[at + 1].place, m_poses[at + 2].place, true);
            }
            std::array<Pose, 2> ends;
            course.sample(first.chainage, end - first.chainage, ends);
            add_obstacles(m_planes.front(), ends[0].place, m_poses[1].place, false);
            add_obstacles(m_planes.back(), m_poses[count + 1].place, ends[1].place, false);
        }
    }

    void add_obstacles(PlaneStation& plane, Point from, Point to, bool is_own) const {
        const double cost = m_ground.footprint_cost(from, to);
        plane.barred = cost < infinity ? plane.barred : 1;
        plane.footprint += is_own && cost < infinity ? static_cast<float>(cost / m_interval) : 0;
        for (const ClearedCrossing& crossing : m_ground.cleared_crossings(from, to)) {
            const double above =
                m_ground.terrain.at(from + (to - from) * crossing.share) - plane.height;
            if (std::isfinite(above)) {
                plane.clear_below =
                    std::min(plane.clear_below, static_cast<float>(above - crossing.clearance));
                plane.clear_above =
                    std::max(plane.clear_above, static_cast<float>(above + crossing.clearance));
            }
        }
    }

    /// Lays the tube as far from the new ground as the road was from the old, as nearly as its
    /// grade allows.
    void follow_old_levels(double first, double last) {
        const std::size_t count = m_planes.size();
        const double rise = m_road.steepest() * m_interval;
        const double ratio =
            static_cast<double>(m_window.last - m_window.first) / static_cast<double>(count + 1);
        m_middles.resize(count);
        m_forward.resize(count);
        double level = first;
        for (std::size_t at = 0; at < count; ++at) {
            const Station& old =
                m_stations[m_window.first + static_cast<std::size_t>(index_of(
                                                static_cast<double>(at + 1) * ratio + 0.5))];
            m_middles[at] =
                old.level +
                (old.structure == Structure::earth ? m_planes[at].height - old.plane.height : 0);
            m_forward[at] = level = std::clamp(m_middles[at], level - rise, level + rise);
        }
        level = last;
        for (std::size_t at = count; at-- > 0;) {
            level = std::clamp(m_middles[at], level - rise, level + rise);
            const double reach = rise * static_cast<double>(count - at);
            m_middles[at] = std::clamp((m_forward[at] + level) / 2, last - reach, last + reach);
        }
    }

    /// Makes the fresh stations and their scores. Gives up if the cost rises by well over
    /// `allowance`.
    bool solve(const Station& first, const Station& last, const LevelSearch::Tube& tube,
               double price_of_breach, double earth_value, const double* allowance) {
        constexpr double most_saving = 0.5; // of the old cost that is still to come
        const auto old =
            std::span(m_stations).subspan(m_window.first + 1, m_window.last - m_window.first);
        Score before;
        for (const Station& station : old) {
            before += station.score;
        }
        const double old_total = before.total(price_of_breach);
        m_search.start(PlanePrices(m_road, price_of_breach, earth_value), tube,
                       {first.level, first.structure});
        const auto length = static_cast<float>(m_interval);
        double passed = 0;
        for (std::size_t at = 0, old_at = 0; at < m_planes.size(); ++at) {
            PlaneStation plane = m_planes[at];
            for (float* figure : {&plane.length, &plane.footprint, &plane.barred, &plane.missing}) {
                *figure *= length;
            }
            const double least = m_search.add(plane, m_middles[at]);
            for (; old_at * (m_planes.size() + 1) < (at + 1) * old.size(); ++old_at) {
                passed += old[old_at].score.total(price_of_breach);
            }
            if (allowance != nullptr && earth_value == 0 &&
                least > *allowance + passed +
                            (before.breach > 0 ? 1 : most_saving) * (old_total - passed)) {
                return false;
            }
        }
        const double rise = m_road.steepest() * m_interval;
        const double run =
            1 / std::max(m_road.steepest(), 0.01); // metres of line that make up one of height
        m_search.finish({last.level, last.structure}, rise + 1e-6, price_of_breach * run, m_levels);

        m_fresh.assign(1, first);
        m_fresh[0].score = m_stations[m_window.first].score;
        m_fresh[0].surplus = m_stations[m_window.first].surplus;
        for (std::size_t at = 0; at < m_planes.size(); ++at) {
            m_fresh.push_back({first.chainage + static_cast<double>(at + 1) * m_interval,
                               m_levels[at].level, m_levels[at].structure, m_planes[at]});
        }
        m_fresh.push_back(last);
        m_fresh.back().chainage = m_window.end;
        m_new_own = m_own - before + score_fresh();
        const double miss =
            std::max(std::abs(last.level - m_levels.back().level) - rise - 1e-6, 0.0) * run;
        m_fresh.back().score.breach += miss;
        m_new_own.breach = m_new_own.breach + miss > 1e-7 ? m_new_own.breach + miss : 0;
        if (allowance != nullptr && (m_new_own - m_own).total(price_of_breach) > *allowance) {
            return false;
        }
        price_curves();
        m_new_haul = m_road.minds_balance() ? haul_cost() : 0;
        return true;
    }

    Score score_fresh() {
        const PlanePrices prices(m_road, 0);
        Score sum;
        Score before;
        double surplus_before = 0;
        for (std::size_t at = 0; at < m_fresh.size(); ++at) {
            Station& station = m_fresh[at];
            const PlanePricer pricer(prices, station.plane);
            // The tube's own heights are floats, and may have been a hair higher or lower.
            const auto above = static_cast<float>(station.level - station.plane.height);
            Score own{station.structure == Structure::bridge ? prices.bridge + prices.pier * above
                                                             : prices.tunnel,
                      pricer.breach(station.structure, above)};
            double surplus = 0;
            if (station.structure == Structure::earth) {
                const PlanePricer::Earthworks works = pricer.earthworks(above);
                own.cost = works.cost + station.plane.footprint;
                surplus = works.cut - works.fill / m_road.fill_factor;
            }
            if (at > 0) {
                station.score = {
                    (before.cost + own.cost) * m_interval / 2 +
                        m_road.change_cost(m_fresh[at - 1].structure, station.structure),
                    (before.breach + own.breach) * m_interval / 2};
                station.surplus = (surplus_before + surplus) * m_interval / 2;
                sum += station.score;
            }
            before = own;
            surplus_before = surplus;
        }
        return sum;
    }

    /// For the fresh stations, and those near enough to feel them. A station pays as if it alone
    /// moved to ease its kink, which comes to about what a curve costs it and its neighbours.
    void price_curves() {
        const std::size_t before = std::min(m_window.first, 2 * m_curve_reach);
        const std::size_t after =
            std::min(m_stations.size() - 1 - m_window.last, 2 * m_curve_reach);
        m_near.clear();
        const auto add = [&](std::span<const Station> stations, double shift) {
            for (const Station& station : stations) {
                m_near.push_back({{station.chainage + shift, station.level}, &station});
            }
        };
        add(std::span(m_stations).subspan(m_window.first - before, before), 0);
        add(m_fresh, 0);
        add(std::span(m_stations).subspan(m_window.last + 1, after),
            m_window.end - m_stations[m_window.last].chainage);
        const std::size_t first = before - std::min(before, m_curve_reach);
        const std::size_t end = before + m_fresh.size() + std::min(after, m_curve_reach);
        m_new_curves = m_curves;
        for (std::size_t at = m_window.first - (before - first);
             at <= m_window.last + std::min(after, m_curve_reach); ++at) {
            m_new_curves -= m_stations[at].curve_cost;
        }
        const PlanePrices prices(m_road, 0);
        const double sag = m_road.sharpest_sag() / 2;
        const double crest = m_road.sharpest_crest() / 2;
        m_curve_costs.assign(end - first, 0);
        for (std::size_t at = first; at < end; ++at) {
            const auto& [own, station] = m_near[at];
            double up = 0;
            double down = 0;
            for (std::size_t away = 1;
                 away <= std::min({m_curve_reach, at, m_near.size() - 1 - at});
                 away += (away + 1) / 2) {
                const Point back = m_near[at - away].first - own;
                const Point on = m_near[at + away].first - own;
                const double chord = cross(on, back) / (on.x - back.x); // above the station
                up = std::max(up, chord + sag * back.x * on.x);
                down = std::max(down, crest * back.x * on.x - chord);
            }
            if (up != down && station->structure == Structure::earth) {
                const PlanePricer pricer(prices, station->plane);
                const double above = own.y - station->plane.height;
                const double rise = pricer.earthworks(static_cast<float>(above + up - down)).cost -
                                    pricer.earthworks(static_cast<float>(above)).cost;
                m_new_curves += m_curve_costs[at - first] =
                    std::max(rise, 0.0) * (m_near[at + 1].first.x - m_near[at - 1].first.x) / 2;
            }
        }
    }

    /// Of the road with its fresh stations, with the earth gathered into heaps.
    double haul_cost() {
        constexpr double most_heaps = 60;
        const double shift = m_window.end - m_stations[m_window.last].chainage;
        const double heap = (m_stations.back().chainage + shift) / most_heaps;
        m_heaps.assign(static_cast<std::size_t>(most_heaps) + 2, 0);
        const auto gather = [&](std::span<const Station> stations, double by) {
            for (const Station& station : stations) {
                const double place = (station.chainage + by) / heap;
                const auto index = static_cast<std::size_t>(place);
                const double share = place - static_cast<double>(index);
                m_heaps[index] += station.surplus * (1 - share);
                m_heaps[index + 1] += station.surplus * share;
            }
        };
        gather(std::span(m_stations).first(m_window.first), 0);
        gather(m_fresh, 0);
        gather(std::span(m_stations).subspan(m_window.last + 1), shift);
        std::vector<double> chainages(m_heaps.size());
        std::ranges::generate(chainages, [heap, next = -heap]() mutable { return next += heap; });
        return cheapest_haul(m_road, chainages, m_heaps).cost(m_road);
    }

    Road m_road;
    const BuildingGround& m_ground;
    GivenLevels m_given;
    double m_step;
    double m_spacing;          // of levels
    std::size_t m_curve_reach; // stations, in half of the longest vertical curve
    std::vector<Station> m_stations;
    Score m_own; // the sum of theirs
    double m_haul = 0;
    double m_curves = 0;

    // The last proposal.
    Stretch m_window;
    double m_interval = 0;
    std::vector<Station> m_fresh;
    Score m_new_own;
    double m_new_haul = 0;
    double m_new_curves = 0;
    std::vector<double> m_curve_costs;

    // Room to work in.
    LevelSearch m_search;
    std::vector<Pose> m_poses;
    std::vector<PlaneStation> m_planes;
    std::vector<double> m_middles;
    std::vector<double> m_forward;
    std::vector<double> m_heaps;
    std::vector<std::pair<Point, const Station*>> m_near; // each with its chainage and level
    std::vector<RoadLevel> m_levels;
};

} // namespace

std::unique_ptr<Estimate> road_estimate(const Road& road, const BuildingGround& ground,
                                        GivenLevels levels, double step, Estimate::Grain grain) {
    return std::make_unique<RoadEstimate>(road, ground, levels, step, grain);
}

} // namespace corridor
