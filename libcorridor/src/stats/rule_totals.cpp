#include "cost/cost_model.hpp"
#include "route/path.hpp"
#include "stats/study.hpp"

#include <fmt/core.h>

#include <utility>

namespace corridor {
namespace {

constexpr std::array ground_terms{"(base)", "(elevation)", "(slope)"};

/// The recipe's account of the cells that the routes run through.
class CellAccounts {
  public:
    struct Entry {
        double cost = 0;
        bool touched = false;
    };

    CellAccounts(const Study& study, const CostModel& model, const Context& context)
        : m_terms(ground_terms.size() + model.rules().size()) {
        for (const StudiedRoute& studied : study.routes) {
            price_line(*study.inputs.ground, studied.route.line, study.inputs.pricing,
                       [&](const Piece& piece) {
                           if (model.grid().contains(piece.cell)) {
                               m_cells.push_back(piece.cell);
                           }
                       });
        }
        std::sort(m_cells.begin(), m_cells.end(), by_tile);
        m_cells.erase(std::unique(m_cells.begin(), m_cells.end()), m_cells.end());
        m_entries.resize(m_cells.size() * m_terms);

        std::vector<std::size_t> starts;
        for (std::size_t index = 0; index < m_cells.size(); ++index) {
            if (index == 0 || tile_of(m_cells[index]) != tile_of(m_cells[index - 1])) {
                starts.push_back(index);
            }
        }
        starts.push_back(m_cells.size());
        parallel_for(starts.size() - 1, context, "sharing out costs",
                     [&](std::size_t tile) { enter(model, starts[tile], starts[tile + 1]); });
    }

    /// One entry for each term; none for a cell off the raster.
    std::span<const Entry> of(Cell cell) const {
        const auto found = std::lower_bound(m_cells.begin(), m_cells.end(), cell, by_tile);
        if (found == m_cells.end() || *found != cell) {
            return {};
        }
        return {&m_entries[static_cast<std::size_t>(found - m_cells.begin()) * m_terms], m_terms};
    }

    /// A passable cell whose terms do not add up to its cost.
    std::optional<Cell> first_mismatch(const CachedRaster& ground) const {
        for (const Cell cell : m_cells) {
            double sum = 0;
            double size = 0;
            for (const Entry& entry : of(cell)) {
                sum += entry.cost;
                size += std::abs(entry.cost);
            }
            const double cost = ground.at(cell);
            if (cost < infinity && (!std::isfinite(size) || std::abs(sum - cost) > 1e-5 * size)) {
                return cell;
            }
        }
        return std::nullopt;
    }

  private:
    static std::uint64_t tile_of(Cell cell) { return key_of({cell.x / 64, cell.y / 64}); }
    static bool by_tile(Cell a, Cell b) {
        return std::pair(tile_of(a), key_of(a)) < std::pair(tile_of(b), key_of(b));
    }

    void enter(const CostModel& model, std::size_t first, std::size_t last) {
        const Window window = bounds_of(std::span(m_cells).subspan(first, last - first));
        const Breakdown parts = model.explain(window);
        for (std::size_t index = first; index < last; ++index) {
            const std::size_t at = window.offset(m_cells[index]);
            Entry* entry = &m_entries[index * m_terms];
            for (const double cost : {parts.base[at], parts.elevation[at], parts.slope[at]}) {
                *entry++ = {cost};
            }
            for (std::size_t rule = 0; rule < parts.rules.size(); ++rule) {
                *entry++ = {parts.rules[rule][at], parts.touched[rule][at]};
            }
        }
    }

    std::size_t m_terms;
    std::vector<Cell> m_cells;
    std::vector<Entry> m_entries;
};

void share_out_costs(Study& study, const CellAccounts& accounts, std::size_t route) {
    for (Term& term : study.terms) {
        term.totals[route].cost = 0;
    }
    price_line(*study.inputs.surface, study.routes[route].route.line, study.inputs.pricing,
               [&](const Piece& piece) {
                   auto term = study.terms.begin();
                   for (const CellAccounts::Entry& entry : accounts.of(piece.cell)) {
                       *(term++)->totals[route].cost += piece.weight * entry.cost;
                   }
               });
}

/// Each unbroken section through the rule's cells is one crossing.
void measure_on_cells(Study& study, const CellAccounts& accounts, std::size_t term) {
    for (std::size_t route = 0; route < study.routes.size(); ++route) {
        TermTotals& totals = study.terms[term].totals[route];
        double chainage = 0;
        bool was_inside = false;
        const auto follow = [&](const Piece& piece) {
            const auto entries = accounts.of(piece.cell);
            const bool inside = !entries.empty() && entries[term].touched;
            if (inside && !was_inside) {
                study.schedule.push_back({route, term, std::nullopt, {piece.from, chainage}});
                ++totals.crossings;
            }
            if (inside) {
                study.schedule.back().crossing.length += piece.length;
                totals.length += piece.length;
            }
            was_inside = inside;
            chainage += piece.length;
        };
        price_line(*study.inputs.ground, study.routes[route].route.line, study.inputs.pricing,
                   follow);
    }
}

/// The parts of some chainages that lie in none of the others, in order.
std::vector<Interval> without(std::vector<Interval> spans, std::vector<Interval> gaps) {
    gaps = merged(std::move(gaps));
    std::vector<Interval> left;
    for (Interval span : merged(std::move(spans))) {
        for (auto gap = std::ranges::upper_bound(gaps, span.low, {}, &Interval::high);
             gap != gaps.end() && gap->low < span.high; ++gap) {
            left.push_back({span.low, gap->low});
            span.low = gap->high;
        }
        left.push_back(span);
    }
    std::erase_if(left, std::mem_fn(&Interval::empty));
    return left;
}

void measure_on_features(Study& study, const RouteIndex& index, std::size_t term, const Rule& rule,
                         const Context& context) {
    std::vector<TermTotals>& totals = study.terms[term].totals;
    std::vector<std::vector<Interval>> covered(totals.size());
    std::vector<std::vector<Interval>> hollows(totals.size());
    VectorReader reader(context, rule.features());
    reader.for_each_near(study.inputs.grid(), rule.buffer, [&](Feature&& feature) {
        // A rule that counts each feature leaves out only that feature's own inner buffer.
        std::vector<std::vector<Interval>> own(rule.counts_each ? totals.size() : 0);
        for (const Contact& contact :
             rule.inner_buffer
                 ? index.contacts(feature.shape, inner_buffer_of(feature, rule, reader.name()))
                 : std::vector<Contact>()) {
            std::ranges::copy(
                contact.covered,
                std::back_inserter((rule.counts_each ? own : hollows)[contact.route]));
        }
        const double buffer = buffer_of(feature, rule, reader.name());
        for (const Contact& contact : index.contacts(std::move(feature.shape), buffer)) {
            std::ranges::copy(rule.counts_each ? without(contact.covered, own[contact.route])
                                               : contact.covered,
                              std::back_inserter(covered[contact.route]));
            totals[contact.route].crossings += std::ssize(contact.crossings);
            for (const Crossing& crossing : contact.crossings) {
                study.schedule.push_back(
                    {contact.route, term, feature.id, crossing, label_of(feature)});
            }
        }
    });
    for (std::size_t route = 0; route < totals.size(); ++route) {
        for (const Interval& span : without(std::move(covered[route]), std::move(hollows[route]))) {
            totals[route].length += span.high - span.low;
        }
    }
}

/// Leaves out an elevation or slope term that adds nothing to any route.
void drop_idle_terms(Study& study) {
    for (std::size_t term = ground_terms.size(); term-- > 0;) {
        const std::vector<TermTotals>& totals = study.terms[term].totals;
        if (std::all_of(totals.begin(), totals.end(),
                        [](const TermTotals& own) { return own.cost.value_or(0) == 0; })) {
            study.terms.erase(study.terms.begin() + static_cast<std::ptrdiff_t>(term));
            for (ScheduleEntry& entry : study.schedule) {
                --entry.term;
            }
        }
    }
}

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

void add_rules(Study& study, const Context& context, const std::string& raster) {
    const Grid& grid = study.inputs.grid();
    const CostModel& model = *study.model;
    const CellAccounts accounts(study, model, context);

    std::vector<Line> lines;
    lines.reserve(study.routes.size());
    for (const StudiedRoute& studied : study.routes) {
        lines.push_back(studied.route.line);
    }
    const RouteIndex index(lines, grid);
    for (const char* name : ground_terms) {
        study.terms.push_back({name, false, std::vector<TermTotals>(lines.size())});
    }
    for (const Rule& rule : model.rules()) {
        study.terms.push_back({rule.name, true, std::vector<TermTotals>(lines.size())});
        if (has_raster_source(context, rule)) {
            measure_on_cells(study, accounts, study.terms.size() - 1);
        } else {
            measure_on_features(study, index, study.terms.size() - 1, rule, context);
        }
    }
    std::ranges::stable_sort(study.schedule, {}, [](const ScheduleEntry& entry) {
        return std::pair(entry.route, entry.crossing.chainage);
    });

    if (const auto cell = accounts.first_mismatch(*study.inputs.ground)) {
        context.warn(
            fmt::format("{} does not add up to the cost in {} at {}, so costs are not shared "
                        "out among its rules. To have them, make the raster from these rules "
                        "and layers with corridor-costraster.",
                        display_name(model.recipe().rules), raster, grid.describe(*cell)));
    } else {
        for (std::size_t route = 0; route < lines.size(); ++route) {
            if (study.routes[route].has_cost()) {
                share_out_costs(study, accounts, route);
            }
        }
    }
    drop_idle_terms(study);
}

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
