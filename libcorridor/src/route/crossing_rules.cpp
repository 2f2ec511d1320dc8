#include "route/crossing_rules.hpp"

#include "plane/capsule.hpp"
#include "plane/walk.hpp"
#include "route/crossing_gaps.hpp"
#include "route/overlap.hpp"

#include <corridor/grid/error.hpp>

namespace corridor {
namespace {

using Segment = CrossingIndex::Segment;
using Terms = CrossingIndex::Terms;

/// A line leaves a point of a leg by one branch where it ends there, and otherwise by two.
struct Branch {
    double at = 0; ///< cells along the leg
    const Segment* segment = nullptr;
    bool is_onward = false;   ///< it leads to the segment's end, and not to its start
    bool is_followed = false; ///< the leg runs along the segment

    Point direction() const {
        const Point along = segment->to() - segment->from;
        return along * ((is_onward ? 1 : -1) / norm(along));
    }
};

/// Half of each crossing is paid on reaching the line, and half on leaving it.
struct Halves {
    double cost = 0;
    std::int64_t count = 0;
};

/// How a segment and a leg lie to each other. Whether a point is on a line is decided from that
/// point alone, so that the legs on both sides of it agree.
struct Sides {
    /// `direction` is the leg's, and 1 long.
    Sides(const Segment& segment, Point from, Point to, Point direction)
        : along(segment.to() - segment.from), first(cross(direction, segment.from - from)),
          last(cross(direction, segment.to() - from)), from_side(cross(along, from - segment.from)),
          to_side(cross(along, to - segment.from)),
          near(graze * (std::abs(along.x) + std::abs(along.y))) {}

    bool may_meet() const {
        return std::min(first, last) < graze && std::max(first, last) > -graze &&
               std::min(from_side, to_side) <= near && std::max(from_side, to_side) >= -near;
    }
    /// Whether an end of either lies on the line of the other.
    bool is_close_call() const {
        return std::min(std::abs(from_side), std::abs(to_side)) <= near ||
               std::min(std::abs(first), std::abs(last)) < graze;
    }
    /// Of a leg that crosses the segment.
    double cells_along(double length) const { return length * from_side / (from_side - to_side); }

    Point along;
    double first; ///< how far the segment's ends lie to one side of the leg
    double last;
    double from_side; ///< and the leg's to one side of the segment, times its length
    double to_side;
    double near;
};

/// Finds where one leg meets the lines.
class Meetings {
  public:
    Meetings(const CrossingIndex& lines, Point from, Point to)
        : m_terms(lines.terms()), m_from(from), m_to(to), m_length(norm(to - from)),
          m_direction((to - from) * (1 / m_length)), m_branches(scratch()) {
        m_branches.clear();
        if (m_length == 0) {
            return;
        }
        for (const Segment* segment : lines.sifted_along(from, to)) {
            if (const Sides sides(*segment, from, to, m_direction); sides.may_meet()) {
                examine(*segment, sides);
            }
        }
        join_points();
    }

    const std::vector<Branch>& branches() const { return m_branches; }
    double length() const { return m_length; }

    /// Of the points from `first` to `last` cells along the leg.
    Halves halves(double first = 0, double last = infinity) const {
        Halves sum;
        for (auto point = m_branches.begin(), next = point; point != m_branches.end();
             point = next) {
            next = std::find_if(point, m_branches.end(),
                                [&](const Branch& branch) { return branch.at != point->at; });
            for (const int way : {-1, 1}) {
                if (point->at != (way < 0 ? 0 : m_length) && point->at >= first &&
                    point->at <= last) {
                    add_half({point, next}, way, sum);
                }
            }
        }
        return sum;
    }

  private:
    static std::vector<Branch>& scratch() {
        thread_local std::vector<Branch> branches;
        return branches;
    }

    const Terms& terms_of(const Branch& branch) const { return m_terms[branch.segment->terms]; }

    void examine(const Segment& segment, const Sides& sides) {
        if (std::any_of(m_branches.begin(), m_branches.end(),
                        [&](const Branch& seen) { return seen.segment->id == segment.id; })) {
            return;
        }
        const std::size_t before = m_branches.size();
        const auto touch = [&](double at, Point place) {
            for (const bool is_onward : {false, true}) {
                if (norm(place - (is_onward ? segment.to() : segment.from)) >= graze) {
                    m_branches.push_back({at, &segment, is_onward});
                }
            }
        };
        if (sides.is_close_call()) {
            for (const auto& [at, end] : {std::pair{0.0, m_from}, {m_length, m_to}}) {
                if (distance_to_segment(end - segment.from, sides.along) < graze) {
                    touch(at, end);
                }
            }
            for (const Point end : {segment.from, segment.to()}) {
                if (distance_to_segment(end - m_from, m_to - m_from) < graze &&
                    norm(end - m_from) >= graze && norm(end - m_to) >= graze) {
                    touch(dot(end - m_from, m_direction), end);
                }
            }
        }
        if (m_branches.size() == before && sides.first * sides.last < 0 &&
            sides.from_side * sides.to_side < 0) {
            const double at = sides.cells_along(m_length);
            m_branches.insert(m_branches.end(), {{at, &segment, false}, {at, &segment, true}});
        } else if (m_branches.size() > before &&
                   std::abs(m_branches[before].at - m_branches.back().at) > 2 * graze) {
            std::for_each(m_branches.begin() + static_cast<std::ptrdiff_t>(before),
                          m_branches.end(), [](Branch& branch) { branch.is_followed = true; });
        }
    }

    /// Sorts the branches, and gives those of one point the same place.
    void join_points() {
        const auto in_order = [](const Branch& a, const Branch& b) {
            return std::tie(a.at, a.segment->id, a.is_onward) <
                   std::tie(b.at, b.segment->id, b.is_onward);
        };
        std::sort(m_branches.begin(), m_branches.end(), in_order);
        double before = 0;
        bool follows = false;
        for (Branch& branch : m_branches) {
            before = branch.at = branch.at > m_length - 2 * graze ? m_length
                                 : branch.at < before + 2 * graze ? before
                                                                  : branch.at;
            follows = follows || branch.is_followed;
        }
        if (follows) {
            branch_along_followed_segments();
            std::sort(m_branches.begin(), m_branches.end(), in_order);
        }
    }

    /// A segment that is followed also leaves each point in between, both ways.
    void branch_along_followed_segments() {
        const std::vector<Branch> found = m_branches;
        for (auto first = found.begin(); first != found.end(); ++first) {
            const auto same = [&](const Branch& branch) {
                return branch.segment == first->segment;
            };
            if (!first->is_followed || std::any_of(found.begin(), first, same)) {
                continue;
            }
            const double last = std::find_if(found.rbegin(), found.rend(), same)->at;
            for (auto point = first + 1; point != found.end() && point->at < last; ++point) {
                if (point->at > point[-1].at) {
                    m_branches.insert(m_branches.end(), {{point->at, first->segment, false, true},
                                                         {point->at, first->segment, true, true}});
                }
            }
        }
    }

    bool coincide(const Branch& a, const Branch& b) const {
        return terms_of(a).rule == terms_of(b).rule &&
               (a.is_onward == b.is_onward || !terms_of(a).is_ring || !terms_of(b).is_ring) &&
               norm(a.direction() - b.direction()) < graze;
    }

    /// `way` is -1 for reaching the point, and 1 for leaving it. Every two branches are a line.
    void add_half(std::span<const Branch> point, int way, Halves& sum) const {
        if (point.size() == 2 && point[0].segment == point[1].segment && !point[0].is_followed) {
            sum = {sum.cost + terms_of(point[0]).cost / 2, sum.count + 1};
            return;
        }
        std::vector<Branch> distinct(point.begin(), point.end());
        std::stable_sort(distinct.begin(), distinct.end(),
                         [this](const Branch& a, const Branch& b) {
                             return terms_of(a).cost > terms_of(b).cost;
                         });
        std::vector<double> followed;
        std::vector<double> others;
        for (auto branch = distinct.begin(); branch != distinct.end(); ++branch) {
            if (std::none_of(distinct.begin(), branch,
                             [&](const Branch& earlier) { return coincide(earlier, *branch); })) {
                (branch->is_followed && way * dot(branch->direction(), m_direction) > 0 ? followed
                                                                                        : others)
                    .push_back(terms_of(*branch).cost);
            }
        }
        // A line that is followed is paid where it is joined and left. It goes on by its likest
        // branch.
        for (auto cost = followed.begin(); cost != followed.end() && !others.empty(); ++cost) {
            others.erase(std::min_element(others.begin(), others.end(), [&](double a, double b) {
                return std::abs(a - *cost) < std::abs(b - *cost);
            }));
        }
        for (std::size_t index = 0; index < others.size(); index += 2) {
            sum = {sum.cost + others[index] / 2, sum.count + 1};
        }
    }

    const std::vector<Terms>& m_terms;
    Point m_from;
    Point m_to;
    double m_length;
    Point m_direction;
    std::vector<Branch>& m_branches;
};

/// The cells along a leg between the lines that it joins at its ends; unbounded where it joins
/// none.
Interval paid_part(const CrossingRules& rules, const Leg& leg, const Meetings& meetings) {
    Interval paid{-infinity, infinity};
    for (const auto& place : rules.joined) {
        for (const Branch& branch : meetings.branches()) {
            if (!place->segments.contains(branch.segment->id)) {
                continue;
            }
            if (!leg.bends_before && branch.at <= farthest_join &&
                place->cells.contains(cell_at(leg.from))) {
                paid.low = std::max(paid.low, branch.at + graze);
            } else if (!leg.bends_after && meetings.length() - branch.at <= farthest_join &&
                       place->cells.contains(cell_at(leg.to))) {
                paid.high = std::min(paid.high, branch.at - graze);
            }
        }
    }
    return paid;
}

/// Whether a leg may cross a segment at a share of its length, by its angle and its approach.
bool may_cross(const CrossingRules& rules, const Segment& segment, const Leg& leg, double share,
               const Grid& grid) {
    const Point place = leg.from + (leg.to - leg.from) * share;
    const double room =
        std::min(rules.lines->terms()[segment.terms].approach, rules.approach) * (1 - 1e-9);
    const auto is_too_near = [&](Point bend) {
        return (grid.has_one_scale() ? grid.distance(bend, place)
                                     : ground_length({bend, place}, grid)) < room;
    };
    return rules.allows(segment, leg.to - leg.from, grid.scale(index_of(place.y))) &&
           !(room > 0 && (leg.is_chord || (leg.bends_before && is_too_near(leg.from)) ||
                          (leg.bends_after && is_too_near(leg.to))));
}

/// The price of a leg that is barred, or that cuts cleanly through each line that it meets, as
/// nearly all do. Nothing for any other.
std::optional<double> price_of_clean_cuts(const CrossingRules& rules, const Leg& leg,
                                          const Grid& grid) {
    const double length = norm(leg.to - leg.from);
    if (length == 0 || std::ranges::any_of(rules.joined, [&](const auto& place) {
            return place->cells.contains(cell_at(leg.from)) ||
                   place->cells.contains(cell_at(leg.to));
        })) {
        return std::nullopt;
    }
    const Point direction = (leg.to - leg.from) * (1 / length);
    struct Cut {
        const Segment* segment;
        double at;
    };
    constexpr std::size_t most_cuts = 32;
    constexpr double apart = 4 * graze;
    std::array<Cut, most_cuts> cuts; // NOLINT(*-member-init): only `count` are read
    std::size_t count = 0;
    double cost = 0;
    for (const Segment* segment : rules.lines->sifted_along(leg.from, leg.to)) {
        const Sides sides(*segment, leg.from, leg.to, direction);
        if (!sides.may_meet()) {
            continue;
        }
        const double at = sides.cells_along(length);
        if (sides.is_close_call() || !(at > apart && at < length - apart) || count == most_cuts) {
            return std::nullopt;
        }
        const auto known = std::span(cuts).first(count);
        if (const auto same =
                std::ranges::find_if(known, [&](Cut cut) { return std::abs(cut.at - at) < apart; });
            same != known.end()) {
            if (same->segment != segment) {
                return std::nullopt;
            }
        } else if (may_cross(rules, *segment, leg, at / length, grid)) {
            cuts[count++] = {segment, at};
            cost += rules.lines->terms()[segment->terms].cost;
        } else {
            return infinity;
        }
    }
    return rules.weight * cost;
}

Leg leg_ending_at(const Line& line, std::size_t at) {
    return {line[at - 1], line[at], at > 1, at + 1 < line.size()};
}

} // namespace

CrossingRules CrossingRules::joining(const std::vector<Line>& place, const Region& cells) const {
    constexpr double same_line = 0.05; // cells
    JoinedLines found;
    const auto add_along = [&](Point from, Point to) {
        lines->for_each_along(from, to, [&](const Segment& segment) {
            const bool is_longer = norm(segment.to() - segment.from) > norm(to - from);
            const auto [start, end] =
                is_longer ? std::pair(segment.from, segment.to()) : std::pair(from, to);
            const auto [a, b] =
                is_longer ? std::pair(from, to) : std::pair(segment.from, segment.to());
            const Point along = end - start;
            if (distance_to_segment((a + b) * 0.5 - start, along) < same_line &&
                std::abs(cross(b - a, along)) < same_line * norm(along)) {
                found.segments.insert(segment.id);
            }
        });
    };
    for (const Line& line : lines ? place : std::span<const Line>()) {
        for (std::size_t at = std::min<std::size_t>(line.size() - 1, 1); at < line.size(); ++at) {
            add_along(line[at - std::min<std::size_t>(at, 1)], line[at]);
        }
    }
    CrossingRules rules = *this;
    if (!found.segments.empty()) {
        found.cells = cells;
        rules.joined.push_back(std::make_shared<JoinedLines>(std::move(found)));
    }
    return rules;
}

Joins CrossingRules::joins_of(const Line& line, const Grid& grid) const {
    Joins joins;
    for (std::size_t end = 0; end < 2 && line.size() > 1 && !joined.empty(); ++end) {
        const Leg leg = leg_ending_at(line, end == 0 ? 1 : line.size() - 1);
        const Meetings meetings(*lines, leg.from, leg.to);
        const Interval paid = paid_part(*this, leg, meetings);
        if (const double cells =
                end == 0 ? paid.low - graze : meetings.length() - paid.high - graze;
            std::isfinite(cells)) {
            joins.at(end) =
                std::max(cells, 0.0) / meetings.length() * grid.distance(leg.from, leg.to);
        }
    }
    return joins;
}

bool CrossingRules::allows(const Segment& segment, Point direction, const CellScale& scale) const {
    const Terms& terms = lines->terms()[segment.terms];
    if (terms.min_angle == 0 || min_angle == 0) {
        return true;
    }
    const Point line = scale.metres(segment.to() - segment.from);
    const Point route = scale.metres(direction);
    const double most =
        terms.min_angle <= min_angle ? terms.most_cosine : CrossingIndex::most_cosine(min_angle);
    return dot(line, route) * dot(line, route) <=
           most * most * dot(line, line) * dot(route, route) * (1 + 1e-15);
}

double CrossingRules::price(const Leg& leg, const Grid& grid) const {
    if (const auto plain = price_of_clean_cuts(*this, leg, grid)) {
        return *plain;
    }
    const Meetings meetings(*lines, leg.from, leg.to);
    const Interval paid = paid_part(*this, leg, meetings);
    for (const Branch& branch : meetings.branches()) {
        if (branch.at >= paid.low && branch.at <= paid.high &&
            !may_cross(*this, *branch.segment, leg, branch.at / meetings.length(), grid)) {
            return infinity;
        }
    }
    return weight * meetings.halves(paid.low, paid.high).cost;
}

std::vector<std::pair<Point, double>> CrossingRules::charges(const Leg& leg) const {
    const Meetings meetings(*lines, leg.from, leg.to);
    const Interval paid = paid_part(*this, leg, meetings);
    std::vector<std::pair<Point, double>> found;
    double last = -infinity;
    for (const Branch& branch : meetings.branches()) {
        if (std::exchange(last, branch.at) != branch.at && last >= paid.low && last <= paid.high) {
            found.emplace_back(leg.from + (leg.to - leg.from) * (last / meetings.length()),
                               weight * meetings.halves(last, last).cost);
        }
    }
    return found;
}

std::int64_t CrossingRules::count(const Line& line) const {
    std::int64_t halves = 0;
    for (std::size_t at = 1; at < line.size(); ++at) {
        const Meetings meetings(*lines, line[at - 1], line[at]);
        const auto [low, high] = paid_part(*this, leg_ending_at(line, at), meetings);
        // An end on a line has only one half.
        halves += meetings.halves(low, high).count + (at == 1 ? meetings.halves(low, 0).count : 0) +
                  (at + 1 == line.size() ? meetings.halves(meetings.length(), high).count : 0);
    }
    return (halves + 1) / 2;
}

std::vector<CrossingLine> CrossingLines::all() const {
    std::vector<CrossingLine> lines;
    m_give([&](const CrossingLine& line) { lines.push_back(line); });
    const CrossingRules indexed = rules(true);
    for (const CrossingIndex::Patch& patch : indexed.lines->patches()) {
        const CrossingLine& own = lines.at(patch.line);
        lines.push_back({{patch.from, patch.to},
                         own.rule,
                         own.label,
                         own.cost,
                         own.min_angle,
                         own.approach,
                         own.id,
                         own.clearance});
    }
    return lines;
}

CrossingRules CrossingLines::rules(bool keeps_approaches) const {
    const std::scoped_lock lock(m_mutex);
    if (!m_rules.lines) {
        m_rules = CrossingRules::of(
            std::make_shared<CrossingIndex>(m_give, m_grid.window(), widest_closed_gap(m_grid)));
    }
    if (m_rules.approach > 0 && !keeps_approaches) {
        throw UsageError("--crossing-lines: " + m_name +
                         " has lines with an approach, which only --straighten can keep. Give "
                         "that, or clear their approach.");
    }
    return m_rules;
}

} // namespace corridor
