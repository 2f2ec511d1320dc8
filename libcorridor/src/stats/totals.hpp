#pragma once

#include "stats/result_table.hpp"
#include "stats/study.hpp"

// The one price that people are shown, and its parts.
namespace corridor {

/// "8,316,351" or "0.125": a sum of money, with `separator` between groups of digits.
std::string amount_text(double amount, std::string_view separator);

/// What routes are compared by. Nothing if it is barred, or its facility cannot be built.
std::optional<double> total_of(const Assessment& assessment, const Study& study);

/// What has a total: a route, or the links of a network.
struct Contender {
    std::vector<std::size_t> members; ///< of the study's routes
    std::string name;                 ///< "route 2", or a network's file
    std::optional<double> total{};
    double length = 0;
    bool is_feasible = true;
};

/// In the study's order.
std::vector<Contender> contenders_of(const Study& study);

/// The feasible contenders that are rivals, the cheapest first. There are none among several pairs
/// of ends.
std::vector<Contender> ranked_rivals(const Study& study);

/// The difference of their totals as `amount_text` shows them, which a reader can check.
double lead_of(const Contender& best, const Contender& rival);

/// One part of the totals of some contenders.
struct TotalPart {
    enum class Kind { ground, rule, other };

    std::string name;
    Kind kind = Kind::other;
    std::vector<double> amounts{}; ///< rounded as `amount_text` shows them, so that they add up
};

/// Those that are not zero for all. Unless `by_rule`, the ground is one part, and so is the
/// facility.
std::vector<TotalPart> parts_of_totals(const Study& study, std::span<const Contender> contenders,
                                       bool by_rule);

/// A few lines of at most 100 columns.
std::string brief_comparison(const Study& study);

} // namespace corridor
