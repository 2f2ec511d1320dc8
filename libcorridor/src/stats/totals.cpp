#include "stats/totals.hpp"

#include "io/gdal/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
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
    return term.name == "(base)"        ? "Base price"
           : term.name == "(elevation)" ? "Height of the ground"
                                        : "Slope of the ground";
}

class PartList {
  public:
    PartList(const Study& study, std::size_t contenders, bool by_rule)
        : m_study(study), m_contenders(contenders), m_by_rule(by_rule) {}

    void add_route(std::size_t contender, std::size_t route) {
        m_contender = contender;
        m_next = 0;
        const StudiedRoute& studied = m_study.routes[route];
        const double total = total_of(studied, m_study).value();
        const Price ground{{{"ground", studied.route.price.cost}}};
        const Price& price =
            m_study.inputs.prices_objective && studied.price ? *studied.price : ground;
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
        static const std::map<std::string, std::string> plainer{
            {"Borrow", "Earth brought in"},
            {"Waste", "Earth taken away"},
            {"Haul", "Moving earth"},
            {"Side slope", "Working across slopes"}};
        const std::string title = as_title(part);
        return plainer.contains(title)  ? plainer.at(title)
               : part != "footprint"    ? title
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
            parts.push_back({name, kind, std::vector<double>(m_contenders)});
        }
        parts[m_next++].amounts[m_contender] += amount;
    }

    const Study& m_study;
    std::size_t m_contenders;
    bool m_by_rule;
    std::size_t m_contender = 0;
    std::size_t m_next = 0;
};

/// By the largest remainders.
void round_to_add_up(std::vector<TotalPart>& parts, std::size_t contender, double total) {
    const double unit = total >= least_whole_amount || total <= 0
                            ? 1
                            : std::pow(10, std::floor(std::log10(total)) - 3);
    std::vector<std::pair<double, double*>> remainders;
    double missing = std::nearbyint(total / unit);
    for (TotalPart& part : parts) {
        double& amount = part.amounts[contender];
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

std::vector<Contender> contenders_of(const Study& study) {
    std::vector<Contender> contenders;
    for (const Group& group : study.networks()) {
        contenders.push_back({group.members, printable(study.routes[group.members.front()].file)});
    }
    for (std::size_t index = 0; index < study.routes.size() && !study.is_network; ++index) {
        contenders.push_back({{index}, fmt::format("route {}", study.routes[index].route.id)});
    }
    for (Contender& contender : contenders) {
        double total = 0;
        for (const std::size_t member : contender.members) {
            const StudiedRoute& studied = study.routes[member];
            total += total_of(studied, study).value_or(infinity);
            contender.length += studied.route.price.length;
            contender.is_feasible = contender.is_feasible && studied.feasible();
        }
        contender.total = total < infinity ? std::optional(total) : std::nullopt;
    }
    return contenders;
}

std::vector<Contender> ranked_rivals(const Study& study) {
    std::vector<Contender> rivals = study.is_network || study.groups.size() == 1
                                        ? contenders_of(study)
                                        : std::vector<Contender>();
    std::erase_if(rivals, [](const Contender& one) { return !one.is_feasible || !one.total; });
    std::ranges::stable_sort(rivals, {}, &Contender::total);
    return rivals;
}

double lead_of(const Contender& best, const Contender& rival) {
    const auto shown = [](double total) {
        return total < least_whole_amount ? total : std::nearbyint(total);
    };
    return shown(rival.total.value()) - shown(best.total.value());
}

std::vector<TotalPart> parts_of_totals(const Study& study, std::span<const Contender> contenders,
                                       bool by_rule) {
    PartList list(study, contenders.size(), by_rule);
    for (std::size_t at = 0; at < contenders.size(); ++at) {
        if (const std::optional<double> total = contenders[at].total) {
            for (const std::size_t member : contenders[at].members) {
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
