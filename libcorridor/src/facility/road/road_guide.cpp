#include "facility/road/road_guide.hpp"

#include "facility/road/level_kernel.hpp"
#include "route/path.hpp"

#include <queue>

// An A* search in which a node relaxes all its levels at once. With headings, a node has the levels
// of each of the 16 ways into it, so that turns can be limited and priced.
namespace corridor {
namespace {

constexpr std::size_t way_count = lattice_steps.size();

struct GuideKind {
    bool has_headings;
    double most_nodes;
    int levels;
    double skew; ///< degrees between the lattice and the line from end to end
};

constexpr std::array<GuideKind, kinds_of_road_guide> guide_kinds{{{true, 25'000, 64, 0},
                                                                  {false, 60'000, 128, 0},
                                                                  {true, 12'000, 96, 11},
                                                                  {false, 25'000, 128, 11}}};

class RoadGuide {
  public:
    RoadGuide(const Road& road, const BuildingGround& ground, const GuideRequest& request,
              GivenLevels levels)
        : m_road(road), m_ground(ground), m_request(request), m_kind(guide_kinds.at(request.kind)),
          m_prices(road, 10 * (request.typical_cost + 100 * road.typical_cost())),
          m_lanes(m_kind.has_headings ? way_count : 1),
          m_levels{levels[0].value_or(ground.terrain.at(request.ends[0])),
                   levels[1].value_or(ground.terrain.at(request.ends[1]))} {}

    Line run() {
        if (!std::isfinite(m_levels[0] + m_levels[1]) || m_road.max_grade == 0 || !lay_lattice()) {
            return {};
        }
        find_onward_costs();
        Node& start = m_nodes[m_start];
        if (!(start.onward < barred_total)) {
            return {};
        }
        for (std::size_t lane = 0; lane < m_lanes; ++lane) {
            totals_of(start, lane)[std::clamp(-start.lowest, 0, m_kind.levels - 1)] = 0;
        }
        start.changed = all_lanes;
        push(m_start, 0);
        const double most_visits = 40 * static_cast<double>(m_nodes.size());
        for (double visits = 0;
             !m_queue.empty() && m_queue.top().first < m_best.total && visits < most_visits;) {
            const auto [key, index] = m_queue.top();
            m_queue.pop();
            if (key == m_nodes[index].key) {
                checkpoint();
                visit(index);
                ++visits;
            }
        }
        return m_best.total < barred_total ? trace() : Line();
    }

  private:
    static constexpr unsigned all_lanes = 0xffff;
    static constexpr int margin = 2 * level_batch; // of levels, beside a column

    struct Node {
        double height = infinity;
        std::array<float, 2> rise{}; ///< for a metre along each axis of the lattice
        int lowest = 0;              ///< of its levels, in places from the start's
        float onward = barred_total; ///< about the least that the rest can cost
        float key = barred_total;
        unsigned changed = 0; ///< a bit for each lane that has fallen since it was visited
        std::array<float, way_count> plain{}; ///< for each way out
        std::vector<float> totals{};
    };

    struct State {
        float total = barred_total;
        std::size_t node = 0;
        std::size_t lane = 0;
        int index = 0;
    };

    using Entry = std::pair<float, std::size_t>;
    using Queue = std::priority_queue<Entry, std::vector<Entry>, std::greater<>>;

    Cell cell_of(std::size_t node) const {
        return {m_cells.left + static_cast<int>(node) % m_cells.width(),
                m_cells.top + static_cast<int>(node) / m_cells.width()};
    }
    Point place_of(Point lattice) const { return m_request.ends[0] + m_axes.metres(lattice); }
    Point place_of(Cell cell) const {
        return cell == cell_of(m_end) ? m_request.ends[1] : place_of(as_point(cell));
    }
    double length_of(std::size_t way) const {
        return m_spacing * norm(as_point(lattice_steps[way]));
    }
    int reach_of(std::size_t way) const {
        return index_of(m_road.steepest() * length_of(way) / m_level_spacing + 0.3);
    }

    bool lay_lattice() {
        const Grid& grid = m_ground.grid;
        const CellScale& scale =
            grid.scale(index_of((m_request.ends[0].y + m_request.ends[1].y) / 2));
        const Point chord = scale.metres(m_request.ends[1] - m_request.ends[0]);
        const double needed =
            std::max(norm(chord), std::abs(m_levels[1] - m_levels[0]) / m_road.steepest());
        const double heading = std::atan2(chord.y, chord.x) + m_kind.skew * radians_a_degree;
        const Point along{std::cos(heading), std::sin(heading)};
        const auto on_axes = [&](Point offset) {
            return Point{dot(offset, along), cross(along, offset)};
        };
        Box raster;
        for (const Cell corner :
             {Cell{0, 0}, {grid.columns(), 0}, {0, grid.rows()}, {grid.columns(), grid.rows()}}) {
            raster.include(on_axes(scale.metres(as_point(corner) - m_request.ends[0])));
        }
        const Point end = on_axes(chord);
        const Point room{0.3 * needed + 6 * m_request.radius, 0.5 * needed + 6 * m_request.radius};
        const Box box{{std::max(raster.least.x, -room.x),
                       std::max(raster.least.y, std::min(end.y, 0.0) - room.y)},
                      {std::min(raster.greatest.x, end.x + room.x),
                       std::min(raster.greatest.y, std::max(end.y, 0.0) + room.y)}};
        const double area =
            std::min((box.greatest.x - box.least.x) * (box.greatest.y - box.least.y),
                     std::abs(cross(scale.column, scale.row)) * grid.columns() * grid.rows());
        // With headings, the gentlest turn that the lattice has must be within the radius.
        const double share_of_nodes =
            std::min(std::sqrt(m_request.effort), 3.0) / static_cast<double>(m_request.stages);
        m_spacing = std::max({std::sqrt(area / (m_kind.most_nodes * share_of_nodes)),
                              std::min(m_ground.terrain.cell_size(), grid.cell_size()),
                              m_kind.has_headings ? m_request.radius / 3.4 : 0});
        const Cell last = cell_at(end * (1 / m_spacing) + Point{0.5, 0.5});
        if (last == Cell{}) {
            return false;
        }
        m_axes = {scale.pixels(along * m_spacing),
                  scale.pixels(Point{-along.y, along.x} * m_spacing)};
        m_cells = Box{box.least * (1 / m_spacing), box.greatest * (1 / m_spacing)}
                      .cells()
                      .joined(Window::of(last))
                      .joined(Window::of({}));
        m_start = m_cells.offset({});
        m_end = m_cells.offset(last);
        constexpr double tube_height = 110; // metres
        const double rise = m_road.steepest() * m_spacing;
        m_level_spacing =
            rise / std::clamp(std::round(rise * m_kind.levels / tube_height), 2.0, 5.0);
        m_nodes.resize(m_cells.size());
        for_each_cell(m_cells, [&](Cell cell) { survey(cell); });
        return true;
    }

    void survey(Cell cell) {
        Node& node = m_nodes[m_cells.offset(cell)];
        const Point place = place_of(cell);
        node.height =
            m_ground.grid.contains(cell_at(place)) ? m_ground.terrain.at(place) : infinity;
        if (node.height < infinity) {
            for (std::size_t axis = 0; axis < 2; ++axis) {
                const std::array<float, 2> rises =
                    plane_at(
                        m_road, m_ground,
                        {place, (axis == 0 ? m_axes.row * -1 : m_axes.column) * (1 / m_spacing)})
                        .rise;
                node.rise[axis] = (rises[0] - rises[1]) / 2;
            }
            // Under a mountain, or over a gorge, the levels are those that the road can get to.
            constexpr double winding = 2;
            double middle = node.height;
            for (std::size_t end = 0; end < 2; ++end) {
                const double reach = m_road.steepest() * winding *
                                         m_ground.grid.distance(place, m_request.ends[end]) +
                                     m_level_spacing * m_kind.levels / 3;
                middle = std::clamp(middle, m_levels[end] - reach, m_levels[end] + reach);
            }
            node.lowest =
                index_of((middle - m_levels[0]) / m_level_spacing) - m_kind.levels * 9 / 16;
        }
    }

    /// The node that a way leads to, if that has a height.
    std::optional<std::size_t> neighbour(std::size_t node, Cell way) const {
        const Cell cell = cell_of(node) + way;
        return m_cells.contains(cell) && m_nodes[m_cells.offset(cell)].height < infinity
                   ? std::optional(m_cells.offset(cell))
                   : std::nullopt;
    }

    /// Dijkstra's algorithm from the end, on the map alone.
    void find_onward_costs() {
        for (std::size_t node = 0; node < m_nodes.size(); ++node) {
            checkpoint();
            for (std::size_t way = 0; way < way_count / 2; ++way) {
                if (const auto other = m_nodes[node].height < infinity
                                           ? neighbour(node, lattice_steps[way])
                                           : std::nullopt) {
                    const double cost = std::min<double>(
                        m_request.plain_cost(place_of(cell_of(node)), place_of(cell_of(*other))),
                        barred_total);
                    // A way that is free would let the trace go round in circles.
                    m_nodes[node].plain[way] = m_nodes[*other].plain[way + way_count / 2] =
                        static_cast<float>(
                            std::max(cost, 0.01 * m_road.typical_cost() * length_of(way)));
                    m_least_cost = std::min(m_least_cost, cost / length_of(way));
                }
            }
        }
        Queue queue;
        for (queue.emplace(m_nodes[m_end].onward = 0, m_end); !queue.empty();) {
            const auto [total, node] = queue.top();
            queue.pop();
            for (std::size_t way = 0; way < way_count && total == m_nodes[node].onward; ++way) {
                if (const auto other = neighbour(node, lattice_steps[way]);
                    other && total + m_nodes[node].plain[way] < m_nodes[*other].onward) {
                    queue.emplace(m_nodes[*other].onward = total + m_nodes[node].plain[way],
                                  *other);
                }
            }
        }
    }

    float* totals_of(Node& node, std::size_t lane) const {
        node.totals.resize(m_lanes * static_cast<std::size_t>(m_kind.levels), barred_total);
        return &node.totals[lane * static_cast<std::size_t>(m_kind.levels)];
    }

    /// What it costs to leave by a way after coming in by a lane; barred if that is too sharp.
    float turn_cost(std::size_t lane, std::size_t way) const {
        if (!m_kind.has_headings || lane == way) {
            return 0;
        }
        constexpr double usual_bend = 60; // degrees
        const double degrees =
            deflection(as_point(lattice_steps[lane]), as_point(lattice_steps[way]));
        return degrees * radians_a_degree * m_request.radius <=
                           (length_of(lane) + length_of(way)) / 2 * 1.05 &&
                       degrees < 120
                   ? static_cast<float>(m_request.bend_cost * (0.3 + 0.7 * degrees / usual_bend))
                   : barred_total;
    }

    /// Adds what the road costs at each level of the node that a way leads to. Halfway it has that
    /// level too.
    void add_way(std::size_t from, std::size_t way, const Node& node, float* totals) const {
        const Point direction =
            as_point(lattice_steps[way]) * (1 / norm(as_point(lattice_steps[way])));
        const auto across = static_cast<float>(cross(direction, {node.rise[0], node.rise[1]}));
        const Cell cell = cell_of(from);
        const double halfway =
            m_ground.terrain.at(place_of(as_point(cell) + as_point(lattice_steps[way]) * 0.5));
        PlaneStation plane{.rise = {across, -across}, .length = static_cast<float>(length_of(way))};
        // The ground between two nodes counts by how far it lies from the line between them.
        const double bulge =
            halfway < infinity ? halfway - (node.height + m_nodes[from].height) / 2 : 0;
        plane.missing = halfway < infinity ? 0 : plane.length;
        const double footprint =
            m_ground.footprint_cost(place_of(cell), place_of(cell + lattice_steps[way]));
        (footprint < infinity ? plane.footprint : plane.barred) =
            footprint < infinity ? static_cast<float>(footprint) : plane.length;
        for (const ClearedCrossing& crossing :
             m_ground.cleared_crossings(place_of(cell), place_of(cell + lattice_steps[way]))) {
            plane.clear_below = -(plane.clear_above = std::max(
                                      plane.clear_above, static_cast<float>(crossing.clearance)));
        }
        for (float* figure : {&plane.length, &plane.footprint, &plane.barred, &plane.missing}) {
            *figure /= 2;
        }
        for (const double height : {node.height, node.height + bulge}) {
            add_level_prices(
                m_prices, plane,
                {static_cast<float>(m_levels[0] + node.lowest * m_level_spacing - height),
                 static_cast<float>(m_level_spacing), m_kind.levels},
                totals);
        }
    }

    void push(std::size_t node, float key) {
        if (key < m_nodes[node].key) {
            m_queue.emplace(m_nodes[node].key = key, node);
        }
    }

    void visit(std::size_t index) {
        const int count = m_kind.levels;
        Node& node = m_nodes[index];
        const unsigned changed = std::exchange(node.changed, 0);
        node.key = barred_total;
        if (m_turns.empty()) {
            for (std::size_t turn = 0; turn < way_count * way_count; ++turn) {
                m_turns.push_back(turn_cost(turn / way_count, turn % way_count));
            }
            m_column.assign(static_cast<std::size_t>(3 * count + 2 * margin), barred_total);
        }
        float* column = &m_column[static_cast<std::size_t>(count + margin)];
        m_offers.resize(static_cast<std::size_t>(count));
        m_onward.resize(m_offers.size());
        for (std::size_t way = 0; way < way_count; ++way) {
            const auto other = neighbour(index, lattice_steps[way]);
            const int shift = other ? m_nodes[*other].lowest - node.lowest : 0;
            if (!other || node.plain[way] >= barred_total || std::abs(shift) >= count) {
                continue;
            }
            std::fill_n(column, count, barred_total);
            bool has_any = false;
            for (std::size_t lane = 0; lane < m_lanes; ++lane) {
                if (const float turn = m_turns[lane * way_count + way];
                    (changed >> lane & 1U) != 0 && turn < barred_total) {
                    lower_to_nearby(totals_of(node, lane), 0, turn, count, column);
                    has_any = true;
                }
            }
            if (has_any) {
                std::ranges::fill(m_offers, barred_total);
                lower_to_nearby(column + shift, reach_of(way), node.plain[way], count,
                                m_offers.data());
                add_way(index, way, m_nodes[*other], m_offers.data());
                offer(*other, m_kind.has_headings ? way : 0);
            }
        }
    }

    void offer(std::size_t index, std::size_t lane) {
        constexpr double least_gain = 0.25; // of what the way from one node to the next costs
        Node& node = m_nodes[index];
        const auto last =
            static_cast<float>((m_levels[1] - m_levels[0]) / m_level_spacing - node.lowest);
        const auto climb = static_cast<float>(m_least_cost * m_level_spacing / m_road.steepest());
        for (int level = 0; level < m_kind.levels; ++level) {
            m_onward[static_cast<std::size_t>(level)] =
                std::max(node.onward, (std::abs(static_cast<float>(level) - last) - 1) * climb);
        }
        float* totals = totals_of(node, lane);
        if (const float key =
                take_offers(m_offers.data(), m_onward.data(),
                            static_cast<float>(least_gain * m_request.typical_cost * m_spacing),
                            m_kind.levels, totals);
            key < m_best.total) {
            node.changed |= 1U << lane;
            push(index, key);
        }
        const int level = std::clamp(index_of(last + 0.5), 0, m_kind.levels - 1);
        if (index == m_end && totals[level] < m_best.total) {
            m_best = {totals[level], index, lane, level};
        }
    }

    /// The state from which one is reached most cheaply.
    State state_before(const State& state) {
        State best;
        float least = barred_total;
        for (std::size_t way = 0; way < way_count; ++way) {
            const auto from = m_kind.has_headings && way != state.lane
                                  ? std::nullopt
                                  : neighbour(state.node, Cell{} - lattice_steps[way]);
            if (!from || m_nodes[*from].totals.empty()) {
                continue;
            }
            Node& node = m_nodes[*from];
            std::ranges::fill(m_offers, node.plain[way]);
            add_way(*from, way, m_nodes[state.node], m_offers.data());
            const int same = state.index + m_nodes[state.node].lowest - node.lowest;
            for (std::size_t lane = 0; lane < m_lanes; ++lane) {
                for (int level = std::max(same - reach_of(way), 0);
                     level <= std::min(same + reach_of(way), m_kind.levels - 1); ++level) {
                    const float own = totals_of(node, lane)[level];
                    if (const float total = own + m_turns[lane * way_count + way] +
                                            m_offers[static_cast<std::size_t>(state.index)];
                        total < least && own < state.total) {
                        least = total;
                        best = {own, *from, lane, level};
                    }
                }
            }
        }
        return best;
    }

    Line trace() {
        Line line;
        for (State state = m_best; state.total < barred_total; state = state_before(state)) {
            line.push_back(place_of(cell_of(state.node)));
            if (state.total == 0) {
                std::ranges::reverse(line);
                return line;
            }
        }
        return {};
    }

    const Road& m_road;
    const BuildingGround& m_ground;
    const GuideRequest& m_request;
    GuideKind m_kind;
    PlanePrices m_prices;
    std::size_t m_lanes;
    std::array<double, 2> m_levels;
    CellScale m_axes; // from the lattice to pixels
    Window m_cells;
    double m_spacing = 0;
    double m_level_spacing = 0;
    double m_least_cost = infinity; // of a metre on the map
    std::size_t m_start = 0;
    std::size_t m_end = 0;
    std::vector<Node> m_nodes;
    Queue m_queue;
    State m_best;
    std::vector<float> m_turns;
    std::vector<float> m_column;
    std::vector<float> m_offers;
    std::vector<float> m_onward;
};

} // namespace

Line road_guide(const Road& road, const BuildingGround& ground, const GuideRequest& request,
                GivenLevels levels) {
    return RoadGuide(road, ground, request, levels).run();
}

} // namespace corridor
