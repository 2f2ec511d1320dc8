#include "cost/cost_model.hpp"
#include "report/page_tables.hpp"
#include "report/palette.hpp"
#include "report/plain_words.hpp"
#include "report/scene.hpp"
#include "stats/totals.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace corridor {
namespace {

/// Those that fit side by side.
std::vector<Contender> first_contenders(const Study& study) {
    std::vector<Contender> all = contenders_of(study);
    all.resize(std::min(all.size(), route_colours.size()));
    return all;
}

std::string first_of_them(const Study& study) {
    return study.is_network ? "" : only_first(route_colours.size(), study);
}

std::string heading_of(const Study& study, const Contender& contender) {
    return study.is_network ? escaped(contender.name) : badge_of(study, contender.members.front());
}

std::string picking_of(const Study& study, const Contender& contender) {
    return study.is_network ? "" : picking(contender.members.front());
}

/// A table with a column for each contender, and its download.
class SideBySide {
  public:
    SideBySide(const Study& study, std::span<const Contender> contenders,
               const std::vector<std::string>& titles)
        : m_study(study), m_contenders(contenders) {
        for (const std::string& title : titles) {
            m_rows += fmt::format(R"(<th class="text">{}</th>)", escaped(title));
            m_plain.columns.push_back({title, title, NumberFormat::text});
        }
        for (const Contender& contender : contenders) {
            m_rows += fmt::format("<th{}>{}</th>", picking_of(study, contender),
                                  heading_of(study, contender));
            m_plain.columns.push_back({"", study.is_network
                                               ? contender.name
                                               : title_of(study, contender.members.front())});
        }
        m_rows += "</tr></thead>\n<tbody>\n";
    }

    /// `figure` gives a contender's, by its index; `show` gives its markup.
    void add(const std::vector<std::string>& texts,
             const std::function<std::optional<double>(std::size_t)>& figure,
             const std::function<std::string(double)>& show, const char* style = "") {
        m_rows += fmt::format("<tr class=\"{}\">", style);
        std::vector<Value>& row = m_plain.rows.emplace_back(texts.begin(), texts.end());
        for (const std::string& text : texts) {
            m_rows += fmt::format(R"(<td class="text">{}</td>)", escaped(text));
        }
        for (std::size_t at = 0; at < m_contenders.size(); ++at) {
            const std::optional<double> own = figure(at);
            row.push_back(value_or_null(own));
            m_rows += fmt::format("<td{}>{}</td>", picking_of(m_study, m_contenders[at]),
                                  own ? show(*own) : "&ndash;");
        }
        m_rows += "</tr>\n";
    }

    std::string markup(const std::string& name) const {
        return m_plain.rows.empty() ? ""
                                    : scrolling_table(name, m_rows + "</tbody>",
                                                      m_contenders.size() < 3 ? "few" : "") +
                                          csv_download(name, m_plain);
    }

  private:
    const Study& m_study;
    std::span<const Contender> m_contenders;
    std::string m_rows = "<thead><tr>";
    ResultTable m_plain{"table"};
};

std::vector<Colour> colours_of(const Study& study, std::span<const TotalPart> parts) {
    constexpr std::array<Colour, 4> greys{0xDDE0E4, 0xB8BEC6, 0x9CA4AE, 0xECE6DA};
    constexpr std::array<Colour, 7> others{0xA9C7E8, 0xF3C98B, 0xC9B8E3, 0x9FD8CB,
                                           0xF2B5B5, 0xD9D98E, 0xC7A98F};
    const std::map<std::string, Colour> of_rules = rule_colours(study);
    std::array<std::size_t, 3> used{};
    std::vector<Colour> colours;
    for (const TotalPart& part : parts) {
        const std::size_t index = used.at(static_cast<std::size_t>(part.kind))++;
        colours.push_back(
            part.kind == TotalPart::Kind::rule ? mixed(of_rules.at(part.name), white, 0.45)
            : part.kind == TotalPart::Kind::ground
                ? greys.at(index % greys.size())
                : mixed(others.at(index % others.size()), white, index < others.size() ? 0 : 0.5));
    }
    return colours;
}

/// A discount has no length, and is only in the table.
std::string bars_of(const Study& study, std::span<const Contender> contenders,
                    std::span<const TotalPart> parts) {
    constexpr double least_labelled = 0.09; // of the longest bar
    const std::vector<Colour> colours = colours_of(study, parts);
    double longest = 0;
    for (std::size_t at = 0; at < contenders.size(); ++at) {
        double length = 0;
        for (const TotalPart& part : parts) {
            length += std::max(part.amounts[at], 0.0);
        }
        longest = std::max(longest, length);
    }
    std::string markup;
    for (std::size_t at = 0; at < contenders.size() && longest > 0; ++at) {
        const double total = contenders[at].total.value_or(0);
        if (total <= 0) {
            continue;
        }
        markup += fmt::format(R"(<div class="bar"{}><span>{}</span><div>)",
                              picking_of(study, contenders[at]), heading_of(study, contenders[at]));
        for (std::size_t part = 0; part < parts.size(); ++part) {
            const double amount = std::max(parts[part].amounts[at], 0.0);
            markup += fmt::format(R"(<i style="width:{:.3f}%;background:{}" title="{}: {}">{}</i>)",
                                  100 * amount / longest, css_colour(colours[part]),
                                  escaped(parts[part].name), cost_text(amount),
                                  amount > least_labelled * longest
                                      ? fmt::format("{:.0f}%", 100 * amount / total)
                                      : "");
        }
        markup += fmt::format("</div><span>{}</span></div>\n", money_text(total, study));
    }
    markup += R"(<p class="key">)";
    for (std::size_t part = 0; part < parts.size(); ++part) {
        if (std::ranges::max(parts[part].amounts) > 0) {
            markup += fmt::format(R"(<span><i style="background:{}"></i>{}</span> )",
                                  css_colour(colours[part]), escaped(parts[part].name));
        }
    }
    return markup + "</p>\n";
}

std::string effect_of(const Rule& rule, const Study& study) {
    const std::string unit = study.labels.unit.empty() ? "" : " " + study.labels.unit;
    if (!rule.field.empty()) {
        return fmt::format("{} by each {}",
                           rule.mode == Mode::multiply ? "A factor given" : "A price given",
                           rule.field == "value" ? "place" : "feature");
    }
    const double amount = rule.penalty * rule.weight;
    return rule.penalty == infinity      ? "Forbidden"
           : rule.mode == Mode::multiply ? fmt::format("Multiplies the price by {:g}", amount)
           : rule.mode == Mode::set
               ? fmt::format("Sets the price to {}{} a metre", cost_text(amount), unit)
           : amount == 0 ? ""
                         : fmt::format("{} {}{} a metre{}", amount > 0 ? "Adds" : "Takes off",
                                       cost_text(std::abs(amount)), unit,
                                       rule.counts_each ? " for each" : "");
}

ResultTable prices_of_rules(const Study& study) {
    const std::vector<Rule>& rules = study.model->rules();
    const auto positive = [](double figure) { return figure > 0 ? Value(figure) : Value(); };
    ResultTable table{"rules"};
    table.add({"rule", "Rule", NumberFormat::text}, rules, &Rule::name);
    table.add({"effect", "Effect", NumberFormat::text}, rules, [&](const Rule& rule) {
        std::string effect = effect_of(rule, study);
        const auto also = [&](bool is_so, const char* what) {
            effect += !is_so ? "" : (effect.empty() ? "Has " : ", with ") + std::string(what);
        };
        also(!rule.buffer_field.empty(), "a buffer for each feature");
        also(rule.crossings && !rule.crossings->field.empty(), "a crossing price for each feature");
        return effect.empty() ? Value() : effect;
    });
    table.add({"buffer", "Buffer m", NumberFormat::figure}, rules,
              [&](const Rule& rule) { return positive(rule.buffer); });
    table.add({"inner", "But not within m", NumberFormat::figure}, rules,
              [&](const Rule& rule) { return positive(rule.inner_buffer.value_or(0)); });
    for (const auto& [title, member] :
         {std::pair{study.labels.with_unit("Each crossing"), &Rule::Crossings::cost},
          {"Least angle \u00B0", &Rule::Crossings::min_angle},
          {"No bend within m", &Rule::Crossings::approach},
          {"Clearance m", &Rule::Crossings::clearance}}) {
        table.add({title, title}, rules, [&, figure = member](const Rule& rule) {
            return positive(rule.crossings ? *rule.crossings.*figure : 0);
        });
    }
    return table;
}

std::string ground_in_words(const Study& study) {
    const TerrainCosts& terrain = study.model->recipe().terrain;
    std::string words =
        fmt::format("A metre of open ground costs {}.", money_text(terrain.base, study));
    words += terrain.slope_weight > 0 ? fmt::format(" Each degree of slope adds {}.",
                                                    money_text(terrain.slope_weight, study))
                                      : "";
    words += terrain.elevation_weight > 0.0
                 ? fmt::format(" Each metre of height above {:.0f} m adds {}.",
                               terrain.elevation_base.value_or(0),
                               money_text(*terrain.elevation_weight, study))
                 : "";
    words += terrain.max_slope < infinity
                 ? fmt::format(" Slopes over {:g}&deg; are forbidden.", terrain.max_slope)
                 : "";
    words += terrain.max_elevation < infinity
                 ? fmt::format(" Ground above {:g} m is forbidden.", terrain.max_elevation)
                 : "";
    return words +
           " The rules then apply from the top down, on their features and within their buffer.";
}

} // namespace

Sections price_section(const Study& study) {
    const std::vector<Contender> contenders = first_contenders(study);
    const std::vector<TotalPart> parts = parts_of_totals(study, contenders, true);
    if (parts.size() < 2) {
        return {};
    }
    SideBySide table(study, contenders,
                     {study.labels.unit.empty() ? "Part" : "Part, in " + study.labels.unit});
    for (const TotalPart& part : parts) {
        table.add(
            {part.name},
            [&](std::size_t at) {
                return contenders[at].total ? std::optional(part.amounts[at]) : std::nullopt;
            },
            cost_text);
    }
    table.add(
        {"Total"}, [&](std::size_t at) { return contenders[at].total; }, cost_text, "total");
    return section(
        "parts", "What the total is made of",
        std::string("The parts add up to the total.") +
            (study.model ? " The base price is that of the whole length on open ground. A "
                           "<b>rule</b> is one kind of thing on the map, and its part is what it "
                           "adds along the centre line."
                         : "") +
            (study.inputs.design.row_width > 0 && study.model
                 ? " The rest of the right of way may be dearer or cheaper than that line."
                 : "") +
            first_of_them(study),
        bars_of(study, contenders, parts) + table.markup("parts"));
}

Sections counts_of_affected(const Study& study) {
    constexpr std::array<double, 8> usual_edges{0, 50, 100, 200, 500, 1000, 2000, 5000};
    const std::vector<Contender> contenders = first_contenders(study);
    std::vector<std::optional<std::size_t>> contender_of(study.routes.size());
    for (std::size_t at = 0; at < contenders.size(); ++at) {
        for (const std::size_t member : contenders[at].members) {
            contender_of[member] = at;
        }
    }
    SideBySide table(study, contenders, {"Rule", "Distance"});
    std::vector<std::string> untouched;
    for (std::size_t rule = 0; rule < study.searched_within.size(); ++rule) {
        // A feature that is near several links of a network counts once, at the least distance.
        std::vector<std::map<std::int64_t, double>> nearest(contenders.size());
        for (const Affected& one : study.affected) {
            if (const auto at = contender_of[one.route]; at && one.rule == rule) {
                double& distance = nearest[*at].try_emplace(one.feature, infinity).first->second;
                distance = std::min(distance, one.distance);
            }
        }
        const std::string& name = study.model->rules()[rule].name;
        const double reach = study.searched_within[rule];
        const auto add = [&](const std::string& band, double from, double to, const char* style) {
            const auto count = [&](std::size_t at) {
                return static_cast<double>(std::ranges::count_if(nearest[at], [&](const auto& one) {
                    return one.second > from && one.second <= to;
                }));
            };
            bool has_any = false;
            for (std::size_t at = 0; at < contenders.size(); ++at) {
                has_any = has_any || count(at) > 0;
            }
            if (has_any) {
                table.add({name, band}, count, cost_text, style);
            }
            return has_any;
        };
        if (!add(reach > 0 ? "All within " + distance_text(reach) : "All that are touched", -1,
                 reach, "whole")) {
            untouched.insert(untouched.end(), reach < 0 ? 0 : 1, escaped(name));
            continue;
        }
        double from = -1;
        for (std::size_t edge = 0; reach > 0 && from < reach; ++edge) {
            const double to =
                edge < usual_edges.size() ? std::min(usual_edges.at(edge), reach) : reach;
            add(to == 0 ? "Touched" : fmt::format("{:g} to {:g} m", from, to), from, to, "band");
            from = to;
        }
    }
    return section("affected", "Who is affected",
                   "How many features of each rule lie near the centre line, by their least "
                   "distance from it." +
                       first_of_them(study),
                   table.markup("affected-counts") +
                       (untouched.empty()
                            ? ""
                            : fmt::format("<p>These rules have no feature so near: {}.</p>\n",
                                          fmt::join(untouched, ", "))));
}

Sections crossed_section(const Study& study) {
    const std::vector<Contender> contenders = first_contenders(study);
    const std::vector<ScheduleEntry> crossings = real_crossings(study);
    SideBySide table(study, contenders, {"Rule", "Measure"});
    for (std::size_t term = 0; term < study.terms.size(); ++term) {
        std::vector<double> counts(study.routes.size());
        for (const ScheduleEntry& entry : crossings) {
            counts[entry.route] += entry.term == term ? 1 : 0;
        }
        for (const bool is_length : {false, true}) {
            std::vector<double> sums;
            for (const Contender& contender : contenders) {
                sums.push_back(0);
                for (const std::size_t member : contender.members) {
                    sums.back() +=
                        is_length ? study.terms[term].totals[member].length : counts[member];
                }
            }
            if (std::ranges::max(sums) > 0) {
                table.add(
                    {study.terms[term].name, is_length ? "Metres inside" : "Crossings"},
                    [&](std::size_t at) { return std::round(sums[at]); }, cost_text);
            }
        }
    }
    return section("crossed", "What is crossed",
                   "How often a rule&rsquo;s lines and areas are crossed, and the length inside "
                   "its features and their buffer." +
                       first_of_them(study),
                   table.markup("crossed"));
}

Sections rules_sections(const Study& study, std::vector<std::string> left_out) {
    if (const std::string unchecked = unchecked_in_words(study.inputs); !unchecked.empty()) {
        left_out.push_back("These were neither checked nor priced, for want of data: " + unchecked +
                           ".");
    }
    if (!study.model) {
        left_out.emplace_back("The rules behind the prices were not given, so the features near "
                              "the lines are not counted.");
    }
    std::vector<std::string> rasters;
    for (std::size_t rule = 0; rule < study.searched_within.size(); ++rule) {
        rasters.insert(rasters.end(), study.searched_within[rule] < 0 ? 1 : 0,
                       study.model->rules()[rule].name);
    }
    if (!rasters.empty()) {
        left_out.push_back(
            fmt::format("These rules are priced, but have no single features to count: {}.",
                        fmt::join(rasters, ", ")));
    }
    if (!study.inputs.heights) {
        left_out.emplace_back("No heights were given, so grades and climbs are not measured.");
    }
    if (!study.is_network && (study.refusal_radius == 0 || !study.uncertainty)) {
        left_out.push_back(
            fmt::format("The choice was not tested against {}{}{}.",
                        study.refusal_radius == 0 ? "the refusal of land" : "",
                        study.refusal_radius == 0 && !study.uncertainty ? ", nor against " : "",
                        study.uncertainty ? "" : "other prices"));
    }
    if (study.uncertainty) {
        left_out.emplace_back(
            "The base price, and those of bends, climbing and works, were taken as certain.");
    }
    left_out.emplace_back("Whatever is in none of the map layers is not priced.");
    std::ranges::transform(left_out, left_out.begin(), escaped);
    return (study.model ? section("rules", "Rules and prices", ground_in_words(study),
                                  table_markup("rules", prices_of_rules(study)) + " ")
                        : Sections()) +
           section("left-out", "What was left out", "",
                   fmt::format("<ul class=\"limits\"><li>{}</li></ul>\n",
                               fmt::join(left_out, "</li>\n<li>")));
}

} // namespace corridor
