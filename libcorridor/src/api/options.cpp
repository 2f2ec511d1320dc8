#include "api/options.hpp"

#include "api/plain_data.hpp"
#include "api/site.hpp"
#include "files/facility_file.hpp"
#include "files/grade_file.hpp"
#include "io/gdal/crs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor {
namespace {

using PublicFigure = std::optional<double> plan::Design::*;

/// By their names in `design_members`.
constexpr std::array<std::pair<const char*, PublicFigure>, 12> public_figures{
    {{"max-turn", &plan::Design::max_turn},
     {"min-leg", &plan::Design::min_leg},
     {"max-grade", &plan::Design::max_grade},
     {"row-width", &plan::Design::row_width},
     {"min-radius", &plan::Design::min_radius},
     {"grade-cost", &plan::Design::grade_cost},
     {"from-bearing", &plan::Design::from_bearing},
     {"to-bearing", &plan::Design::to_bearing},
     {"step", &plan::Design::step},
     {"from-level", &plan::Design::from_level},
     {"to-level", &plan::Design::to_level},
     {"min-tangent", &plan::Design::min_tangent}}};

void set_figure(Design& design, std::string_view name, double figure) {
    const auto& member = std::ranges::find(design_members(), name, &DesignMember::name)->member;
    if (const auto* plain = std::get_if<double Design::*>(&member)) {
        design.** plain = figure;
    } else {
        design.*std::get<std::optional<double> Design::*>(member) = figure;
    }
}

Diversity diversity_of(const plan::Diversity& diversity, std::optional<int> count) {
    return {count, diversity.separation, diversity.max_overlap,
            diversity.max_stretch.value_or(infinity)};
}

} // namespace

GivenDesign own_options(const plan::Design& design) {
    GivenDesign given;
    for (const auto& [name, member] : public_figures) {
        if (const std::optional<double> figure = design.*member) {
            set_figure(given.design, name, *figure);
            given.reset.insert(name);
        }
    }
    std::vector<std::string> classes;
    for (const plan::BendClass& one : design.bend_cost) {
        classes.push_back(fmt::format("{}:{}", one.up_to, one.cost));
    }
    if (!classes.empty()) {
        given.design.bend_cost =
            parsed_member("bend-cost", fmt::format("{}", fmt::join(classes, ",")), parse_bend_cost);
    }
    for (const auto& [name, is_given] : {std::pair{"bend-cost", !classes.empty()},
                                         {"grade-table", !design.grade_table.empty()},
                                         {"facility", !design.facility.empty()}}) {
        if (is_given) {
            given.reset.insert(name);
        }
    }
    return given;
}

Pricing own_options(const plan::Pricing& pricing) {
    return {pricing.corners.value_or(Pricing().corners),
            pricing.step_cost.value_or(Pricing().step_cost)};
}

RouteSettings own_options(const plan::Search& search) {
    return {.pricing = own_options(search.pricing),
            .neighbours = search.neighbours.value_or(RouteSettings().neighbours),
            .design = own_options(search.design).design,
            .straighten = search.straighten,
            .effort = search.effort,
            .exact_ends = search.exact_ends};
}

RouteOptions own_options(const plan::RouteOptions& options) {
    Diversity::counts.check("alternatives", options.alternatives);
    return {own_options(options.search), options.max_cost.value_or(infinity),
            diversity_of(options.diversity, options.alternatives), options.method};
}

AnnealOptions own_options(const plan::AnnealOptions& options) {
    AnnealOptions own{own_options(options.search),
                      diversity_of(options.diversity, options.routes),
                      options.method,
                      {options.t0, options.tf, options.beta, options.chain_length, options.segment,
                       options.runs, options.seed},
                      options.keep_chain};
    own.diversity.fallback = options.fallback;
    own.search.straighten = own.search.straighten || !options.search.design.facility.empty();
    return own;
}

CorridorOptions own_options(const plan::CorridorOptions& options) {
    return {own_options(options.search), {options.within, options.within_cost}};
}

AssessOptions own_options(const plan::AssessOptions& options) {
    return {.pricing = own_options(options.pricing),
            .given = own_options(options.design),
            .labels = {printable(options.unit), printable(options.other_name)},
            .separation = options.separation,
            .fallback = options.fallback,
            .refusal = options.refusal,
            .within = options.within,
            .change_cost = options.change_cost,
            .uncertainty = options.uncertainty,
            .draws = options.draws,
            .seed = options.seed,
            .wants_affected = options.affected,
            .wants_likelihood = options.likelihood,
            .skips_stretch = options.no_stretch,
            .skips_overlap = options.no_overlap};
}

Recipe own_options(const plan::CostSurfaceOptions& options) {
    check_dem_unit(options.dem_unit);
    return {path_of(options.dem, "dem"),
            options.dem_unit,
            {options.base, options.elevation_weight, options.elevation_base, options.slope_weight,
             options.max_elevation.value_or(infinity), options.max_slope.value_or(infinity)},
            options.scale,
            path_of(options.rules, "rules"),
            options.layer};
}

GridRequest grid_request_of(const plan::CostSurfaceOptions& options) {
    GridRequest request{path_of(options.like, "like"),
                        {},
                        {},
                        parsed_member("dst-crs", options.dst_crs, parse_crs)};
    if (options.extent) {
        request.extent = parsed_member("extent", fmt::format("{}", fmt::join(*options.extent, ",")),
                                       parse_extent);
    }
    if (!options.resolution.empty()) {
        request.resolution = parsed_member("resolution", options.resolution, parse_resolution);
    }
    return request;
}

void read_tables(const plan::Design& given, Design& design, const Context& context) {
    if (!given.grade_table.empty()) {
        design.grade_table = read_grade_table(context, path_of(given.grade_table, "grade_table"));
    }
    if (!given.facility.empty()) {
        design.facility = read_facility(context, path_of(given.facility, "facility"));
    }
}

} // namespace corridor
