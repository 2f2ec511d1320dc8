#include "routing/limit_blame.hpp"

#include "route/passage.hpp"
#include "routing/alignment_route.hpp"
#include "routing/grid_route.hpp"
#include "search/tiled/totals.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor {
namespace {

/// Every limit of a search.
struct Restraints : Limits {
    double last_class = 180;
    double min_angle = 0;
    double approach = 0;

    static Restraints of(const RouteSettings& settings) {
        return {settings.limits, settings.bend_cost.value_or(0).sharpest(),
                settings.crossings.min_angle, settings.crossings.approach};
    }

    /// Bends are free, since only whether there is a route matters.
    RouteSettings applied_to(RouteSettings settings) const {
        settings.limits = static_cast<const Limits&>(*this);
        settings.limits.max_turn = std::min(max_turn, last_class);
        settings.bend_cost.reset();
        settings.crossings.min_angle = min_angle;
        settings.crossings.approach = approach;
        return settings;
    }
};

struct Suspect {
    const char* option;
    double Restraints::*limit;
    bool is_angle = false;

    double loosest() const { return Restraints{}.*limit; }
};

constexpr std::array suspects{Suspect{"--row-width", &Restraints::row_width},
                              Suspect{"--max-grade", &Restraints::max_grade},
                              Suspect{"--max-turn", &Restraints::max_turn, true},
                              Suspect{"--bend-cost up to", &Restraints::last_class, true},
                              Suspect{"--min-leg", &Restraints::min_leg},
                              Suspect{"--min-radius", &Restraints::min_radius},
                              Suspect{"--crossing-lines min_angle", &Restraints::min_angle, true},
                              Suspect{"--crossing-lines approach", &Restraints::approach}};

/// The values that a planner might give in place of `given`, ever looser: whole degrees, or else
/// numbers of two digits.
std::vector<double> looser_values(const Suspect& suspect, double given) {
    std::vector<double> values;
    const bool rises = suspect.loosest() > 0;
    if (suspect.is_angle) {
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

class LimitInquiry {
  public:
    LimitInquiry(const Objective& objective, std::span<const Region> stops, const Context& context)
        : m_objective(objective), m_settings(objective.settings()), m_stops(stops),
          m_context(context) {}

    bool has_route(const Restraints& limits) {
        // How many searches there will be is not known, so each takes a share of what is left.
        m_context.progress("looking for the cause", 1 - std::pow(0.88, m_searches++));
        const RouteSettings settings = limits.applied_to(m_settings);
        const Objective objective(m_objective.shared_surface(), settings);
        const Context quiet(m_context.threads());
        const SearchOptions options{.threads = m_context.threads()};
        return settings.straighten
                   ? !alignment_route(objective, m_stops, options, quiet, Aim::any).path.empty()
                   : grid_route(objective, m_stops, options, quiet).path.has_value();
    }

    /// The value nearest to the given one with which a route is found, the others being `limits`.
    std::optional<double> nearest_value(const Suspect& suspect, Restraints limits) {
        const std::vector<double> values =
            looser_values(suspect, Restraints::of(m_settings).*suspect.limit);
        const auto works = [&](std::size_t index) {
            limits.*suspect.limit = values[index];
            return has_route(limits);
        };
        if (values.empty() || !works(values.size() - 1)) {
            return std::nullopt;
        }
        // With headings, a search that fails on a vast raster takes a minute.
        const auto& corridor = m_objective.surface().corridor();
        const std::size_t cells = corridor ? corridor->size() : m_objective.grid().window().size();
        int searches_left =
            m_settings.needs_headings() && cells * m_settings.neighbours > 20'000'000 ? 3 : 20;
        std::size_t low = 0;
        std::size_t high = values.size() - 1;
        for (; low < high && searches_left > 0; --searches_left) {
            if (const std::size_t middle = (low + high) / 2; works(middle)) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        m_is_rough = m_is_rough || low < high;
        return values[high];
    }

    bool is_rough() const { return m_is_rough; }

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
    const Objective& m_objective;
    const RouteSettings& m_settings;
    std::span<const Region> m_stops;
    const Context& m_context;
    int m_searches = 0;
    bool m_is_rough = false;
};

/// Whether some route meets no void in the DEM.
bool has_heights_along(const Objective& objective, std::span<const Region> stops,
                       const Context& context) {
    const RouteSettings& given = objective.settings();
    const Objective any_grade(objective.shared_surface(), {given.pricing,
                                                           given.straighten ? 32 : given.neighbours,
                                                           {.max_grade = 1e100},
                                                           given.heights});
    return grid_route(any_grade, stops, {.threads = context.threads()}, Context()).path.has_value();
}

std::string as_given(const Suspect& suspect, double value) {
    return fmt::format("{} {:g}{}", suspect.option, value,
                       suspect.limit == &Restraints::last_class ? " degrees" : "");
}

} // namespace

std::string blame_limits(const Objective& objective, std::span<const Region> stops,
                         const BestRoute& failure, const Path& unlimited, const Context& context) {
    const RouteSettings& settings = objective.settings();
    const Restraints asked = Restraints::of(settings);
    LimitInquiry inquiry(objective, stops, context);
    const std::string place = objective.grid().describe(
        failure.blocked ? *failure.blocked : inquiry.last_cut_off(unlimited));
    std::vector<Suspect> given;
    std::copy_if(suspects.begin(), suspects.end(), std::back_inserter(given),
                 [&](const Suspect& suspect) { return asked.*suspect.limit != suspect.loosest(); });
    if (const Restraints loosest{{.max_grade = asked.max_grade < infinity ? 1e100 : infinity}};
        settings.minds_grade() && !inquiry.has_route(loosest)) {
        if (settings.grade_table && has_heights_along(objective, stops, context)) {
            const std::vector<GradeTable::Row>& rows = settings.grade_table->rows();
            return fmt::format("no route {} to --grade-table, whose grades run from {:g}% to "
                               "{:g}%, though one exists without. The way is blocked near {}. Add "
                               "rows for steeper grades, or check which end is the start.",
                               failure.is_proved ? "keeps" : "was found that keeps",
                               rows.front().grade, rows.back().grade, place);
        }
        return fmt::format("{} needs heights, and voids in the DEM separate the ends. The way is "
                           "blocked near {}. Fill them with gdal_fillnodata.py.",
                           settings.grade_table      ? "--grade-table"
                           : settings.grade_cost > 0 ? "--grade-cost"
                                                     : "--max-grade",
                           place);
    }

    std::vector<std::string> names;
    std::vector<std::string> cures;
    for (const Suspect& suspect : given) {
        names.push_back(as_given(suspect, asked.*suspect.limit));
        if (const auto value = inquiry.nearest_value(suspect, asked)) {
            cures.push_back(as_given(suspect, *value));
        }
    }
    const bool one_is_enough = !cures.empty();
    Restraints limits; // from none at all, each is brought as near as it can be
    for (const Suspect& suspect : one_is_enough ? std::vector<Suspect>() : given) {
        Restraints kept = limits;
        kept.*suspect.limit = asked.*suspect.limit;
        if (inquiry.has_route(kept)) {
            limits = kept;
        } else {
            limits.*suspect.limit =
                inquiry.nearest_value(suspect, limits).value_or(limits.*suspect.limit);
            cures.push_back(as_given(suspect, limits.*suspect.limit));
        }
    }

    std::string advice;
    if (!failure.is_proved && settings.straighten) {
        advice = " A higher --effort looks for longer.";
    } else if (!settings.straighten &&
               (settings.limits_bends() || settings.minds_grade() || asked.min_angle > 0)) {
        advice = fmt::format(" Or allow more directions with {}--straighten.",
                             settings.neighbours < 32 ? "--neighbours 32 or " : "");
    }
    return fmt::format(
        "no route {} to {}{}, though one exists without. The way is blocked near {}. {} {}.{}",
        failure.is_proved ? "keeps" : "was found that keeps", fmt::join(names, " and "),
        names.size() > 1 ? " together" : "", place,
        inquiry.is_rough() ? "There is a route with" : "The nearest value that gave a route is",
        fmt::join(cures, one_is_enough ? ", or " : " together with "), advice);
}

} // namespace corridor
