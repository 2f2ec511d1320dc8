#include "api/options.hpp"
#include "api/result.hpp"
#include "files/design_record.hpp"
#include "io/gdal/held.hpp"
#include "report/map.hpp"
#include "report/page.hpp"
#include "report/sheets.hpp"

#include <corridor/report.hpp>

namespace corridor {
namespace {

PageRequest page_request(const Findings& findings, const plan::ReportOptions& options,
                         const Context& context) {
    PageRequest wanted{options.title, {}, {}};
    if (!options.trace.empty()) {
        wanted.trace = read_trace(context, path_of(options.trace, "trace"));
    }
    const auto add = [&](const char* role, const plan::Source& source, const char* member,
                         const char* layer) {
        if (const std::string path = path_of(source, member); !path.empty()) {
            Metadata metadata = read_metadata(context, path, layer);
            for (auto& [key, value] : metadata) {
                value = with_held_names(value);
            }
            wanted.files.push_back({role, display_name(path), std::move(metadata)});
        }
    };
    const plan::SiteInputs site = findings.site(context).contents().inputs;
    const plan::AssessOptions& assessed = findings.assessed.value();
    add("Cost raster", site.cost, "cost", "");
    add("Other cost raster", assessed.other_cost, "other_cost", "");
    add("Corridor", site.corridor, "corridor", "corridor");
    add("Crossing lines", site.crossing_lines, "crossing_lines", "crossing_lines");
    add("Footprint", site.footprint, "footprint", "");
    add("Obstacles", site.obstacles, "obstacles", "");
    add("Baseline", assessed.baseline, "baseline", "routes");
    for (const plan::Source& routes : findings.sources) {
        add("Routes", routes, "routes", "routes");
    }
    wanted.files.push_back({"This report", options.file, provenance_of(options.command)});
    wanted.files.back().metadata.merge(pricing_metadata(own_options(assessed.pricing)));
    return wanted;
}

/// Runs one call that gives bytes.
std::string bytes_of(const plan::Control& control,
                     const std::function<std::string(const Context&)>& make) {
    const auto context = context_for(control);
    std::string bytes;
    run_job(*context, control.wording, [&] { bytes = make(*context); });
    return bytes;
}

} // namespace

std::string plan::map_png(const Result& result, const std::string& title, const Control& control) {
    return bytes_of(control, [&](const Context& context) {
        const Context quiet(context.threads(), {}, context.stop_token()); // it has all been said
        return corridor::map_png(*result.contents().picture(quiet), title, context);
    });
}

std::string plan::report_html(const Result& assessment, const ReportOptions& options,
                              const Control& control) {
    return bytes_of(control, [&](const Context& context) {
        const Findings& findings = assessment.contents();
        if (!findings.assessed || !findings.assessed->html) {
            throw UsageError("a report needs an assessment that was made with --html.");
        }
        // Read under the assessment's own context, the trace counts among its inputs.
        const PageRequest request = page_request(findings, options, *findings.contexts.back());
        for (const auto& earlier : findings.contexts) {
            context.remember(earlier->warnings()); // the page lists them
        }
        return corridor::report_html(*findings.study, request, context);
    });
}

std::string plan::sheets_pdf(const Result& routes, double sheet_scale, const Control& control) {
    return bytes_of(control, [&](const Context& context) {
        sheet_scales.check("sheet-scale", sheet_scale);
        const Findings& findings = routes.contents();
        if (!findings.set || !findings.set->design.facility) {
            throw UsageError("sheets need routes that were designed with --facility.");
        }
        const Site site = findings.site(context);
        return corridor::sheets_pdf(*findings.set, building_ground_of(site.contents().site).value(),
                                    sheet_scale);
    });
}

} // namespace corridor
