#include "stats/study_tables.hpp"
#include "stats/totals.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

namespace corridor {
namespace {

constexpr std::size_t brief_width = 100;

/// Its words, on lines of at most that many bytes.
std::string wrapped(const std::string& text) {
    std::istringstream words(printable(text));
    std::string lines;
    std::size_t used = 0;
    for (std::string word; words >> word; used += word.size()) {
        word =
            word.size() > brief_width ? printable(word.substr(0, brief_width - 6)) + "..." : word;
        if (used > 0) {
            used = used + 1 + word.size() > brief_width ? 0 : used + 1;
            lines += used == 0 ? '\n' : ' ';
        }
        lines += word;
    }
    return lines + '\n';
}

ResultTable brief_table(const Study& study, std::span<const Contender> shown, bool has_parts) {
    constexpr std::size_t longest_name = 16;
    const auto right = [](const std::string& title) {
        return ResultColumn{title, title, NumberFormat::amount};
    };
    const auto first_of = [&](const Contender& one) -> const Route& {
        return study.routes[one.members.front()].route;
    };
    const auto shortened = [&](const std::string& text) {
        return text.empty()                 ? Value()
               : text.size() > longest_name ? text.substr(0, longest_name - 3) + "..."
                                            : text;
    };
    ResultTable table{"brief", study.labels.unit.empty()
                                   ? ""
                                   : "In " + study.labels.unit.substr(0, brief_width / 2)};
    if (!study.is_network) {
        table.add({"id", "Route", NumberFormat::count}, shown,
                  [&](const Contender& one) { return first_of(one).id; });
    }
    table.add({"name", study.is_network ? "Network" : "Name", NumberFormat::text}, shown,
              [&](const Contender& one) {
                  const Route& route = first_of(one);
                  return shortened(study.is_network ? one.name
                                                    : route.pair_id.value_or(route.name));
              });
    table.add(right("Total"), shown, &Contender::total);
    const std::vector<TotalPart> parts = parts_of_totals(study, shown, false);
    for (const TotalPart& part :
         has_parts&& parts.size() > 1 ? parts : std::span<const TotalPart>()) {
        table.add(right((&part == parts.data() ? "= " : "+ ") + part.name), shown,
                  [&](const Contender& one) {
                      return one.total
                                 ? Value(
                                       part.amounts[static_cast<std::size_t>(&one - shown.data())])
                                 : Value();
                  });
    }
    table.add({"extra",
               study.routes.size() > study.groups.size() && !study.is_network ? "Extra" : "",
               NumberFormat::extra},
              shown, [&](const Contender& one) { return first_of(one).extra; });
    const auto studied = [&](const Contender& one) -> const StudiedRoute& {
        return study.routes[one.members.front()];
    };
    table.add({"gain", "Gain", NumberFormat::share}, shown,
              [&](const Contender& one) { return study.gain(studied(one)); });
    table.add({"chance", "Chance", NumberFormat::share}, shown,
              [&](const Contender& one) { return studied(one).chance; });
    table.add({"length", "km", NumberFormat::kilometres}, shown, &Contender::length);
    table.add({"feasible", "Feasible", NumberFormat::flag}, shown,
              [&](const Contender& one) { return verdict(one.is_feasible, study.inputs); });
    return table;
}

std::string recommendation(const Study& study) {
    const std::vector<Contender> rivals = ranked_rivals(study);
    if (rivals.size() < 2) {
        return rivals.size() == 1 && contenders_of(study).size() > 1
                   ? wrapped(fmt::format("Only {} is feasible.", rivals[0].name))
                   : "";
    }
    return wrapped(fmt::format("Recommended: {}, which leads {} by {}.", rivals[0].name,
                               rivals[1].name, amount_text(lead_of(rivals[0], rivals[1]), ",")));
}

/// What was asked for, and has no column.
std::string further_results(const Study& study) {
    const Group& group = study.groups.front();
    std::string text;
    if (const auto& baseline = group.baseline; baseline && study.groups.size() == 1) {
        const std::optional<double> total = total_of(*baseline, study);
        text += fmt::format("The baseline {}, and is {}feasible.\n",
                            total ? "comes to " + amount_text(*total, ",") : "has no total",
                            baseline->feasible() ? "" : "not ");
    }
    return text +
           (group.refusals.empty() ? "" : "What a refusal would cost is in --table refusals.\n");
}

} // namespace

std::string brief_comparison(const Study& study) {
    constexpr std::size_t most_faults = 3;
    const std::vector<Contender> all = contenders_of(study);
    const auto shown = std::span(all).first(std::min(all.size(), most_routes_in_full));
    std::string text;
    for (const bool has_parts : {true, false}) {
        text = text_of(brief_table(study, shown, has_parts));
        text.erase(0, text.find_first_not_of('\n'));
        std::istringstream lines(text);
        std::size_t widest = 0;
        for (std::string line; std::getline(lines, line);) {
            widest = std::max(widest, line.size());
        }
        if (widest <= brief_width) {
            break;
        }
    }
    text += shown.size() < all.size()
                ? fmt::format("These are the first {} of {}.\n", shown.size(), all.size())
                : "";
    text += recommendation(study) + further_results(study);
    std::size_t faults = 0;
    for (const StudiedRoute& studied : study.routes) {
        if (!studied.feasible() && faults++ < most_faults) {
            text += wrapped(fmt::format("{} {} {}.", study.is_network ? "Link" : "Route",
                                        studied.route.id, studied.faults.front().reason));
        }
    }
    if (const std::vector<std::string> unchecked = study.inputs.unchecked(); !unchecked.empty()) {
        text += wrapped(fmt::format("Not checked: {}.", fmt::join(unchecked, ", ")));
    }
    return text + "Give --format table for every figure, --table NAME for one table, or --html "
                  "FILE for a report.\n";
}

} // namespace corridor
