#include "search/alignment/variation.hpp"

#include "plane/capsule.hpp"
#include "search/alignment/bend_chain.hpp"
#include "search/alignment/leg_search.hpp"
#include "search/alignment/leg_walk.hpp"
#include "search/tiled/cheapest.hpp"
#include "search/tiled/totals.hpp"

#include <utility>

namespace corridor {

namespace {

// Chosen on the tuning problems of the alignments benchmark; results change little near them.
constexpr double hottest = 0.15; // these four are shares of the bend scale
constexpr double coldest = 0.015;
constexpr double beam_width = 1;
constexpr double turn_penalty = 0.3;
constexpr Interval reach_in_legs{1.3, 2.4};
constexpr double walk_work = 2e5;           // for each step of the route on the grid
constexpr double widest_turn_for_beam = 45; // degrees; the beam widens under a stricter limit
constexpr double dearest_shortcut = 1.5; // a leg may cost so many times the steps that it replaces
constexpr double dearest_walk = 1.2;     // and a walk so many times the route on the grid
constexpr double longest_detour = 1.5;   // through a candidate, over the length of the portion
constexpr int draws_a_candidate = 30;    // most of the band is far from a short portion
constexpr double grid_cells_a_leg = 6;
// A polish tries legs that skip up to so many bends, and then candidates and moves for each bend.
constexpr std::size_t longest_shortcut = 16;
constexpr double polishing_candidates = 12;
constexpr double least_polishing_moves = 20;
constexpr double polishing_moves = 600;

/// A gentle limit on turns makes a costly way into a cell worth keeping for its direction.
double beam_for(const AlignmentProblem& problem) {
    return beam_width * bend_scale(problem) *
           std::max(1.0, widest_turn_for_beam / std::max(problem.rules.design().max_turn, 1.0));
}

/// A very long one is taken in pieces, so that adding a bend does not move all the others.
Portion annealed(LegPricer& pricer, const Portion& portion, const Cooling& cooling,
                 Random& random) {
    constexpr std::ptrdiff_t piece = 300;
    Portion done = portion;
    done.vertices.clear();
    for (auto next = portion.vertices.begin(); next != portion.vertices.end();) {
        const auto end =
            portion.vertices.end() - next < 2 * piece ? portion.vertices.end() : next + piece;
        const auto again =
            done.vertices.end() -
            (done.vertices.empty() ? 0 : std::min<std::ptrdiff_t>(4, std::ssize(done.vertices)));
        Portion part{{again, done.vertices.end()},
                     again != done.vertices.begin() || portion.has_lead_in,
                     end != portion.vertices.end() || portion.has_lead_out,
                     again != done.vertices.begin() ? again[-1].cell : portion.before_lead_in,
                     end != portion.vertices.end() ? end->cell : portion.after_lead_out};
        part.vertices.insert(part.vertices.end(), std::exchange(next, end), end);
        part = anneal_bends(pricer, std::move(part), cooling, random);
        done.vertices.insert(done.vertices.erase(again, done.vertices.end()), part.vertices.begin(),
                             part.vertices.end());
    }
    return pricer.problem().rules.has_loop(done.vertices) ? portion : done;
}

/// Adds the cells between two of a route's at which a line must bend to stay about as cheap, as on
/// a road one cell wide.
void add_needed_bends(Candidates& candidates, LegPricer& pricer, std::span<const Vertex> route,
                      std::span<const double> totals, double reach) {
    if (route.size() < 3) {
        return;
    }
    const double most =
        dearest_shortcut * (totals.back() - totals.front()) + 2 * bend_scale(pricer.problem());
    if (pricer.price(route.front(), route.back(), most) <= most) {
        return;
    }
    const auto offset = [&](Vertex vertex) {
        return std::abs(cross(as_point(route.back().cell - route.front().cell),
                              as_point(vertex.cell - route.front().cell)));
    };
    const auto farthest = static_cast<std::size_t>(
        std::max_element(route.begin() + 1, route.end() - 1,
                         [&](Vertex a, Vertex b) { return offset(a) < offset(b); }) -
        route.begin());
    if (offset(route[farthest]) > 0) {
        candidates.add(route[farthest], reach);
        add_needed_bends(candidates, pricer, route.first(farthest + 1), totals.first(farthest + 1),
                         reach);
        add_needed_bends(candidates, pricer, route.subspan(farthest), totals.subspan(farthest),
                         reach);
    }
}

/// Cells of a route on the grid, about `spacing` apart, and closer where legs between them fail.
void add_cells_of(Candidates& candidates, LegPricer& pricer, const Path& route, int stage,
                  double spacing, double reach) {
    const AlignmentProblem& problem = pricer.problem();
    Vertices piece{problem.rules.after({route.front(), stage}, route.front())};
    std::vector<double> totals{0};
    candidates.add(piece.front(), reach);
    double since = 0;
    for (const Cell cell : std::span(route).subspan(1)) {
        const Vertex next = problem.rules.after(piece.back(), cell);
        since += cells_between(piece.back(), next);
        totals.push_back(totals.back() + pricer.price(piece.back(), next) -
                         problem.bend_cost.least());
        piece.push_back(next);
        if (since >= spacing || cell == route.back()) {
            add_needed_bends(candidates, pricer, piece, totals, reach);
            candidates.add(next, reach);
            piece = {next};
            totals = {0};
            since = 0;
        }
    }
}

/// Cells along the best way for the portion on the grid.
void add_grid_route(Candidates& candidates, LegPricer& pricer, const Portion& portion,
                    double spacing, double reach, Random& random) {
    const AlignmentProblem& problem = pricer.problem();
    const std::span<const Region> all = problem.rules.stops();
    const Vertex first = portion.inner().front();
    const Vertex last = portion.inner().back();
    const int first_stage = portion.has_lead_in ? first.stage : 0;
    std::vector<Region> stops{portion.has_lead_in ? Region(first.cell) : all.front()};
    stops.insert(stops.end(), all.begin() + 1 + first_stage, all.begin() + 1 + last.stage);
    stops.push_back(portion.has_lead_out ? Region(last.cell) : all.back());
    StepModel model = problem.band->rough_steps();
    model.costs = problem.ground->as_raster(problem.rules.grid());
    const auto found = cheapest_path_via(model, stops);
    if (!found) {
        return;
    }
    const double work = static_cast<double>(found->work) *
                        (model.has_only_sparse_terms()
                             ? work_of::swept_tile * (1 + static_cast<double>(model.terms.size()))
                             : work_of::weighted_tile_a_neighbour * model.neighbours);
    pricer.add_work(work);
    if (problem.is_cramped) {
        const std::vector<CachedRasterPtr> onward =
            onward_totals(model, stops, dearest_walk * found->total);
        pricer.add_work(2 * work);
        const Walked walked = walk_legs(
            pricer, portion,
            {[&](Vertex vertex) { return onward[vertex.stage - first_stage]->at(vertex.cell); },
             usual_square(problem.rules), walk_work * static_cast<double>(found->path.size())},
            random);
        if (walked.is_whole) {
            candidates.add_line(walked.portion.inner(), 4, reach);
        }
    }
    add_cells_of(candidates, pricer, found->path, first_stage, spacing, reach);
}

} // namespace

Portion best_among(LegPricer& pricer, const Portion& portion,
                   const std::vector<Candidate>& candidates) {
    const auto found = loopless_legs(pricer, portion, candidates, 2 * beam_for(pricer.problem()));
    return found && pricer.total(*found) < pricer.total(portion) ? *found : portion;
}

Portion polished(LegPricer& pricer, Portion portion, double depth, Random& random) {
    constexpr int most_rounds = 8;
    const AlignmentProblem& problem = pricer.problem();
    for (int round = 0; round < most_rounds; ++round) {
        Candidates candidates(problem, random);
        candidates.add_line(portion.inner(), longest_shortcut, 0);
        candidates.add(portion.inner().front(), infinity);
        const std::size_t before = portion.vertices.size();
        portion = best_among(pricer, portion, candidates.all());
        if (portion.vertices.size() * 4 > before * 3) { // less than a quarter of the bends went
            break;
        }
    }
    Candidates candidates(problem, random);
    candidates.add_line(portion.inner(), 3, 0);
    candidates.add_round_bends(portion.inner(),
                               static_cast<int>(1 + polishing_candidates * std::sqrt(depth)));
    portion = best_among(pricer, portion, candidates.all());
    Portion cooled = annealed(pricer, portion,
                              {least_polishing_moves + polishing_moves * depth,
                               3 * coldest * bend_scale(problem), coldest * bend_scale(problem)},
                              random);
    return pricer.total(cooled) < pricer.total(portion) ? cooled : portion;
}

Portion varied(LegPricer& pricer, const Portion& portion, const Variation& how, Random& random) {
    const AlignmentProblem& problem = pricer.problem();
    const std::span<const Vertex> line = portion.inner();
    const double length = length_of(line);
    const auto legs = static_cast<double>(line.size() - 1);
    const double leg = std::max(length / legs, problem.rules.shortest_useful_leg());
    const double longest = random.between(reach_in_legs.low, reach_in_legs.high);
    const double reach = longest * leg + 2;
    // An alignment of few legs may be far from the best, which has more.
    const double count = how.candidates / longest *
                         std::max(legs, portion.has_lead_in || portion.has_lead_out ? 2.0 : 5.0);
    const auto is_near = [&](Vertex vertex) {
        return (!portion.has_lead_in || vertex.stage >= line.front().stage) &&
               vertex.stage <= line.back().stage && problem.ground->is_open(vertex.cell) &&
               (!portion.has_lead_in || !portion.has_lead_out ||
                cells_between(line.front(), vertex) + cells_between(vertex, line.back()) <
                    longest_detour * length);
    };

    Candidates candidates(problem, random);
    candidates.add_line(line, 2, reach, how.surcharge);
    candidates.add_round_legs(line, count / legs, leg, reach);
    const int wanted = index_of(count);
    for (int draws = 0, found = 0; found < wanted && draws < draws_a_candidate * wanted; ++draws) {
        if (const Vertex vertex = problem.band->draw(random); is_near(vertex)) {
            candidates.add(vertex, reach);
            ++found;
        }
        pricer.add_work(work_of::draw_from_band);
    }
    for (const Candidate& known : how.known) {
        if (is_near(known.vertex)) {
            candidates.add(known.vertex, std::max(known.reach, reach));
        }
    }
    candidates.add_places(4, reach);
    candidates.add_anchors(line, count, reach);
    candidates.add_round_crossings(line, count / 2, reach);
    if (how.follows_grid) {
        add_grid_route(candidates, pricer, portion, leg / grid_cells_a_leg, reach, random);
    }
    const double scale = bend_scale(problem);
    Cooling cooling{how.moves, hottest * scale, coldest * scale};
    if (how.leniency == 0) {
        return annealed(
            pricer,
            loopless_legs(pricer, portion, candidates.all(), beam_for(problem)).value_or(portion),
            cooling, random);
    }
    AlignmentProblem lenient = problem;
    lenient.rules = problem.rules.with_max_turn(
        std::min(problem.rules.design().max_turn + how.leniency, 180.0));
    LegPricer own(lenient);
    const Portion rough =
        loopless_legs(own, portion, candidates.all(), beam_for(lenient)).value_or(portion);
    pricer.add_work(own.work());
    cooling.turn_penalty = turn_penalty * scale;
    return annealed(pricer, rough, cooling, random);
}

} // namespace corridor
