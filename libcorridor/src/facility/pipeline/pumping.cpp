#include "facility/pipeline/pumping.hpp"

#include "base/context.hpp"

#include <algorithm>

namespace corridor {
namespace {

constexpr double head_rounding = 1e-7; // metres
/// Added to each station, so that of designs which cost the same, that with the fewest wins.
constexpr double token_cost = 1e-3;

} // namespace

void PumpPlacer::branch() {
    for (const Option& parent : m_options) {
        for (const bool is_pump : {true, false}) {
            const double price = is_pump ? m_liquid.station_cost : m_liquid.reducer_cost;
            if (price == infinity) {
                continue;
            }
            Option& child = m_rivals.emplace_back(parent);
            child.cost += price + token_cost;
            child.energy = is_pump ? Interval{parent.energy.low, infinity}
                                   : Interval{-infinity, parent.energy.high};
            child.summit = -infinity;
            child.held_from = is_pump ? infinity : -infinity;
            ++child.count;
            child.is_new = true;
            child.free_before = parent.free;
        }
    }
}

std::optional<Pumping::Failure::Cause> PumpPlacer::narrow(Option& option, const HeadProfile& head,
                                                          double loss, double least) const {
    using enum Pumping::Failure::Cause;
    option.held_from = option.held_from == -infinity ? loss : option.held_from;
    const double low = loss + head.lift.high + least;
    const double in_flow = loss + head.lift.low + m_liquid.most;
    const double high = std::min(in_flow, option.held_from + head.ground.low + m_liquid.most);
    const double too_deep = std::max(option.summit - head.ground.low, head.descent) -
                            (m_liquid.most - std::max(m_liquid.least, 0.0));
    std::optional<Pumping::Failure::Cause> cause;
    const auto pass = [&](double metres, Pumping::Failure::Cause limit) {
        if (metres > head_rounding) {
            option.overload += metres;
            option.cost += metres * m_request.price_of_overload;
            cause = cause.value_or(limit);
        }
    };
    // An option that passes a limit goes on as if it had just kept it, and so pays only once.
    Interval& energy = option.energy;
    pass(low - energy.high, slack);
    if (const double needed = std::min(low, energy.high); needed > option.free) {
        option.cost += m_liquid.cost_of_head * (needed - option.free);
    }
    energy = {std::max(energy.low, low), std::max(energy.high, low)};
    pass(energy.low - high, energy.low > in_flow + head_rounding ? over_in_flow : over_at_rest);
    energy = {std::min(energy.low, high), std::min(energy.high, high)};
    option.free = std::clamp(option.free, energy.low, energy.high);
    pass(too_deep, over_at_rest);
    option.summit = std::max(option.summit - std::max(too_deep, 0.0), head.ground.high);
    return cause;
}

bool PumpPlacer::is_as_good(const Option& one, const Option& other, double highest_need) const {
    if (one.cost > other.cost + token_cost / 2 || one.energy.low > other.energy.low ||
        one.energy.high < std::min(other.energy.high, highest_need) || one.summit > other.summit ||
        one.held_from < other.held_from || one.overload > other.overload) {
        return false;
    }
    // Both costs rise at one rate, so the other has its greatest lead where its own begins to.
    const double energy = std::min(other.free, highest_need);
    return one.cost + m_liquid.cost_of_head * std::max(energy - one.free, 0.0) <=
           other.cost + token_cost / 2;
}

void PumpPlacer::sift(double highest_need, std::size_t step, Pumping& result) {
    const double most_overload =
        std::ranges::min(m_rivals, {}, &Option::overload).overload + m_request.leeway;
    m_options.clear();
    // The newest stations come first, and so win a tie.
    for (const Option& rival : m_rivals) {
        if (rival.overload <= most_overload &&
            std::ranges::none_of(m_options, [&](const Option& kept) {
                return is_as_good(kept, rival, highest_need);
            })) {
            std::erase_if(m_options, [&](const Option& kept) {
                return is_as_good(rival, kept, highest_need);
            });
            m_options.push_back(rival);
        }
    }
    if (m_options.size() > m_request.most_options) {
        std::ranges::stable_sort(m_options, {}, &Option::cost);
        m_options.resize(m_request.most_options);
        result.is_exact = false;
    }
    for (Option& option : m_options) {
        if (std::exchange(option.is_new, false) && m_request.wants_stations) {
            m_trails.push_back(
                {option.trail, step, option.held_from == infinity, option.free_before});
            option.trail = m_trails.size() - 1;
        }
    }
}

std::vector<Pumping::Station> PumpPlacer::stations_of(const Option& option) const {
    std::vector<Pumping::Station> stations;
    double energy = option.free;
    for (std::size_t at = option.trail; at != no_trail; at = m_trails[at].before) {
        const Trail& trail = m_trails[at];
        const double before = trail.is_pump ? std::min(energy, trail.free_before)
                                            : std::max(energy, trail.free_before);
        stations.push_back({trail.step, trail.is_pump, std::abs(energy - before)});
        energy = before;
    }
    std::ranges::reverse(stations);
    return stations;
}

Pumping PumpPlacer::place(std::span<const PumpingStep> steps, const PumpingRequest& request) {
    m_request = request;
    m_trails.clear();
    m_needs.clear();
    double loss = 0;
    for (const PumpingStep& step : steps) {
        m_needs.push_back(loss + step.head.lift.high + m_liquid.least);
        loss += step.head.loss;
    }
    m_needs.push_back(loss + request.last_height + m_liquid.outlet);
    for (std::size_t at = steps.size(); at-- > 0;) {
        m_needs[at] = std::max(m_needs[at], m_needs[at + 1]);
    }
    const double inlet = request.first_height + m_liquid.inlet;
    m_options.assign(1, {.energy = {inlet, inlet}, .free = inlet});
    Pumping result;
    loss = 0;
    const Interval last{request.last_height, request.last_height};
    for (std::size_t at = 0; at <= steps.size(); ++at) {
        const bool is_outlet = at == steps.size();
        const PumpingStep& step = is_outlet ? PumpingStep{{0, last, last}, false} : steps[at];
        m_rivals.clear();
        if (step.has_site) {
            branch();
        }
        m_rivals.insert(m_rivals.end(), m_options.begin(), m_options.end());
        std::optional<Pumping::Failure::Cause> cause;
        bool is_kept = step.head.ground.empty();
        for (Option& rival : is_kept ? std::span<Option>() : m_rivals) {
            cause = narrow(rival, step.head, loss, is_outlet ? m_liquid.outlet : m_liquid.least);
            is_kept = is_kept || !cause;
        }
        if (!is_kept && !result.failure) {
            result.failure = {at, is_outlet ? Pumping::Failure::Cause::outlet : cause.value()};
        }
        sift(m_needs[std::min(at + 1, steps.size())], at, result);
        loss += step.head.loss;
        if (request.wants_stations) {
            checkpoint();
        }
    }
    const Option& best = *std::ranges::min_element(m_options, {}, &Option::cost);
    result.cost = best.cost - best.overload * request.price_of_overload - best.count * token_cost;
    result.overload = best.overload;
    result.count = best.count;
    result.stations = stations_of(best);
    return result;
}

} // namespace corridor
