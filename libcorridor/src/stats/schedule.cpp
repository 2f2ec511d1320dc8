#include "stats/study.hpp"

#include <utility>

namespace corridor {
namespace {

/// The index of the term of a rule, which is added if the study has none of that name.
std::size_t term_named(Study& study, const std::string& rule) {
    const std::string name = rule.empty() ? "(crossing lines)" : rule;
    const auto found = std::find_if(study.terms.begin(), study.terms.end(), [&](const Term& term) {
        return term.is_rule && term.name == name;
    });
    if (found != study.terms.end()) {
        return static_cast<std::size_t>(found - study.terms.begin());
    }
    study.terms.push_back({name, true, std::vector<TermTotals>(study.routes.size())});
    return study.terms.size() - 1;
}

/// Of a route's entries, the one that a rule has already made for a crossing, if there is one. A
/// passage through a polygon takes both crossings of its outline.
ScheduleEntry* entry_for(std::span<ScheduleEntry> entries, std::size_t term,
                         const PricedCrossing& priced) {
    constexpr double near = 0.01;
    ScheduleEntry* found = nullptr;
    for (ScheduleEntry& entry : entries) {
        const Crossing& crossing = entry.crossing;
        if (entry.term == term && priced.chainage > crossing.chainage - near &&
            priced.chainage < crossing.chainage + crossing.length + near &&
            (found == nullptr ||
             (found->label != priced.line->label && entry.label == priced.line->label))) {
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
            const std::size_t term = term_named(study, priced.line->rule);
            TermTotals& totals = study.terms[term].totals[route];
            totals.crossing_cost += priced.cost;
            totals.crossings += term >= measured_terms ? 1 : 0;
            if (ScheduleEntry* entry = entry_for({first, next}, term, priced)) {
                entry->cost = entry->cost.value_or(0) + priced.cost;
            } else {
                schedule.push_back({route,
                                    term,
                                    priced.line->id,
                                    {priced.place, priced.chainage, priced.length, priced.angle},
                                    priced.line->label,
                                    priced.cost});
            }
        }
        schedule.insert(schedule.end(), first, next);
        std::stable_sort(schedule.begin() + start, schedule.end(),
                         [](const ScheduleEntry& a, const ScheduleEntry& b) {
                             return a.crossing.chainage < b.crossing.chainage;
                         });
    }
    study.schedule = std::move(schedule);
}

} // namespace corridor
