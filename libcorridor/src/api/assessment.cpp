#include "api/options.hpp"
#include "api/places.hpp"
#include "api/result.hpp"
#include "api/tool_calls.hpp"
#include "cost/cost_model.hpp"
#include "files/route_file.hpp"
#include "report/page.hpp"
#include "stats/point_files.hpp"
#include "stats/printout.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

/// Refuses options that would otherwise be left unused without a word.
void check_needs(const plan::AssessOptions& options) {
    for (const auto& [lacks, message] : {std::pair{options.affected && options.rules.empty(),
                                                   "--affected applies only with --rules."},
                                         {options.likelihood && !options.uncertainty,
                                          "--likelihood applies only with --uncertainty."},
                                         {options.change_cost && !options.refusal,
                                          "--change-cost applies only with --refusal."}}) {
        if (lacks) {
            throw UsageError(message);
        }
    }
}

Yardsticks yardsticks_for(const plan::Site::Contents& site, const plan::AssessOptions& options,
                          const Context& context) {
    Yardsticks yardsticks;
    const Grid& grid = site.site.grid();
    if (!options.baseline.empty()) {
        yardsticks.baseline = read_route_set(context, path_of(options.baseline, "baseline"), grid);
    }
    if (const std::string other = path_of(options.other_cost, "other_cost"); !other.empty()) {
        yardsticks.other_costs = site.open_other(other, context);
        yardsticks.other_name = display_name(other);
    }
    if (!options.rules.empty()) {
        yardsticks.rules = std::make_shared<CostModel>(
            context, site.recipe(path_of(options.rules, "rules"), context), grid);
    }
    return yardsticks;
}

void add_tables(Findings& findings, const PrintRequest& request) {
    const std::shared_ptr<const Study> study = findings.study;
    for (const TableMaker& table : table_makers()) {
        const bool is_listed = prints(request, table.part, *study) ||
                               (table.part == Part::draws && study->uncertainty && !request.part);
        if (!is_listed || table.part == Part::affected) {
            continue;
        }
        findings.files.emplace_back(table.name, [study, table](Output& output) {
            output.write(printout(*study, {format_for(output), table.part}));
        });
        findings.add_layer(table.name, [study, table](const Context&) {
            plan::Layer layer = plain_layer(table.make(*study));
            if (table.part == Part::routes) {
                const Grid& grid = study->inputs.grid();
                layer.crs = grid.crs();
                for (std::size_t index = 0; index < layer.features.size(); ++index) {
                    layer.features[index].lines = {grid.to_map(study->routes.at(index).route.line)};
                }
            }
            return layer;
        });
    }
}

void add_points(Findings& findings, const std::string& name, Layer (*make)(const Study&)) {
    const std::shared_ptr<const Study> study = findings.study;
    findings.files.emplace_back(name, [study, make](Output& output) {
        write_points(output, study->inputs.grid().crs(), make(*study));
    });
    findings.add_layer(name, [study, make](const Context&) {
        return plain_layer(make(*study), study->inputs.grid().crs());
    });
}

void add_study(Findings& findings, const AssessOptions& options, const Showing& showing) {
    const std::shared_ptr<const Study> study = findings.study;
    findings.files.emplace_back(
        "output", [study, format = showing.format, part = showing.part](Output& output) {
            output.write(printout(*study, {format ? *format : format_for(output), part}));
        });
    add_tables(findings, options.print);
    add_points(findings, "bends", bend_layer);
    add_points(findings, "profile", profile_layer);
    if (study->model || study->inputs.crossings) {
        add_points(findings, "crossings", crossings_layer);
    }
    if (options.wants_affected || options.print.part == Part::affected) {
        add_points(findings, "affected", affected_layer);
    }
    if (study->likelihood() != nullptr) {
        findings.files.emplace_back("likelihood", [study](Output& output) {
            write_raster(output, *study->likelihood(), CellType::float32);
        });
        findings.add_raster("likelihood", [study](const Context& context) {
            return plain_raster(*study->likelihood(), CellType::float32, context);
        });
    }
    findings.picture = [shown = study](const Context&) { return shown; };
}

} // namespace

plan::Result assessment_to_show(const plan::Site& site, const std::vector<plan::Source>& routes,
                                const plan::AssessOptions& options, const Showing& showing,
                                const plan::Control& control) {
    return result_of(&site, control, [&](Findings& findings, const Context& context) {
        check_needs(options);
        const Site& open = site.contents().priced();
        AssessOptions own = own_options(options);
        own.print = {showing.format.value_or(Format::json), showing.part};
        own.compared_on_page = options.html ? most_routes_in_matrix : 0;
        own.has_map = showing.has_map;
        Design& given = own.given.design;
        read_tables(options.design, given, context);
        std::vector<RouteSet> sets;
        for (const plan::Source& source : routes) {
            const std::string name =
                routes.size() > 1 ? fmt::format("routes {}", sets.size() + 1) : "routes";
            sets.push_back(read_route_set(context, path_of(source, name), open.grid()));
        }
        if (showing.check) {
            showing.check(sets, given);
        }
        const plan::Places places{
            .via = options.via, .pin = options.pin, .placing = options.placing};
        given.pins = find_pins(places, open, context,
                               sets.empty() ? std::span<const Route>() : sets.front().routes);
        given.vias = vias_in(cells_of(find_places(places, Objective(open.costs, {}), context)));
        findings.study = keeping(site, std::make_shared<const Study>(assess_routes(
                                           open, std::move(sets), own, context,
                                           yardsticks_for(site.contents(), options, context))));
        findings.site = [site](const Context&) { return site; };
        findings.sources = routes;
        findings.assessed = options;
        add_study(findings, own, showing);
    });
}

plan::Result plan::assessment(const Site& site, const std::vector<Source>& routes,
                              const AssessOptions& options, const Control& control) {
    return assessment_to_show(site, routes, options, {}, control);
}

} // namespace corridor
