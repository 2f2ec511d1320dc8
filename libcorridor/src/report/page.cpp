#include "report/page.hpp"

#include "io/gdal/crs.hpp"
#include "io/vector/jpeg.hpp"
#include "report/assets.hpp"
#include "report/backdrop.hpp"
#include "report/markup.hpp"
#include "report/page_data.hpp"
#include "report/page_tables.hpp"
#include "report/palette.hpp"
#include "stats/study_tables.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

std::string picture_url(const Backdrop& backdrop, const View& view) {
    constexpr std::size_t most_bytes = 2'400'000;
    std::string url;
    for (int quality = 88; quality > 10 && (url.empty() || url.size() > most_bytes);
         quality -= 15) {
        url = jpeg_data_url(backdrop.dots, view.width(), quality);
    }
    return url;
}

std::string route_list(const Study& study, const Scene& scene) {
    std::string markup;
    for (const Stroke& network : scene.networks) {
        markup +=
            fmt::format("<li class=\"network\" "
                        "style=\"border-color:{}\"><span><b>{}</b><small>{}</small></span></li>\n",
                        css_colour(network.colour), escaped(network.label), network.remark);
    }
    for (std::size_t index = 0; index < scene.routes.size() && !study.is_network; ++index) {
        const Stroke& route = scene.routes[index];
        markup += fmt::format(
            "<li><button data-route=\"{0}\">{1}<span><b>{2}</b><small>{3}</small></span></button>"
            "<input type=\"checkbox\" checked data-shows=\"{0}\" aria-label=\"Show route "
            "{4}\"></li>\n",
            index, badge_of(study, index), escaped(route.label), route.remark, route.id);
    }
    return markup;
}

std::string ramp_markup(const Ramp& ramp) {
    std::string stops;
    for (const Colour colour : ramp.colours) {
        stops += ',' + css_colour(colour);
    }
    return fmt::format("<div class=\"ramp\">{}<i "
                       "style=\"background:linear-gradient(90deg{})\"></i><p><span>{}</"
                       "span><span>{}</span><span>{}</span></p></div>\n",
                       escaped(ramp.caption), stops, ramp.labels[0], ramp.labels[1],
                       ramp.labels[2]);
}

std::string legend(const Study& study, const Scene& scene, const Backdrop& backdrop) {
    std::string markup;
    const auto add = [&](bool present, const char* symbol, const std::string& text,
                         const std::string& style = "") {
        if (present) {
            markup += fmt::format("<li><i class=\"{}\" style=\"{}\"></i><span>{}</span></li>\n",
                                  symbol, style, escaped(text));
        }
    };
    add(!study.is_network, "start", "Start");
    add(!study.is_network, "end", "End");
    for (const auto& [kind, label] : node_labels) {
        add(scene.has(kind),
            kind == Node::Kind::place      ? "end"
            : kind == Node::Kind::junction ? "bend"
                                           : "via",
            label);
    }
    add(!scene.vias.empty(), "via", "Via place");
    add(!scene.baselines.empty(), "baseline", scene.baseline_label);
    add(scene.has(&Stroke::bends), "bend", "Bend");
    add(study.has_towers(), "tower", "Tower");
    add(scene.has(&Stroke::pumps), "tower", "Pump or reducer");
    add(!drills_table(study).rows.empty(), "line", "Drill", "border-top-width:4px");
    add(!study.schedule.empty(), "crossing", "Crossing");
    add(!scene.pinches.empty(), "pinch", "Pinch point");
    add(scene.has_faults(), "fault", "Obstacle");
    add(study.inputs.surface->corridor() != nullptr, "area", "Corridor",
        "border:2px solid " + css_colour(corridor_colour));
    add(backdrop.has_impassable, "area", "Impassable",
        fmt::format("background:repeating-linear-gradient(135deg,{} 0 1px,{} 1px 4px)",
                    css_colour(hatch_colour), css_colour(impassable_colour)));
    for (const auto& [name, colour, symbol, fill] : backdrop.layers) {
        constexpr std::array classes{"layer point", "layer line", "layer area"};
        add(true, classes.at(static_cast<std::size_t>(symbol)), name,
            fmt::format("border-color:{};background:{}", css_colour(colour), css_colour(fill)));
    }
    markup = "<div id=\"legend\"><ul class=\"legend\">\n" + markup + "</ul>\n";
    for (const Ramp& ramp : backdrop.ramps) {
        markup += ramp_markup(ramp);
    }
    return markup + "</div>\n";
}

std::string schedule_section(const Study& study) {
    const auto heading = [](const char* title, const char* style = "") {
        return fmt::format("<th{}>{}</th>", style, title);
    };
    const char* as_text = R"( class="text")";
    const std::string cost =
        study.inputs.crossings ? heading(escaped(study.labels.with_unit("Cost")).c_str()) : "";
    return section("schedule", "Schedule of crossings", "",
                   study.schedule.empty()
                       ? ""
                       : R"(<div class="scroll"><table><thead><tr>)" +
                             (study.is_network ? heading("Link") : "") + heading("Chainage km") +
                             heading("Rule", as_text) + heading("Feature", as_text) +
                             heading("Angle deg") + heading("Length m") + cost +
                             "</tr></thead><tbody></tbody></table></div>\n");
}

std::string tower_sections(const Study& study) {
    std::string schedules;
    const std::size_t count = routes_with_towers_shown(study);
    for (std::size_t index = 0; index < count; ++index) {
        schedules += fmt::format(
            "<div data-towers=\"{}\"><h3>Route {}</h3>\n{}</div>\n", index,
            study.routes[index].route.id,
            table_markup(towers_of(std::span(study.routes).subspan(index, 1), study), false));
    }
    return section(
               "long-section", "Long section",
               "The ground is grey, and the hot wire has its route&rsquo;s colour. The wire must "
               "stay above the orange line, and no tower may stand where the section is shaded. "
               "Pick a route to see its own.",
               chart("section-chart", count > 0)) +
           section("towers", "Schedule of towers",
                   "The span, its sag and its least clearance are those ahead of the tower. Wind "
                   "and Weight are the lengths of wire whose wind load and weight it carries." +
                       only_first(count, study, "--table towers"),
                   schedules);
}

std::string pipeline_sections(const Study& study) {
    const auto listed_in = [](const ResultTable& results) {
        return results.rows.empty() ? "" : table_markup(results, false);
    };
    return section(
               "long-section",
               study.inputs.design.has_flow() ? "Hydraulic grade line" : "Long section",
               std::string(study.inputs.design.has_flow()
                               ? "The grade line, in its route&rsquo;s colour, is the level to "
                                 "which the liquid would rise in a standpipe. It must stay above "
                                 "the orange line, or the pipe runs slack, and below the red one, "
                                 "or it is over its limit. "
                               : "") +
                   "The ground is grey, and drills are shaded. Pick a route to see its own.",
               chart("section-chart")) +
           section("pumps", "Pumps and reducers",
                   "The cost of a pump includes its power, over the line&rsquo;s life.",
                   listed_in(pumps_table(study))) +
           section("drills", "Drills", "", listed_in(drills_table(study)));
}

std::string works_sections(const Study& study) {
    if (study.has_pipework()) {
        return pipeline_sections(study);
    }
    if (study.has_towers()) {
        return tower_sections(study);
    }
    const bool has_works = std::ranges::any_of(
        study.routes, [](const StudiedRoute& one) { return one.route.works != nullptr; });
    return section("long-section", "Long section",
                   "The ground is grey, and the road has its route&rsquo;s colour. Bridges are "
                   "shaded blue, and tunnels brown. Pick a route to see its own.",
                   chart("section-chart", has_works)) +
           section(
               "mass-haul", "Mass haul",
               "The cut so far, less what the fill so far takes. The curve rises through a cutting "
               "and falls along a bank, and earth balances between two places at one height.",
               chart("mass-chart", has_works));
}

std::string sections(const Study& study, const PageRequest& request) {
    if (study.is_network) {
        return network_sections(study) + works_sections(study) + schedule_section(study) +
               provenance_section(request.files);
    }
    const bool has_tradeoff = std::ranges::any_of(
        study.routes, [](const StudiedRoute& one) { return one.route.other_cost.has_value(); });
    return route_sections(study) + works_sections(study) + pinch_section(study) +
           refusal_section(study) + uncertainty_section(study) +
           section("tradeoff", "Trade-off",
                   "Each route&rsquo;s cost on the two rasters. Lower and further left is better; "
                   "the line joins the routes that no other beats on both.",
                   chart("tradeoff-chart", has_tradeoff)) +
           section("profiles", "Profiles",
                   "From start to end. Where a cost line is steep, the ground is costly." +
                       only_first(most_detailed_routes, study, "--profile"),
                   chart("height-chart", study.inputs.heights != nullptr) + chart("cost-chart")) +
           cost_by_rule_section(study) + crossed_section(study) + overlap_section(study) +
           schedule_section(study) + appendix_section(study) +
           section("convergence", "Appendix: convergence",
                   "Cost as the annealing cooled, from the first temperature on: each run in grey "
                   "and, where the trace has it, its best so far in blue. For a set this is the "
                   "mean of its routes, and a run may dip below its best while it breaks a limit.",
                   chart("trace-chart", !request.trace.empty())) +
           provenance_section(request.files);
}

std::string subtitle(const Grid& grid) {
    const CellScale& scale = grid.scale(grid.rows() / 2);
    return fmt::format("{} &times; {} cells of {:.4g} &times; {:.4g}{}", grid.columns(),
                       grid.rows(), norm(scale.column), norm(scale.row),
                       grid.crs().empty() ? "" : " m &middot; " + escaped(crs_name(grid.crs())));
}

} // namespace

std::string report_html(const Study& study, const PageRequest& request, const Context& context) {
    const View view(study.inputs.grid(), frame_of(study), {2200, 1800});
    const Scene scene = scene_of(study, view, most_routes_on_page);
    const Backdrop backdrop = paint_backdrop(study, view, 2, context);
    return fmt::format(
        R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="Corridor {version}">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{styles}</style>
</head>
<body>
<header><h1>{title}</h1><p>{subtitle}</p></header>
{figures}<section id="overview">
<div id="map" style="--aspect:{aspect:.4f}"><img id="ground" alt="The cost of the ground" src="{picture}"></div>
<aside><ul class="routes">
{routes}</ul>
<p class="hint">{hint}</p>
</aside>
{legend}</section>
{sections}<footer>Made with Corridor {version} and Leaflet.</footer>
<script type="application/json" id="data">{data}</script>
<script>
{scripts}</script>
</body>
</html>
)",
        fmt::arg("version", CORRIDOR_VERSION),
        fmt::arg("title", escaped(!request.title.empty() ? request.title
                                  : study.is_network     ? "Network"
                                                         : "Route comparison")),
        fmt::arg("hint", study.is_network ? "Click a link to pick it."
                                          : "Click a route to pick it, or untick it to hide it."),
        fmt::arg("styles", page_styles()), fmt::arg("subtitle", subtitle(study.inputs.grid())),
        fmt::arg("figures", key_figures(study)),
        fmt::arg("aspect", std::clamp(1.0 * view.width() / view.height(), 0.9, 2.2)),
        fmt::arg("picture", picture_url(backdrop, view)),
        fmt::arg("routes", route_list(study, scene)),
        fmt::arg("legend", legend(study, scene, backdrop)),
        fmt::arg("sections", sections(study, request)),
        fmt::arg("data", page_data(study, view, scene, request.trace)),
        fmt::arg("scripts", page_scripts()));
}

} // namespace corridor
