#pragma once

#include "alternatives/diversity.hpp"
#include "alternatives/nearness.hpp"

namespace corridor {

/// Routes with their costs and overlaps, kept up to date as sections of them change. Overlap is
/// counted here by cells, which is quick and within a cell or so of the truth at each crossing.
class Ensemble {
  public:
    Ensemble(const AlternativesProblem& problem, const std::vector<Path>& paths);

    std::size_t size() const { return m_members.size(); }
    const Path& path(std::size_t route) const { return m_members[route].path; }
    const NearMask& mask(std::size_t route) const { return m_members[route].mask; }
    double cost(std::size_t route) const { return m_members[route].figures.cost; }
    double total_cost() const;
    std::vector<Path> paths() const;

    double overlap(std::size_t a, std::size_t b) const {
        return std::max(share_near(a, b), share_near(b, a));
    }

    /// The share of route `a` that is near route `b`.
    double share_near(std::size_t a, std::size_t b) const {
        return m_members[a].figures.share_near(b);
    }

    struct Figures {
        double cost = 0;
        double length = 0;
        std::vector<double> near; ///< the metres near each route

        double share_near(std::size_t other) const { return length > 0 ? near[other] / length : 1; }
    };

    /// A route in another form, with the figures that follow from the changed section alone.
    struct Change {
        std::size_t route = 0;
        Path path;
        Figures figures;
        Window cells; ///< holds the section, old and new
    };

    /// Nothing if `path` is what the route already is.
    std::optional<Change> consider(std::size_t route, Path path) const;

    /// Makes the change, and turns it into the one that undoes it.
    void apply(Change& change);

    /// Whether the figures, which change a section at a time, are those of the whole routes.
    bool figures_are_current() const;

  private:
    struct Member {
        Path path;
        NearMask mask;
        Figures figures;
    };

    double step_length(Cell from, Cell to) const;
    void count(std::span<const Cell> section, double sign, Figures& figures) const;
    void count_near(std::size_t route, const Window& cells, double sign);

    const AlternativesProblem& m_problem;
    std::vector<Member> m_members;
};

} // namespace corridor
