#include "search/alignment/variation.hpp"

#include "plane/capsule.hpp"
#include "search/alignment/bend_chain.hpp"
#include "search/alignment/leg_search.hpp"
#include "search/alignment/leg_walk.hpp"
#include "search/tiled/totals.hpp"
#include "search/tiled/via.hpp"

#include <utility>

namespace corridor {

namespace {

// Chosen on the tuning problems of the alignments benchmark; results change little near them.
constexpr double hottest = 0.15; // these four are shares of the bend scale
constexpr double coldest = 0.003;
constexpr double beam_width = 2;
constexpr double turn_penalty = 0.3;
constexpr Interval reach_in_legs{1.8, 3.2};
constexpr double walk_work = 2e5; // for each step of the route on the grid

/// A gentle limit on turns makes a costly way into a cell worth keeping for its direction.
double beam_for(const AlignmentProblem& problem) {
    return beam_width * bend_scale(problem) *
           std::max(1.0, 45 / std::max(problem.rules.design().max_turn, 1.0));
}

/// A very long one is taken in pieces, so that adding a bend does not move all the others.
Section annealed(LegPricer& pricer, const Section& section, const Cooling& cooling,
                 Random& random) {
    constexpr std::ptrdiff_t piece = 300;
    Section done = section;
    done.vertices.clear();
    for (auto next = section.vertices.begin(); next != section.vertices.end();) {
        const auto end =
            section.vertices.end() - next < 2 * piece ? section.vertices.end() : next + piece;
        const auto again =
            done.vertices.end() -
            (done.vertices.empty() ? 0 : std::min<std::ptrdiff_t>(4, std::ssize(done.vertices)));
        Section part{{again, done.vertices.end()},
                     again != done.vertices.begin() || section.has_lead_in,
                     end != section.vertices.end() || section.has_lead_out,
                     again != done.vertices.begin() ? again[-1].cell : section.before_lead_in,
                     end != section.vertices.end() ? end->cell : section.after_lead_out};
        part.vertices.insert(part.vertices.end(), std::exchange(next, end), end);
        part = anneal_bends(pricer, std::move(part), cooling, random);
        done.vertices.insert(done.vertices.erase(again, done.vertices.end()), part.vertices.begin(),
                             part.vertices.end());
    }
    return pricer.problem().rules.has_loop(done.vertices) ? section : done;
}

/// Adds the cells between two of a route's at which a line must bend to stay about as cheap, as on
/// a road one cell wide.
void add_needed_bends(Candidates& candidates, LegPricer& pricer, std::span<const Vertex> route,
                      std::span<const double> totals, double reach) {
    if (route.size() < 3) {
        return;
    }
    const double most = 1.5 * (totals.back() - totals.front()) + 2 * bend_scale(pricer.problem());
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

/// Cells along the best way for the section on the grid.
void add_grid_route(Candidates& candidates, LegPricer& pricer, const Section& section,
                    double spacing, double reach, Random& random) {
    const AlignmentProblem& problem = pricer.problem();
    const std::span<const Region> all = problem.rules.stops();
    const Vertex first = section.inner().front();
    const Vertex last = section.inner().back();
    const int first_stage = section.has_lead_in ? first.stage : 0;
    std::vector<Region> stops{section.has_lead_in ? Region(first.cell) : all.front()};
    stops.insert(stops.end(), all.begin() + 1 + first_stage, all.begin() + 1 + last.stage);
    stops.push_back(section.has_lead_out ? Region(last.cell) : all.back());
    StepModel model = problem.band->objective().model();
    model.costs = problem.ground->as_raster(problem.rules.grid());
    model.neighbours = model.has_only_sparse_terms() ? 8 : model.neighbours;
    const auto found = cheapest_path_via(model, stops);
    if (!found) {
        return;
    }
    const double work =
        static_cast<double>(found->work) *
        (model.has_only_sparse_terms() ? 4000 * (1 + static_cast<double>(model.terms.size()))
                                       : 3000 * model.neighbours);
    pricer.add_work(work);
    if (problem.is_cramped) {
        const std::vector<CachedRasterPtr> onward = onward_totals(model, stops, 1.2 * found->total);
        pricer.add_work(2 * work);
        const Walked walked = walk_legs(
            pricer, section,
            {[&](Vertex vertex) { return onward[vertex.stage - first_stage]->at(vertex.cell); },
             usual_square(problem.rules), walk_work * static_cast<double>(found->path.size())},
            random);
        if (walked.is_whole) {
            candidates.add_line(walked.section.inner(), 4, reach);
        }
    }
    add_cells_of(candidates, pricer, found->path, first_stage, spacing, reach);
}

} // namespace

Section best_among(LegPricer& pricer, const Section& section,
                   const std::vector<Candidate>& candidates) {
    const auto found = loopless_legs(pricer, section, candidates, 2 * beam_for(pricer.problem()));
    return found && pricer.total(*found) < pricer.total(section) ? *found : section;
}

Section polished(LegPricer& pricer, Section section, double depth, Random& random) {
    constexpr int most_rounds = 8;
    const AlignmentProblem& problem = pricer.problem();
    for (int round = 0; round < most_rounds; ++round) {
        Candidates candidates(problem, random);
        candidates.add_line(section.inner(), 16, 0);
        candidates.add(section.inner().front(), infinity);
        const std::size_t before = section.vertices.size();
        section = best_among(pricer, section, candidates.all());
        if (section.vertices.size() * 4 > before * 3) {
            break;
        }
    }
    Candidates candidates(problem, random);
    candidates.add_line(section.inner(), 3, 0);
    candidates.add_round_bends(section.inner(), static_cast<int>(1 + 12 * std::sqrt(depth)));
    section = best_among(pricer, section, candidates.all());
    Section cooled = annealed(
        pricer, section,
        {20 + 600 * depth, 3 * coldest * bend_scale(problem), coldest * bend_scale(problem)},
        random);
    return pricer.total(cooled) < pricer.total(section) ? cooled : section;
}

Section varied(LegPricer& pricer, const Section& section, const Variation& how, Random& random) {
    const AlignmentProblem& problem = pricer.problem();
    const std::span<const Vertex> line = section.inner();
    const double length = length_of(line);
    const auto legs = static_cast<double>(line.size() - 1);
    const double leg = std::max(length / legs, problem.rules.shortest_useful_leg());
    const double longest = random.between(reach_in_legs.low, reach_in_legs.high);
    const double reach = longest * leg + 2;
    // An alignment of few legs may be far from the best, which has more.
    const double count = how.candidates / longest *
                         std::max(legs, section.has_lead_in || section.has_lead_out ? 2.0 : 5.0);
    const auto is_near = [&](Vertex vertex) {
        return (!section.has_lead_in || vertex.stage >= line.front().stage) &&
               vertex.stage <= line.back().stage && problem.ground->is_open(vertex.cell) &&
               (!section.has_lead_in || !section.has_lead_out ||
                cells_between(line.front(), vertex) + cells_between(vertex, line.back()) <
                    1.5 * length);
    };

    Candidates candidates(problem, random);
    candidates.add_line(line, 2, reach, how.toll);
    candidates.add_round_legs(line, count / legs, leg, reach);
    const int wanted = index_of(count);
    for (int draws = 0, found = 0; found < wanted && draws < 30 * wanted; ++draws) {
        if (const Vertex vertex = problem.band->draw(random); is_near(vertex)) {
            candidates.add(vertex, reach);
            ++found;
        }
        pricer.add_work(30);
    }
    for (const Candidate& known : how.known) {
        if (is_near(known.vertex)) {
            candidates.add(known.vertex, std::max(known.reach, reach));
        }
    }
    candidates.add_places(4, reach);
    candidates.add_round_crossings(line, count / 2, reach);
    if (how.follows_grid) {
        add_grid_route(candidates, pricer, section, leg / 6, reach, random);
    }
    const double scale = bend_scale(problem);
    Cooling cooling{how.moves, hottest * scale, coldest * scale};
    if (how.leniency == 0) {
        return annealed(
            pricer,
            loopless_legs(pricer, section, candidates.all(), beam_for(problem)).value_or(section),
            cooling, random);
    }
    AlignmentProblem lenient = problem;
    lenient.rules = problem.rules.with_max_turn(
        std::min(problem.rules.design().max_turn + how.leniency, 180.0));
    LegPricer own(lenient);
    const Section rough =
        loopless_legs(own, section, candidates.all(), beam_for(lenient)).value_or(section);
    pricer.add_work(own.work());
    cooling.turn_penalty = turn_penalty * scale;
    return annealed(pricer, rough, cooling, random);
}

} // namespace corridor
