#include "cost/rule.hpp"

#include "base/parse.hpp"
#include "base/secrets.hpp"
#include "files/crossing_file.hpp"
#include "files/source_path.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/text.hpp"
#include "io/table/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace corridor {
namespace {

/// Leaves room, within Float32, for weights and sums.
constexpr double largest_penalty = 1e30;

/// The name in "@field"; empty if the text is anything else.
std::string field_in(std::string_view text) {
    // A spreadsheet takes a leading @ for a formula unless an apostrophe goes before it.
    text.remove_prefix(text.starts_with("'@") ? 1 : 0);
    return std::string(text.starts_with('@') ? trimmed(text.substr(1)) : "");
}

void set_penalty(Rule& rule, std::string_view text) {
    const std::size_t slash = text.find('/');
    rule.is_inverse = slash != std::string_view::npos && trimmed(text.substr(0, slash)) == "1" &&
                      trimmed(text.substr(slash + 1)).starts_with('@');
    rule.field = field_in(rule.is_inverse ? trimmed(text.substr(slash + 1)) : text);
    if (rule.field.empty()) {
        rule.penalty = rule.checked_penalty(text);
    }
}

std::optional<Rule::Crossings> crossings_in_row(const Table& table, std::size_t row) {
    Rule::Crossings crossings{.field = field_in(table.text(row, "crossing_cost"))};
    bool is_given = !crossings.field.empty();
    const auto read = [&](const char* column, double& target, double (*parse)(std::string_view)) {
        if (!table.text(row, column).empty()) {
            target = table.converted(row, column, parse);
            is_given = true;
        }
    };
    if (crossings.field.empty()) {
        read("crossing_cost", crossings.cost, parse_crossing_cost);
    }
    read("min_angle", crossings.min_angle, parse_crossing_angle);
    read("approach", crossings.approach, parse_distance);
    read("clearance", crossings.clearance, parse_distance);
    return is_given ? std::optional(crossings) : std::nullopt;
}

Mode parse_mode(const std::string& text) {
    const std::string word = lowercase(text);
    if (word.empty() || word == "add") {
        return Mode::add;
    }
    if (word != "multiply" && word != "set") {
        throw UsageError(fmt::format("'{}' is not add, multiply or set", text));
    }
    return word == "set" ? Mode::set : Mode::multiply;
}

/// Undoes a spreadsheet's autocorrection, unless straight quotes show that curly ones are meant.
std::string with_straight_quotes(std::string filter) {
    if (filter.find('\'') == std::string::npos) {
        filter = replace_all(replace_all(std::move(filter), "\u2018", "'"), "\u2019", "'");
    }
    if (filter.find('"') == std::string::npos) {
        filter = replace_all(replace_all(std::move(filter), "\u201C", "\""), "\u201D", "\"");
    }
    return filter;
}

std::string default_name(const Rule& rule) {
    const std::filesystem::path path =
        without_secrets(rule.source.substr(0, rule.source.find_last_not_of('/') + 1));
    const std::string source = rule.layer.empty() ? path.stem().string() : rule.layer;
    return rule.where.empty() ? source : fmt::format("{} ({})", source, rule.where);
}

bool parse_yes(const std::string& text) {
    const std::string word = lowercase(text);
    const auto is_among = [&](std::initializer_list<std::string_view> words) {
        return std::ranges::count(words, word) > 0;
    };
    const bool is_yes = is_among({"yes", "y", "true", "1", "x"});
    if (!is_yes && !is_among({"", "no", "n", "false", "0"})) {
        throw UsageError(fmt::format("'{}' is not yes or no", text));
    }
    return is_yes;
}

void read_buffers(Rule& rule, const Table& table, std::size_t row) {
    const auto read = [&](const char* column, std::string& field,
                          double& unit) -> std::optional<double> {
        field = field_in(table.text(row, column));
        unit = metres_in(table.unit(column)).value_or(1);
        if (table.text(row, column).empty() || !field.empty()) {
            return field.empty() ? std::nullopt : std::optional(0.0);
        }
        return table.converted(row, column, parse_distance);
    };
    rule.buffer = read("buffer", rule.buffer_field, rule.buffer_unit).value_or(0);
    rule.inner_buffer = read("inner_buffer", rule.inner_field, rule.inner_unit);
    // A spreadsheet may have filled the column with zeros.
    if (rule.inner_buffer == 0.0 && rule.inner_field.empty()) {
        rule.inner_buffer.reset();
    }
    if (rule.inner_buffer && rule.buffer_field.empty() && *rule.inner_buffer >= rule.buffer) {
        table.refuse(row, "inner_buffer",
                     "it leaves nothing, since the buffer is no wider. Give a wider buffer");
    }
}

Rule rule_in_row(const Table& table, std::size_t row, const std::string& folder,
                 PenaltyScale scale) {
    const auto text = [&](const char* column) { return table.text(row, column); };
    const std::optional<Rule::Crossings> crossings = crossings_in_row(table, row);
    for (const std::string_view column : {"source", "penalty"}) {
        if (table.text(row, column).empty() && (column == "source" || !crossings)) {
            table.refuse(row, column, "it is empty. Fill it in, or delete the row");
        }
    }
    const auto [file, layer] = split_layer_name(text("source"));
    Rule rule{.name = text("name"),
              .origin = table.place(row),
              .source = locate_source(file, folder),
              .layer = text("layer").empty() ? layer : text("layer"),
              .where = with_straight_quotes(text("where")),
              .mode = table.converted(row, "mode", parse_mode),
              .scale = scale};
    // A spreadsheet may have filled these columns with zeros.
    if (crossings &&
        (crossings->cost > 0 || !crossings->field.empty() || crossings->min_angle > 0 ||
         crossings->approach > 0 || crossings->clearance > 0)) {
        rule.crossings = crossings;
    }
    rule.label = field_in(text("label")).empty() ? text("label") : field_in(text("label"));
    if (!text("penalty").empty()) {
        table.converted(
            row, "penalty", [&](const std::string& cell) { set_penalty(rule, cell); },
            rule.mode != Mode::multiply);
    } else if (rule.mode != Mode::add) {
        table.refuse(row, "penalty",
                     "it is empty, and the mode needs one. Fill it in, or clear the mode");
    }
    if (!text("weight").empty()) {
        rule.weight = table.converted(row, "weight", parse_non_negative);
        if (rule.weight > largest_penalty) {
            table.refuse(row, "weight", "it is too large. Scale the costs down");
        }
    }
    try {
        if (!text("uncertainty").empty()) {
            rule.uncertainty = table.converted(row, "uncertainty", parse_uncertainty);
        }
    } catch (const DataError& error) {
        rule.uncertainty_fault = error.what();
    }
    read_buffers(rule, table, row);
    rule.counts_each = table.converted(row, "count_each", parse_yes);
    if (rule.counts_each && rule.mode != Mode::add) {
        table.refuse(row, "count_each",
                     "only the mode add can count each feature. Clear one of the two");
    }
    try {
        if (!text("values").empty()) {
            rule.values = parse_values(text("values"), table.may_have_decimal_commas());
        }
    } catch (const UsageError& error) {
        // Words may be the names of a raster's classes, which only the raster can tell.
        const std::string words = text("values");
        if (std::ranges::none_of(words, [](unsigned char letter) { return letter >= 'A'; })) {
            table.refuse(row, "values", error.what());
        }
        rule.values.names = words;
        rule.values.not_numbers = error.what();
    }
    if (rule.name.empty()) {
        rule.name = default_name(rule) + (rule.values.empty() ? "" : " (" + text("values") + ")");
    }
    return rule;
}

} // namespace

VectorRequest Rule::features() const {
    return {.path = source,
            .layer = layer,
            .where = where,
            .fields = {field, crossings ? crossings->field : "", label, buffer_field, inner_field},
            .wants_areas = !crossings};
}

void Rule::apply(double amount, double* first, double* last) const {
    if (amount == infinity || mode == Mode::set) {
        std::fill(first, last, amount);
    } else if (mode == Mode::add) {
        std::for_each(first, last, [amount](double& cost) { cost += amount; });
    } else {
        // A product beyond all range must be refused later, and not pass for a forbidden cell.
        std::for_each(first, last, [amount](double& cost) {
            cost = cost < infinity ? std::min(cost * amount, 1e200) : cost;
        });
    }
}

double Rule::checked_penalty(double stated) const {
    if (is_inverse) {
        if (stated < 0) {
            throw UsageError(fmt::format("{} is negative, and 1/@{} needs a speed or a conductance",
                                         stated, field));
        }
        return stated * largest_penalty > 1 ? 1 / stated : infinity;
    }
    if (scale == PenaltyScale::paper && !(stated >= 0 && stated <= 10)) {
        throw UsageError(fmt::format("the penalty {} is not from 0 to 10, where 10 forbids. To use "
                                     "any number as a cost, give --scale open",
                                     stated));
    }
    if (stated < 0 && mode != Mode::add) {
        throw UsageError(fmt::format(
            "the penalty {} would make a negative cost. Only the mode add takes one", stated));
    }
    if (std::abs(stated) > largest_penalty) {
        throw UsageError(fmt::format(
            "the penalty {:g} is too large. Write forbidden, or scale the costs down", stated));
    }
    return scale == PenaltyScale::paper && stated == 10 ? infinity : stated;
}

double Rule::checked_penalty(std::string_view stated) const {
    if (lowercase(trimmed(stated)) == "forbidden") {
        return infinity;
    }
    const auto number = to_number(stated);
    if (!number) {
        throw UsageError(fmt::format("'{}' is not a penalty. Write a number, forbidden or @field, "
                                     "or 1/@field with any multiplier as the weight",
                                     stated));
    }
    return checked_penalty(*number);
}

double parse_uncertainty(std::string_view text) {
    const double share = parse_share(text);
    if (share > (text.ends_with('%') ? 1000 : 9)) {
        throw UsageError(fmt::format(
            "'{}' is too large, or lacks its %. Write a share, such as 0.3 or 30%", text));
    }
    return share;
}

const TableLayout& rules_layout() {
    using enum TableColumn::Need;
    using enum TableColumn::Content;
    static const TableLayout layout{
        {{"name", optional, text},
         {"source", required, text, {"file", "path"}},
         {"layer", optional, text},
         {"where", optional, text, {"filter", "query", "sql", "condition"}},
         {"values", optional, text, {"class", "classes", "codes", "range"}},
         TableColumn{"penalty",
                     required,
                     numbers,
                     {"cost", "score"},
                     {},
                     {"crossing_cost", "min_angle", "approach", "clearance"}}
             .of(Measure::price_a_metre),
         {"weight", optional, numbers, {"factor", "multiplier"}},
         TableColumn{"buffer", optional, numbers, {"distance", "radius", "setback", "width"}}.of(
             Measure::length),
         {"mode", optional, text, {"operation", "method", "action"}},
         TableColumn{"crossing_cost", optional, numbers, {"cross_cost", "crossing_price"}}.of(
             Measure::price),
         TableColumn{"min_angle", optional, numbers, {"minimum_angle", "crossing_angle"}}.of(
             Measure::angle),
         TableColumn{"approach", optional, numbers}.of(Measure::length),
         TableColumn{"clearance", optional, numbers}.of(Measure::length),
         // Tables from before this column may have one of notes named level or table.
         {.name = "label", .need = optional, .content = text, .refuses_misspellings = false},
         {.name = "inner_buffer",
          .need = optional,
          .refuses_misspellings = false,
          .measure = Measure::length},
         {.name = "count_each", .need = optional, .content = text, .refuses_misspellings = false},
         {.name = "uncertainty",
          .need = optional,
          .refuses_misspellings = false,
          .measure = Measure::share}},
        10'000};
    return layout;
}

std::vector<Rule> rules_of(const Context& context, const Table& table, const std::string& folder,
                           PenaltyScale scale) {
    std::vector<Rule> rules;
    for (std::size_t row = 0; row < table.size(); ++row) {
        const Rule& rule = rules.emplace_back(rule_in_row(table, row, folder, scale));
        if (rule.name.starts_with('#')) {
            context.warn(
                fmt::format("{}: the rule '{}' applies, although it starts with #. To leave "
                            "it out, delete the row.",
                            rule.origin, rule.name));
        }
    }
    if (rules.empty()) {
        context.warn(fmt::format("{} has a header and no rule.", table.name()));
    }
    return rules;
}

Rule parse_layer_rule(const std::string& text, PenaltyScale scale) {
    const std::size_t equals = text.rfind('=');
    // Without a penalty, the last value of an address would be taken for one, and quoted.
    const bool ends_in_a_secret = without_secrets(text).ends_with(secret_mask) &&
                                  without_secrets(text.substr(0, equals)) == text.substr(0, equals);
    if (equals == 0 || equals == std::string::npos || ends_in_a_secret) {
        throw UsageError(
            fmt::format("--layer: '{}' is not SOURCE=PENALTY, such as roads.shp=5.", text));
    }
    const auto [file, layer] = split_layer_name(text.substr(0, equals));
    Rule rule{.name = "",
              .origin = "--layer " + without_secrets(text),
              .source = file,
              .layer = layer,
              .scale = scale};
    rule.name = default_name(rule);
    try {
        set_penalty(rule, std::string_view(text).substr(equals + 1));
    } catch (const UsageError& error) {
        throw UsageError(fmt::format("{}: {}.", rule.origin, error.what()));
    }
    return rule;
}

bool has_raster_source(const Context& context, const Rule& rule) {
    const bool picks_cells = !rule.values.empty() || lowercase(rule.field) == "value";
    return is_raster(context, rule.raster(), picks_cells);
}

} // namespace corridor
