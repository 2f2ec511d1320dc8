#include "route/bend_cost.hpp"

#include "base/parse.hpp"
#include "base/range.hpp"
#include "route/path.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {

BendCost::BendCost(std::vector<Class> classes) : m_classes(std::move(classes)) {
    for (const auto& [up_to, cost] : m_classes) {
        m_cosines.push_back(std::cos(up_to * radians_a_degree));
        m_least = std::min(m_least, cost);
        m_most = std::max(m_most, cost);
    }
}

std::size_t BendCost::class_of(double degrees) const {
    std::size_t index = 0;
    while (index + 1 < m_classes.size() &&
           degrees > m_classes[index].up_to * (1 + limit_tolerance / 2)) {
        ++index;
    }
    return index;
}

double BendCost::of(Point before, Point after) const {
    // Cosines decide all but the closest calls, at a fraction of the time of an arctangent.
    constexpr double close_call = 1e-8;
    const double cosine = dot(before, after) / std::sqrt(dot(before, before) * dot(after, after));
    std::size_t index = 0;
    while (index + 1 < m_classes.size() && cosine < m_cosines[index] - close_call) {
        ++index;
    }
    return m_classes[cosine > m_cosines[index] + close_call || index + 1 == m_classes.size()
                         ? index
                         : class_of(deflection(before, after))]
        .cost;
}

BendCost BendCost::scaled(double factor) const {
    std::vector<Class> classes = m_classes;
    for (Class& one : classes) {
        one.cost *= factor;
    }
    return BendCost(std::move(classes));
}

BendCost parse_bend_cost(std::string_view text) {
    if (text.find(':') == std::string_view::npos) {
        return parse_non_negative(text);
    }
    std::vector<BendCost::Class> classes;
    for (std::size_t first = 0; first <= text.size();) {
        const std::string_view item = text.substr(first, text.find(',', first) - first);
        first += item.size() + 1;
        const std::size_t colon = item.find(':');
        if (colon == std::string_view::npos) {
            throw UsageError(
                fmt::format("'{}' is not DEGREES:COST. Write classes as 5:30000,15:70000", item));
        }
        const BendCost::Class next{parse_number(item.substr(0, colon)),
                                   parse_non_negative(item.substr(colon + 1))};
        if (!(next.up_to > 0 && next.up_to <= 180)) {
            throw UsageError(
                fmt::format("the angle of the class '{}' is not above 0 and at most 180", item));
        }
        if (!classes.empty() && next.up_to <= classes.back().up_to) {
            throw UsageError(fmt::format(
                "the class '{}' is out of order. List them from the gentlest bend to the sharpest",
                item));
        }
        classes.push_back(next);
    }
    return BendCost(std::move(classes));
}

std::string text_of(const BendCost& cost) {
    if (cost == BendCost(cost.least())) {
        return fmt::format("{}", cost.least());
    }
    std::string text;
    for (const BendCost::Class& one : cost.classes()) {
        text += fmt::format("{}{}:{}", text.empty() ? "" : ",", one.up_to, one.cost);
    }
    return text;
}

} // namespace corridor
