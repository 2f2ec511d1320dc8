#pragma once

#include <corridor/plan/choices.hpp>
#include <corridor/plan/data.hpp>

// The options of the calls in <corridor/plan.hpp>. A member is the tools' option of the same name,
// which the manual defines, and has its default. Distances and heights are in metres, angles in
// degrees, grades in per cent, and shares out of 1. Later releases may add members at the end.
namespace corridor::plan {

struct SiteInputs {
    Source cost{}; ///< only `profiles` can do without
    int band = 0;  ///< from 1; 0 is the only one
    std::vector<double> nodata{};
    Source corridor{};
    Source dem{};
    std::optional<double> dem_unit{}; ///< the metres in one
    Source crossing_lines{};
    Source footprint{};
    Source obstacles{};
    /// Gives no warning if the costs were made with crossing rules, and their lines are left out.
    bool ignores_crossings = false;
};

/// How places are brought on to the raster, and named.
struct Placing {
    std::string points_crs{};
    double snap = 0;
    std::string id_field{};
    bool split_parts = false; ///< for `each` and `network`
};

struct Places {
    std::optional<Place> from{};
    std::optional<Place> to{};
    std::vector<Place> via{};
    std::vector<Place> pin{};
    Placing placing{};
};

/// A bend of up to so many degrees costs this much.
struct BendClass {
    double up_to = 180;
    double cost = 0;
};

/// Limits and prices. Where routes are given too, a member that is set replaces what they record.
struct Design {
    std::vector<BendClass> bend_cost{};
    std::optional<double> max_turn{};
    std::optional<double> min_leg{};
    std::optional<double> max_grade{};
    std::optional<double> row_width{};
    std::optional<double> min_radius{};
    std::optional<double> grade_cost{};
    Source grade_table{};
    std::optional<double> from_bearing{};
    std::optional<double> to_bearing{};
    Source facility{};
    std::optional<double> step{};
    std::optional<double> from_level{};
    std::optional<double> to_level{};
    std::optional<double> min_tangent{};
};

struct Pricing {
    std::optional<Corners> corners{};
    std::optional<StepCost> step_cost{};
};

struct Search {
    bool straighten = false;
    bool exact_ends = false;
    Design design{};
    std::optional<int> neighbours{};
    Pricing pricing{};
    double effort = 1;
};

/// How far apart alternatives are, and how dear.
struct Diversity {
    std::optional<double> separation{};
    double max_overlap = 0.5;
    std::optional<double> max_stretch{};
};

struct CostSurfaceOptions {
    Source rules{};
    std::vector<std::string> layer{}; ///< each "SOURCE=PENALTY"
    PenaltyScale scale = PenaltyScale::paper;
    double base = 1;
    Source dem{};
    std::optional<double> dem_unit{}; ///< the metres in one
    std::optional<double> elevation_weight{};
    std::optional<double> elevation_base{};
    double slope_weight = 0;
    std::optional<double> max_elevation{};
    std::optional<double> max_slope{};
    Source like{};
    std::optional<std::array<double, 4>> extent{}; ///< least x and y, and then greatest
    std::string resolution{};                      ///< such as "30", "10,30" or "30m"
    std::string dst_crs{};
};

struct RouteOptions {
    Search search{};
    std::optional<double> max_cost{};
    std::optional<int> alternatives{};
    ClassicMethod method = ClassicMethod::penalty;
    Diversity diversity{};
};

struct TradeoffOptions {
    Source tradeoff{};
    int tradeoff_routes = 1000;
    Search search{};
};

struct RevisionOptions {
    Search search{};
    std::optional<double> change_cost{};
};

struct CostDistanceOptions {
    Search search{};
    std::optional<double> max_cost{};
    bool allocation = false;
};

struct CorridorOptions {
    std::optional<double> within{};
    double within_cost = 0;
    Search search{};
};

struct StripOptions {
    double width = 0;
    Source like{};
};

struct AnnealOptions {
    Search search{};
    std::optional<int> routes{};
    Diversity diversity{};
    std::optional<double> fallback{};
    Source initial{};
    AnnealMethod method = AnnealMethod::guided;
    std::int64_t seed = 1;
    std::optional<int> runs{};
    std::optional<double> t0{};
    std::optional<double> tf{};
    std::optional<double> beta{};
    std::optional<int> chain_length{};
    std::optional<double> segment{};
    bool keep_chain = false;
};

struct NetworkOptions {
    Source existing{};
    Placing placing{};
    Search search{};
    std::int64_t seed = 1;
};

struct ProfileOptions {
    Design design{};
    bool keep_levels = false;
    Pricing pricing{};
};

struct AssessOptions {
    Design design{};
    Pricing pricing{};
    std::vector<Place> via{};
    std::vector<Place> pin{};
    Placing placing{};
    Source baseline{};
    Source rules{};
    Source other_cost{};
    std::string other_name = "Other cost";
    std::string unit{};
    std::optional<double> separation{};
    std::optional<double> fallback{};
    std::optional<double> refusal{};
    std::optional<double> change_cost{};
    std::optional<double> uncertainty{};
    int draws = 1000;
    std::int64_t seed = 1;
    bool likelihood = false;
    bool affected = false;
    std::optional<double> within{};
    bool no_stretch = false;
    bool no_overlap = false;
    bool html = false; ///< works out all that `report_html` shows
};

struct WriteOptions {
    /// Which of the tool's files, by its option: "bends", "trace" and so on. Empty for the main
    /// one.
    std::string part{};
    std::string format{}; ///< a GDAL driver, where the extension does not tell
    std::vector<std::string> creation_options{}; ///< each "KEY=VALUE"
    std::vector<std::string> layer_options{};
    bool overwrite = false;
    bool update = false;
    std::string command{}; ///< what the file says that it was made by
};

} // namespace corridor::plan
