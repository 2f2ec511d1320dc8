#pragma once

#include "search/alignment/problem.hpp"

namespace corridor {

/// A place where an alignment might bend.
struct Candidate {
    Vertex vertex;
    double reach = 0;     ///< the longest leg from it that is tried, in cells
    double surcharge = 0; ///< added for using it
};

/// Gathers candidates. Those that are not on open ground are dropped.
class Candidates {
  public:
    Candidates(const AlignmentProblem& problem, Random& random)
        : m_problem(problem), m_random(random) {}

    const std::vector<Candidate>& all() const { return m_all; }

    void add(Vertex vertex, double reach, double surcharge = 0);

    /// The vertices, each of which reaches the next `span` of them, and at least `reach`.
    void add_line(std::span<const Vertex> line, std::size_t span, double reach,
                  double surcharge = 0);

    /// `count` cells for each leg, on the legs or up to `radius` cells from them. Near is likelier.
    void add_round_legs(std::span<const Vertex> line, double count, double radius, double reach);

    /// `count` cells round each vertex, at distances that suit its legs.
    void add_round_bends(std::span<const Vertex> line, int count);

    /// Every cell within `radius` columns and rows of the legs that are shorter than `reach`.
    void add_all_round_short_legs(std::span<const Vertex> line, int radius, double reach);

    /// Up to about `count` cells in pairs, each of which spans a crossing line at an angle that it
    /// allows, near to where `line` crosses it.
    void add_round_crossings(std::span<const Vertex> line, double count, double reach);
    /// A few cells of each place, and for a via point, legs that run straight through it.
    void add_places(int count, double reach);
    /// Of the anchors within `reach` of a line, those that are always tried and about `count`
    /// more, and cells along the bearings.
    void add_anchors(std::span<const Vertex> line, double count, double reach);

  private:
    const AlignmentProblem& m_problem;
    Random& m_random;
    std::vector<Candidate> m_all;
};

/// A step of up to `radius` columns and rows. Short and long ones are equally likely on a
/// logarithmic scale.
Cell random_step(Random& random, double radius);

inline double cells_between(Vertex a, Vertex b) { return norm(as_point(b.cell - a.cell)); }

/// In cells.
double length_of(std::span<const Vertex> line);

/// The cell at a share of the way from `a` to `b`.
inline Cell cell_between(Cell a, Cell b, double share) {
    return cell_at(centre_of(a) + as_point(b - a) * share);
}

} // namespace corridor
