#include "stats/uncertainty.hpp"

#include "base/random.hpp"
#include "cost/cost_model.hpp"
#include "io/gdal/dataset.hpp"
#include "route/path.hpp"
#include "search/model/terms.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace corridor {
namespace {

Factors ones_for(const CostModel& model) {
    Factors ones(terrain_factors + model.rules().size(), 1);
    return ones;
}

std::vector<Uncertainty::Weight> weights_of(const CostModel& model, double share) {
    const Recipe& recipe = model.recipe();
    const bool has_dem = !recipe.dem.empty();
    std::vector<Uncertainty::Weight> weights{
        {"(elevation)", share, has_dem && recipe.terrain.elevation_weight > 0.0},
        {"(slope)", share, has_dem && recipe.terrain.slope_weight > 0}};
    for (const Rule& rule : model.rules()) {
        if (!rule.uncertainty_fault.empty()) {
            throw DataError(rule.uncertainty_fault);
        }
        const bool has_penalty =
            !rule.field.empty() || (rule.penalty != 0 && rule.penalty < infinity);
        weights.push_back(
            {rule.name, rule.uncertainty.value_or(share), has_penalty || rule.crossings});
    }
    return weights;
}

/// Half and twice are equally likely.
Factors draw_factors(const std::vector<Uncertainty::Weight>& weights, Random random) {
    Factors factors;
    for (const Uncertainty::Weight& weight : weights) {
        factors.push_back(std::pow(1 + weight.share, random.between(-1, 1)));
    }
    return factors;
}

/// The figures of a group's feasible routes, as they depend on the weights.
class Sensitivity {
  public:
    Sensitivity(const Study& study, const Group& group) : m_model(*study.model) {
        std::vector<std::vector<std::pair<Cell, double>>> paid;
        std::map<std::uint64_t, std::vector<Cell>> by_tile;
        for (const std::size_t member : study.feasible_in(group)) {
            const StudiedRoute& studied = study.routes[member];
            m_routes.push_back(
                {member, group.figure_of(studied.route), {}, crossings_of(studied, group)});
            for (const auto& [cell, amount] :
                 paid.emplace_back(cells_paid_for(studied, group, study.inputs))) {
                by_tile[key_of({cell.x / 64, cell.y / 64})].push_back(cell);
            }
        }
        std::map<std::uint64_t, std::size_t> places;
        for (auto& [key, cells] : by_tile) {
            std::ranges::sort(cells, {}, [](Cell cell) { return key_of(cell); });
            cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
            const Window window = bounds_of(cells);
            std::vector<std::uint32_t> picked;
            for (const Cell cell : cells) {
                places.emplace(key_of(cell), places.size());
                picked.push_back(static_cast<std::uint32_t>(window.offset(cell)));
            }
            m_layers.append(checked_layers(study, window), picked);
        }
        for (std::size_t route = 0; route < m_routes.size(); ++route) {
            std::map<std::size_t, double> amounts;
            for (const auto& [cell, amount] : paid[route]) {
                amounts[places.at(key_of(cell))] += amount;
            }
            m_routes[route].cells.assign(amounts.begin(), amounts.end());
        }
        m_usual = m_layers.costs(m_model.recipe().terrain, m_model.rules(), ones_for(m_model));
    }

    std::size_t size() const { return m_routes.size(); }
    std::size_t member(std::size_t route) const { return m_routes[route].member; }

    /// No cell costs less than `floor`.
    std::vector<double> figures(const Factors& factors, double floor = 0) const {
        const std::vector<double> costs =
            m_layers.costs(m_model.recipe().terrain, m_model.rules(), factors);
        std::vector<double> all;
        for (const Account& route : m_routes) {
            double change = 0;
            for (const auto& [place, amount] : route.cells) {
                change += amount * (std::max(costs[place], floor) - m_usual[place]);
            }
            for (const auto& [weight, cost] : route.crossings) {
                change += cost * (factors[weight] - 1);
            }
            all.push_back(std::max(route.figure + change, floor));
        }
        return all;
    }

  private:
    using Amounts = std::vector<std::pair<std::size_t, double>>;

    struct Account {
        std::size_t member = 0;
        double figure = 0;
        Amounts cells;     ///< how many times it pays each one's cost
        Amounts crossings; ///< what it pays under each weight
    };

    static std::vector<std::pair<Cell, double>> cells_paid_for(const StudiedRoute& studied,
                                                               const Group& group,
                                                               const AssessmentInputs& inputs) {
        const Design design = group.is_by_objective ? studied.design : Design();
        std::vector<std::pair<Cell, double>> cells;
        const auto add = [&](std::span<const Point> line, double factor) {
            price_line(*inputs.surface, line, inputs.pricing, [&](const Piece& piece) {
                if (design.row_width == 0) {
                    cells.emplace_back(piece.cell, factor * piece.weight);
                    return;
                }
                for (const auto& [cell, share] :
                     strip_shares(*inputs.ground, piece.cell, design.row_width)) {
                    cells.emplace_back(cell, factor * share * piece.weight);
                }
            });
        };
        if (!design.grade_table) {
            add(studied.route.line, 1);
            return cells;
        }
        if (!inputs.heights) {
            throw UsageError(
                fmt::format("{} was found with --grade-table, so --uncertainty needs its --dem.",
                            studied.file));
        }
        const std::vector<Station> stations =
            GroundProfile(studied.route.line, inputs.grid(), inputs.heights.get()).stations;
        for (std::size_t at = 1; at < stations.size(); ++at) {
            add(std::array{stations[at - 1].place, stations[at].place},
                design.grade_table->nearest(stations[at].grade).factor);
        }
        return cells;
    }

    Amounts crossings_of(const StudiedRoute& studied, const Group& group) const {
        Amounts amounts;
        if (group.is_by_objective && studied.crossings) {
            for (const PricedCrossing& crossing : studied.crossings->crossings) {
                if (const auto weight = weight_of(*crossing.line, m_model)) {
                    amounts.emplace_back(*weight, crossing.cost);
                }
            }
        }
        return amounts;
    }

    const CostModel& m_model;
    std::vector<Account> m_routes;
    CostLayers m_layers;
    std::vector<double> m_usual;
};

/// Routes that tie share the draw.
void add_chances(Study& study, const Sensitivity& sensitivity, const Context& context) {
    Uncertainty& uncertainty = *study.uncertainty;
    std::vector<std::vector<double>> outcomes(uncertainty.draws.size());
    parallel_for(outcomes.size(), context, "drawing weights", [&](std::size_t draw) {
        outcomes[draw] = sensitivity.figures(uncertainty.draws[draw]);
    });
    std::vector<double> wins(sensitivity.size());
    std::vector<double> regrets(sensitivity.size());
    for (const std::vector<double>& figures : outcomes) {
        const auto best = std::min_element(figures.begin(), figures.end());
        const auto ties = [&](double figure) { return figure <= *best * (1 + 1e-10); };
        const auto winners = static_cast<double>(std::ranges::count_if(figures, ties));
        for (std::size_t route = 0; route < figures.size(); ++route) {
            wins[route] += ties(figures[route]) ? 1 / winners : 0;
            regrets[route] =
                std::max(regrets[route], extra_of(figures[route], *best).value_or(infinity));
        }
        if (study.groups.size() == 1) {
            uncertainty.winners.emplace_back(
                sensitivity.member(static_cast<std::size_t>(best - figures.begin())));
        }
    }
    for (std::size_t route = 0; route < sensitivity.size(); ++route) {
        StudiedRoute& studied = study.routes[sensitivity.member(route)];
        studied.chance = wins[route] / static_cast<double>(outcomes.size());
        studied.worst_regret =
            regrets[route] < infinity ? std::optional(regrets[route]) : std::nullopt;
    }
}

/// A figure is a straight line in any one factor, so two of its points give the rest.
BreakEven break_even_of(const Sensitivity& sensitivity, std::size_t best, Factors factors,
                        std::size_t weight) {
    const std::vector<double> usual = sensitivity.figures(factors, -infinity);
    factors[weight] = 2;
    const std::vector<double> doubled = sensitivity.figures(factors, -infinity);
    BreakEven found{.weight = weight};
    for (std::size_t route = 0; route < usual.size(); ++route) {
        const double gap = std::max(usual[route] - usual[best], 0.0);
        const double closing = (doubled[best] - usual[best]) - (doubled[route] - usual[route]);
        if (std::abs(closing) <= 1e-10 * usual[best]) {
            continue;
        }
        const Switch change{1 + gap / closing, sensitivity.member(route)};
        if (closing > 0 && (!found.upper || change.factor < found.upper->factor)) {
            found.upper = change;
        } else if (closing < 0 && change.factor > (found.lower ? found.lower->factor : 1e-9)) {
            found.lower = change;
        }
    }
    return found;
}

} // namespace

std::optional<std::size_t> weight_of(const CrossingLine& line, const CostModel& model) {
    const std::vector<Rule>& rules = model.rules();
    const auto found = std::ranges::find_if(
        rules, [&](const Rule& rule) { return rule.crossings && rule.name == line.rule; });
    return found != rules.end()
               ? std::optional(terrain_factors + static_cast<std::size_t>(found - rules.begin()))
               : std::nullopt;
}

CostLayers checked_layers(const Study& study, const Window& window) {
    const CostModel& model = *study.model;
    CostLayers layers = model.layers_of(window);
    const std::vector<double> costs =
        layers.costs(model.recipe().terrain, model.rules(), ones_for(model));
    for_each_cell(window, [&](Cell cell) {
        if (const double stored = study.inputs.ground->at(cell);
            stored < infinity &&
            !(std::abs(costs[window.offset(cell)] - stored) <= 1e-5 * stored + 1e-30)) {
            throw DataError(fmt::format(
                "{} does not add up to the cost raster at {}, so --uncertainty cannot vary its "
                "weights. Make the raster from these rules and layers with corridor-costraster.",
                display_name(model.recipe().rules), model.grid().describe(cell)));
        }
    });
    return layers;
}

void add_uncertainty(Study& study, const Context& context, const UncertaintyRequest& request) {
    const CostModel& model = *study.model;
    Uncertainty& uncertainty =
        study.uncertainty.emplace(Uncertainty{weights_of(model, request.share)});
    for (int draw = 0; draw < request.draws; ++draw) {
        uncertainty.draws.push_back(
            draw_factors(uncertainty.weights, Random(static_cast<std::uint64_t>(request.seed),
                                                     static_cast<std::uint64_t>(draw))));
    }
    if (study.inputs.crossings) {
        for (const CrossingLine& line : study.inputs.crossings->lines()) {
            if (line.cost > 0 && !weight_of(line, model)) {
                context.warn(fmt::format("the rules table has no crossing rule '{}', so the cost "
                                         "of those lines does not vary.",
                                         line.rule));
            }
        }
    }
    for (std::size_t index = 0; index < study.groups.size(); ++index) {
        const Group& group = study.groups[index];
        if (!group.best) {
            continue;
        }
        const Sensitivity sensitivity(study, group);
        add_chances(study, sensitivity, context);
        std::size_t best = 0;
        while (sensitivity.member(best) != *group.best) {
            ++best;
        }
        for (std::size_t weight = 0; weight < uncertainty.weights.size(); ++weight) {
            if (uncertainty.weights[weight].counts) {
                uncertainty.break_evens
                    .emplace_back(break_even_of(sensitivity, best, ones_for(model), weight))
                    .group = index;
            }
        }
    }
}

} // namespace corridor
