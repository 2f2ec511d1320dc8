#include "search/alignment/bend_chain.hpp"

namespace corridor {
namespace {

/// The vertices round the one that a move starts at, and random places near them. An offset counts
/// vertices from that one.
struct Spot {
    const Vertices& vertices;
    std::size_t at;
    Random& random;
    bool coin;    ///< a random bit
    Cell shift{}; ///< a `step`, for the moves that ask for one

    Cell operator[](int offset) const {
        return vertices[std::clamp<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(at) + offset, 0,
                                                   std::ssize(vertices) - 1)]
            .cell;
    }
    /// Mostly a few cells, and otherwise up to half the distance between the two neighbours.
    Cell step() const {
        constexpr double usual_reach = 4;
        constexpr double chance_of_farther = 0.25;
        const double reach = sample_count((*this)[1] - (*this)[-1]) / 2.0;
        return random_step(
            random, reach > usual_reach && !random.chance(chance_of_farther) ? usual_reach : reach);
    }
    Cell jitter() const { return random_step(random, 2); }
    /// A vertex moved along a leg, either way, as often by a cell or two as by most of it.
    Cell slid(int offset, int towards) const {
        const double length = sample_count((*this)[towards] - (*this)[offset]);
        return cell_between((*this)[offset], (*this)[towards],
                            random_step(random, length).x / std::max(length, 1.0));
    }
    Cell on_leg(int from, int to) const {
        return cell_between((*this)[from], (*this)[to], random.share());
    }
    Cell near_leg(int from, int to) const {
        const Cell aside = jitter();
        return on_leg(from, to) + aside;
    }
    /// Puts `cells` in place of so many vertices, from this one on.
    BendChain::Change replace(std::size_t removed, std::initializer_list<Cell> cells) const {
        BendChain::Change change{at, at + removed, cells.size()};
        std::ranges::transform(cells, change.vertices.begin(),
                               [](Cell one) { return Vertex{one}; });
        return change;
    }
};

/// Where the line through `a` and `b` meets the one through `c` and `d`, if that is near.
Cell meeting_of(Cell a, Cell b, Cell c, Cell d) {
    constexpr double farthest = 3; // times the leg between the two
    const Point in = as_point(b - a);
    const Point out = as_point(d - c);
    const Point between = as_point(c - b);
    const double onward = cross(in, out) != 0 ? cross(between, out) / cross(in, out) : infinity;
    return std::abs(onward) * norm(in) < farthest * norm(between) ? cell_between(a, b, 1 + onward)
                                                                  : cell_between(b, c, 0.5);
}

struct BendMove {
    const char* name;
    unsigned weight;
    bool has_shift;
    BendChain::Change (*make)(const Spot& s);
};

// Most of the gain is in small moves of one bend. The rest change the number of bends, or get past
// a limit that holds each bend by itself.
constexpr auto bend_move_table = std::to_array<BendMove>({
    {"swap two legs", 1, false, [](const Spot& s) { return s.replace(1, {s[-1] + s[1] - s[0]}); }},
    {"move a bend", 18, true, [](const Spot& s) { return s.replace(1, {s[0] + s.shift}); }},
    {"slide a bend back", 6, false, [](const Spot& s) { return s.replace(1, {s.slid(0, -1)}); }},
    {"slide a bend on", 6, false, [](const Spot& s) { return s.replace(1, {s.slid(0, 1)}); }},
    {"slide a leg", 6, false,
     [](const Spot& s) {
         return s.replace(2, {s.slid(0, -1), s.slid(1, 2)});
     }},
    {"move a leg", 4, true,
     [](const Spot& s) {
         return s.replace(2, {s[0] + s.shift, s[1] + s.shift});
     }},
    {"move two legs", 1, true,
     [](const Spot& s) {
         return s.replace(3, {s[0] + s.shift, s[1] + s.shift, s[2] + s.shift});
     }},
    {"move two bends apart", 1, true,
     [](const Spot& s) {
         return s.replace(2, {s[0] + s.shift, s[1] + s.step()});
     }},
    {"add a bend", 4, true,
     [](const Spot& s) { return s.replace(0, {s.on_leg(-1, 0) + s.shift}); }},
    {"cut a corner", 1, false,
     [](const Spot& s) {
         return s.replace(1, {s.near_leg(-1, 0), s.near_leg(0, 1)});
     }},
    {"flatten a bend", 1, true,
     [](const Spot& s) { return s.replace(1, {s.on_leg(-1, 1) + s.shift}); }},
    {"remove one or two bends", 1, false,
     [](const Spot& s) { return s.replace(s.coin ? 1 : 2, {}); }},
    {"join two bends where their legs meet", 1, false,
     [](const Spot& s) {
         return s.replace(2, {meeting_of(s[-1], s[0], s[1], s[2]) + s.jitter()});
     }},
    {"join two bends between them", 1, true,
     [](const Spot& s) { return s.replace(2, {s.on_leg(0, 1) + s.shift}); }},
    {"make three bends two", 1, false,
     [](const Spot& s) {
         return s.replace(3, {s.slid(0, -1), s.slid(2, 3)});
     }},
    {"split a bend", 1, false,
     [](const Spot& s) {
         return s.replace(1, {s.slid(0, -1), s.slid(0, 1)});
     }},
});

constexpr unsigned total_weight =
    std::accumulate(bend_move_table.begin(), bend_move_table.end(), 0U,
                    [](unsigned sum, const BendMove& move) { return sum + move.weight; });

} // namespace

BendChain::Change BendChain::draw(Random& random, Part part) const {
    // The high half of one number picks the vertex, and the low half the move.
    const std::uint64_t bits = random.next();
    const std::size_t at =
        ((bits >> 32U) + (part.index << 32U)) / part.count * vertices().size() >> 32U;
    const auto low = static_cast<std::uint32_t>(bits);
    const BendMove* move = bend_move_table.data();
    for (unsigned left = low % total_weight; left >= move->weight; ++move) {
        left -= move->weight;
    }
    Spot spot{vertices(), at, random, low / total_weight % 2 != 0};
    spot.shift = move->has_shift ? spot.step() : Cell();
    return move->make(spot);
}

} // namespace corridor
