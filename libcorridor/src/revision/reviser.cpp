#include "revision/reviser.hpp"

#include "grid/burn.hpp"
#include "plane/walk.hpp"
#include "revision/kept_design.hpp"
#include "route/overlap.hpp"
#include "routing/anchoring.hpp"
#include "routing/grid_route.hpp"
#include "search/model/change.hpp"

#include "corridor/grid/error.hpp"
#include "route/path.hpp"
#include <fmt/format.h>
#include <utility>

namespace corridor {
namespace {

/// Beyond so many stretches, it is quicker to search for the whole route.
constexpr std::size_t most_stretches = 16;
// Shares of the effort. The stretches have done most of the work before the whole is improved.
constexpr double effort_for_the_whole = 0.2;
constexpr double effort_for_a_refusal = 0.16;

/// Of the part of a line that is on passable ground.
double mean_cost(const Line& line, const Objective& objective) {
    Point sum; // of cost, and of metres
    price_line(objective.surface(), line, objective.settings().pricing, [&](const Piece& piece) {
        if (const double cost = objective.surface().at(piece.cell); cost < infinity) {
            sum = sum + Point{cost * piece.weight, piece.length};
        }
    });
    return sum.y > 0 ? sum.x / sum.y : 0;
}

/// With the bend cost that all its stretches are to be solved under, and no arcs unless the design
/// has them.
Route prepared(Route route, const Objective& objective) {
    const RouteSettings& settings = objective.settings();
    route = plan_of(std::move(route), objective.grid());
    route.is_polygonal = settings.design.min_radius == 0;
    if (settings.design.bend_cost) {
        route.bend_cost.reset();
    } else if (settings.straighten && !route.bend_cost) {
        route.bend_cost =
            first_bend_cost_share * mean_cost(route.line, objective) * objective.grid().cell_size();
    }
    return route;
}

bool is_in(const Place& place, Point end, const Objective& objective) {
    const Grid& grid = objective.grid();
    const Line points = objective.settings().exact_ends ? place.points() : Line();
    return points.empty() ? place.cells.contains(cell_on(grid, end))
                          : std::ranges::any_of(points, [&](Point point) {
                                return grid.distance(point, end) <= point_tolerance;
                            });
}

} // namespace

Drawing drawing_of(const Route& route, const std::optional<Drawing>& recorded,
                   const Design& design) {
    Drawing drawing = recorded.value_or(Drawing());
    if (!recorded) {
        // Of a line that was edited, most vertices are still a step apart.
        std::array<std::size_t, 4> by_reach{};
        for (std::size_t at = 1; at < route.line.size(); ++at) {
            const Point step = route.line[at] - route.line[at - 1];
            const int reach = index_of(std::max(std::abs(step.x), std::abs(step.y)));
            ++by_reach.at(is_centre(route.line[at]) && is_centre(route.line[at - 1]) && reach <= 3
                              ? reach
                              : 0);
        }
        drawing.straighten =
            route.method.empty() || route.bend_cost || 2 * by_reach[0] >= route.line.size() - 1;
        drawing.neighbours = drawing.straighten ? 8
                             : by_reach[3] > 0  ? 32
                             : by_reach[2] > 0  ? 16
                                                : 8;
    }
    drawing.straighten = drawing.straighten || design.min_radius > 0 ||
                         design.crossings.approach > 0 || design.has_bearings() ||
                         !design.pins.empty();
    return drawing;
}

Reviser::Reviser(const Objective& objective, AssessmentInputs judge, Request request)
    : m_judge(std::move(judge)),
      m_old(prepared(std::move(request.route), objective), objective.design(),
            objective.settings().straighten, objective.grid()),
      m_ends(std::move(request.ends)),
      m_change_cost(request.change_cost.value_or(mean_cost(m_old.route().line, objective))),
      m_objective(joining(objective, m_old.route())) {
    const Route& old = m_old.route();
    const Grid& grid = objective.grid();
    if (old.bend_cost && objective.settings().straighten) {
        Design design = m_objective.design();
        design.bend_cost = *old.bend_cost;
        m_objective = m_objective.with_design(design);
    }
    for (const std::optional<Place>& end : m_ends) {
        m_objective = end && m_judge.design.vias.empty() ? joining(m_objective, *end) : m_objective;
    }
    if (m_change_cost > 0 && m_old.length() > 0) {
        m_objective = m_objective.with_change_charge(std::make_shared<ChangeCharge>(
            old.line, objective.design().min_radius > 0 ? m_old.polygon(whole()) : old.line,
            m_change_cost, grid));
    }
    for (std::size_t end = 0; end < 2; ++end) {
        if (m_ends[end] &&
            is_in(*m_ends[end], end == 0 ? old.line.front() : old.line.back(), objective)) {
            m_ends[end].reset();
        }
    }
    const Chainage& chainage = m_old.chainage();
    const std::vector<Region> vias = m_judge.design.via_cells();
    const std::vector<double> passed = chainage.passages(vias);
    for (const Region& via : vias) {
        const std::size_t index = m_stops.size();
        const double nearest =
            index < passed.size() ? passed[index] : chainage.nearest(chainage.nearest_in(via));
        m_stops.push_back({std::max(nearest, index > 0 ? m_stops.back().chainage : 0), via});
    }
    for (const Point pin : objective.design().pins) {
        m_stops.push_back({chainage.nearest(pin), Region(cell_on(grid, pin))});
    }
    std::ranges::stable_sort(m_stops, {}, &Stop::chainage);
}

/// Room to leave the line, go round and come back.
Interval Reviser::with_margin(Interval trouble) const {
    constexpr double least_cells = 16;
    constexpr double usual_turn = 30; // degrees, by which a detour leaves the line
    constexpr double lengths_of_trouble = 1.5;
    const Design& design = m_objective.design();
    const double legs = 1.5 + usual_turn / std::max(design.sharpest_turn(), 2.0);
    const double margin = std::max(least_cells * m_objective.grid().cell_size(),
                                   legs * m_old.room() + design.min_radius) +
                          lengths_of_trouble * (trouble.high - trouble.low);
    return {trouble.low - margin, trouble.high + margin};
}

std::vector<Region> Reviser::stops_in(Interval span) const {
    const Line polygon = m_old.polygon(span);
    const auto end = [&](bool is_the_routes, const std::optional<Place>& place, Point point) {
        return is_the_routes && place ? place->cells : Region(cell_on(m_objective.grid(), point));
    };
    std::vector<Region> stops{end(span.low == 0, m_ends[0], polygon.front())};
    for (const Stop& stop : m_stops) {
        if (stop.chainage >= span.low && stop.chainage <= span.high) {
            stops.push_back(stop.cells);
        }
    }
    stops.push_back(end(span.high == m_old.length(), m_ends[1], polygon.back()));
    return stops;
}

/// Where the old line is on impassable ground, or in some more cells.
std::vector<Interval> Reviser::barred_stretches(const Region& also) const {
    std::vector<Interval> found;
    double chainage = 0;
    price_line(m_objective.surface(), m_old.route().line, m_objective.settings().pricing,
               [&](const Piece& piece) {
                   const double start = std::exchange(chainage, chainage + piece.length);
                   if (!m_objective.surface().passable(piece.cell) || also.contains(piece.cell)) {
                       if (found.empty() || found.back().high < start) {
                           found.push_back({start, start});
                       }
                       found.back().high = chainage;
                   }
               });
    return found;
}

/// Where steps find it worth the charge to leave the old line.
std::vector<Interval> Reviser::dear_stretches(const Context& context) const {
    constexpr double cells_aside = 3;
    const Grid& grid = m_objective.grid();
    const Path guide = grid_route(m_objective.in_steps(), stops_in(whole()),
                                  {.threads = context.threads()}, Context())
                           .path.value_or(Path());
    const Region near =
        region_near(vertices_of(m_old.route().line), cells_aside * grid.cell_size(), grid);
    const auto is_near = [&](Cell cell) { return near.contains(cell); };
    std::vector<Interval> found;
    for (auto away = guide.begin();
         (away = std::find_if_not(away, guide.end(), is_near)) != guide.end();) {
        const auto back = std::find_if(away, guide.end(), is_near);
        Interval& stretch = found.emplace_back();
        stretch.include(away == guide.begin() ? 0 : m_old.chainage().nearest(centre_of(away[-1])));
        stretch.include(back == guide.end() ? m_old.length()
                                            : m_old.chainage().nearest(centre_of(*back)));
        away = back;
    }
    return found;
}

/// A line for a span of the old one; empty if none is found. `known` is the polygon of one that may
/// serve. Only Aim::best throws NoRouteError.
Line Reviser::solved(const Objective& objective, Interval span, Aim aim, const Line& known,
                     const Context& context) const {
    const std::vector<Region> stops = stops_in(span);
    const bool is_in_legs = objective.settings().straighten;
    Objective own = objective;
    if (is_in_legs) {
        const Design& design = objective.design();
        const Line polygon = m_old.polygon(span);
        const std::array is_cut{span.low > 0, span.high < m_old.length()};
        GivenPoints given{.kept = m_change_cost > 0 ? polygon : Line()};
        for (std::size_t end = 0; end < 2; ++end) {
            const Point point = end == 0 ? polygon.front() : polygon.back();
            if (!is_cut[end] && m_ends[end]) {
                given.ends = exact_ends_of(objective, given.ends, m_ends[end]->points());
            } else if (!is_centre(point) || objective.settings().exact_ends) {
                given.ends.push_back(point);
            }
        }
        for (std::size_t at = 0; at < known.size(); ++at) {
            if ((m_change_cost > 0 || !is_centre(known[at])) && !is_finely_drawn(known, at)) {
                given.bends.push_back(known[at]);
            }
        }
        own = anchored(objective.with_bearings(
                           is_cut[0] ? m_old.bearing_at(span.low, true) : design.from_bearing,
                           is_cut[1] ? m_old.bearing_at(span.high, false) : design.to_bearing),
                       stops, given);
    }
    const std::array paths{cells_of(known)};
    const SearchOptions options{.threads = context.threads()};
    BestRoute best = aim == Aim::best ? required_route(own, stops, infinity, context, paths)
                     : is_in_legs     ? alignment_route(own, stops, options, context, aim, paths)
                                      : best_route(own, stops, options, Context(context.threads()));
    const Objective eased = with_bends_eased(own, best);
    return best.path.empty() ? Line() : eased.line_of(best.path);
}

/// Whether its first and last new vertices are clear of the cuts, which would otherwise have shaped
/// it. No search can follow a finely drawn line, so there it leaves at once wherever the cut is.
bool Reviser::has_room(const OldLine::Splice& splice) const {
    const Grid& grid = m_objective.grid();
    const Line& line = splice.line;
    const auto is_clear = [&](auto cut, auto last) {
        const auto is_old = [this](Point vertex) { return m_old.vertex_at(vertex).has_value(); };
        const auto fresh = std::find_if_not(cut + 1, last, is_old);
        return fresh == last || grid.distance(*cut, *fresh) > m_old.room() + grid.cell_size();
    };
    return line.size() < 3 ||
           ((splice.span.low == 0 || m_old.is_finely_drawn_at(splice.span.low) ||
             is_clear(line.begin(), line.end() - 1)) &&
            (splice.span.high == m_old.length() || m_old.is_finely_drawn_at(splice.span.high) ||
             is_clear(line.rbegin(), line.rend() - 1)));
}

/// Nothing if a splice has no line.
std::optional<Assessment> Reviser::judged(std::span<const OldLine::Splice> splices) const {
    if (std::ranges::any_of(splices,
                            [](const OldLine::Splice& splice) { return splice.line.empty(); })) {
        return std::nullopt;
    }
    Route route = m_old.with(splices, {!m_ends[0], !m_ends[1]});
    route.joins = m_objective.design().crossings.joins_of(route.line, m_objective.grid());
    return assess(std::move(route), m_judge);
}

/// A feasible route that differs from the old one only round some troubles, and round any fault.
std::optional<Assessment> Reviser::repaired(const Objective& objective,
                                            const std::vector<Interval>& troubles,
                                            const Context& context) const {
    std::vector<OldLine::Splice> splices; // in order, and apart
    const auto add = [&](Interval wanted) {
        Interval span = m_old.cut(wanted);
        std::erase_if(splices, [&](const OldLine::Splice& other) {
            const bool meets = other.span.low <= span.high && span.low <= other.span.high;
            span = meets ? Interval{std::min(span.low, other.span.low),
                                    std::max(span.high, other.span.high)}
                         : span;
            return meets;
        });
        splices.insert(
            std::ranges::find_if(
                splices, [&](const OldLine::Splice& other) { return other.span.low > span.low; }),
            {span});
    };
    const auto widen = [&](Interval span) {
        const double more = std::max(span.high - span.low, m_old.room());
        add({span.low - more, span.high + more});
        return span.low > 0 || span.high < m_old.length();
    };
    for (const Interval trouble : troubles) {
        add(with_margin(trouble));
    }
    while (splices.size() <= most_stretches) {
        if (const auto open = std::ranges::find_if(
                splices, [](const OldLine::Splice& one) { return one.line.empty(); });
            open != splices.end()) {
            try {
                open->line =
                    solved(objective, open->span, Aim::nearby, m_old.polygon(open->span), context);
            } catch (const DataError&) { // a cut shares its cell with a pin, or with the other cut
                open->line.clear();
            }
            if ((open->line.empty() || !has_room(*open)) && !widen(open->span)) {
                return std::nullopt;
            }
            continue;
        }
        std::optional<Assessment> revision = judged(splices);
        if (revision.value().feasible()) {
            return revision;
        }
        const double at = m_old.chainage().nearest(revision->faults.front().place);
        const auto holding = std::ranges::find_if(splices, [&](const OldLine::Splice& one) {
            return at >= one.span.low && at <= one.span.high;
        });
        if (holding == splices.end()) {
            add(with_margin({at, at}));
        } else if (!widen(holding->span)) {
            return std::nullopt;
        }
    }
    return std::nullopt;
}

double Reviser::charged(const Assessment& revision) const {
    Route route = revision.route;
    route.revision = {m_old.route().line};
    measure_revision(route, m_objective.grid());
    return route.minimised() + m_change_cost * route.revision->changed;
}

Route Reviser::revised(const Context& context) const {
    const Route& old = m_old.route();
    const Grid& grid = m_objective.grid();
    const bool is_in_legs = m_objective.settings().straighten;
    std::optional<Assessment> best;
    const auto offer = [&](std::optional<Assessment> other) {
        if (other && other->feasible() &&
            (!best || charged(*other) < charged(*best) * (1 - limit_tolerance))) {
            best = std::move(other);
        }
    };
    const Assessment before = judged({}).value();
    std::vector<Interval> troubles = barred_stretches({});
    for (std::size_t end = 0; end < 2; ++end) {
        if (m_ends[end]) {
            const double chainage =
                m_old.chainage().nearest(m_old.chainage().nearest_in(m_ends[end]->cells));
            troubles.push_back(end == 0 ? Interval{0, chainage}
                                        : Interval{chainage, m_old.length()});
        }
    }
    if (!m_ends[0] && !m_ends[1]) {
        offer(before);
    }
    // The search for a whole route of steps is exact, but cannot keep what was edited by hand.
    bool is_repaired = false;
    if (m_change_cost > 0 && (is_in_legs || !std::ranges::all_of(old.line, is_centre))) {
        std::ranges::copy(is_in_legs ? dear_stretches(context) : std::vector<Interval>(),
                          std::back_inserter(troubles));
        std::optional<Assessment> repair = repaired(m_objective, troubles, context);
        is_repaired = repair.has_value();
        offer(std::move(repair));
    }
    const Line known = OldLine(best ? best->route : old, m_objective.design(), is_in_legs, grid)
                           .polygon({0, infinity});
    try {
        const Objective lighter =
            m_objective.with_effort(effort_for_the_whole * m_objective.settings().effort);
        const bool only_improves = is_repaired && is_in_legs;
        const std::array splices{OldLine::Splice{
            whole(), solved(only_improves ? lighter : m_objective, whole(),
                            only_improves ? Aim::better : Aim::best, known, context)}};
        std::optional<Assessment> searched = judged(splices);
        if (!best && !searched.value().feasible()) {
            throw NoRouteError(
                fmt::format("no revision was found that keeps the design: the best {}. Move the "
                            "ends to the centres of their cells, or give --straighten.",
                            searched->faults.front().reason));
        }
        offer(std::move(searched));
    } catch (const Error&) {
        if (!best) {
            throw;
        }
        checkpoint(); // in case that was a call to stop
    }

    Route route = std::move(best.value().route);
    const bool states_its_price =
        old.price.cost > 0 && old.reproduces(old.price.length, m_old.length());
    route.revision = {.previous = old.line,
                      .previous_objective = before.has_cost()  ? before.route.objective
                                            : states_its_price ? std::optional(old.minimised())
                                                               : std::nullopt,
                      .previous_curves = old.curves};
    measure_revision(route, grid);
    const std::vector<Region> stops = stops_in(whole());
    route.stretch = stretch_of(route.price.cost,
                               plain_optimum(m_objective, stops, std::nullopt, context.threads()));
    return route;
}

std::optional<double> Reviser::objective_round(const Region& barred) const {
    const Objective objective = m_objective.with_effort(effort_for_a_refusal)
                                    .with_ground(std::make_shared<CachedRaster>(
                                        raised_on(m_objective.model().costs, barred, infinity)));
    const std::optional<Assessment> found =
        repaired(objective, barred_stretches(barred), Context());
    return found ? std::optional(found->route.minimised()) : std::nullopt;
}

} // namespace corridor
