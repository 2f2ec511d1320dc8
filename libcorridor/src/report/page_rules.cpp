#include "report/markup.hpp"
#include "report/page_tables.hpp"
#include "report/palette.hpp"
#include "report/scene.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

constexpr std::size_t most_rule_bands = 8;
constexpr std::array<Colour, 3> ground_colours{0xDDE0E4, 0xB8BEC6, 0x949CA6};
constexpr Colour other_rules_colour = 0x4D5B6B;

/// The terms that share a colour in the bars.
struct Band {
    std::string name;
    Colour colour = 0;
    std::vector<const Term*> terms;
};

std::vector<Band> bands_of(const Study& study) {
    std::vector<Band> bands;
    std::vector<std::pair<double, const Term*>> rules;
    for (const Term& term : study.terms) {
        double total = 0;
        for (const TermTotals& totals : term.totals) {
            total += std::max(totals.cost.value_or(0), 0.0);
        }
        if (!term.is_rule) {
            bands.push_back({term.name, ground_colours.at(bands.size()), {&term}});
        } else if (total > 0) {
            rules.emplace_back(-total, &term);
        }
    }
    std::sort(rules.begin(), rules.end());
    const std::map<std::string, Colour> colours = rule_colours(study);
    for (std::size_t rank = 0; rank < rules.size(); ++rank) {
        const Term* term = rules[rank].second;
        if (rank < most_rule_bands) {
            bands.push_back({term->name, mixed(colours.at(term->name), white, 0.3), {}});
        } else if (rank == most_rule_bands) {
            bands.push_back({"(other rules)", other_rules_colour, {}});
        }
        bands.back().terms.push_back(term);
    }
    return bands;
}

double added_by(const Band& band, std::size_t route) {
    double cost = 0;
    for (const Term* term : band.terms) {
        cost += std::max(term->totals[route].cost.value_or(0), 0.0);
    }
    return cost;
}

std::string crossed_cell(const TermTotals& totals, double route_cost) {
    std::string details = totals.length > 0 ? distance_text(totals.length) : "";
    if (totals.cost.value_or(0) != 0 && route_cost > 0) {
        details += fmt::format("{}{:.1f}%", details.empty() ? "" : " &middot; ",
                               100 * *totals.cost / route_cost);
    }
    if (totals.crossings == 0 && details.empty()) {
        return "&ndash;";
    }
    return fmt::format("<b>{}</b> crossing{}<small>{}</small>", totals.crossings,
                       totals.crossings == 1 ? "" : "s", details);
}

} // namespace

std::string cost_by_rule_section(const Study& study) {
    const std::vector<Band> bands = bands_of(study);
    const std::size_t count = std::min(study.routes.size(), most_detailed_routes);
    double longest = 0;
    bool has_discounts = false;
    for (std::size_t route = 0; route < count; ++route) {
        double added = 0;
        for (const Band& band : bands) {
            added += added_by(band, route);
        }
        longest = std::max(longest, added);
        has_discounts = has_discounts || added > study.routes[route].route.price.cost * 1.001;
    }
    if (longest == 0) {
        return "";
    }
    std::string body;
    for (std::size_t route = 0; route < count; ++route) {
        const double total = study.routes[route].route.price.cost;
        if (total == infinity) {
            continue;
        }
        body += fmt::format(R"(<div class="bar" data-route="{}">{}<div>)", route,
                            badge_of(study, route));
        for (const Band& band : bands) {
            const double cost = added_by(band, route);
            body += fmt::format(
                R"(<i style="width:{:.3f}%;background:{}" title="{}: {}">{}</i>)",
                100 * cost / longest, css_colour(band.colour), escaped(band.name), cost_text(cost),
                cost > 0.045 * longest && total > 0 ? fmt::format("{:.0f}%", 100 * cost / total)
                                                    : "");
        }
        body += fmt::format("</div><span>{}</span></div>\n", money_text(total, study));
    }
    body += R"(<p class="key">)";
    for (const Band& band : bands) {
        body += fmt::format(R"(<span><i style="background:{}"></i>{}</span> )",
                            css_colour(band.colour), escaped(band.name));
    }
    return section(
        "shares", "Cost by rule",
        std::string("What each part of the cost raster adds to each route.") +
            (has_discounts ? " The bars leave out discounts, which the table below has." : "") +
            only_first(count, study, "--table rules"),
        body + "</p>\n");
}

std::string crossed_section(const Study& study) {
    if (study.terms.empty()) {
        return "";
    }
    const std::size_t count = std::min(study.routes.size(), route_colours.size());
    std::string body = R"(<div class="scroll"><table><thead><tr><th class="text">Rule</th>)";
    for (std::size_t route = 0; route < count; ++route) {
        body += fmt::format(R"(<th data-route="{}">{}</th>)", route, badge_of(study, route));
    }
    body += "</tr></thead><tbody>\n";
    for (const Term& term : study.terms) {
        if (term.is_rule) {
            body += fmt::format(R"(<tr><td class="text">{}</td>)", escaped(term.name));
            for (std::size_t route = 0; route < count; ++route) {
                body += fmt::format(
                    R"(<td data-route="{}">{}</td>)", route,
                    crossed_cell(term.totals[route], study.routes[route].route.price.cost));
            }
            body += "</tr>\n";
        }
    }
    return section("crossed", "What each route crosses",
                   "Below the number of crossings are the length inside the rule&rsquo;s features "
                   "and their buffer, and the rule&rsquo;s share of the cost. Cost is counted in "
                   "whole cells, so a route may pay for a feature that it only passes." +
                       only_first(count, study, "--table rules"),
                   body + "</tbody></table></div>\n");
}

} // namespace corridor
