#include "stats/study.hpp"

#include <utility>

namespace corridor {
namespace {

constexpr double near = 0.01; // metres

/// The index of the term of a rule, which is added if the study has none of that name.
std::size_t term_named(Study& study, const std::string& name) {
    const auto found = std::ranges::find_if(
        study.terms, [&](const Term& term) { return term.is_rule && term.name == name; });
    if (found != study.terms.end()) {
        return static_cast<std::size_t>(found - study.terms.begin());
    }
    study.terms.push_back({name, true, std::vector<TermTotals>(study.routes.size())});
    return study.terms.size() - 1;
}

/// Of a route's entries, the one that a rule has made for the feature at a crossing, if there is
/// one.
ScheduleEntry* entry_for(std::span<ScheduleEntry> entries, std::size_t term,
                         const PricedCrossing& priced) {

    const auto likeness = [&](const ScheduleEntry& entry) {
        return std::pair(entry.label == priced.line->label,
                         !entry.cost && priced.chainage < entry.crossing.chainage + near);
    };
    ScheduleEntry* found = nullptr;
    for (ScheduleEntry& entry : entries) {
        const Crossing& crossing = entry.crossing;
        if (entry.term == term && priced.chainage > crossing.chainage - near &&
            priced.chainage < crossing.chainage + crossing.length + near &&
            (found == nullptr || likeness(entry) > likeness(*found))) {
            found = &entry;
        }
    }
    return found;
}

} // namespace

void add_priced_crossings(Study& study) {
    const std::size_t measured_terms = study.terms.size();
    std::vector<ScheduleEntry> schedule;
    auto next = study.schedule.begin();
    for (std::size_t route = 0; route < study.routes.size(); ++route) {
        const auto first = std::exchange(
            next, std::find_if(next, study.schedule.end(), [route](const ScheduleEntry& entry) {
                return entry.route > route;
            }));
        const auto start = std::ssize(schedule);
        for (const PricedCrossing& priced : study.routes[route].crossings->crossings) {
            const std::size_t term = term_named(study, term_name_of(*priced.line));
            TermTotals& totals = study.terms[term].totals[route];
            totals.crossing_cost += priced.cost;
            totals.crossings += term >= measured_terms ? 1 : 0;
            // Leaving a polygon is a crossing of its own.
            ScheduleEntry* entry = entry_for({first, next}, term, priced);
            if (entry != nullptr && !entry->cost &&
                priced.chainage < entry->crossing.chainage + near) {
                entry->cost = priced.cost;
            } else {
                schedule.push_back({route,
                                    term,
                                    entry != nullptr ? entry->feature : priced.line->id,
                                    {priced.place, priced.chainage, priced.length, priced.angle},
                                    priced.line->label,
                                    priced.cost});
            }
        }
        schedule.insert(schedule.end(), first, next);
        std::ranges::stable_sort(
            schedule.begin() + start, schedule.end(), {},
            [](const ScheduleEntry& entry) { return entry.crossing.chainage; });
    }
    study.schedule = std::move(schedule);
}

} // namespace corridor
