#include "report/markup.hpp"

#include "base/parse.hpp"

#include <fmt/core.h>

namespace corridor {
namespace {

/// "875 615", from "875615".
std::string grouped(std::string number) {
    const std::size_t first = number.starts_with('-') ? 1 : 0;
    std::size_t end = std::min(number.find_first_not_of("0123456789", first), number.size());
    if (end - first > 4) {
        while (end > first + 3) {
            number.insert(end -= 3, "\u202F");
        }
    }
    return number;
}

std::string route_badge(std::int64_t id, Colour colour) {
    return fmt::format(R"(<span class="badge" style="border-color:{}">{}</span>)",
                       css_colour(colour), id);
}

} // namespace

std::string escaped(std::string_view text) {
    std::string markup;
    for (const char letter : printable(text)) {
        const bool special = std::string_view("&<>\"'").find(letter) != std::string_view::npos;
        markup += special ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
    }
    return markup;
}

std::string badge_of(const Study& study, std::size_t route) {
    return route_badge(study.routes[route].route.id, route_colour(route));
}

std::string cost_text(double cost) {
    return grouped(std::abs(cost) >= 100 && std::abs(cost) < 1e15 ? fmt::format("{:.0f}", cost)
                                                                  : fmt::format("{:.4g}", cost));
}

std::string money_text(double cost, const Study& study) {
    return cost_text(cost) + (study.labels.unit.empty() ? "" : " " + escaped(study.labels.unit));
}

std::string chart(const char* id, bool present) {
    return present ? fmt::format("<div class=\"chart\" id=\"{}\"></div>\n", id) : "";
}

std::string only_first(std::size_t shown, const Study& study, const char* where_else) {
    return shown >= study.routes.size()
               ? ""
               : fmt::format(" These are the first {} of {} routes; <code>{}</code> gives all.",
                             shown, study.routes.size(), where_else);
}

std::string section(const char* id, const char* heading, const std::string& introduction,
                    const std::string& body) {
    if (body.empty()) {
        return "";
    }
    return fmt::format("<section id=\"{}\">\n<h2>{}</h2>\n<p class=\"lead\">{}</p>\n{}</section>\n",
                       id, heading, introduction, body);
}

std::string table_markup(const ResultTable& results, bool by_route, bool has_badges) {
    const std::vector<ShownColumn> columns = shown_columns(results);
    const auto style = [](const ShownColumn& column) {
        return column.format == NumberFormat::text ? R"( class="text")" : "";
    };
    if (columns.size() < (by_route ? 2U : 1U)) {
        return "";
    }
    std::string markup = fmt::format("<div class=\"scroll{}\"><table{}>\n<thead><tr>",
                                     results.rows.size() > 100 ? " long" : "",
                                     columns.size() < 4 ? R"( class="few")" : "");
    for (const ShownColumn& column : columns) {
        markup += fmt::format("<th{}>{}</th>",
                              column.title.size() > 24 ? R"( class="wordy")" : style(column),
                              escaped(column.title));
    }
    markup += "</tr></thead>\n<tbody>\n";
    for (std::size_t row = 0; row < results.rows.size(); ++row) {
        markup += by_route ? fmt::format(R"(<tr data-route="{}">)", row) : "<tr>";
        for (const ShownColumn& column : columns) {
            std::string cell = escaped(column.cells[row]);
            if (by_route && has_badges && &column == columns.data()) {
                cell = route_badge(std::get<std::int64_t>(results.rows[row][0]), route_colour(row));
            } else if (column.format == NumberFormat::flag && cell != "yes") {
                cell = fmt::format(R"(<strong class="alarm">{}</strong>)", cell);
            } else if (column.format == NumberFormat::figure && to_number(cell)) {
                cell = cost_text(as_number(results.rows[row][column.index]).value_or(0));
            } else if (column.format != NumberFormat::text &&
                       column.format != NumberFormat::coordinate) {
                cell = grouped(cell);
            }
            markup += fmt::format("<td{}>{}</td>", style(column), cell);
        }
        markup += "</tr>\n";
    }
    markup += "</tbody></table></div>\n";
    for (const std::string& note : results.notes) {
        markup += fmt::format("<p class=\"alarm note\">{}</p>\n", escaped(note));
    }
    return markup;
}

} // namespace corridor
