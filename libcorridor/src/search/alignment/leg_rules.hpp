#pragma once

#include "route/arc.hpp"
#include "search/model/objective.hpp"
#include "search/tiled/cheapest.hpp"

#include <optional>
#include <span>
#include <vector>

namespace corridor {

/// An end or a bend of an alignment.
struct Vertex {
    Cell cell;
    int stage = 0; ///< how many via places have been passed on arriving here

    friend bool operator==(const Vertex&, const Vertex&) = default;
};

using Vertices = std::vector<Vertex>;

Path cells_of(std::span<const Vertex> vertices);

/// An alignment, or a part of one that is to be replaced. A part begins with the leg that leads
/// into it and ends with the one that leads out, which both stay.
struct Portion {
    Vertices vertices;
    bool has_lead_in = false;
    bool has_lead_out = false;

    // The vertices beyond those two legs, unless the alignment ends there.
    std::optional<Cell> before_lead_in{};
    std::optional<Cell> after_lead_out{};

    /// The leg into a vertex.
    LegInPlace leg(std::size_t to) const {
        return {to > 1 ? vertices[to - 2].cell : before_lead_in, vertices[to - 1].cell,
                vertices[to].cell,
                to + 1 < vertices.size() ? vertices[to + 1].cell : after_lead_out};
    }

    /// Where the leg that leads into it starts, if it has one.
    std::optional<Vertex> lead_in() const {
        return has_lead_in ? std::optional(vertices[0]) : std::nullopt;
    }

    /// What lies between the two.
    std::span<const Vertex> inner() const {
        const std::span all(vertices);
        return all.first(all.size() - (has_lead_out ? 1 : 0)).subspan(has_lead_in ? 1 : 0);
    }

    Portion with_inner(Vertices others) const;
};

/// The part from vertex `first` to `last`. If one of them is an end, it may move within its place.
Portion portion_of(const Vertices& whole, std::size_t first, std::size_t last);

/// `whole` with that part replaced.
Vertices spliced(const Vertices& whole, std::size_t first, std::size_t last, const Portion& part);

/// What the shape of an alignment must keep to: its turns, its legs, and the places that it passes.
class LegRules {
  public:
    /// `stops` must outlive the rules.
    LegRules(const Objective& objective, std::span<const Region> stops);

    LegRules with_max_turn(double degrees) const;

    const Grid& grid() const { return m_grid; }
    /// Its `max_turn` allows for the last class of bend.
    const Design& design() const { return m_design; }
    const Anchors& anchors() const { return *m_anchors; }
    bool has_arcs() const { return m_design.min_radius > 0; }
    bool has_approaches() const { return m_design.crossings.approach > 0; }
    std::span<const Region> stops() const { return m_stops; }
    int last_stage() const { return static_cast<int>(m_stops.size()) - 2; }

    /// A leg of this many cells is long enough for its limit, and for a choice of gentle turns.
    double shortest_useful_leg() const;

    bool is_start(Vertex vertex) const {
        return m_stops.front().contains(vertex.cell) && vertex == start_in(vertex.cell);
    }
    bool is_end(Vertex vertex) const {
        return vertex.stage == last_stage() && m_stops.back().contains(vertex.cell);
    }
    Vertex start_in(Cell cell) const { return after({cell}, cell); }

    /// A leg passes a place through the centre of one of its cells, or between the centres of two
    /// that share a side. A place of one cell is passed through the point that the cell stands for.
    Vertex after(Vertex from, Cell to) const {
        return {to, from.stage == last_stage() ? from.stage : stage_after(from, to, {0, 1})};
    }

    bool is_long_enough(Cell from, Cell to) const;
    /// Whether a leg is long enough, and keeps the bearing of an end that it has.
    bool may_join(Cell from, Cell to) const {
        return is_long_enough(from, to) && (!m_design.has_bearings() || keeps_bearings(from, to));
    }
    /// The cell at so many cells from an end, along the line of its bearing.
    Cell on_bearing(End end, double cells) const;
    bool has_bearing(End end) const {
        return (end == End::start ? m_design.from_bearing : m_design.to_bearing).has_value();
    }
    BuiltLeg built(const LegInPlace& leg) const {
        return {leg, m_design.min_radius, m_grid, *m_anchors};
    }
    Arc arc(Cell before, Cell at, Cell after) const {
        return {before, at, after, m_design.min_radius, m_grid, *m_anchors};
    }
    /// Where bends need room, none is made in the start or the end. An alignment could as well end
    /// at such a bend, and without them a leg's own ends tell whether it has bends.
    bool may_bend_at(Vertex at) const {
        return !((has_arcs() || has_approaches()) && (is_start(at) || is_end(at)));
    }
    bool may_turn(Vertex before, Vertex at, Cell next) const {
        return suits_turn(before, at, next) && may_bend_at(at);
    }
    /// Whether a turn keeps its limit and leaves room for an arc, wherever it is.
    bool suits_turn(Vertex before, Vertex at, Cell next) const;
    /// Whether a leg has room for its arcs, and between them passes the places that it must.
    bool may_build(const BuiltLeg& leg, Vertex from, Vertex to) const;

    /// By what share of its limit a turn is too sharp, roughly; zero if it is allowed.
    double excess_of_turn(Vertex before, Vertex at, Cell next) const;

    /// Whether the leg from `c` to `d` touches the one from `a` to `b`, which is earlier but not
    /// next to it. They may where a via place is passed on them or between them.
    bool collide(Vertex a, Vertex b, Vertex c, Vertex d) const {
        // An anchor may lie on the edge of its cell, so the legs' boxes may be a cell apart.
        const auto are_apart = [&](int Cell::*axis) {
            return std::min(a.cell.*axis, b.cell.*axis) >
                       std::max(c.cell.*axis, d.cell.*axis) + 1 ||
                   std::min(c.cell.*axis, d.cell.*axis) > std::max(a.cell.*axis, b.cell.*axis) + 1;
        };
        return !are_apart(&Cell::x) && !are_apart(&Cell::y) && touch(a, b, c, d);
    }
    bool has_loop(const Vertices& vertices) const;

    /// The cells with their stages.
    Vertices staged(const Path& path) const;

    /// The cells, without those at which it runs straight on. Between arcs they stay, since grades
    /// are measured from them.
    Path path_of(std::span<const Vertex> vertices) const;
    /// Whether a whole alignment keeps every rule.
    bool allows(const Vertices& vertices) const;

  private:
    bool touch(Vertex a, Vertex b, Vertex c, Vertex d) const;
    int stage_after(Vertex from, Cell to, Interval shares) const;
    double first_passage(const Region& place, Cell from, Cell to, double earliest) const;
    bool keeps_bearings(Cell from, Cell to) const;
    bool is_pinned(Cell cell) const;
    void set_max_turn(double degrees);
    bool has_bend_inside_arc(const Vertices& vertices) const;

    Grid m_grid;
    Design m_design;
    std::span<const Region> m_stops;
    std::shared_ptr<const Anchors> m_anchors;
    std::array<Point, 2>
        m_directions{}; // of travel at the start and the end, if they have bearings

    double m_least_cosine = 0;
    double m_sine = 0;
};

} // namespace corridor
