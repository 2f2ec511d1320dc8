#include "facility/kinds/kinds.hpp"
#include "io/gdal/text.hpp"
#include "report/markup.hpp"
#include "report/page_tables.hpp"
#include "report/plain_words.hpp"
#include "report/scene.hpp"

#include <fmt/core.h>
#include <fmt/ranges.h>

#include <map>

namespace corridor {
namespace {

std::string in_words(double number, const DesignMember& member, const Study& study) {
    return fmt::format(fmt::runtime(member.sentence),
                       member.member == decltype(member.member)(&Design::grade_cost)
                           ? money_text(number, study)
                           : fmt::format("{:g}", number));
}

std::string in_words(const std::optional<double>& number, const DesignMember& member,
                     const Study& study) {
    return in_words(number.value(), member, study);
}

std::string in_words(const std::optional<GradeTable>& table, const DesignMember& /*member*/,
                     const Study& /*study*/) {
    return fmt::format("A table prices each metre by its grade in the direction of travel, from "
                       "{:+g}% to {:+g}%, and bars any other.",
                       table->rows().front().grade, table->rows().back().grade);
}

std::string in_words(const std::optional<BendCost>& given, const DesignMember& /*member*/,
                     const Study& study) {
    const BendCost& cost = given.value();
    if (cost == BendCost(0)) {
        return "";
    }
    if (cost.classes().size() == 1 && cost.sharpest() >= 180) {
        return fmt::format("Each bend costs {}.", money_text(cost.least(), study));
    }
    std::vector<std::string> classes;
    for (const auto& [degrees, price] : cost.classes()) {
        classes.push_back(fmt::format("{} up to {:g}&deg;", money_text(price, study), degrees));
    }
    return fmt::format("A bend costs {}.{}", fmt::join(classes, ", "),
                       cost.sharpest() < 180 ? " None is sharper." : "");
}

std::string figure_in_words(double figure, Measure measure, const Study& study) {
    using enum Measure;
    static const std::map<Measure, const char*> prices{{price, ""},
                                                       {price_a_metre, "/m"},
                                                       {price_a_square_metre, "/m&sup2;"},
                                                       {price_a_cubic_metre, "/m&sup3;"},
                                                       {price_of_haul, "/m&sup3;/km"},
                                                       {price_a_kilowatt, "/kW"}};
    static const std::map<Measure, const char*> units{
        {length, "&nbsp;m"},
        {grade, "%"},
        {slope, ":1"},
        {length_a_per_cent, "&nbsp;m for each 1% that the grade changes"},
        {millimetres, "&nbsp;mm"},
        {pressure, "&nbsp;bar"},
        {flow, "&nbsp;m&sup3;/s"},
        {density, "&nbsp;kg/m&sup3;"},
        {viscosity, "&nbsp;mm&sup2;/s"}};
    return prices.contains(measure)
               ? money_text(figure, study) + prices.at(measure)
               : fmt::format("{:.6g}{}", figure, units.contains(measure) ? units.at(measure) : "");
}

std::string in_words(const std::optional<FacilityFigures>& facility, const DesignMember& /*member*/,
                     const Study& study) {
    std::vector<std::string> figures;
    for (const FigureRule& rule : facility_kind(facility.value().kind).figures) {
        if (const auto value = facility->find(rule.name)) {
            figures.push_back(fmt::format("{}&nbsp;{}", name_in_words(rule.name),
                                          figure_in_words(*value, rule.measure, study)));
        }
    }
    if (!facility->towers.empty()) {
        figures.push_back(
            fmt::format("towers&nbsp;of&nbsp;{}&nbsp;types", facility->towers.size()));
    }
    return fmt::format("It is {}{}{}.", facility_kind(facility->kind).in_words,
                       figures.empty() ? "" : ", with ", fmt::join(figures, ", "));
}

/// The limits, and then the prices.
std::vector<std::string> design_in_words(const Design& design, const Study& study) {
    constexpr const char* unchecked =
        R"( <strong class="alarm">That is not checked here, for want of heights.</strong>)";
    std::vector<std::string> sentences;
    for (const bool are_prices : {false, true}) {
        for (const DesignMember& member : design_members()) {
            if (member.is_set_in(design) &&
                (member.kind == DesignMember::Kind::price) == are_prices) {
                const auto word = [&](auto pointer) {
                    return in_words(design.*pointer, member, study);
                };
                sentences.push_back(
                    std::visit(word, member.member) +
                    (member.needs_heights && !study.inputs.heights ? unchecked : ""));
            }
        }
    }
    const auto counted = [](std::size_t count, const char* noun) {
        return fmt::format("{} {}{}", count, noun, count > 1 ? "s" : "");
    };
    if (!design.vias.empty()) {
        sentences.push_back(
            fmt::format("It passes {}.", counted(design.vias.size(), "given place")));
    }
    if (!design.pins.empty()) {
        sentences.push_back(
            fmt::format("It runs through {}.", counted(design.pins.size(), "fixed point")));
    }
    for (const std::string& name : design.overlays) {
        sentences.push_back(
            std::string(name == "footprint" ? "It pays for the land wherever it touches the ground."
                                            : "Its wires clear trees and buildings too.") +
            (std::ranges::count(study.inputs.wanting_overlays(), name) > 0
                 ? R"( <strong class="alarm">That is not checked here, for want of that map.</strong>)"
                 : ""));
    }
    if (design.crossings.are_minded && !study.inputs.crossings) {
        sentences.emplace_back(
            R"(It minds the lines that it crosses. <strong class="alarm">They are neither checked nor priced here, for want of their file.</strong>)");
    }
    std::erase(sentences, "");
    return sentences;
}

std::vector<std::string> crossings_in_words(const CrossingCheck& check,
                                            const std::optional<FacilityFigures>& facility) {
    const bool has_towers = facility && !facility->towers.empty();
    std::map<std::string, std::pair<Interval, Interval>> by_rule; // angles and approaches
    std::map<std::string, Interval> clearances;
    for (const CrossingLine& line : check.lines()) {
        auto& [angles, approaches] = by_rule[term_name_of(line)];
        angles.include(line.min_angle);
        approaches.include(line.approach);
        if (line.clearance > 0 && facility && facility->kind != "pipeline") {
            clearances[term_name_of(line)].include(line.clearance);
        }
    }
    const auto range = [](const Interval& values) {
        return values.low == values.high ? fmt::format("{:g}", values.high)
                                         : fmt::format("{:g} to {:g}", values.low, values.high);
    };
    std::vector<std::string> sentences;
    for (const auto& [rule, ranges] : by_rule) {
        const auto& [angles, approaches] = ranges;
        if (angles.high > 0 || approaches.high > 0) {
            sentences.push_back(fmt::format(
                "<b>{}</b>: crossed{}{}.", escaped(rule),
                angles.high > 0 ? " at " + range(angles) + "&deg; or more" : "",
                approaches.high > 0 ? fmt::format(" with no {} within {} m",
                                                  has_towers ? "tower" : "bend", range(approaches))
                                    : ""));
        }
    }
    // Or a route's smallest angle would read as a breach.
    if (!sentences.empty() && std::any_of(by_rule.begin(), by_rule.end(), [](const auto& rule) {
            return rule.second.first.high == 0;
        })) {
        sentences.emplace_back("Where no angle is given, a line may be crossed at any.");
    }
    for (const auto& [rule, metres] : clearances) {
        sentences.push_back(fmt::format("<b>{}</b>: passed {} m or more above {}.", escaped(rule),
                                        range(metres), has_towers ? "the ground" : "or below"));
    }
    return sentences;
}

} // namespace

std::string limits_in_words(const Study& study) {
    constexpr std::size_t most_named = 12;
    std::vector<std::string> failing;
    std::string warnings;
    for (const StudiedRoute& studied : study.routes) {
        if (!studied.feasible()) {
            failing.push_back(std::to_string(studied.route.id));
        }
        if (studied.steepest_on_dem &&
            is_well_over(*studied.steepest_on_dem, studied.design.max_grade)) {
            warnings += fmt::format(
                "<p class=\"alarm note\">In the full detail of the height model, "
                "route {} has a grade of {:.1f}% at {}, against a limit of {:g}%.</p>\n",
                studied.route.id, studied.steepest_on_dem->value,
                describe(study.inputs.grid().to_map(studied.steepest_on_dem->place)),
                studied.design.max_grade);
        }
    }
    std::vector<std::string> sentences = design_in_words(study.inputs.design, study);
    if (const std::optional<double> chosen = study.routes.front().route.bend_cost;
        !study.inputs.design.bend_cost && study.groups.size() == 1 && chosen > 0) {
        sentences.push_back(
            fmt::format("Each bend costs {}: the search chose that price, as none was given.",
                        money_text(chosen.value(), study)));
    }
    if (study.inputs.crossings) {
        std::ranges::move(crossings_in_words(*study.inputs.crossings, study.inputs.design.facility),
                          std::back_inserter(sentences));
    }
    if (sentences.empty()) {
        return warnings;
    }
    const std::string verdict =
        !failing.empty() ? R"(<strong class="alarm">Not feasible: )" +
                               listed("Route", failing, most_named) + ".</strong>"
        : study.inputs.unchecked().empty()
            ? "No limit is broken."
            : R"(<strong class="alarm">Some limits could not be checked.</strong>)";
    return fmt::format(
        "<p>{} was checked against this design. {}</p>\n<ul class=\"limits\"><li>{}</li></ul>\n{}",
        study.is_network          ? "Every link"
        : study.routes.size() > 1 ? "Every route"
                                  : "The route",
        verdict, fmt::join(sentences, "</li>\n<li>"), warnings);
}

} // namespace corridor
