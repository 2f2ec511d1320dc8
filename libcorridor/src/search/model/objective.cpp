#include "search/model/objective.hpp"

#include "grid/burn.hpp"
#include "route/path.hpp"
#include "search/model/stencil.hpp"
#include "search/model/strip.hpp"

namespace corridor {

Objective::Objective(CachedRasterPtr surface, RouteSettings settings)
    : m_surface(std::move(surface)), m_settings(std::move(settings)), m_ground(m_surface),
      m_model{m_ground, m_settings.neighbours, m_settings.pricing} {
    if (m_settings.minds_grade()) {
        m_model.heights = m_settings.heights;
        m_model.max_grade = m_settings.limits.max_grade;
        m_model.grade_cost = m_settings.grade_cost;
    }
    if (const double width = m_settings.limits.row_width; width > 0) {
        // The corridor holds the centre line; the strip may reach out of it.
        m_barriers =
            m_surface->corridor() ? std::make_shared<CachedRaster>(m_surface->source()) : m_surface;
        m_model.costs = m_ground = strip_mean(m_surface, m_barriers, width);
        m_model.barriers = m_barriers;
        m_model.clearance = width / 2;
    }
}

Objective Objective::with_ground(CachedRasterPtr ground) const {
    Objective other = *this;
    other.m_model.costs = other.m_ground = std::move(ground);
    return other;
}

Objective Objective::within(const Path& path, double distance) const {
    const Line line = line_through(vertices_of(path));
    return with_ground(std::make_shared<CachedRaster>(
        m_ground, std::make_shared<Region>(burnt_region([&](const SpanSink& sink) {
            burn_near(line, distance, grid(), grid().window(), sink);
        }))));
}

double Objective::leg(Cell from, Cell to) const {
    const std::array line{centre_of(from), centre_of(to)};
    double total = price_line(*m_ground, line, m_settings.pricing).cost;
    if (m_model.heights && total < infinity && from != to) {
        total += grade_term(from, to);
    }
    return m_barriers && total < infinity && !is_clear(from, to) ? infinity : total;
}

double Objective::legs(std::span<const Cell> path) const {
    if (!m_model.heights && !m_barriers) {
        return price_line(*m_ground, line_through(path), m_settings.pricing).cost;
    }
    double total = 0;
    for (std::size_t index = 1; index < path.size(); ++index) {
        total += leg(path[index - 1], path[index]);
    }
    return total;
}

double Objective::grade_term(Cell from, Cell to) const {
    const CachedRaster& heights = *m_settings.heights;
    const int count = station_count(to - from);
    const Point step = as_point(to - from) * (1.0 / count);
    double before = heights.at(from);
    double total = 0;
    for (int index = 1; index <= count && total < infinity; ++index) {
        const Station station = station_of(to - from, index);
        const double height =
            station.height(heights.at(from + station.under), heights.at(from + station.other));
        const Point place = centre_of(from) + step * index;
        total += m_model.grade_term(height - before, grid().distance(place - step, place));
        before = height;
    }
    return total;
}

bool Objective::is_clear(Cell from, Cell to) const {
    const double clearance = m_model.clearance;
    const Window ends = Window::of(from).joined(Window::of(to));
    const CellScale scale = smallest_scale(grid(), ends.grown(grid().reach(clearance, ends)));
    const double beyond_any_square =
        1.05 * clearance + std::max(scale.length({1, 1}), scale.length({1, -1}));
    bool clear = true;
    burn_near({centre_of(from), centre_of(to)}, beyond_any_square, grid(), grid().window(),
              [&](int y, Span span) {
                  for (int x = span.left; x < span.right && clear; ++x) {
                      clear = m_barriers->passable({x, y}) ||
                              !is_too_near({x, y}, from, to, clearance, scale);
                  }
              });
    return clear;
}

} // namespace corridor
