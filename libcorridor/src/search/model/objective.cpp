#include "search/model/objective.hpp"

#include "grid/burn.hpp"
#include "route/arc.hpp"
#include "route/path.hpp"
#include "search/model/change.hpp"
#include "search/model/terms.hpp"

#include <fmt/format.h>

namespace corridor {

namespace {

std::shared_ptr<const Anchors> no_anchors() {
    static const auto none = std::make_shared<const Anchors>();
    return none;
}

} // namespace

void RouteSettings::check_ranges() const {
    design.check();
    Range{Range::tiny, 1e4, "above 0 and at most 10000"}.check("effort", effort);
    if (neighbours != 4 && neighbours != 8 && neighbours != 16 && neighbours != 32) {
        throw RangeError("neighbours", neighbours, "4, 8, 16 or 32");
    }
}

void RouteSettings::check() const {
    check_ranges();
    for (const auto& [is_given, option] : {std::pair{design.min_radius > 0, "min-radius"},
                                           {exact_ends, "exact-ends"},
                                           {design.from_bearing.has_value(), "from-bearing"},
                                           {design.to_bearing.has_value(), "to-bearing"},
                                           {!design.pins.empty(), "pin"}}) {
        if (is_given && !straighten) {
            throw UsageError(fmt::format("--{} applies only with --straighten.", option));
        }
    }
    if (pricing.step_cost == StepCost::cell &&
        (neighbours > 8 || straighten || design.grade_table)) {
        throw UsageError(
            "--step-cost cell prices steps between touching cells, and cannot be combined with " +
            std::string(straighten       ? "--straighten."
                        : neighbours > 8 ? "--neighbours above 8."
                                         : "--grade-table."));
    }
}

Objective::Objective(CachedRasterPtr surface, RouteSettings settings, CachedRasterPtr heights)
    : m_surface(std::move(surface)), m_heights(std::move(heights)), m_settings(std::move(settings)),
      m_model{nullptr, m_settings.neighbours, m_settings.pricing}, m_anchors(no_anchors()) {
    make_terms();
    reprice_ground();
}

/// This is the only list of the terms.
void Objective::make_terms() {
    const Design& design = m_settings.design;
    std::vector<TermPtr>& terms = m_model.terms;
    terms.clear();
    if (design.max_grade < infinity || design.grade_cost > 0) {
        terms.push_back(grade_term(m_heights, design.max_grade, design.grade_cost));
    }
    if (design.row_width > 0) {
        terms.push_back(right_of_way_term(without_corridor(m_surface), design.row_width));
    }
    if (design.grade_table) {
        const CachedRasterPtr ground =
            design.row_width > 0 ? terms.back()->repriced(m_surface) : m_surface;
        terms.push_back(uphill_term(*design.grade_table, m_heights, ground));
    }
    if (design.crossings.lines) {
        terms.push_back(crossing_term(design.crossings, grid()));
    }
    if (m_change) {
        terms.push_back(m_change);
    }
}

void Objective::reprice_ground() {
    m_ground = m_surface;
    for (const TermPtr& term : m_model.terms) {
        m_ground = term->repriced(m_ground);
    }
    m_model.costs = m_ground;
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

Objective Objective::with_design(Design changed) const {
    Objective other = *this;
    other.m_settings.design = std::move(changed);
    other.make_terms();
    if (other.design().row_width != design().row_width ||
        other.design().grade_table != design().grade_table) {
        other.reprice_ground();
    }
    return other;
}

Objective Objective::with_effort(double effort) const {
    Objective other = *this;
    other.m_settings.effort = effort;
    return other;
}

Objective Objective::with_anchors(std::shared_ptr<const Anchors> anchors) const {
    Objective other = *this;
    other.m_anchors = std::move(anchors);
    return other;
}

Objective Objective::with_bearings(std::optional<double> from, std::optional<double> to) const {
    Objective other = *this;
    other.m_settings.design.from_bearing = from;
    other.m_settings.design.to_bearing = to;
    return other;
}

Objective Objective::at_centres() const { return with_bearings({}, {}).with_anchors(no_anchors()); }

Objective Objective::with_change_charge(std::shared_ptr<const ChangeCharge> charge) const {
    Objective other = *this;
    std::erase(other.m_model.terms, m_change);
    other.m_change = std::move(charge);
    if (other.m_change) {
        other.m_model.terms.push_back(other.m_change);
    }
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
    Objective other = at_centres();
    if (m_change && m_settings.straighten) {
        other = other.with_change_charge(nullptr).with_ground(
            std::make_shared<CachedRaster>(m_change->added_to(m_ground)));
    }
    other.m_settings.straighten = false;
    other.m_model.neighbours = other.m_settings.neighbours = neighbours;
    return other;
}

Objective Objective::with_free_bends() const {
    Objective other = *this;
    other.m_settings.design.max_turn = Design{}.max_turn;
    other.m_settings.design.min_leg = Design{}.min_leg;
    other.m_settings.design.min_radius = other.m_settings.design.crossings.approach = 0;
    other.m_settings.design.bend_cost.reset();
    return other;
}

Objective Objective::in_steps(bool is_fine) const {
    return m_settings.straighten
               ? with_free_bends().on_grid(is_fine || design().minds_grade() ? 32 : 16)
               : *this;
}

Objective Objective::within(const Path& path, double distance) const {
    const Line line = line_through(vertices_of(path));
    return with_ground(std::make_shared<CachedRaster>(
        m_ground, std::make_shared<Region>(region_near(line, distance, grid()))));
}

double Objective::leg(const Leg& leg) const {
    const std::array line{leg.from, leg.to};
    return with_terms(leg, price_line(*m_ground, line, m_settings.pricing).cost);
}

double Objective::with_terms(const Leg& leg, double ground) const {
    double total = ground;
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
        return price_line(*m_ground, m_anchors->line_of(path), m_settings.pricing).cost;
    }
    double total = 0;
    for (std::size_t index = 1; index < path.size(); ++index) {
        total += leg(path[index - 1], path[index]);
    }
    return total;
}

Alignment Objective::alignment_of(const Path& path) const {
    return Alignment::through(m_anchors->line_of(path),
                              m_settings.straighten ? design().min_radius : 0);
}

Line Objective::line_of(const Path& path) const {
    return design().min_radius > 0 ? alignment_of(path).line(grid()) : m_anchors->line_of(path);
}

double Objective::as_built(const Path& path) const {
    if (!m_settings.bends_need_room() || path.size() == 1) {
        return legs(path);
    }
    double total = 0;
    for (std::size_t at = 1; at < path.size() && total < infinity; ++at) {
        const BuiltLeg built(leg_of(path, at), m_settings.design.min_radius, grid(), *m_anchors);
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
    const Path vertices = m_anchors->vertices_of(path);
    double sum = as_built(path);
    if (!bend_cost.varies()) {
        return sum + bend_cost.least() *
                         static_cast<double>(std::max<std::size_t>(vertices.size(), 2) - 2);
    }
    for (std::size_t at = 1; at + 1 < vertices.size(); ++at) {
        const CellScale& scale = grid().scale(vertices[at].y);
        sum += bend_cost.of(scale.metres(m_anchors->offset(vertices[at - 1], vertices[at])),
                            scale.metres(m_anchors->offset(vertices[at], vertices[at + 1])));
    }
    return sum;
}

} // namespace corridor
