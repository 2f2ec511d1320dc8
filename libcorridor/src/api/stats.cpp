#include "api/stats.hpp"

#include "api/outputs.hpp"
#include "base/parse.hpp"
#include "files/design_record.hpp"
#include "files/route_file.hpp"
#include "io/output/driver.hpp"
#include "io/raster/raster_writer.hpp"
#include "report/map.hpp"
#include "report/page.hpp"
#include "stats/point_files.hpp"
#include "stats/result_table.hpp"
#include "stats/rule_totals.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

/// The tests of how well the choice stands up.
void add_risks(Study& study, const StatsRequest& request, const PrintRequest& print,
               const Context& context) {
    if (request.html || request.map || prints(print, Part::pinch_points, study)) {
        add_pinch_points(study, context, request.fallback.if_given());
    }
    if (request.refusal) {
        add_refusals(study, context, *request.refusal);
    }
    if (request.uncertainty) {
        add_uncertainty(study, context, {*request.uncertainty, *request.draws, *request.seed});
    }
    if (request.likelihood) {
        add_likelihood(study, context);
    }
}

Study make_study(const StatsRequest& request, const PrintRequest& print, const Context& context) {
    const Costs costs = request.costs.open(context);
    const CachedRasterPtr& surface = costs.surface;
    AssessmentInputs inputs = assessment_inputs(surface, request.dem.open(context, surface->grid()),
                                                request.costs.pricing());
    inputs.own_dem = request.dem.open_own(context, surface->grid());
    if (request.costs.crossing_lines) {
        std::vector<CrossingLine> lines;
        request.costs.read_lines(context, costs,
                                 [&](const CrossingLine& line) { lines.push_back(line); });
        inputs.crossings = std::make_shared<CrossingCheck>(std::move(lines), surface->grid());
    }
    inputs.prices_objective = request.costs.crossing_lines || request.design.bend_cost ||
                              request.design.grade_cost || request.design.grade_table;
    std::vector<RouteSource> sources;
    DesignRequest given = request.design;
    const std::optional<GradeTable> table =
        given.over(context).grade_table; // a pipe can be read only once
    given.grade_table = FileName("grade-table");
    for (const std::string& path : request.routes) {
        Design design = given.over(context, stated_design(context, path));
        design.grade_table = table ? table : design.grade_table;
        sources.push_back({path, std::move(design)});
    }
    Study study = study_routes(context, std::move(inputs), sources);
    only_with({request.baseline, request.separation, request.fallback, request.refusal,
               request.uncertainty},
              !study.is_network, "routes between two places, and not a network");
    only_with({request.table},
              study.is_network ||
                  (*request.table != Part::networks && *request.table != Part::network_rules),
              "that name for a network alone");
    for (Group& group : study.is_network ? study.groups : std::span<Group>()) {
        const std::string& file = study.routes[group.members.front()].file;
        add_nodes(
            study, group, context,
            *std::find_if(request.routes.begin(), request.routes.end(),
                          [&](const std::string& path) { return display_name(path) == file; }));
    }
    if (request.baseline) {
        add_baseline(study, context, *request.baseline);
    }
    study.labels = {printable(*request.unit), printable(*request.other_name)};
    if (request.other_cost) {
        const CachedRaster other(
            request.costs.open_other(context, *request.other_cost, surface->grid()));
        add_other_costs(study, context, other, display_name(*request.other_cost));
    }
    if (request.other_name &&
        std::none_of(study.routes.begin(), study.routes.end(),
                     [](const StudiedRoute& studied) { return studied.route.other_cost; })) {
        context.warn("--other-name names a cost that no route has. Give --other-cost.");
    }
    if (request.rules) {
        add_rules(study, context, {*request.rules, request.costs.path, *request.dem.path});
    }
    if (request.costs.crossing_lines) {
        add_priced_crossings(study);
    }
    if (study.is_network) {
        return study;
    }
    const bool shows_routes = request.html || prints(print, Part::routes, study);
    const bool shows_overlaps = prints(print, Part::overlaps, study);
    if (!request.no_stretch && shows_routes) {
        add_stretch(study, context);
    }
    choose_separations(study, request.separation.if_given());
    if (!request.no_overlap && (shows_routes || shows_overlaps)) {
        const std::size_t on_page = request.html ? most_routes_in_matrix : 0;
        add_comparisons(study, context, shows_overlaps ? study.routes.size() : on_page);
    }
    add_risks(study, request, print, context);
    return study;
}

PageRequest page_request(const StatsRequest& request, const Output& page) {
    const Context& context = page.context();
    PageRequest wanted{*request.title,
                       {},
                       request.trace ? read_trace(context, *request.trace)
                                     : std::vector<TracedRun>()};
    const auto add = [&](const char* role, const std::string& path, const char* layer) {
        if (!path.empty()) {
            wanted.files.push_back({role, display_name(path), read_metadata(context, path, layer)});
        }
    };
    add("Cost raster", request.costs.path, "");
    add("Other cost raster", *request.other_cost, "");
    add("Corridor", *request.costs.corridor, "corridor");
    add("Crossing lines", *request.costs.crossing_lines, "crossing_lines");
    add("Baseline", *request.baseline, "routes");
    for (const std::string& path : request.routes) {
        add("Routes", path, "routes");
    }
    wanted.files.push_back({"This report", page.name(), page.provenance()});
    wanted.files.back().metadata.merge(pricing_metadata(request.costs.pricing()));
    return wanted;
}

} // namespace

void StatsRequest::check() const {
    if (routes.empty()) {
        throw UsageError("ROUTES is missing.");
    }
    only_with({dem.metres_per_unit, design.max_grade, design.grade_cost, design.grade_table},
              dem.path);
    design.check_step_cost(costs);
    only_with({crossings}, rules || costs.crossing_lines, "--rules or --crossing-lines");
    only_with({trace}, html);
    only_with({title}, html || map, "--html or --map");
    only_with({{"of", !output.format.empty()},
               {"co", !output.creation_options.empty()},
               {"lco", !output.layer_options.empty()},
               {"update", output.update}},
              false, "the tools whose -o is a raster or a map layer; here, give --format");
    only_with({uncertainty}, rules);
    only_with({draws, seed, likelihood}, uncertainty);
    if (!likelihood) {
        exclude(no_overlap, {separation});
    }
    for (const Parameter<double>& radius : {fallback, refusal}) {
        if (radius && *radius == 0) {
            throw UsageError(fmt::format("--{} takes a radius above 0.", radius.name));
        }
    }
    if (table.if_given() == Part::rules && !costs.crossing_lines) {
        require(rules);
    } else if (table.if_given() == Part::baseline) {
        require(baseline);
    } else if (table.if_given() == Part::refusals) {
        require(refusal);
    } else if (table.if_given() == Part::break_even || table.if_given() == Part::draws) {
        require(uncertainty);
    } else if (table.if_given() == Part::overlaps) {
        exclude(table, {no_overlap});
    }
    if (map && *map != "-" && !lowercase(*map).ends_with(".png")) {
        throw UsageError("--map writes a PNG file. End its name in .png.");
    }
}

Study run_stats(const StatsRequest& request, const Context& context) {
    request.check();
    Outputs outputs(context, request.output);
    Output* html = outputs.extra(request.html);
    Output* map = outputs.extra(request.map);
    Output* crossings = outputs.extra(request.crossings);
    Output* profile = outputs.extra(request.profile);
    Output* likelihood = outputs.extra(request.likelihood);
    if (likelihood != nullptr) {
        choose_driver(*likelihood, DataKind::raster);
    }
    // A file sent to standard output has it to itself.
    const bool piped = *request.html == "-" || *request.map == "-" || *request.crossings == "-" ||
                       *request.profile == "-" || *request.likelihood == "-";
    Output* figures = piped && request.output.path.empty() ? nullptr : &outputs.primary("-");
    const PrintRequest print{figures != nullptr && !request.format ? format_for(*figures)
                                                                   : *request.format,
                             request.table.if_given()};

    Study study = make_study(request, print, context);
    if (figures != nullptr) {
        figures->write(printout(study, print));
    }
    if (crossings != nullptr) {
        write_crossings(*crossings, study);
    }
    if (profile != nullptr) {
        write_profiles(*profile, study);
    }
    if (likelihood != nullptr) {
        write_raster(*likelihood, *study.uncertainty->likelihood, CellType::float32);
    }
    if (map != nullptr) {
        map->write(map_png(study, *request.title, context));
    }
    if (html != nullptr) {
        html->write(report_html(study, page_request(request, *html), context));
    }
    outputs.commit();
    return study;
}

} // namespace corridor
