#include "cost/cost_model.hpp"
#include "stats/study_tables.hpp"

#include <algorithm>

namespace corridor {

void add_affected(Study& study, const Context& context, std::optional<double> within,
                  double least_reach) {
    const Grid& grid = study.inputs.grid();
    const std::vector<Rule>& rules = study.model->rules();
    std::vector<Line> lines(study.routes.size());
    std::ranges::transform(study.routes, lines.begin(),
                           [](const StudiedRoute& studied) { return studied.route.line; });
    const RouteIndex index(lines, grid);
    for (std::size_t at = 0; at < rules.size(); ++at) {
        const Rule& rule = rules[at];
        if (!study.model->cover(at).has_features()) {
            study.searched_within.push_back(-1);
            continue;
        }
        const double reach = within.value_or(std::max(rule.buffer, least_reach));
        study.searched_within.push_back(reach);
        VectorReader reader(context, rule.features());
        reader.for_each_near(grid, reach, [&](Feature&& feature) {
            checkpoint();
            for (const Approach& approach :
                 index.approaches(feature.shape, reach, study.inputs.design.row_width)) {
                const bool is_listed =
                    within || (approach.distance <= rule.buffer &&
                               approach.distance <= buffer_of(feature, rule, reader.name()));
                study.affected.push_back({approach, at, feature.id, label_of(feature), is_listed});
            }
        });
    }
    std::ranges::stable_sort(
        study.affected, {}, [](const Affected& one) { return std::pair(one.route, one.chainage); });
}

ResultTable affected_of(std::span<const Affected> features, const Study& study) {
    using enum NumberFormat;
    const Grid& grid = study.inputs.grid();
    const bool has_strip = study.inputs.design.row_width > 0;
    ResultTable results{"affected",
                        "Features near the routes",
                        {{"route_id", "Route", count},
                         {"rule", "Rule", text},
                         {"label", "Name", text},
                         {"feature_id", "Id in its layer", coordinate},
                         {"distance_m", "Distance m", whole},
                         {"chainage_m", "At km", kilometres},
                         {"side", "Side", text},
                         {"length_m", "Inside m", whole},
                         {"row_area_m2", "Land taken m\u00B2", whole},
                         {"x"},
                         {"y"}}};
    for (const Affected& one : features) {
        const Point place = grid.to_map(one.place);
        results.rows.push_back(
            {study.routes[one.route].route.id, study.model->rules()[one.rule].name,
             one.label.empty() ? Value() : one.label, one.feature, one.distance, one.chainage,
             one.distance == 0 ? "on"
             : one.is_left     ? "left"
                               : "right",
             one.length, has_strip ? one.strip_area : Value(), place.x, place.y});
    }
    return results;
}

ResultTable affected_table(const Study& study) {
    std::vector<Affected> listed;
    std::ranges::copy_if(study.affected, std::back_inserter(listed), &Affected::is_listed);
    return affected_of(listed, study);
}

std::vector<ScheduleEntry> real_crossings(const Study& study) {
    constexpr double same_place = 0.02; // metres
    std::vector<ScheduleEntry> found;
    std::size_t first = 0; // of the route's
    for (const ScheduleEntry& entry : study.schedule) {
        if (!entry.feature || entry.crossing.is_near_miss) {
            continue;
        }
        first = first < found.size() && found[first].route == entry.route ? first : found.size();
        const Crossing& own = entry.crossing;
        // Two rules may pick one feature, and two parts of a line may meet just there. An area that
        // is priced as a crossing has a second entry, where it is left.
        const auto same = std::find_if(
            found.rbegin(), found.rend() - static_cast<std::ptrdiff_t>(first),
            [&](const ScheduleEntry& other) {
                const Crossing& theirs = other.crossing;
                const bool is_of_one = other.feature == entry.feature || other.term == entry.term;
                return (is_of_one && std::abs(own.chainage - theirs.chainage) +
                                             std::abs(own.length - theirs.length) <
                                         same_place) ||
                       (other.term == entry.term && other.feature == entry.feature &&
                        own.length == 0 &&
                        std::abs(own.chainage - theirs.chainage - theirs.length) < same_place);
            });
        if (same == found.rend() - static_cast<std::ptrdiff_t>(first)) {
            found.push_back(entry);
        } else if (entry.cost) {
            same->term = same->cost ? same->term : entry.term;
            same->label = same->label.empty() ? entry.label : same->label;
            same->cost = same->cost.value_or(0) + *entry.cost;
        }
    }
    return found;
}

} // namespace corridor
