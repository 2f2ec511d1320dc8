#include "facility/road/figures.hpp"

namespace corridor {
namespace {

struct RoadFigure {
    FigureRule rule;
    double Road::*member;
};

std::span<const RoadFigure> road_figures() {
    using enum Measure;
    constexpr Range any_width{0.1, 1000, "from 0.1 to 1000 m"};
    constexpr Range any_depth{0, 10000, "from 0 to 10000 m"};
    constexpr Range any_slope{0, 100, "from 0 to 100 across for one up"};
    constexpr Range any_k{0, 1e5, "from 0 to 100000 m for each per cent"};
    constexpr Range any_price{0, 1e15, "from 0 to 1e15"};
    static const std::vector<RoadFigure> figures{
        {{"width", length, any_width, true}, &Road::width},
        {{"pavement_depth", length, {0, 10, "from 0 to 10 m"}}, &Road::pavement_depth},
        {{"cut_slope", slope, any_slope, true}, &Road::cut_slope},
        {{"fill_slope", slope, any_slope, true}, &Road::fill_slope},
        {{"max_cut", length, any_depth}, &Road::max_cut},
        {{"max_fill", length, any_depth}, &Road::max_fill},
        {{"max_grade", grade, {0, 100, "from 0 to 100 per cent"}, true}, &Road::max_grade},
        {{"k_crest", length_a_per_cent, any_k, true}, &Road::k_crest},
        {{"k_sag", length_a_per_cent, any_k, true}, &Road::k_sag},
        {{"cut_cost", price_a_cubic_metre, any_price}, &Road::cut_cost},
        {{"fill_cost", price_a_cubic_metre, any_price}, &Road::fill_cost},
        {{"borrow_cost", price_a_cubic_metre, any_price}, &Road::borrow_cost},
        {{"waste_cost", price_a_cubic_metre, any_price}, &Road::waste_cost},
        {{"haul_cost", price_of_haul, any_price}, &Road::haul_cost},
        {{"fill_factor", share, {0.1, 10, "from 0.1 to 10"}}, &Road::fill_factor},
        {{"wall_cost", price_a_square_metre, any_price}, &Road::wall_cost},
        {{"bridge_cost", price_a_metre, any_price}, &Road::bridge_cost},
        {{"pier_cost", price_a_square_metre, any_price}, &Road::pier_cost},
        {{"abutment_cost", price, any_price}, &Road::abutment_cost},
        {{"tunnel_cost", price_a_metre, any_price}, &Road::tunnel_cost},
        {{"portal_cost", price, any_price}, &Road::portal_cost},
        {{"min_cover", length, any_depth}, &Road::min_cover}};
    return figures;
}

} // namespace

Road::Road(const FacilityFigures& figures) {
    for (const RoadFigure& figure : road_figures()) {
        this->*figure.member = figures.find(figure.rule.name).value_or(this->*figure.member);
    }
}

std::vector<FigureRule> road_figure_rules() {
    std::vector<FigureRule> rules;
    std::ranges::transform(road_figures(), std::back_inserter(rules), &RoadFigure::rule);
    return rules;
}

std::pair<std::string, std::string> fault_in_road(const FacilityFigures& figures) {
    const Road road(figures);
    if (road.tunnel_cost < infinity && !figures.find("min_cover")) {
        return {"tunnel_cost", "a tunnel needs min_cover too, the least depth of its road below "
                               "the ground. Add that row"};
    }
    if (road.max_cut < road.pavement_depth) {
        return {
            "max_cut",
            "it is less than pavement_depth, so the road could not lie on the ground. Raise it"};
    }
    return {};
}

} // namespace corridor
