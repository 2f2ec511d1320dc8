#include "report/page.hpp"

#include "cost/cost_model.hpp"
#include "io/gdal/crs.hpp"
#include "io/vector/jpeg.hpp"
#include "report/assets.hpp"
#include "report/backdrop.hpp"
#include "report/markup.hpp"
#include "report/page_data.hpp"
#include "report/page_layers.hpp"
#include "report/page_tables.hpp"
#include "report/palette.hpp"
#include "report/plain_words.hpp"
#include "stats/study_tables.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

std::string picture_url(const Backdrop& backdrop, const View& view) {
    constexpr std::size_t most_bytes = 1'600'000;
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
            "<input type=\"checkbox\" checked autocomplete=\"off\" data-shows=\"{0}\" "
            "aria-label=\"Show route "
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

std::string legend(const Study& study, const Scene& scene, const Backdrop& backdrop,
                   std::span<const MapLayer> layers) {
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
    add(!scene.vias.empty(), "via", "Place to be passed");
    add(!scene.baselines.empty(), "baseline", scene.baseline_label);
    add(scene.has(&Stroke::bends), "bend", "Bend");
    add(study.has_towers(), "tower", "Tower");
    add(scene.has(&Stroke::pumps), "tower", "Pump or reducer");
    add(study.inputs.facility && !structures_table(study).rows.empty(), "line",
        study.has_pipework() ? "Drill" : "Bridge or tunnel", "border-top-width:5px");
    add(!real_crossings(study).empty(), "crossing", "Crossing");
    add(!study.is_network, "km", "Kilometre");
    add(!scene.pinches.empty(), "pinch", "Pinch point");
    add(scene.has_faults(), "fault", "A limit is broken");
    add(study.inputs.surface->corridor() != nullptr, "area", "Area searched",
        "border:2px solid " + css_colour(corridor_colour));
    add(backdrop.has_impassable, "area", "Forbidden",
        fmt::format("background:repeating-linear-gradient(135deg,{} 0 1px,{} 1px 4px)",
                    css_colour(hatch_colour), css_colour(impassable_colour)));
    markup =
        "<div id=\"legend\"><ul class=\"legend\">\n" + markup + "</ul>\n<ul class=\"legend\">\n";
    const auto add_switch = [&](const std::string& what, const std::string& symbol,
                                const std::string& text) {
        markup += fmt::format("<li><label><input type=\"checkbox\" checked autocomplete=\"off\" "
                              "data-layer=\"{}\">{}<span>{}</span></label></li>\n",
                              what, symbol, escaped(text));
    };
    for (std::size_t index = 0; index < layers.size(); ++index) {
        constexpr std::array classes{"point", "line", "area"};
        const MapLayer& layer = layers[index];
        add_switch(std::to_string(index),
                   fmt::format(R"(<i class="layer {}" style="border-color:{};background:{}"></i>)",
                               classes.at(static_cast<std::size_t>(layer.symbol())),
                               css_colour(layer.colour), css_colour(layer.fill())),
                   layer.name);
    }
    if (!layers.empty()) {
        add_switch("names", "", "Names");
    }
    add_switch("ground", "", "Price of the ground");
    markup += "</ul>\n";
    for (const Ramp& ramp : backdrop.ramps) {
        markup += ramp_markup(ramp);
    }
    return markup + "</div>\n";
}

Sections sections(const Study& study, const View& view, const PageRequest& request,
                  std::vector<std::string> left_out, const std::vector<std::string>& warnings) {
    const bool are_rivals = !study.is_network;
    const bool has_tradeoff =
        are_rivals && std::ranges::any_of(study.routes, [](const StudiedRoute& one) {
            return one.route.other_cost.has_value();
        });
    return comparison_sections(study) + price_section(study) + counts_of_affected(study) +
           crossed_section(study) + pinch_section(study) + refusal_section(study) +
           uncertainty_sections(study) +
           section("tradeoff", "Trade-off",
                   fmt::format("Each route&rsquo;s total, against its figure for <b>{}</b>. Lower "
                               "and further left is better.",
                               escaped(study.labels.other_cost)),
                   chart("tradeoff-chart", has_tradeoff)) +
           overlap_section(study) + design_sections(study) +
           section("profiles", "Profiles",
                   "The height of the ground from start to end, and what a metre of it costs." +
                       only_first(most_detailed_routes, study),
                   chart("height-chart", are_rivals && study.inputs.heights != nullptr) +
                       chart("cost-chart", are_rivals)) +
           works_sections(study) + schedule_section(study) + schedule_of_affected(study, view) +
           rules_sections(study, std::move(left_out)) + appendix_section(study) +
           section(
               "convergence", "Appendix: convergence",
               "Cost as the annealing cooled, from the first temperature on. For a set this is the "
               "mean of its routes, and a run may dip below its best while it breaks a limit.",
               chart("trace-chart", !request.trace.empty())) +
           provenance_section(request.files, warnings);
}

std::string grid_in_words(const Grid& grid) {
    const CellScale& scale = grid.scale(grid.rows() / 2);
    return fmt::format("{} &times; {} cells of {:.4g} &times; {:.4g}{}", grid.columns(),
                       grid.rows(), norm(scale.column), norm(scale.row),
                       grid.crs().empty() ? "" : " m, in " + escaped(crs_name(grid.crs())));
}

} // namespace

std::string report_html(const Study& study, const PageRequest& request, const Context& context) {
    const View view(study.inputs.grid(), frame_of(study), {2200, 1800});
    const Scene scene = scene_of(study, view, most_routes_on_page);
    const Backdrop backdrop = paint_backdrop(study, view, {}, 2, context);
    const std::vector<MapLayer> layers = map_layers(study, view, context);
    std::vector<std::string> left_out;
    ResultTable drawn_layers = layers_for_page(layers, view, scene, left_out);
    for (const Rule& rule : study.model ? study.model->rules() : std::span<const Rule>()) {
        if ((rule.field.empty() || !rule.values.empty()) &&
            std::ranges::count(layers, printable(rule.name), &MapLayer::name) == 0) {
            left_out.push_back(fmt::format("The rule {} has nothing on this map.", rule.name));
        }
    }
    const std::vector<std::string> warnings = context.warnings();
    const Sections body = sections(study, view, request, std::move(left_out), warnings);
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
<header><h1>{title}</h1><p id="date">{date}</p></header>
<main>
{summary}<nav aria-label="Contents"><h2>Contents</h2><ol>
<li><a href="#overview">Map</a></li>
{contents}</ol></nav>
<section id="overview" aria-label="Map">
<div id="map-frame" style="--aspect:{aspect:.4f}"><div id="map-box">
<div id="map" role="group" aria-label="Map; the arrow keys move it"><img id="ground" alt="The price of the ground" src="{picture}"></div>
<p id="pointed" aria-live="polite"></p><button id="undock" aria-label="Close the small map">&times;</button>
</div></div>
<div id="choices"><ul class="routes">
{routes}</ul>
<p class="hint">{hint} A row of a table, or a point of a chart, shows its place here.</p>
{downloads}</div>
{legend}</section>
{sections}</main>
<footer>Made with Corridor {version} and Leaflet, on {grid}.</footer>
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
        fmt::arg("styles", page_styles()), fmt::arg("date", date_in_words()),
        fmt::arg("grid", grid_in_words(study.inputs.grid())),
        fmt::arg("summary", summary_markup(study, warnings)), fmt::arg("contents", body.contents),
        fmt::arg("aspect", std::clamp(1.0 * view.width() / view.height(), 0.9, 2.2)),
        fmt::arg("picture", picture_url(backdrop, view)),
        fmt::arg("routes", route_list(study, scene)), fmt::arg("downloads", route_downloads(study)),
        fmt::arg("legend", legend(study, scene, backdrop, layers)),
        fmt::arg("sections", body.markup),
        fmt::arg("data", page_data(study, view, scene, std::move(drawn_layers), request.trace)),
        fmt::arg("scripts", page_scripts()));
}

} // namespace corridor
