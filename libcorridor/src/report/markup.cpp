#include "report/markup.hpp"

#include "base/parse.hpp"
#include "io/gdal/text.hpp"
#include "io/table/csv.hpp"
#include "stats/totals.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace corridor {
namespace {

constexpr std::string_view thin_space = "\u202F";

/// "875 615", from "875615".
std::string grouped(std::string number) {
    const std::size_t first = number.starts_with('-') ? 1 : 0;
    std::size_t end = std::min(number.find_first_not_of("0123456789", first), number.size());
    if (end - first > 4) {
        while (end > first + 3) {
            number.insert(end -= 3, thin_space);
        }
    }
    return number;
}

std::string cell_markup(const ShownColumn& column, const Value& value, std::size_t row) {
    const std::string& cell = column.cells[row];
    if (column.format == NumberFormat::flag && cell != "yes") {
        return fmt::format(R"(<strong class="alarm">{}</strong>)", cell);
    }
    if ((column.format == NumberFormat::figure || column.format == NumberFormat::amount) &&
        value.index() != 0) {
        return cost_text(as_number(value).value_or(0));
    }
    return column.format == NumberFormat::text || column.format == NumberFormat::coordinate
               ? escaped(cell)
               : grouped(escaped(cell));
}

/// `first_cell` may take the place of that column's own.
std::string rows_markup(const std::string& name, const ResultTable& results,
                        const std::function<std::string(std::size_t)>& attributes,
                        const std::function<std::string(std::size_t)>& first_cell) {
    constexpr std::size_t long_title = 24;
    const std::vector<ShownColumn> columns = shown_columns(results);
    const auto style = [](const ShownColumn& column) {
        return column.format == NumberFormat::text ? R"( class="text")" : "";
    };
    if (columns.size() < (first_cell ? 2U : 1U)) {
        return "";
    }
    std::string rows = "<thead><tr>";
    for (const ShownColumn& column : columns) {
        rows += fmt::format("<th{}>{}</th>",
                            column.title.size() > long_title ? R"( class="wordy")" : style(column),
                            escaped(column.title));
    }
    rows += "</tr></thead>\n<tbody>\n";
    for (std::size_t row = 0; row < results.rows.size(); ++row) {
        rows += fmt::format("<tr{}>", attributes ? attributes(row) : "");
        for (const ShownColumn& column : columns) {
            rows += fmt::format("<td{}>{}</td>", style(column),
                                first_cell && &column == columns.data()
                                    ? first_cell(row)
                                    : cell_markup(column, results.rows[row][column.index], row));
        }
        rows += "</tr>\n";
    }
    std::string markup = scrolling_table(name, rows + "</tbody>", columns.size() < 4 ? "few" : "");
    for (const std::string& note : results.notes) {
        markup += fmt::format("<p class=\"alarm note\">{}</p>\n", escaped(note));
    }
    return markup + csv_download(name, results);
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
    return fmt::format(
        R"(<span class="badge" style="border-color:{}">{}</span>)",
        css_colour(route_colour(study.is_network ? study.routes[route].group : route)),
        study.routes[route].route.id);
}

std::string title_of(const Study& study, std::size_t route) {
    return fmt::format("{} {}", study.is_network ? "Link" : "Route", study.routes[route].route.id);
}

std::string cost_text(double cost) { return amount_text(cost, thin_space); }

std::string money_text(double cost, const Study& study) {
    return cost_text(cost) + (study.labels.unit.empty() ? "" : " " + escaped(study.labels.unit));
}

std::string chart(const char* id, bool present) {
    return present ? fmt::format("<div class=\"chart\" id=\"{}\"></div>\n", id) : "";
}

std::string only_first(std::size_t shown, const Study& study) {
    return shown >= study.routes.size()
               ? ""
               : fmt::format(" These are the first {} of {} {}.", shown, study.routes.size(),
                             study.is_network ? "links" : "routes");
}

Sections section(const char* id, const char* heading, const std::string& introduction,
                 const std::string& body) {
    if (body.empty()) {
        return {};
    }
    return {
        fmt::format("<section id=\"{}\">\n<h2>{}</h2>\n<p class=\"lead\">{}</p>\n{}</section>\n",
                    id, heading, introduction, body),
        fmt::format("<li><a href=\"#{}\">{}</a></li>\n", id, heading)};
}

std::string pointing_at(std::size_t route, double from, double to) {
    return fmt::format(R"( data-at="{} {:.4f} {:.4f}")", route, from / 1000, to / 1000);
}

std::string picking(std::size_t route) { return fmt::format(R"( data-route="{}")", route); }

std::string download(const std::string& name, const char* type, std::string_view bytes,
                     const std::string& label) {
    return fmt::format(R"(<a class="download" download="{}" href="data:{};base64,{}">{}</a>)", name,
                       type, base64(bytes), label);
}

std::string csv_download(const std::string& name, const ResultTable& results) {
    using enum NumberFormat;
    const std::vector<ShownColumn> columns = shown_columns(results);
    std::vector<Value> cells;
    cells.reserve(columns.size());
    for (const ShownColumn& column : columns) {
        cells.emplace_back(column.title +
                           (column.format == share || column.format == extra ? " %" : ""));
    }
    std::string csv = "\uFEFF" + csv_line(cells); // the mark tells spreadsheets that it is UTF-8
    for (std::size_t row = 0; row < results.rows.size(); ++row) {
        cells.clear();
        for (const ShownColumn& column : columns) {
            const Value& value = results.rows[row][column.index];
            const double scale = column.format == kilometres                        ? 1e-3
                                 : column.format == square_kilometres               ? 1e-6
                                 : column.format == share || column.format == extra ? 100
                                                                                    : 1;
            const auto* number = std::get_if<double>(&value);
            cells.push_back(
                column.format == flag ? Value(column.cells[row])
                : number != nullptr
                    ? Value(to_number(fmt::format("{:.11g}", *number * scale)).value_or(0))
                    : value);
        }
        csv += csv_line(cells);
    }
    return fmt::format("<p class=\"take\">{}</p>\n", download(name + ".csv", "text/csv", csv,
                                                              fmt::format("Save as {}.csv", name)));
}

std::string scrolling_table(const std::string& text, const std::string& rows, const char* style) {
    return fmt::format(
        "<div class=\"scroll\" tabindex=\"0\" role=\"group\" aria-label=\"Table of {}\">"
        "<table class=\"{}\">\n{}</table></div>\n",
        escaped(replace_all(text, "-", " ")), style, rows);
}

std::string table_markup(const std::string& name, const ResultTable& results,
                         const std::function<std::string(std::size_t)>& attributes) {
    return rows_markup(name, results, attributes, {});
}

std::string route_table(const std::string& name, const ResultTable& results, const Study& study) {
    return rows_markup(name, results, picking,
                       [&](std::size_t row) { return badge_of(study, row); });
}

std::string for_each_route(const Study& study, std::size_t count,
                           const std::function<std::string(std::size_t)>& make) {
    std::string options;
    std::string parts;
    bool has_any = false;
    count = std::min(count, study.routes.size());
    for (std::size_t route = 0; route < count; ++route) {
        const std::string own = make(route);
        has_any = has_any || !own.empty();
        options += fmt::format(R"(<option value="{}">{}</option>)", route, title_of(study, route));
        parts += fmt::format("<div data-only=\"{}\"><h3>{}</h3>\n{}</div>\n", route,
                             title_of(study, route), own.empty() ? "<p>It has none.</p>\n" : own);
    }
    if (!has_any) {
        return "";
    }
    return (count > 1 ? fmt::format("<label class=\"chooser\">Show <select "
                                    "autocomplete=\"off\">{}</select></label>\n",
                                    options)
                      : "") +
           parts;
}

} // namespace corridor
