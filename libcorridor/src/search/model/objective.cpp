#include "search/model/objective.hpp"

#include "grid/burn.hpp"
#include "route/arc.hpp"
#include "route/path.hpp"
#include "search/model/crossings.hpp"
#include "search/model/grade.hpp"
#include "search/model/right_of_way.hpp"
#include "search/model/uphill.hpp"

namespace corridor {

std::vector<TermPtr> terms_for(const CachedRasterPtr& surface, const RouteSettings& settings) {
    std::vector<TermPtr> terms;
    if (settings.limits.max_grade < infinity || settings.grade_cost > 0) {
        terms.push_back(
            grade_term(settings.heights, settings.limits.max_grade, settings.grade_cost));
    }
    if (settings.limits.row_width > 0) {
        terms.push_back(right_of_way_term(without_corridor(surface), settings.limits.row_width));
    }
    if (settings.grade_table) {
        const CachedRasterPtr ground =
            settings.limits.row_width > 0 ? terms.back()->repriced(surface) : surface;
        terms.push_back(uphill_term(*settings.grade_table, settings.heights, ground));
    }
    if (settings.crossings.lines) {
        terms.push_back(crossing_term(settings.crossings, surface->grid()));
    }
    return terms;
}

Objective::Objective(CachedRasterPtr surface, RouteSettings settings, std::vector<TermPtr> terms)
    : m_surface(std::move(surface)), m_settings(std::move(settings)), m_ground(m_surface) {
    for (const TermPtr& term : terms) {
        m_ground = term->repriced(m_ground);
    }
    m_model = {.costs = m_ground,
               .neighbours = m_settings.neighbours,
               .pricing = m_settings.pricing,
               .terms = std::move(terms)};
}

bool Objective::has_charges() const {
    return std::any_of(m_model.terms.begin(), m_model.terms.end(),
                       [](const TermPtr& term) { return term->charges(); });
}

Objective Objective::with_ground(CachedRasterPtr ground) const {
    Objective other = *this;
    other.m_model.costs = other.m_ground = std::move(ground);
    return other;
}

Objective Objective::with_term(TermPtr term) const {
    Objective other = with_ground(term->repriced(m_ground));
    other.m_model.terms.push_back(std::move(term));
    return other;
}

Objective Objective::without_terms() const {
    Objective other = *this;
    other.m_model.terms.clear();
    return other;
}

Objective Objective::on_grid(int neighbours) const {
    Objective other = *this;
    other.m_settings.straighten = false;
    other.m_model.neighbours = other.m_settings.neighbours = neighbours;
    return other;
}

Objective Objective::with_free_bends() const {
    Objective other = *this;
    other.m_settings.limits.max_turn = Limits{}.max_turn;
    other.m_settings.limits.min_leg = Limits{}.min_leg;
    other.m_settings.limits.min_radius = other.m_settings.crossings.approach = 0;
    other.m_settings.bend_cost.reset();
    return other;
}

Objective Objective::within(const Path& path, double distance) const {
    const Line line = line_through(vertices_of(path));
    return with_ground(std::make_shared<CachedRaster>(
        m_ground, std::make_shared<Region>(region_near(line, distance, grid()))));
}

double Objective::leg(const Leg& leg) const {
    const std::array line{leg.from, leg.to};
    double total = price_line(*m_ground, line, m_settings.pricing).cost;
    for (const TermPtr& term : m_model.terms) {
        total += total < infinity ? term->leg(leg) : 0;
    }
    return total;
}

double Objective::legs(std::span<const Cell> path) const {
    if (path.size() == 1) {
        return leg(path[0], path[0]);
    }
    if (m_model.terms.empty()) {
        return price_line(*m_ground, line_through(path), m_settings.pricing).cost;
    }
    double total = 0;
    for (std::size_t index = 1; index < path.size(); ++index) {
        total += leg(path[index - 1], path[index]);
    }
    return total;
}

Line Objective::line_of(const Path& path) const {
    const double radius = m_settings.straighten ? m_settings.limits.min_radius : 0;
    return radius > 0 ? line_with_arcs(path, radius, grid()) : line_through(path);
}

double Objective::as_built(const Path& path) const {
    if (!m_settings.bends_need_room() || path.size() == 1) {
        return legs(path);
    }
    double total = 0;
    for (std::size_t at = 1; at < path.size() && total < infinity; ++at) {
        const BuiltLeg built(leg_of(path, at), m_settings.limits.min_radius, grid());
        if (!built.fits()) {
            return infinity;
        }
        for (const Leg& piece : built.pieces()) {
            for (const TermPtr& term : m_model.terms) {
                total += term->leg(piece);
            }
        }
    }
    return total < infinity ? total + price_line(*m_ground, line_of(path), m_settings.pricing).cost
                            : infinity;
}

double Objective::total(const Path& path, const BendCost& bend_cost) const {
    if (!bend_cost.varies()) {
        return as_built(path) + bend_cost.least() * static_cast<double>(bends_in(path));
    }
    double sum = as_built(path);
    const Path vertices = vertices_of(path);
    for (std::size_t at = 1; at + 1 < vertices.size(); ++at) {
        const CellScale& scale = grid().scale(vertices[at].y);
        sum += bend_cost.of(scale.metres(as_point(vertices[at] - vertices[at - 1])),
                            scale.metres(as_point(vertices[at + 1] - vertices[at])));
    }
    return sum;
}

} // namespace corridor
