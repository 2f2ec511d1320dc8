#include "cost/recipe.hpp"

#include "base/parse.hpp"
#include "base/secrets.hpp"
#include "files/source_path.hpp"
#include "io/gdal/held.hpp"
#include "io/table/table.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

constexpr const char* scale_key = "CORRIDOR_SCALE";
constexpr const char* dem_key = "CORRIDOR_DEM";
constexpr const char* rules_key = "CORRIDOR_RULES";
constexpr const char* buffer_key = "CORRIDOR_FORBIDDEN_BUFFER";

std::string layer_key(std::size_t index) { return fmt::format("CORRIDOR_LAYER_{}", index + 1); }

/// Visits the numbers of a recipe, const or not, with their keys.
template <typename AnyRecipe, typename Visit> void for_each_number(AnyRecipe& recipe, Visit visit) {
    visit("CORRIDOR_DEM_UNIT", recipe.dem_unit);
    visit("CORRIDOR_BASE", recipe.terrain.base);
    visit("CORRIDOR_ELEVATION_WEIGHT", recipe.terrain.elevation_weight);
    visit("CORRIDOR_ELEVATION_BASE", recipe.terrain.elevation_base);
    visit("CORRIDOR_SLOPE_WEIGHT", recipe.terrain.slope_weight);
    visit("CORRIDOR_MAX_ELEVATION", recipe.terrain.max_elevation);
    visit("CORRIDOR_MAX_SLOPE", recipe.terrain.max_slope);
}

/// `text` with change(path) for the path that it starts with. `is_rule` says that =PENALTY ends it.
template <typename Change>
std::string with_path(const std::string& text, bool is_rule, Change change) {
    const std::string path =
        split_layer_name(is_rule ? text.substr(0, text.rfind('=')) : text).first;
    return change(path) + text.substr(path.size());
}

} // namespace

std::vector<Rule> read_rules(const Context& context, const Recipe& recipe) {
    std::vector<Rule> rules;
    if (!recipe.rules.empty()) {
        rules = rules_of(context, Table::read(context, recipe.rules, rules_layout()),
                         folder_of(recipe.rules), recipe.scale);
    }
    for (const std::string& layer : recipe.layers) {
        rules.push_back(parse_layer_rule(layer, recipe.scale));
    }
    for (Rule& rule : rules) {
        rule.forbidden_buffer = recipe.forbidden_buffer;
    }
    return rules;
}

Metadata recipe_metadata(const Recipe& recipe, const std::string& path) {
    const auto stored = [&](const std::string& file) {
        // The path of data in memory would mean other data to another process.
        return path.empty() ? file
                            : with_held_names(without_secrets(path_from(folder_of(path), file)));
    };
    Metadata metadata{{scale_key, recipe.scale == PenaltyScale::open ? "open" : "paper"}};
    for_each_number(recipe, [&](const char* key, std::optional<double> number) {
        if (number && *number < infinity) {
            metadata[key] = fmt::format("{}", *number);
        }
    });
    if (!recipe.dem.empty()) {
        metadata[dem_key] = with_path(recipe.dem, false, stored);
    }
    if (recipe.forbidden_buffer == ForbiddenBuffer::touched) {
        metadata[buffer_key] = "touched";
    }
    if (!recipe.rules.empty()) {
        metadata[rules_key] = with_path(recipe.rules, false, stored);
    }
    for (std::size_t index = 0; index < recipe.layers.size(); ++index) {
        metadata[layer_key(index)] = with_path(recipe.layers[index], true, stored);
    }
    return metadata;
}

std::optional<Recipe> read_recipe(const Context& context, const std::string& path) {
    Metadata metadata = read_metadata(context, path);
    if (!metadata.contains(scale_key)) {
        return std::nullopt;
    }
    const auto found = [&](const std::string& file) {
        return locate_source(file, folder_of(path));
    };
    Recipe recipe;
    recipe.scale = metadata[scale_key] == "open" ? PenaltyScale::open : PenaltyScale::paper;
    for_each_number(recipe, [&](const char* key, auto& number) {
        if (const auto stored = to_number(metadata[key])) {
            number = *stored;
        } else if (!metadata[key].empty()) {
            throw DataError(fmt::format("{}: its metadata item {} is not a number. Make it again "
                                        "with corridor-costraster.",
                                        display_name(path), key));
        }
    });
    recipe.forbidden_buffer =
        metadata[buffer_key] == "touched" ? ForbiddenBuffer::touched : ForbiddenBuffer::centres;
    recipe.dem = with_path(metadata[dem_key], false, found);
    recipe.rules = with_path(metadata[rules_key], false, found);
    while (metadata.contains(layer_key(recipe.layers.size()))) {
        recipe.layers.push_back(with_path(metadata[layer_key(recipe.layers.size())], true, found));
    }
    return recipe;
}

} // namespace corridor
