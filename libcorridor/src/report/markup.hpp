#pragma once

#include "io/vector/colours.hpp"
#include "stats/result_table.hpp"
#include "stats/study.hpp"

// Pieces of HTML. A parameter called `text` is escaped; any other is markup already.

namespace corridor {

std::string escaped(std::string_view text);

/// The number of one of the study's routes, ringed in its colour.
std::string badge_of(const Study& study, std::size_t route);
/// "Route 2", or "Link 2".
std::string title_of(const Study& study, std::size_t route);

std::string cost_text(double cost);
/// A cost in groups of digits, with the study's unit.
std::string money_text(double cost, const Study& study);

/// The place for a chart that the page's script draws; empty unless it is `present`.
std::string chart(const char* id, bool present = true);

/// A sentence; empty if all routes are shown.
std::string only_first(std::size_t shown, const Study& study);

/// Some sections of the page, and their entries in its contents.
struct Sections {
    std::string markup;
    std::string contents;

    friend Sections operator+(const Sections& a, const Sections& b) {
        return {a.markup + b.markup, a.contents + b.contents};
    }
};

/// Empty if `body` is.
Sections section(const char* id, const char* heading, const std::string& introduction,
                 const std::string& body);

/// Makes an element point at some chainages of a route on the map.
std::string pointing_at(std::size_t route, double from, double to);
/// Makes it pick a route.
std::string picking(std::size_t route);

/// A link that saves some bytes as a file.
std::string download(const std::string& name, const char* type, std::string_view bytes,
                     const std::string& label);
/// One that saves a table as people see it, but with plain numbers.
std::string csv_download(const std::string& name, const ResultTable& results);

/// Wraps a table's rows so that they scroll, and can be reached by keyboard.
std::string scrolling_table(const std::string& text, const std::string& rows,
                            const char* style = "");

/// With its notes and its download, which is called `name`. `attributes` gives those of a row.
/// Empty if it has no row.
std::string table_markup(const std::string& name, const ResultTable& results,
                         const std::function<std::string(std::size_t row)>& attributes = {});
/// Of the study's routes in order, with their badges. Empty if it has no other column.
std::string route_table(const std::string& name, const ResultTable& results, const Study& study);

/// What `make` gives for each of the first routes, under its title. The reader chooses one, and all
/// are printed. Empty if it gives nothing for any.
std::string for_each_route(const Study& study, std::size_t count,
                           const std::function<std::string(std::size_t route)>& make);

} // namespace corridor
