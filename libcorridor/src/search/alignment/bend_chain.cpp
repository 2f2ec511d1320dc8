#include "search/alignment/bend_chain.hpp"

#include "base/invariant.hpp"

#include <numeric>

namespace corridor {

BendChain::BendChain(LegPricer& pricer, Portion portion)
    : m_pricer(&pricer), m_rules(&pricer.problem().rules), m_portion(std::move(portion)),
      m_prices(vertices().size()) {
    const std::size_t end = vertices().size() - (m_portion.has_lead_out ? 1 : 0);
    for (std::size_t at = m_portion.has_lead_in ? 2 : 1; at < end; ++at) {
        m_prices[at] = pricer.cached_price(vertices()[at - 1], vertices()[at]);
    }
    m_turn_prices.resize(pricer.prices_turns() ? vertices().size() : 0);
    for (std::size_t at = 1; at < m_turn_prices.size(); ++at) {
        m_turn_prices[at] =
            pricer.turn_price(m_portion.leg(at), vertices()[at - 1].stage, vertices()[at].stage);
    }
}

double BendChain::total() const {
    return std::accumulate(m_prices.begin(), m_prices.end(), 0.0) +
           std::accumulate(m_turn_prices.begin(), m_turn_prices.end(), 0.0);
}

double BendChain::penalty_of(std::span<const Vertex> line) const {
    double excess = 0;
    for (std::size_t at = 2; at < line.size(); ++at) {
        if (m_turn_penalty == infinity &&
            !m_rules->may_turn(line[at - 2], line[at - 1], line[at].cell)) {
            return infinity;
        }
        excess += m_turn_penalty < infinity
                      ? m_rules->excess_of_turn(line[at - 2], line[at - 1], line[at].cell)
                      : 0;
    }
    return excess > 0 ? excess * m_turn_penalty : 0;
}

/// Infinite if the change breaks a rule outright. Also gives the new vertices their stages.
double BendChain::rise_in_penalty(Change& change) const {
    const Vertices& old = vertices();
    const std::size_t size = old.size();
    if (change.first < (m_portion.has_lead_in ? 2U : 0U) ||
        change.end + (m_portion.has_lead_out ? 2 : 0) > size ||
        ((change.first == 0 || change.end == size) && change.count == 0) ||
        size + change.count < 2 + change.end - change.first) {
        return infinity;
    }
    // The new vertices, with up to two old ones on each side.
    std::array<Vertex, Change::most + 4> line;
    const std::size_t before = std::min<std::size_t>(change.first, 2);
    std::copy_n(old.begin() + static_cast<std::ptrdiff_t>(change.first - before), before,
                line.begin());
    std::size_t count = before;
    for (Vertex& vertex : std::span(change.vertices).first(change.count)) {
        if (!m_pricer->problem().ground->is_open(vertex.cell)) {
            return infinity;
        }
        vertex = count > 0 ? m_rules->after(line[count - 1], vertex.cell)
                           : m_rules->start_in(vertex.cell);
        line[count++] = vertex;
    }
    if ((before == 0 && !m_rules->is_start(line[0])) ||
        !(change.end < size
              ? m_rules->after(line[count - 1], old[change.end].cell) == old[change.end]
              : m_rules->is_end(line[count - 1]))) {
        return infinity;
    }
    for (std::size_t at = change.end; at < std::min(change.end + 2, size); ++at) {
        line[count++] = old[at];
    }
    for (std::size_t at = std::max<std::size_t>(before, 1);
         at < std::min(before + change.count + 1, count); ++at) {
        if (!m_rules->may_join(line[at - 1].cell, line[at].cell)) {
            return infinity;
        }
    }
    const double penalty = penalty_of(std::span(line).first(count));
    const std::size_t first = change.first - before;
    return m_turn_penalty < infinity && penalty < infinity
               ? penalty - penalty_of(std::span(old).subspan(first, std::min(change.end + 2, size) -
                                                                        first))
               : penalty;
}

/// The vertex at an index, were the change made.
Vertex BendChain::vertex_after(const Change& change, std::ptrdiff_t at) const {
    const auto first = static_cast<std::ptrdiff_t>(change.first);
    const auto end = first + static_cast<std::ptrdiff_t>(change.count);
    return at < first ? vertices()[at]
           : at < end ? change.vertices[at - first]
                      : vertices()[at - end + change.end];
}

/// Calls price(leg, index of its end) for each leg whose turn a change bears on, and adds that to
/// the change's turn prices. Returns the sum of what it added.
template <typename Price> double BendChain::price_turns(Change& change, Price price) {
    const auto first = static_cast<std::ptrdiff_t>(change.first) - 1;
    const auto size =
        static_cast<std::ptrdiff_t>(vertices().size() + change.count + change.first - change.end);
    const auto end = std::min(first + static_cast<std::ptrdiff_t>(change.count) + 3, size);
    double sum = 0;
    for (auto at = std::max<std::ptrdiff_t>(first, 1); at < end && sum < infinity; ++at) {
        const double own =
            price(LegInPlace{at > 1 ? vertex_after(change, at - 2).cell : m_portion.before_lead_in,
                             vertex_after(change, at - 1).cell, vertex_after(change, at).cell,
                             at + 1 < size ? vertex_after(change, at + 1).cell
                                           : m_portion.after_lead_out},
                  at);
        change.turn_prices[at - first] += own;
        sum += own;
    }
    return sum;
}

/// Only legs nearby are looked at, so a whole alignment is still to be checked.
bool BendChain::collides(const Change& change) const {
    constexpr std::ptrdiff_t nearby = 24;
    const auto first = static_cast<std::ptrdiff_t>(change.first);
    const auto end = first + static_cast<std::ptrdiff_t>(change.count);
    const auto size = std::ssize(vertices()) + end - static_cast<std::ptrdiff_t>(change.end);
    const auto vertex = [&](std::ptrdiff_t at) { return vertex_after(change, at); };
    Window box;
    for (auto at = std::max<std::ptrdiff_t>(first - 1, 0); at <= std::min(end, size - 1); ++at) {
        box = box.joined(Window::of(vertex(at).cell));
    }
    for (auto other = std::max<std::ptrdiff_t>(first - nearby, 1);
         other < std::min(end + nearby, size); ++other) {
        if (box.clipped(Window::of(vertex(other - 1).cell).joined(Window::of(vertex(other).cell)))
                .empty()) {
            continue;
        }
        for (auto leg = std::max<std::ptrdiff_t>(first, 1); leg <= std::min(end, size - 1); ++leg) {
            const auto [early, late] = std::minmax(leg, other);
            if (early + 1 < late && m_rules->collide(vertex(early - 1), vertex(early),
                                                     vertex(late - 1), vertex(late))) {
                return true;
            }
        }
    }
    return false;
}

std::optional<BendChain::Change> BendChain::propose(Random& random, double most, Part part) {
    m_pricer->add_work(work_of::proposal);
    Change change = draw(random, part);
    const auto replaced =
        std::span(vertices())
            .subspan(change.first, std::min(change.end, vertices().size()) - change.first);
    const double penalty = rise_in_penalty(change);
    if (penalty == infinity ||
        std::ranges::equal(replaced, std::span(change.vertices).first(change.count))) {
        return std::nullopt;
    }
    double gone = 0;
    for (std::size_t at = change.first; at <= change.end && at < m_prices.size(); ++at) {
        gone += m_prices[at];
    }
    // Arcs are slow to price, so a change must first look promising without them. A
    // new arc seldom saves more than this much of a cell's cost, plus a multiple of what the old
    // one did.
    constexpr double hope_for_an_arc = 0.05;
    constexpr double hope_over_old_arc = 1.5;
    double saving = 0;
    for (std::size_t at = std::max<std::size_t>(change.first, 1) - 1;
         at < std::min(change.end + 2, m_turn_prices.size()); ++at) {
        gone += m_turn_prices[at];
        saving += m_rules->has_arcs() ? hope_for_an_arc * m_pricer->problem().cell_cost +
                                            hope_over_old_arc * std::max(-m_turn_prices[at], 0.0)
                                      : 0;
    }
    double added = penalty;
    if (m_pricer->problem().bend_cost.varies()) {
        added += price_turns(change, [this](const LegInPlace& leg, std::ptrdiff_t) {
            return leg.later ? m_pricer->class_price(leg.from, leg.to, *leg.later) : 0;
        });
    }
    const std::size_t legs = change.count + (change.end < vertices().size() ? 1 : 0);
    for (std::size_t leg = change.first > 0 ? 0 : 1; leg < legs; ++leg) {
        added += change.prices[leg] = m_pricer->cached_price(
            leg > 0 ? change.vertices[leg - 1] : vertices()[change.first - 1],
            leg < change.count ? change.vertices[leg] : vertices()[change.end]);
        if (!(added - gone <= most + saving) || added == infinity) {
            return std::nullopt;
        }
    }
    if (m_rules->has_arcs()) {
        added += price_turns(change, [&](const LegInPlace& leg, std::ptrdiff_t at) {
            return m_pricer->arc_price(leg, vertex_after(change, at - 1).stage,
                                       vertex_after(change, at).stage);
        });
        if (!(added - gone <= most) || added == infinity) {
            return std::nullopt;
        }
    }
    change.rise = added - gone;
    m_pricer->add_work(work_of::check_for_loops);
    return collides(change) ? std::nullopt : std::optional(change);
}

void BendChain::apply(const Change& change) {
    const auto replace = [&](auto& all, const auto& with) {
        const auto first = all.begin() + static_cast<std::ptrdiff_t>(change.first);
        if (change.count == change.end - change.first) {
            std::copy_n(with.begin(), change.count, first);
        } else {
            all.insert(all.erase(first, all.begin() + static_cast<std::ptrdiff_t>(change.end)),
                       with.begin(), with.begin() + change.count);
        }
    };
    if (change.end < m_prices.size()) {
        m_prices[change.end] = change.prices[change.count];
    }
    replace(m_portion.vertices, change.vertices);
    replace(m_prices, change.prices);
    if (!m_turn_prices.empty()) {
        replace(m_turn_prices, change.turn_prices);
        for (std::size_t at = std::max<std::size_t>(change.first, 1) - 1;
             at < std::min(change.first + change.count + 2, m_turn_prices.size()); ++at) {
            m_turn_prices[at] = change.turn_prices[at + 1 - change.first];
        }
    }
}

Vertices BendChain::changed(const Change& change) const {
    Vertices result(vertices().begin(),
                    vertices().begin() + static_cast<std::ptrdiff_t>(change.first));
    result.insert(result.end(), change.vertices.begin(), change.vertices.begin() + change.count);
    result.insert(result.end(), vertices().begin() + static_cast<std::ptrdiff_t>(change.end),
                  vertices().end());
    return result;
}

Portion anneal_bends(LegPricer& pricer, Portion portion, const Cooling& cooling, Random& random) {
    constexpr int temperatures = 24;
    constexpr int quenching = 2;            // the last so many accept no rise
    constexpr double rise_of_penalty = 100; // from the first temperature to the last
    const auto moves = static_cast<std::int64_t>(
        std::ceil(cooling.moves * static_cast<double>(portion.vertices.size()) / temperatures));
    // A long line is gone over a part at a time, whose ground stays in the processor's cache.
    constexpr double cells_a_part = 600;
    const auto parts =
        static_cast<std::uint64_t>(std::max(length_of(portion.vertices) / cells_a_part, 1.0));
    BendChain chain(pricer, std::move(portion));
    for (int step = 0; step < temperatures; ++step) {
        const double done = step / (temperatures - quenching - 1.0);
        const double temperature =
            done <= 1 ? cooling.hottest * std::pow(cooling.coldest / cooling.hottest, done) : 0;
        chain.set_turn_penalty(cooling.turn_penalty * std::pow(rise_of_penalty, done * done));
        for (std::int64_t move = 0; move < moves; ++move) {
            const BendChain::Part part{move * parts / moves, parts};
            if (const auto change =
                    chain.propose(random, tolerated_rise(random, temperature), part)) {
                chain.apply(*change);
            }
        }
        checkpoint();
    }
    CORRIDOR_ASSERT(chain.total() == BendChain(pricer, chain.portion()).total());
    return chain.portion();
}

} // namespace corridor
