#include "cost/cost_model.hpp"
#include "report/page_tables.hpp"
#include "report/plain_words.hpp"
#include "report/scene.hpp"
#include "stats/totals.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

namespace corridor {
namespace {

using Sentences = std::vector<std::string>;

std::string key_figure(const std::string& value, const std::string& caption) {
    return fmt::format("<div><strong>{}</strong><span>{}</span></div>\n", value, caption);
}

std::string bullets(const char* heading, const char* style, const Sentences& sentences) {
    return sentences.empty()
               ? ""
               : fmt::format("<div class=\"{}\"><h3>{}</h3>\n<ul><li>{}</li></ul></div>\n", style,
                             heading, fmt::join(sentences, "</li>\n<li>"));
}

std::string plural_of(std::size_t count, const char* noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

/// Finds what speaks against the first of some rivals.
class Objections {
  public:
    Objections(const Study& study, std::vector<Contender> rivals)
        : m_study(study), m_rivals(std::move(rivals)), m_best(m_rivals.front()) {}

    Sentences all() {
        add_baseline();
        add_neighbours();
        add_other_cost();
        if (!m_study.is_network) {
            add_weights();
            add_refusals(m_study.groups.front());
        }
        add_crossings();
        constexpr double close_call = 0.01;
        if (m_rivals.size() > 1 && extra_share(m_rivals[1]) < close_call) {
            m_found.emplace_back(
                "Its lead is under 1%, which is less than such estimates can tell apart.");
        }
        return m_found;
    }

  private:
    double extra_share(const Contender& rival) const {
        return extra_of(rival.total.value(), m_best.total.value()).value_or(infinity);
    }

    /// How much of something the best has, and the cheapest of the rivals that have the least.
    struct Least {
        double own;
        const Contender* rival;
        double least;

        /// By a third, and by some in number.
        bool is_much_fewer() const { return least <= own * 2 / 3 && own - least >= 3; }
    };

    template <typename Measure> Least least_of(Measure measure) const {
        const auto sum = [&](const Contender& one) {
            double total = 0;
            for (const std::size_t member : one.members) {
                total += measure(member);
            }
            return total;
        };
        const Contender& least = *std::ranges::min_element(m_rivals, {}, sum);
        return {sum(m_best), &least, sum(least)};
    }

    std::string instead(const Contender& rival, const std::string& what) const {
        return fmt::format("{} {}, for {:.1f}% more", escaped(rival.name), what,
                           100 * extra_share(rival));
    }

    void add_baseline() {
        constexpr double same_total = 1e-6;
        const std::optional<Assessment>& baseline = m_study.groups.front().baseline;
        const std::optional<double> total =
            baseline && baseline->feasible() ? total_of(*baseline, m_study) : std::nullopt;
        if (const double saving =
                total ? lead_of({.members = {}, .name = {}, .total = total}, m_best) : 0;
            saving > same_total * m_best.total.value()) {
            m_found.push_back(fmt::format("The line that was given to measure against keeps the "
                                          "limits too, and costs {} less.",
                                          money_text(saving, m_study)));
        }
    }

    void add_neighbours() {
        constexpr std::size_t most_rules = 2;
        std::multimap<double, std::string> by_difference;
        for (std::size_t index = 0; index < m_study.searched_within.size(); ++index) {
            const Rule& rule = m_study.model->rules()[index];
            const double neutral = rule.mode == Mode::multiply ? 1 : 0;
            if (rule.mode == Mode::set || (rule.field.empty() && rule.penalty <= neutral &&
                                           (rule.crossings || rule.penalty != neutral))) {
                continue; // it is a discount, or only minds being crossed
            }
            std::vector<double> counts(m_study.routes.size());
            for (const Affected& one : m_study.affected) {
                counts[one.route] += one.rule == index ? 1 : 0;
            }
            if (const Least found = least_of([&](std::size_t route) { return counts[route]; });
                found.is_much_fewer()) {
                by_difference.emplace(
                    found.least - found.own,
                    fmt::format("<b>{}</b>: it has {} within {}; {}.", escaped(rule.name),
                                found.own, distance_text(m_study.searched_within[index]),
                                instead(*found.rival, fmt::format("has {}", found.least))));
            }
        }
        for (auto one = by_difference.begin();
             one != by_difference.end() && m_found.size() < most_rules; ++one) {
            m_found.push_back(one->second);
        }
    }

    void add_other_cost() {
        constexpr double notable = 0.95;
        const auto [own, rival, least] = least_of([&](std::size_t route) {
            return m_study.routes[route].route.other_cost.value_or(infinity);
        });
        if (own < infinity && least < notable * own) {
            m_found.push_back(fmt::format(
                "<b>{}</b>: {}.", escaped(m_study.labels.other_cost),
                instead(*rival, fmt::format("has {:.0f}% less", 100 * (1 - least / own)))));
        }
    }

    void add_crossings() {
        const Least found = least_of([&](std::size_t route) {
            return static_cast<double>(m_study.routes[route].route.crossings.value_or(0));
        });
        if (found.is_much_fewer()) {
            m_found.push_back(
                fmt::format("It has {} crossings; {}.", found.own,
                            instead(*found.rival, fmt::format("has {}", found.least))));
        }
    }

    void add_weights() {
        constexpr double fairly_sure = 0.9;
        const std::optional<double> chance = m_study.routes[m_best.members.front()].chance;
        if (m_rivals.size() > 1 && chance && *chance < fairly_sure) {
            m_found.push_back(
                fmt::format("The prices are estimates. When they are varied, it stays the "
                            "cheapest in only {:.0f}% of the trials.",
                            100 * *chance));
        }
    }

    void add_refusals(const Group& group) {
        constexpr std::size_t most_named = 3;
        Sentences places = stretches_without_fallback(group);
        const double radius = places.empty() ? group.pinch_radius : m_study.refusal_radius;
        for (const PinchPoint& point :
             places.empty() ? group.pinch_points : std::span<const PinchPoint>()) {
            places.push_back(fmt::format("km {:.1f}", point.chainage / 1000));
        }
        if (m_rivals.size() > 1 && !places.empty()) {
            const std::size_t more = places.size() - std::min(places.size(), most_named);
            places.resize(places.size() - more);
            m_found.push_back(
                fmt::format("An owner who refused a circle of land of radius {} would stop all "
                            "these routes at {}{}.",
                            distance_text(radius), fmt::join(places, ", "),
                            more > 0 ? ", and at " + plural_of(more, "other place") : ""));
        }
        constexpr double notable = 0.01;
        const auto falls_back = [&](const Refusal& one) {
            return one.extra.value_or(infinity) < group.added_by(one).value_or(infinity);
        };
        const auto rise = [&](const Refusal& one) {
            return one.is_at_a_stop
                       ? 0
                       : (falls_back(one) ? one.extra : group.added_by(one)).value_or(infinity);
        };
        const auto worst = std::ranges::max_element(group.refusals, {}, rise);
        if (worst != group.refusals.end() && rise(*worst) >= notable) {
            m_found.push_back(fmt::format(
                "If the land at km {:.1f} is refused, {}.", worst->chainage / 1000,
                rise(*worst) == infinity
                    ? "no way round was found"
                    : fmt::format(
                          "{} adds {:.1f}%",
                          falls_back(*worst)
                              ? fmt::format("falling back on route {}",
                                            m_study.routes[worst->cheapest.value()].route.id)
                              : "going round",
                          100 * rise(*worst))));
        }
    }

    const Study& m_study;
    std::vector<Contender> m_rivals;
    const Contender& m_best;
    Sentences m_found;
};

Sentences warnings_for_client(const Study& study, const std::vector<std::string>& warnings) {
    constexpr std::size_t most_faults = 3;
    constexpr std::size_t most_warnings = 4;
    Sentences found;
    if (const std::string unchecked = unchecked_in_words(study.inputs); !unchecked.empty()) {
        found.push_back("Some limits could not be checked, for want of data: " + unchecked + ".");
    }
    if (std::ranges::any_of(study.groups, &Group::is_as_stated)) {
        found.emplace_back("The totals could not be worked out again here, and are as the routes' "
                           "file states them.");
    } else if (study.inputs.lacks_prices()) {
        found.emplace_back("The totals leave out the prices that need that data.");
    }
    const bool has_covered_data = !found.empty();
    for (const Group& group : study.networks()) {
        if (!group.unjoined.empty()) {
            found.push_back("These places are not joined: " + group.unjoined + ".");
        }
    }
    Sentences faults = faults_in_words(study, most_faults);
    faults.resize(std::min(faults.size(), most_faults));
    found.insert(found.end(), faults.begin(), faults.end());
    std::size_t shown = 0;
    std::size_t others = 0;
    for (const std::string& warning : warnings) {
        const bool asks_for_data = warning.find("--") != std::string::npos ||
                                   warning.find("reproduced") != std::string::npos;
        if ((!has_covered_data || !asks_for_data) && shown++ < most_warnings) {
            found.push_back(warning_in_words(warning));
        } else {
            ++others;
        }
    }
    if (others > 0) {
        found.push_back(fmt::format("The appendix has {}.", plural_of(others, "more warning")));
    }
    std::ranges::transform(found, found.begin(), escaped);
    return found;
}

/// Where nothing can be recommended.
std::string verdict_on_all(const Study& study) {
    double sum = 0;
    std::size_t served = 0;
    for (const Group& group : study.rivals()) {
        served += group.best ? 1 : 0;
        sum += group.best ? total_of(study.routes[*group.best], study).value_or(0) : 0;
    }
    if (served == 0) {
        return fmt::format("<h2>No {0} can be recommended</h2>\n<p>{1} here breaks a limit.</p>\n",
                           study.is_network ? "network" : "route",
                           contenders_of(study).size() > 1 ? "Each one" : "The only one");
    }
    return fmt::format("<h2>Routes for {} pairs of ends</h2>\n<p>For each pair, the cheapest route "
                       "that keeps the limits "
                       "is recommended.</p>\n<div class=\"figures\">\n{}{}</div>\n",
                       study.groups.size(),
                       key_figure(money_text(sum, study), "those routes in all"),
                       key_figure(fmt::format("{} of {}", served, study.groups.size()),
                                  "pairs have such a route"));
}

std::string verdict_for(const Study& study, const std::vector<Contender>& rivals) {
    const Contender& best = rivals.front();
    const std::size_t count = contenders_of(study).size();
    const Route& route = study.routes[best.members.front()].route;
    const char* noun = study.is_network ? "network" : "route";
    const bool is_checked = study.inputs.unchecked().empty();
    const char* keeps = is_checked ? "every limit" : "the limits that could be checked";
    const std::string name = study.is_network
                                 ? (count > 1 ? "The network of " + best.name : "This network")
                                 : title_of(study, best.members.front()) +
                                       (route.name.empty() ? "" : " (" + route.name + ")");
    std::string figures = key_figure(money_text(best.total.value(), study), "its total") +
                          key_figure(distance_text(best.length), "its length");
    std::string reason = fmt::format("It is the only {} here{} keeps {}.", noun,
                                     count > 1 ? " that" : ", and it", keeps);
    if (rivals.size() > 1) {
        const double lead = lead_of(best, rivals[1]);
        reason = fmt::format("It is the cheapest of the {} {}s that keep {}.", rivals.size(), noun,
                             keeps);
        figures += key_figure(
            money_text(lead, study),
            fmt::format("its lead over {}, which costs {:.2f}% more", escaped(rivals[1].name),
                        100 * extra_of(*rivals[1].total, *best.total).value_or(infinity)));
    }
    if (study.is_network) {
        figures += key_figure(std::to_string(best.members.size()),
                              best.members.size() == 1 ? "link" : "links");
    } else if (const auto& revision = route.revision; revision && revision->previous_objective) {
        const double rise = route.minimised() - *revision->previous_objective;
        figures += key_figure(money_text(std::abs(rise), study),
                              rise < 0 ? "less than before the revision"
                                       : "more than before the revision");
    }
    return fmt::format("<h2>{} is recommended</h2>\n<p>{}</p>\n<div class=\"figures\">\n{}</div>\n",
                       escaped(name), reason, figures);
}

} // namespace

std::string summary_markup(const Study& study, const std::vector<std::string>& warnings) {
    const std::vector<Contender> rivals = ranked_rivals(study);
    Sentences against = rivals.empty() ? Sentences() : Objections(study, rivals).all();
    if (against.empty() && !rivals.empty()) {
        against.emplace_back(
            rivals.size() > 1
                ? "Nothing that was measured here."
                : "There is no alternative here to fall back on, or to compare it with.");
    }
    return "<section id=\"summary\">\n" +
           (rivals.empty() ? verdict_on_all(study) : verdict_for(study, rivals)) +
           "<div class=\"reservations\">\n" +
           bullets("What speaks against it", "against", against) +
           bullets("Warnings", "warnings", warnings_for_client(study, warnings)) +
           "</div></section>\n";
}

} // namespace corridor
