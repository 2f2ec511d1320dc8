#include "facility/overhead/cost_to_go.hpp"

#include "base/context.hpp"
#include "plane/interpolate.hpp"

#include <algorithm>
#include <queue>

namespace corridor {
namespace {

/// The straight distance of an offset, over its length in those steps.
double straightness(Cell offset) {
    const double most = std::max(std::abs(offset.x), std::abs(offset.y));
    const double least = std::min(std::abs(offset.x), std::abs(offset.y));
    const double knights = std::min(least, most - least);
    const double steps = std::sqrt(5.0) * knights + std::numbers::sqrt2 * (least - knights) +
                         (most - least - knights);
    return most > 0 ? norm(as_point(offset)) / steps : 1;
}

} // namespace

CostToGo::CostToGo(const Surveyor& surveyor, const GuideRequest& request)
    : m_surveyor(surveyor), m_request(request), m_end(request.ends[1]) {
    constexpr double most_nodes = 30'000;
    constexpr double nodes_a_span = 3.5;
    constexpr double room = 1.5; // round the ends, over the distance between them
    const Grid& grid = surveyor.ground.grid;
    const CellScale& scale = grid.scale(index_of((request.ends[0].y + m_end.y) / 2));
    const Point start = scale.metres(request.ends[0] - m_end);
    const double margin = room * norm(start) + 4 * surveyor.line.longest_span;
    Box raster;
    for (const Cell corner :
         {Cell{0, 0}, {grid.columns(), 0}, {0, grid.rows()}, {grid.columns(), grid.rows()}}) {
        raster.include(scale.metres(as_point(corner) - m_end));
    }
    const Box box{{std::max(std::min(start.x, 0.0) - margin, raster.least.x),
                   std::max(std::min(start.y, 0.0) - margin, raster.least.y)},
                  {std::min(std::max(start.x, 0.0) + margin, raster.greatest.x),
                   std::min(std::max(start.y, 0.0) + margin, raster.greatest.y)}};
    const Point size = box.greatest - box.least;
    m_spacing =
        std::max(surveyor.line.usual_span / nodes_a_span,
                 std::sqrt(size.x * size.y / (most_nodes * std::clamp(request.effort, 0.3, 10.0))));
    m_axes = {scale.pixels({m_spacing, 0}), scale.pixels({0, m_spacing})};
    m_window =
        Box{box.least * (1 / m_spacing), box.greatest * (1 / m_spacing)}.cells().grown({1, 1});
    m_nodes.resize(static_cast<std::size_t>(m_window.width()) *
                   static_cast<std::size_t>(m_window.height()));
    spread();
}

Cell CostToGo::node_near(Point place) const {
    const Cell node = cell_at(lattice_place(place));
    return {std::clamp(node.x, m_window.left, m_window.right - 1),
            std::clamp(node.y, m_window.top, m_window.bottom - 1)};
}

double CostToGo::at(Point place) const {
    return interpolate(lattice_place(place), [this](Cell node) {
        return m_window.contains(node) ? m_nodes[m_window.offset(node)].cost : infinity;
    });
}

double CostToGo::site_near(Cell node) {
    float& site = m_nodes[m_window.offset(node)].site;
    if (site < 0) {
        double least = infinity;
        for (const Point aside :
             {Point{0, 0}, {0.3, 0.3}, {0.3, -0.3}, {-0.3, 0.3}, {-0.3, -0.3}}) {
            least = std::min(least, m_surveyor.site_cost(place_of(node) + m_axes.metres(aside)));
        }
        site = static_cast<float>(least);
    }
    return site;
}

/// Whether no stretch without a site is longer than a span.
bool CostToGo::can_span(Point from, Point to) const {
    constexpr int samples = 40;
    const double step = m_surveyor.ground.grid.distance(from, to) / samples;
    double gap = 0;
    for (int sample = 0; sample <= samples && gap + step <= m_surveyor.line.longest_span;
         ++sample) {
        gap = m_surveyor.site_cost(from + (to - from) * (1.0 * sample / samples)) < infinity
                  ? 0
                  : gap + step;
    }
    return gap + step <= m_surveyor.line.longest_span;
}

void CostToGo::spread() {
    // The lattice may miss a narrow way, so what it finds barred is only dear.
    constexpr double dearness_of_barred = 20;
    constexpr double usual_fill = 0.9; // of a span, since the ground is seldom level
    constexpr double farthest = 1.2;   // over the start's cost
    constexpr double least_rate = 0.5; // that is likely on the way to the start, over the typical
    const OverheadLine& line = m_surveyor.line;
    using Entry = std::pair<double, std::size_t>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    const Cell start = node_near(m_request.ends[0]);
    const auto key_at = [&](Cell node) {
        return m_nodes[m_window.offset(node)].total +
               least_rate * m_request.typical_cost * m_spacing * norm(as_point(node - start));
    };
    const auto reach = [&](Cell node, double total, double rate) {
        if (Node& own = m_nodes[m_window.offset(node)]; total < own.total) {
            own.total = total;
            own.rate = rate;
            queue.emplace(key_at(node), m_window.offset(node));
        }
    };
    reach({0, 0}, 0, m_request.typical_cost);
    for (double limit = infinity; !queue.empty() && queue.top().first <= limit;) {
        checkpoint();
        const auto [key, offset] = queue.top();
        queue.pop();
        const Cell node = m_window.origin() + Cell{static_cast<int>(offset) % m_window.width(),
                                                   static_cast<int>(offset) / m_window.width()};
        if (key > key_at(node)) {
            continue;
        }
        const double total = m_nodes[offset].total;
        m_nodes[offset].cost = total * straightness(node);
        limit = node == start ? farthest * total + 2 * line.longest_span * m_request.typical_cost
                              : limit;
        const bool is_open = site_near(node) < infinity || node == Cell{0, 0};
        for (const Cell step : lattice_steps) {
            const double length = m_spacing * norm(as_point(step));
            // A span goes on over barred nodes, to the first that is open.
            int count = 1;
            Cell last = node + step;
            for (; is_open && m_window.contains(last) && site_near(last) == infinity &&
                   count * length <= line.longest_span;
                 ++count) {
                last = last + step;
            }
            const bool spans = is_open && m_window.contains(last) && site_near(last) < infinity &&
                               (count == 1 || can_span(place_of(node), place_of(last)));
            const double site = spans ? std::min(site_near(last), site_near(node)) : 0;
            const double towers = (line.usual_cost + site) / (usual_fill * line.usual_span);
            double sum = total;
            for (Cell next = node + step; m_window.contains(next) &&
                                          m_nodes[m_window.offset(spans ? last : next)].total > sum;
                 next = next + step) {
                const double plain = m_request.plain_cost(place_of(next), place_of(next - step));
                const double cost = plain < infinity && spans
                                        ? plain + towers * length
                                        : dearness_of_barred * m_request.typical_cost * length;
                reach(next, sum += cost, std::min(cost / length, 2 * m_request.typical_cost));
                if (!spans || next == last) {
                    break;
                }
            }
        }
    }
}

} // namespace corridor
