#include "facility/overhead/tower_guide.hpp"

#include "base/context.hpp"
#include "facility/overhead/catenary.hpp"
#include "facility/overhead/cost_to_go.hpp"
#include "route/path.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>

// A beam search over towers. Each leg is a ray from a bend, with posts at which towers may stand.
// Towers are ranked among those that have come equally far, and the best few hundred of each rank
// are followed: straight on, and by each of some turns.
namespace corridor {
namespace {

constexpr std::size_t most_sizes = 6;
using BySize = std::array<float, most_sizes>;

constexpr BySize unreached = [] {
    BySize costs{};
    costs.fill(std::numeric_limits<float>::infinity());
    return costs;
}();

/// The towers that have one height, and allow a span.
struct TowerSize {
    double height = 0;
    double max_span = 0;
    double worth = 0; // of its height, to the span ahead
};

/// The cheapest of them all, the tallest, the farthest-reaching, and others in between.
std::vector<TowerSize> sizes_of(const OverheadLine& line) {
    std::map<std::pair<double, double>, double> least; // cost
    for (const TowerType& tower : line.towers) {
        double& cost =
            least.emplace(std::pair(tower.height, tower.max_span), infinity).first->second;
        cost = std::min(cost, tower.cost);
    }
    std::vector<TowerSize> all;
    for (const auto& [size, cost] : least) {
        all.push_back({size.first, size.second, std::min(cost / 2, line.usual_cost)});
    }
    std::ranges::stable_sort(all, {}, &TowerSize::worth);
    std::vector<TowerSize> sizes;
    const auto take = [&](auto chosen) {
        sizes.push_back(*chosen);
        all.erase(chosen);
    };
    for (double TowerSize::*figure : {&TowerSize::height, &TowerSize::max_span}) {
        if (all.size() + sizes.size() > most_sizes) {
            take(std::ranges::max_element(all, {}, figure));
        }
    }
    const std::size_t count = std::min(all.size(), most_sizes - sizes.size());
    for (std::size_t index = 0; index < count; ++index) {
        sizes.push_back(all[index * all.size() / count]);
    }
    return sizes;
}

class TowerGuide {
  public:
    TowerGuide(const Surveyor& surveyor, const Design& design, double stride,
               const GuideRequest& request)
        : m_surveyor(surveyor), m_line(surveyor.line), m_design(design), m_request(request),
          m_scale(
              surveyor.ground.grid.scale(index_of((request.ends[0].y + request.ends[1].y) / 2))),
          m_stride(stride), m_to_go(surveyor, request), m_sizes(sizes_of(m_line)),
          m_sharpest(std::min(m_line.sharpest_turn, design.sharpest_turn()) * within_limit),
          m_suspension(prices([](const TowerType&) { return true; })),
          m_anchor(prices([](const TowerType& tower) { return tower.is_anchor(); })) {
        // Kinds of guide differ in their turns, and so in all that follows.
        const double shrink = within_limit - 0.02 * static_cast<double>(request.kind);
        for (const double degrees :
             {2.5, 5.0, 7.5, 10.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0, 60.0, 75.0, 90.0, 120.0}) {
            if (const double angle = std::min(degrees * shrink, m_sharpest);
                angle > gentlest && (m_turns.empty() || angle > m_turns.back().degrees)) {
                m_turns.push_back(turn_by(-angle));
                m_turns.push_back(turn_by(angle));
            }
        }
        m_last_bend = m_turns.empty() ? 0 : merit_of(m_turns[0].prices) - merit_of(m_suspension);
    }

    Line run() {
        constexpr double usual_towers = 200'000; // that are followed
        constexpr double usual_ranks = 800;
        constexpr int ranks_beyond = 60; // for a line that has to wind at its very end
        const double whole = m_to_go.at(m_request.ends[0]);
        if (!(whole > 0 && whole < infinity)) {
            return {};
        }
        const double ranks =
            std::max(m_scale.length(m_request.ends[1] - m_request.ends[0]),
                     std::min(whole / m_request.typical_cost,
                              4 * m_scale.length(m_request.ends[1] - m_request.ends[0]))) /
                m_stride +
            1;
        m_rank_cost = whole / ranks;
        m_width = static_cast<std::size_t>(std::max(m_request.effort * usual_towers / usual_ranks *
                                                        std::min(1.0, 4 * usual_ranks / ranks),
                                                    12.0));
        start(whole);
        while (!m_ranks.empty() && m_ranks.begin()->first > -ranks_beyond) {
            checkpoint();
            auto rank = m_ranks.extract(m_ranks.begin());
            m_rank = rank.key();
            follow_best(rank.mapped());
        }
        Line line;
        for (std::size_t bend = m_best_bend; bend != 0; bend = m_bends[bend].before) {
            line.insert(line.begin(), m_bends[bend].place);
        }
        if (!line.empty()) {
            line.push_back(m_request.ends[1]);
        }
        return line;
    }

  private:
    static constexpr double within_limit = 0.998;
    static constexpr double gentlest = 0.3; // degrees
    static constexpr double margin = 0.2;   // metres of clearance, for the ground between samples

    struct Post {
        Point place{};
        double metres = 0; // from the bend
        double ground = 0;
        double lowest = 0;  // that the wire may be there
        double halfway = 0; // and halfway from the post before
        double site = 0;
        double plain = 0; // what the ray has cost so far, without towers
        double to_go = 0;
        double penalty = 0;       // of going straight on
        BySize costs = unreached; // of getting there, without a tower there
        BySize falls = unreached; // of the cold wire behind
        bool is_ranked = false;
    };
    struct Ray {
        Point way; // in metres, of length one
        std::size_t bend = 0;
        double to_end = infinity; // metres, if it is aimed at the end
        bool is_cut = false;      // nothing lies beyond its last post
        std::vector<Post> posts{};
    };
    struct Turn {
        double degrees = 0;
        Point rotation;
        BySize prices{};
    };
    /// A tower at a post, and the way on from it.
    struct Choice {
        static constexpr int straight = -1;
        static constexpr int to_end = -2;

        std::shared_ptr<Ray> ray;
        std::uint32_t post = 0;
        int turn = straight;
        double merit = 0; // the less the better
    };
    struct Corner {
        Point place;
        std::size_t before = 0;
    };

    template <typename Serves> BySize prices(Serves serves) const {
        BySize least = unreached;
        for (std::size_t size = 0; size < m_sizes.size(); ++size) {
            for (const TowerType& tower : m_line.towers) {
                if (tower.height == m_sizes[size].height &&
                    tower.max_span >= m_sizes[size].max_span && serves(tower)) {
                    least[size] = std::min(least[size], static_cast<float>(tower.cost));
                }
            }
        }
        return least;
    }
    /// Those of the towers at an end of the guide, where it runs one way.
    BySize end_prices(std::size_t end, Point way) const {
        if (!m_request.is_end.at(end) && m_request.ways.at(end) != Point()) {
            const double degrees = deflection(m_scale.metres(m_request.ways.at(end)), way);
            return degrees <= m_sharpest ? turn_by(degrees).prices : unreached;
        }
        const BySize terminals =
            prices([](const TowerType& tower) { return tower.kind == TowerKind::terminal; });
        return m_request.is_end.at(end) && terminals != unreached ? terminals : m_anchor;
    }

    Turn turn_by(double degrees) const {
        const double angle = std::abs(degrees);
        Turn turn{degrees,
                  {std::cos(degrees * radians_a_degree), std::sin(degrees * radians_a_degree)},
                  prices([angle](const TowerType& tower) { return tower.max_angle >= angle; })};
        for (float& price : turn.prices) {
            price += static_cast<float>(
                m_design.bend_cost
                    ? m_design.bend_cost->classes()[m_design.bend_cost->class_of(angle)].cost
                    : 0);
        }
        return turn;
    }
    static Point turned(Point way, Point rotation) {
        return way * rotation.x + Point{-way.y, way.x} * rotation.y;
    }
    Point way_to_end(const Post& post) const {
        const Point offset = m_scale.metres(m_request.ends[1] - post.place);
        return offset * (1 / norm(offset));
    }
    double degrees_to_end(const Ray& ray, const Post& post) const {
        const Point way = way_to_end(post);
        return std::atan2(cross(ray.way, way), dot(ray.way, way)) / radians_a_degree;
    }
    Point way_of(const Choice& choice) const {
        return choice.turn == Choice::straight ? choice.ray->way
               : choice.turn == Choice::to_end
                   ? way_to_end(choice.ray->posts[choice.post])
                   : turned(choice.ray->way,
                            m_turns[static_cast<std::size_t>(choice.turn)].rotation);
    }

    double merit_of(const BySize& prices, const BySize& costs = {}) const {
        double least = infinity;
        for (std::size_t size = 0; size < m_sizes.size(); ++size) {
            least = std::min(least, costs[size] + prices[size] - m_sizes[size].worth);
        }
        return least;
    }
    /// What heading one way from a post costs more than the best way would.
    double penalty_of(const Post& post, Point way) const {
        const double ahead =
            std::min(m_line.usual_span, m_scale.length(m_request.ends[1] - post.place));
        const double rate = m_to_go.rate_at(post.place);
        const double rise = m_to_go.at(post.place + m_scale.pixels(way * ahead)) - post.to_go;
        return std::clamp(rise + rate * ahead, 0.0, 2 * rate * ahead) + m_last_bend;
    }

    void rank(Choice choice) {
        const double rank = choice.ray->posts[choice.post].to_go / m_rank_cost;
        m_ranks[rank < m_rank ? static_cast<int>(rank) : m_rank - 1].push_back(std::move(choice));
    }

    /// Returns whether there is one.
    bool add_post(Ray& ray) const {
        if (ray.is_cut) {
            return false;
        }
        const Post& last = ray.posts.back();
        const bool is_end = last.metres + m_stride > ray.to_end - point_tolerance;
        const Point onward = m_scale.pixels(ray.way);
        Post post{.metres = is_end ? ray.to_end : last.metres + m_stride};
        post.place = is_end ? m_request.ends[1] : ray.posts.front().place + onward * post.metres;
        post.plain = last.plain + m_request.plain_cost(last.place, post.place);
        ray.is_cut = is_end || post.plain == infinity;
        if (post.plain == infinity) {
            return false;
        }
        const BuildingGround& ground = m_surveyor.ground;
        post.ground = ground.terrain.at(post.place);
        post.lowest = m_surveyor.top_at({post.place, onward}) + m_line.clearance;
        post.halfway = m_surveyor.top_at({(last.place + post.place) * 0.5, onward}) +
                       m_line.clearance + margin;
        for (const auto [share, clearance] : ground.cleared_crossings(last.place, post.place)) {
            if (!is_end && (ray.posts.size() > 1 || m_bends[ray.bend].before != 0)) {
                post.halfway = std::max(
                    post.halfway, margin + clearance + std::lerp(last.ground, post.ground, share));
            }
        }
        post.to_go = m_to_go.at(post.place);
        post.site = is_end                                ? 0
                    : post.to_go + post.ground < infinity ? m_surveyor.site_cost(post.place)
                                                          : infinity;
        ray.posts.push_back(post);
        return true;
    }

    /// Strings the wires from a tower to the posts in its reach. It costs `plain` unless the wires
    /// would lift it, and then `anchored`.
    void string_from(const std::shared_ptr<Ray>& ray, std::size_t from, const BySize& plain,
                     const BySize& anchored) {
        const Post start = ray->posts[from];
        std::array<Wire, most_sizes> wires{};
        for (std::size_t at = from + 1; at < ray->posts.size() || add_post(*ray); ++at) {
            Post& post = ray->posts[at];
            const double span = post.metres - start.metres;
            if (span > m_line.longest_span + point_tolerance) {
                break;
            }
            const Reach halfway((post.metres + ray->posts[at - 1].metres) / 2 - start.metres,
                                m_line.hot_catenary);
            const Reach reach(span, m_line.hot_catenary);
            const bool can_stand = post.site < infinity && span >= m_line.min_span;
            const double between = post.plain - start.plain + post.site;
            bool has_gained = false;
            for (std::size_t size = 0; size < m_sizes.size(); ++size) {
                const double level = start.ground + m_sizes[size].height;
                if (!(start.costs[size] + plain[size] < infinity) || level < start.lowest ||
                    span > m_sizes[size].max_span + point_tolerance) {
                    continue;
                }
                wires[size].clear(halfway, post.halfway - level);
                wires[size].clear(reach, post.lowest - level);
                const double lowest = level + wires[size].rise_at(reach) - post.ground - 1e-6;
                for (std::size_t other = 0; other < m_sizes.size() && can_stand; ++other) {
                    if (m_sizes[other].height < lowest ||
                        start.costs[size] + plain[size] + between >= post.costs[other] ||
                        span > m_sizes[other].max_span + point_tolerance) {
                        continue;
                    }
                    // A parabola is near enough for uplift.
                    const double slope = (post.ground + m_sizes[other].height - level) / span;
                    const double droop =
                        m_line.cold_catenary > 0 ? span / (2 * m_line.cold_catenary) : infinity;
                    const auto cost = static_cast<float>(
                        start.costs[size] + between +
                        (slope - droop > start.falls[size] ? anchored : plain)[size]);
                    if (cost < post.costs[other]) {
                        post.costs[other] = cost;
                        post.falls[other] = static_cast<float>(slope + droop);
                        has_gained = true;
                    }
                }
            }
            if (has_gained && post.metres == ray->to_end) {
                arrive(*ray, post);
            } else if (has_gained && !std::exchange(post.is_ranked, true)) {
                post.penalty = ray->to_end < infinity ? penalty_of(post, ray->way) - m_last_bend
                                                      : penalty_of(post, ray->way);
                rank({ray, static_cast<std::uint32_t>(at)});
            }
        }
    }

    void arrive(const Ray& ray, const Post& post) {
        const BySize last = end_prices(1, ray.way);
        for (std::size_t size = 0; size < m_sizes.size(); ++size) {
            if (const double cost = post.costs[size] + last[size];
                cost < m_best && (post.metres >= m_design.min_leg || !m_request.is_end[1])) {
                m_best = cost;
                m_best_bend = ray.bend;
            }
        }
    }

    void start_ray(Post post, std::size_t before, Point way, bool is_aimed, const BySize& prices) {
        post.metres = post.plain = 0;
        m_bends.push_back({post.place, before});
        const auto ray = std::make_shared<Ray>(
            Ray{way, m_bends.size() - 1,
                is_aimed ? m_scale.length(m_request.ends[1] - post.place) : infinity});
        ray->posts.reserve(static_cast<std::size_t>(m_line.longest_span / m_stride) + 2);
        ray->posts.push_back(post);
        string_from(ray, 0, prices, prices);
    }

    void start(double whole) {
        const int headings = static_cast<int>(std::clamp<std::size_t>(m_width, 48, 144));
        const Point place = m_request.ends[0];
        const double ground = m_surveyor.ground.terrain.at(place);
        const Post post{.place = place,
                        .ground = ground,
                        .lowest = ground + m_line.clearance,
                        .to_go = whole,
                        .costs = {}};
        m_rank = index_of(whole / m_rank_cost) + 1;
        if (m_design.from_bearing && m_request.is_end[0]) {
            const Point way = m_scale.metres(
                m_surveyor.ground.grid.direction_of(*m_design.from_bearing, index_of(place.y)));
            start_ray(post, 0, way * (1 / norm(way)), false, end_prices(0, way));
            return;
        }
        for (int heading = 0; heading < headings; ++heading) {
            const double angle = 2 * std::numbers::pi * heading / headings;
            const Point way = turned(way_to_end(post), {std::cos(angle), std::sin(angle)});
            if (const BySize first = end_prices(0, way); first != unreached) {
                start_ray(post, 0, way, heading == 0, first);
            }
        }
    }

    bool can_arrive(Point way) const {
        return m_request.is_end[1] || m_request.ways[1] == Point() ||
               deflection(m_scale.metres(m_request.ways[1]), way) <= m_sharpest;
    }

    void offer_turns(const Choice& choice) {
        const Ray& ray = *choice.ray;
        const Post& post = ray.posts[choice.post];
        if (post.metres < m_design.min_leg * (1 + 1e-5)) {
            return;
        }
        const auto offer = [&](int turn, const BySize& prices, double relief) {
            Choice bend{{}, choice.post, turn, merit_of(prices, post.costs) + post.to_go - relief};
            if (bend.merit + m_last_bend < m_cutoff) {
                bend.ray = choice.ray;
                bend.merit += penalty_of(post, way_of(bend));
                if (bend.merit < m_cutoff) {
                    rank(std::move(bend));
                }
            }
        };
        for (std::size_t turn = 0; turn < m_turns.size(); ++turn) {
            offer(static_cast<int>(turn), m_turns[turn].prices, 0);
        }
        if (const double degrees = std::abs(degrees_to_end(ray, post));
            degrees > gentlest && degrees <= m_sharpest && can_arrive(way_to_end(post))) {
            // The next turn that is listed costs as much, or more.
            const auto next = std::ranges::find_if(
                m_turns, [&](const Turn& turn) { return turn.degrees >= degrees; });
            offer(Choice::to_end, (next != m_turns.end() ? *next : m_turns.back()).prices,
                  m_last_bend);
        }
    }

    void follow(const Choice& choice) {
        if (choice.turn == Choice::straight) {
            offer_turns(choice);
            string_from(choice.ray, choice.post, m_suspension, m_anchor);
            return;
        }
        const Post& post = choice.ray->posts[choice.post];
        const bool is_aimed = choice.turn == Choice::to_end;
        start_ray(post, choice.ray->bend, way_of(choice), is_aimed,
                  is_aimed ? turn_by(degrees_to_end(*choice.ray, post)).prices
                           : m_turns[static_cast<std::size_t>(choice.turn)].prices);
    }

    void follow_best(std::vector<Choice>& choices) {
        constexpr double headings_a_radian = 20;
        for (Choice& choice : choices) {
            if (const Post& post = choice.ray->posts[choice.post];
                choice.turn == Choice::straight) {
                choice.merit = merit_of(m_suspension, post.costs) + post.to_go + post.penalty;
            }
        }
        m_order.clear();
        for (std::size_t index = 0; index < choices.size(); ++index) {
            m_order.emplace_back(choices[index].merit, index);
        }
        std::ranges::make_heap(m_order, std::greater());
        // Of those that are much alike, only the best is followed.
        m_seen.clear();
        m_chosen.clear();
        for (; !m_order.empty() && m_chosen.size() < m_width; m_order.pop_back()) {
            std::ranges::pop_heap(m_order, std::greater());
            const Choice& choice = choices[m_order.back().second];
            const Point square =
                m_scale.metres(choice.ray->posts[choice.post].place) * (1 / m_stride);
            const bool is_aimed =
                choice.turn == Choice::to_end ||
                (choice.turn == Choice::straight && choice.ray->to_end < infinity);
            const std::uint64_t heading = key_of(cell_at(way_of(choice) * headings_a_radian));
            if (m_seen
                    .insert(
                        Random(key_of(cell_at(square)), 2 * heading + (is_aimed ? 1 : 0)).next())
                    .second) {
                m_chosen.push_back(&choice);
            }
        }
        m_cutoff =
            m_chosen.size() < m_width ? infinity : m_chosen.back()->merit + m_line.usual_cost / 10;
        for (const Choice* choice : m_chosen) {
            follow(*choice);
        }
    }

    const Surveyor& m_surveyor;
    const OverheadLine& m_line;
    const Design& m_design;
    const GuideRequest& m_request;
    const CellScale& m_scale;
    double m_stride;
    CostToGo m_to_go;
    std::vector<TowerSize> m_sizes;
    double m_sharpest;
    BySize m_suspension;
    BySize m_anchor;
    std::vector<Turn> m_turns;
    double m_last_bend = 0; // the least that a ray must still pay, unless it is aimed at the end

    double m_rank_cost = 1; // by which the cost to go falls from one rank to the next
    std::size_t m_width = 0;
    int m_rank = 0;
    std::map<int, std::vector<Choice>, std::greater<>> m_ranks;
    double m_cutoff = infinity;
    std::vector<Corner> m_bends{1}; // the first stands for none
    double m_best = infinity;
    std::size_t m_best_bend = 0;

    // Room to work in.
    std::vector<std::pair<double, std::size_t>> m_order;
    std::unordered_set<std::uint64_t> m_seen;
    std::vector<const Choice*> m_chosen;
};

} // namespace

Line tower_guide(const Surveyor& surveyor, const Design& design, double stride,
                 const GuideRequest& request) {
    return TowerGuide(surveyor, design, stride, request).run();
}

} // namespace corridor
