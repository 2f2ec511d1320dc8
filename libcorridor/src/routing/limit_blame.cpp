#include "routing/router.hpp"

#include "route/path.hpp"
#include "route/terraces.hpp"
#include "routing/anchoring.hpp"
#include "routing/blocking_line.hpp"
#include "routing/grid_route.hpp"
#include "search/tiled/totals.hpp"

#include <atomic>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <mutex>

namespace corridor {
namespace {

/// A figure of a design that can bar a way.
struct Limit {
    std::string option;
    bool is_angle = false;
    std::function<double(const Design&)> get;
    std::function<void(Design&, double)> set;
    const char* unit = "";
    bool can_be_loosened = true; ///< otherwise it can only be lifted

    /// Set where each crossing line has a figure of its own, and the design only caps them.
    double CrossingIndex::Terms::*of_line = nullptr;

    double loosest() const { return get({}); }
    /// Without the words that lead up to its value.
    std::string name() const { return option.substr(0, option.find(" up to")); }

    /// Whether a value leaves nothing of it, or less than a cell and a tenth of what was given.
    bool is_given_up_by(double value, const Objective& objective) const {
        const bool is_next_to_nothing = !is_angle && value < std::min(objective.grid().cell_size(),
                                                                      get(objective.design()) / 10);
        return can_be_loosened && (value == loosest() || is_next_to_nothing);
    }

    std::string as_given(double value) const {
        return value < infinity ? fmt::format("--{} {:g}{}", option, value, unit)
                                : "no --" + option;
    }
};

/// Those that a design sets.
std::vector<Limit> limits_in(const Design& given) {
    std::vector<Limit> limits;
    const auto add = [&](const char* option, bool is_angle, auto figure) {
        limits.push_back({option, is_angle, figure,
                          [figure](Design& design, double value) { figure(design) = value; }});
    };
    for (const DesignMember& member : design_members()) {
        if (std::holds_alternative<std::optional<BendCost> Design::*>(member.member)) {
            limits.push_back(
                {"bend-cost up to", true,
                 [](const Design& design) { return design.bend_cost.value_or(0).sharpest(); },
                 [](Design& design, double degrees) {
                     design.bend_cost = BendCost(std::vector<BendCost::Class>{{degrees, 0}});
                 },
                 " degrees"});
        } else if (const auto* bearing =
                       std::get_if<std::optional<double> Design::*>(&member.member)) {
            limits.push_back({member.name, true,
                              [own = *bearing](const Design& design) {
                                  return (design.*own).value_or(infinity);
                              },
                              [own = *bearing](Design& design, double degrees) {
                                  design.*own =
                                      degrees < infinity ? std::optional(degrees) : std::nullopt;
                              },
                              "", false});
        } else if (member.kind != DesignMember::Kind::price) {
            add(member.name, member.kind == DesignMember::Kind::limit_in_degrees,
                [number = std::get<double Design::*>(member.member)](auto& design) -> auto& {
                    return design.*number;
                });
        }
    }
    add("crossing-lines min_angle", true,
        [](auto& design) -> auto& { return design.crossings.min_angle; });
    limits.back().of_line = &CrossingIndex::Terms::min_angle;
    add("crossing-lines approach", false,
        [](auto& design) -> auto& { return design.crossings.approach; });
    limits.back().of_line = &CrossingIndex::Terms::approach;
    std::erase_if(limits, [&](const Limit& limit) { return limit.get(given) == limit.loosest(); });
    return limits;
}

/// The values that a planner might give in place of `given`, ever looser: whole degrees, or else
/// numbers of two digits.
std::vector<double> looser_values(const Limit& limit, double given) {
    if (!limit.can_be_loosened) {
        return {limit.loosest()};
    }
    std::vector<double> values;
    const bool rises = limit.loosest() > 0;
    if (limit.is_angle) {
        for (int degrees = rises ? 0 : 180; degrees >= 0 && degrees <= 180;
             degrees += rises ? 1 : -1) {
            if (rises ? degrees > given : degrees < given) {
                values.push_back(degrees);
            }
        }
        return values;
    }
    const int decade = given > 0 ? index_of(std::log10(given)) : -1;
    for (int power = rises ? decade - 1 : std::min(decade - 4, -1);
         power < (rises ? std::max(decade + 2, 3) : decade); ++power) {
        for (int digits = 10; digits < 100; ++digits) {
            const double value =
                power < 0 ? digits / std::pow(10, -power) : digits * std::pow(10, power);
            if (rises ? value > given : value < given) {
                values.push_back(value);
            }
        }
    }
    if (!rises) {
        std::reverse(values.begin(), values.end());
        values.push_back(0);
    }
    return values;
}

/// A looser value of a limit, and the route that was found with it.
struct Cure {
    const Limit* limit = nullptr;
    double value = 0;
    Line route{};

    std::string text() const {
        return value == limit->loosest() ? "no --" + limit->name() : limit->as_given(value);
    }
};

class LimitInquiry {
  public:
    LimitInquiry(const Objective& objective, std::span<const Region> stops, const Context& context)
        : m_objective(objective), m_settings(objective.settings()), m_stops(stops),
          m_context(context) {}

    struct Outcome {
        Line route{}; ///< empty if none was found
        bool is_proved = false;
    };

    /// No design is searched for twice.
    Outcome search(const Design& design) {
        std::unique_lock lock(m_mutex);
        if (const auto known = std::ranges::find(m_known, design, &Known::first);
            known != m_known.end()) {
            return known->second;
        }
        lock.unlock();
        Outcome outcome = search_over(nullptr, design);
        lock.lock();
        return m_known.emplace_back(design, std::move(outcome)).second;
    }

    Outcome search_over(const CachedRasterPtr& other_heights, Design design) {
        count_search();
        // Bends are free, since only whether there is a route matters.
        design.max_turn = design.sharpest_turn();
        design.bend_cost.reset();
        Objective objective =
            (other_heights ? Objective(m_objective.shared_surface(), m_settings, other_heights)
                                 .with_anchors(m_objective.anchors())
                           : m_objective)
                .with_design(design);
        if (m_settings.design.has_bearings()) { // their anchors depend on the limits
            const Line ends =
                objective.anchors()->line_of(Path{m_stops.front().first(), m_stops.back().first()});
            objective = anchored(
                objective.at_centres().with_bearings(design.from_bearing, design.to_bearing),
                m_stops, {exact_ends_of(objective, ends, {})});
        }
        const Context quiet(m_context.threads());
        const SearchOptions options{.threads = m_context.threads()};
        const BestRoute found = m_settings.straighten
                                    ? alignment_route(objective, m_stops, options, quiet, Aim::any)
                                    : best_route(objective, m_stops, options, quiet);
        return {found.path.empty() ? Line() : objective.line_of(found.path), found.is_proved};
    }

    bool has_route(const Design& design) { return !search(design).route.empty(); }

    /// The value nearest to the given one with which a route is found, in an otherwise unchanged
    /// design. If `only_useful`, values that give the limit up are not told apart.
    std::optional<Cure> nearest_value(const Limit& limit, Design design, bool only_useful) {
        const std::vector<double> values = looser_values(limit, limit.get(m_settings.design));
        std::optional<Cure> cure;
        const auto works = [&](std::size_t index) {
            limit.set(design, values[index]);
            Line route = search(design).route;
            if (route.empty()) {
                return false;
            }
            cure = {&limit, values[index], std::move(route)};
            return true;
        };
        if (values.empty() || !works(values.size() - 1)) {
            return std::nullopt;
        }
        int searches_left = is_vast() ? 3 : 20;
        std::size_t low = 0;
        std::size_t high = values.size() - 1;
        const auto useful = static_cast<std::size_t>(std::ranges::count_if(
            values, [&](double value) { return !limit.is_given_up_by(value, m_objective); }));
        if (only_useful && !is_vast() && useful < high) {
            if (useful == 0 || !works(useful - 1)) {
                return cure;
            }
            high = useful - 1;
        }
        for (; low < high && searches_left > 0; --searches_left) {
            if (const std::size_t middle = (low + high) / 2; works(middle)) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        if (low < high) {
            m_is_rough = true;
        }
        return cure;
    }

    /// Of each limit that can give a route by itself.
    std::vector<Cure> single_cures(std::span<const Limit> limits) {
        std::vector<std::optional<Cure>> found(limits.size());
        parallel_for(limits.size(), is_vast() ? 1 : m_context.threads(), [&](std::size_t index) {
            found[index] = nearest_value(limits[index], m_settings.design, true);
        });
        std::vector<Cure> cures;
        for (std::optional<Cure>& cure : found) {
            if (cure) {
                cures.push_back(std::move(*cure));
            }
        }
        return cures;
    }

    /// Values that give a route together. From no limits at all, each is brought as near to the
    /// given one as it can be.
    std::vector<Cure> nearest_values(std::span<const Limit> limits, Design loosest) {
        std::vector<Cure> cures;
        for (const Limit& limit : limits) {
            limit.set(loosest, limit.get(m_settings.design));
            if (!has_route(loosest)) {
                cures.push_back(
                    nearest_value(limit, loosest, false).value_or(Cure{&limit, limit.loosest()}));
                limit.set(loosest, cures.back().value);
            }
        }
        return cures;
    }

    bool is_rough() const { return m_is_rough; }

    /// The unit of the DEM, if its rounding is what bars the way along a route.
    std::optional<HeightUnit> rounding_to_blame(const Path& route) {
        constexpr double most_radius = 32; // cells
        const Design& design = m_settings.design;
        const auto unit =
            design.limits_grade() ? terraces_along(route, *m_objective.heights()) : std::nullopt;
        if (!unit) {
            return std::nullopt;
        }
        const double grade = gentlest_limit(design);
        // A step of one unit is spread until it is a quarter of the limit.
        const double radius = 2 * 100 * unit->metres / grade / m_objective.grid().cell_size();
        const auto smooth = std::make_shared<CachedRaster>(without_terraces(
            m_objective.heights(), *unit, 1 + index_of(std::min(radius, most_radius))));
        return search_over(smooth, design).route.empty() ? std::nullopt : unit;
    }

    /// The last cell of a route from which grade and width leave no way to the end.
    Cell last_cut_off(const Path& route) const {
        const std::vector<CachedRasterPtr> onward =
            onward_totals(m_objective.model(), m_stops, infinity);
        const std::vector<std::size_t> passed = passages(route, vias_of(m_stops));
        std::size_t at = 0;
        while (at + 1 < route.size() &&
               !onward[std::upper_bound(passed.begin(), passed.end(), at + 1) - passed.begin()]
                    ->passable(route[at + 1])) {
            ++at;
        }
        return route[at];
    }

  private:
    using Known = std::pair<Design, Outcome>;

    /// With headings, a search that fails on such a raster takes a minute, and much memory.
    bool is_vast() const {
        constexpr std::size_t most_states = 20'000'000;
        const auto& corridor = m_objective.surface().corridor();
        const std::size_t cells = corridor ? corridor->size() : m_objective.grid().window().size();
        return m_settings.needs_headings() && cells * m_settings.neighbours > most_states;
    }

    /// How many searches there will be is not known, so each takes a share of what is left.
    void count_search() {
        const std::scoped_lock lock(m_mutex);
        m_context.progress("looking for the cause", 1 - std::pow(0.88, m_searches++));
    }

    const Objective& m_objective;
    const RouteSettings& m_settings;
    std::span<const Region> m_stops;
    const Context& m_context;
    std::mutex m_mutex;
    std::vector<Known> m_known;
    int m_searches = 0;
    std::atomic<bool> m_is_rough = false;
};

/// A limit on grade that bars only voids in the DEM.
constexpr double any_known_grade = 1e100;

/// Whether some route meets no void in the DEM.
bool has_heights_along(const Objective& objective, std::span<const Region> stops,
                       const Context& context) {
    const Objective any_grade = objective.with_design({.max_grade = any_known_grade}).in_steps();
    return grid_route(any_grade, stops, {.threads = context.threads()}, Context()).path.has_value();
}

/// A limit as it was given. Of the crossing lines, it is that of the one which a cure gets past.
std::string name_of(const Limit& limit, std::span<const Cure> cures, const Objective& objective,
                    Cell blocked) {
    const CrossingRules& rules = objective.design().crossings;
    const auto cure = std::ranges::find(cures, &limit, &Cure::limit);
    if (limit.of_line == nullptr) {
        return limit.as_given(limit.get(objective.design()));
    }
    const auto line = cure != cures.end() ? blocking_line(rules, limit.of_line, cure->route,
                                                          centre_of(blocked), objective.grid())
                                          : std::nullopt;
    if (!line) {
        const double strictest = limit.get(objective.design());
        const bool are_alike =
            std::ranges::all_of(rules.lines->terms(), [&](const CrossingIndex::Terms& terms) {
                return terms.*limit.of_line == 0 || terms.*limit.of_line == strictest;
            });
        return are_alike ? limit.as_given(strictest) : "--" + limit.option;
    }
    const std::string& rule = rules.lines->rule_of(*line->terms);
    return fmt::format("{} of {} at {}", limit.as_given(line->terms->*limit.of_line),
                       rule.empty() ? "the line" : rule,
                       describe(objective.grid().to_map(centre_of(cell_at(line->place)))));
}

/// What to change. To give up a limit is no remedy, since it is there for a reason.
std::string remedy_from(std::vector<Cure> cures, bool one_is_enough, bool is_rough,
                        const Objective& objective) {
    const auto gives_up = [&](const Cure& cure) {
        return !is_rough && cure.limit->is_given_up_by(cure.value, objective);
    };
    const bool all_give_up = std::ranges::all_of(cures, gives_up);
    if (one_is_enough && !all_give_up) {
        std::erase_if(cures, gives_up);
    }
    std::vector<std::string> words;
    for (const Cure& cure : cures) {
        words.push_back(all_give_up ? "--" + cure.limit->name() : cure.text());
    }
    if (all_give_up) {
        return fmt::format("No useful value of {} gave a route. {} there, or move the places.",
                           fmt::join(words, one_is_enough ? " or " : " and "),
                           objective.surface().corridor() ? "Widen the corridor"
                                                          : "Open more ground");
    }
    return fmt::format(
        "{} {}.", is_rough ? "There is a route with" : "The nearest value that gave a route is",
        fmt::join(words, one_is_enough ? ", or " : " together with "));
}

} // namespace

bool has_limits(const Design& design) { return !limits_in(design).empty() || design.grade_table; }

std::string blame_limits(const Objective& objective, std::span<const Region> stops,
                         const BestRoute& failure, const Path& unlimited, const Context& context) {
    const RouteSettings& settings = objective.settings();
    const Design& asked = settings.design;
    LimitInquiry inquiry(objective, stops, context);
    const Cell blocked = failure.blocked ? *failure.blocked : inquiry.last_cut_off(unlimited);
    const std::string place = objective.grid().describe(blocked);
    const std::vector<Limit> given = limits_in(asked);
    Design loosest = asked;
    for (const Limit& limit : given) {
        limit.set(loosest, limit.loosest());
    }
    std::string advice;
    if (const auto unit = inquiry.rounding_to_blame(unlimited)) {
        advice = fmt::format(" The cause is that the DEM is rounded to whole {}, which makes steps "
                             "of a gentle slope: there is a route once they are smoothed. Give a "
                             "DEM with fractional heights, or smooth this one.",
                             unit->name);
    }
    Design any_grade = loosest;
    any_grade.max_grade = asked.max_grade < infinity ? any_known_grade : infinity;
    if (asked.minds_grade() && !inquiry.has_route(any_grade)) {
        if (asked.grade_table && has_heights_along(objective, stops, context)) {
            const std::vector<GradeTable::Row>& rows = asked.grade_table->rows();
            return fmt::format("no route {} to --grade-table, whose grades run from {:g}% to "
                               "{:g}%, though one exists without. The way is blocked near {}. Add "
                               "rows for steeper grades, or check which end is the start.{}",
                               failure.is_proved ? "keeps" : "was found that keeps",
                               rows.front().grade, rows.back().grade, place, advice);
        }
        return fmt::format("{} needs heights, and voids in the DEM separate the ends. The way is "
                           "blocked near {}. Fill them with gdal_fillnodata.py.",
                           asked.grade_table      ? "--grade-table"
                           : asked.grade_cost > 0 ? "--grade-cost"
                                                  : "--max-grade",
                           place);
    }

    if (given.empty()) { // only anchors are left to blame
        return fmt::format("no route was found with its vertices on the given points, though one "
                           "exists between the centres of their cells. The way is blocked near {}. "
                           "Move the points away from barriers.",
                           place);
    }
    std::vector<Cure> cures = inquiry.single_cures(given);
    const bool one_is_enough = !cures.empty();
    if (!one_is_enough) {
        cures = inquiry.nearest_values(given, loosest);
    }

    // The limits that have no cure are not named, if the others bar the way without them.
    const auto has_cure = [&](const Limit& limit) {
        return std::ranges::count(cures, &limit, &Cure::limit) > 0;
    };
    bool is_proved = failure.is_proved;
    bool names_all = true;
    if (!cures.empty() && cures.size() < given.size()) {
        Design fewer = asked;
        for (const Limit& limit : given) {
            limit.set(fewer, has_cure(limit) ? limit.get(asked) : limit.loosest());
        }
        const LimitInquiry::Outcome outcome = inquiry.search(fewer);
        names_all = !outcome.route.empty();
        is_proved = names_all ? is_proved : outcome.is_proved;
    }
    std::vector<std::string> names;
    for (const Limit& limit : given) {
        if (names_all || has_cure(limit)) {
            names.push_back(name_of(limit, cures, objective, blocked));
        }
    }

    if (advice.empty() && failure.ran_out_of_effort) {
        advice = " A higher --effort looks for longer.";
    } else if (advice.empty() && !settings.straighten &&
               (asked.limits_bends() || asked.minds_grade() || asked.crossings.min_angle > 0)) {
        advice = fmt::format(" Or allow more directions with {}--straighten.",
                             settings.neighbours < 32 ? "--neighbours 32 or " : "");
    }
    return fmt::format(
        "no route {} to {}{}, though one exists without. The way is blocked near {}. {}{}",
        is_proved ? "keeps" : "was found that keeps", fmt::join(names, " and "),
        names.size() > 1 ? " together" : "", place,
        cures.empty() ? "" : remedy_from(cures, one_is_enough, inquiry.is_rough(), objective),
        advice);
}

} // namespace corridor
