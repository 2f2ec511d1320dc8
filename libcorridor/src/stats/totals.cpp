#include "stats/totals.hpp"

#include "io/gdal/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace corridor {
namespace {

constexpr double least_whole_amount = 100; // below it, an amount has four digits

std::string as_title(const std::string& name) {
    std::string title = replace_all(name, "_", " ");
    title.front() = static_cast<char>(std::toupper(title.front()));
    return title;
}

std::string name_of_ground(const Term& term) {
    return term.name == "(base)"        ? "Open ground"
           : term.name == "(elevation)" ? "Height of the ground"
                                        : "Slope of the ground";
}

class PartList {
  public:
    PartList(const Study& study, std::size_t candidates, bool by_rule)
        : m_study(study), m_candidates(candidates), m_by_rule(by_rule) {}

    void add_route(std::size_t candidate, std::size_t route) {
        m_candidate = candidate;
        m_next = 0;
        const StudiedRoute& studied = m_study.routes[route];
        const double total = total_of(studied, m_study).value();
        const Price price = m_study.groups[studied.group].is_by_objective && studied.price
                                ? *studied.price
                                : Price{{{"ground", studied.route.price.cost}}};
        for (const auto& [name, amount] : price.parts) {
            if (name == "ground") {
                add_ground(route, amount);
            } else if (name == "facility" && m_by_rule) {
                for (const Price::Part& part : studied.route.works->price.parts) {
                    add(name_of_works(part.name), part.amount);
                }
            } else {
                add(name == "grade"      ? "Climbing"
                    : name == "facility" ? "Works"
                                         : as_title(name),
                    amount);
            }
        }
        // A total that is as its file states it may count what cannot be worked out here.
        add("Not itemised",
            std::abs(total - price.total()) > 1e-6 * total ? total - price.total() : 0);
    }

    std::vector<TotalPart> parts;

  private:
    std::string name_of_works(const std::string& part) const {
        return part != "footprint"      ? as_title(part)
               : m_study.has_towers()   ? "Sites of the towers"
               : m_study.has_pipework() ? "Trench"
                                        : "Land under the road";
    }

    void add_ground(std::size_t route, double amount) {
        const bool is_shared_out =
            m_by_rule && std::ranges::any_of(m_study.terms, [&](const Term& term) {
                return term.totals[route].cost.has_value();
            });
        if (!is_shared_out) {
            add("Ground", amount, TotalPart::Kind::ground);
            return;
        }
        for (const Term& term : m_study.terms) {
            add(term.is_rule ? term.name : name_of_ground(term),
                term.totals[route].cost.value_or(0),
                term.is_rule ? TotalPart::Kind::rule : TotalPart::Kind::ground);
        }
        add("Ground beside the centre line", amount - m_study.routes[route].route.price.cost,
            TotalPart::Kind::ground);
    }

    /// Every route has the same parts in the same order, and two rules may have one name.
    void add(const std::string& name, double amount,
             TotalPart::Kind kind = TotalPart::Kind::other) {
        if (m_next == parts.size() || parts[m_next].name != name) {
            const auto known = std::ranges::find(parts, name, &TotalPart::name);
            m_next = known != parts.end() && known->kind == kind
                         ? static_cast<std::size_t>(known - parts.begin())
                         : parts.size();
        }
        if (m_next == parts.size()) {
            parts.push_back({name, kind, std::vector<double>(m_candidates)});
        }
        parts[m_next++].amounts[m_candidate] += amount;
    }

    const Study& m_study;
    std::size_t m_candidates;
    bool m_by_rule;
    std::size_t m_candidate = 0;
    std::size_t m_next = 0;
};

/// By the largest remainders.
void round_to_add_up(std::vector<TotalPart>& parts, std::size_t candidate, double total) {
    const double unit = total >= least_whole_amount || total <= 0
                            ? 1
                            : std::pow(10, std::floor(std::log10(total)) - 3);
    std::vector<std::pair<double, double*>> remainders;
    double missing = std::nearbyint(total / unit);
    for (TotalPart& part : parts) {
        double& amount = part.amounts[candidate];
        const double units = std::round(amount / unit);
        if (amount != 0) {
            remainders.emplace_back(amount / unit - units, &amount);
        }
        amount = units * unit;
        missing -= units;
    }
    std::ranges::stable_sort(remainders, {}, [missing](const auto& one) {
        return missing > 0 ? -one.first : one.first;
    });
    for (std::size_t at = 0; at < remainders.size() && missing != 0; ++at) {
        const double units = at + 1 < remainders.size() ? std::copysign(1.0, missing) : missing;
        *remainders[at].second += units * unit;
        missing -= units;
    }
}

} // namespace

std::string amount_text(double amount, std::string_view separator) {
    if (std::abs(amount) < least_whole_amount || std::abs(amount) >= 1e15) {
        return fmt::format("{:.4g}", amount + 0.0);
    }
    std::string text = fmt::format("{:.0f}", amount);
    const std::size_t first = amount < 0 ? 1 : 0;
    if (text.size() - first > 4) {
        for (std::size_t end = text.size(); end > first + 3;) {
            text.insert(end -= 3, separator);
        }
    }
    return text;
}

std::optional<double> total_of(const Assessment& assessment, const Study& study) {
    const Route& route = assessment.route;
    if (!assessment.has_cost() || !assessment.why_no_works.empty()) {
        return std::nullopt;
    }
    return study.inputs.prices_objective ? route.minimised() : route.price.cost;
}

std::vector<Candidate> candidates_of(const Study& study) {
    std::vector<Candidate> candidates;
    for (const Group& group : study.networks()) {
        candidates.push_back({group.members, printable(study.routes[group.members.front()].file)});
    }
    for (std::size_t index = 0; index < study.routes.size() && !study.is_network; ++index) {
        candidates.push_back({{index}, fmt::format("route {}", study.routes[index].route.id)});
    }
    for (Candidate& candidate : candidates) {
        double total = 0;
        for (const std::size_t member : candidate.members) {
            const StudiedRoute& studied = study.routes[member];
            total += total_of(studied, study).value_or(infinity);
            candidate.length += studied.route.price.length;
            candidate.is_feasible = candidate.is_feasible && studied.feasible();
        }
        candidate.total = total < infinity ? std::optional(total) : std::nullopt;
    }
    return candidates;
}

std::vector<Candidate> ranked_rivals(const Study& study) {
    std::vector<Candidate> rivals = study.is_network || study.groups.size() == 1
                                        ? candidates_of(study)
                                        : std::vector<Candidate>();
    std::erase_if(rivals, [](const Candidate& one) { return !one.is_feasible || !one.total; });
    std::ranges::stable_sort(rivals, {}, &Candidate::total);
    return rivals;
}

std::vector<TotalPart> parts_of_totals(const Study& study, std::span<const Candidate> candidates,
                                       bool by_rule) {
    PartList list(study, candidates.size(), by_rule);
    for (std::size_t at = 0; at < candidates.size(); ++at) {
        if (const std::optional<double> total = candidates[at].total) {
            for (const std::size_t member : candidates[at].members) {
                list.add_route(at, member);
            }
            round_to_add_up(list.parts, at, *total);
        }
    }
    std::erase_if(list.parts, [](const TotalPart& part) {
        return std::ranges::all_of(part.amounts, [](double amount) { return amount == 0; });
    });
    return std::move(list.parts);
}

} // namespace corridor
