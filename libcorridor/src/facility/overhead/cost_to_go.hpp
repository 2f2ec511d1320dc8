#pragma once

#include "facility/overhead/survey.hpp"

namespace corridor {

/// Roughly what a line costs from any place to a guide's end, found on a coarse lattice. It knows
/// the ground's prices and the gaps that are too wide to span, but not the heights.
class CostToGo {
  public:
    CostToGo(const Surveyor& surveyor, const GuideRequest& request);

    /// Infinite far from any good way.
    double at(Point place) const;
    /// Of a metre, near a place that has a cost.
    double rate_at(Point place) const { return m_nodes[m_window.offset(node_near(place))].rate; }

  private:
    struct Node {
        double total = infinity;
        double cost = infinity; // that, without what the lattice's few directions add
        double rate = 0;
        float site = -1; // the cheapest near it, once that is known
    };

    Point lattice_place(Point place) const {
        return m_axes.pixels(place - m_end) + Point{0.5, 0.5};
    }
    Point place_of(Cell node) const { return m_end + m_axes.metres(as_point(node)); }
    Cell node_near(Point place) const;
    double site_near(Cell node);
    bool can_span(Point from, Point to) const;
    void spread();

    const Surveyor& m_surveyor;
    const GuideRequest& m_request;
    Point m_end;
    double m_spacing; // metres
    CellScale m_axes; // from a step of the lattice to pixels
    Window m_window;
    std::vector<Node> m_nodes;
};

} // namespace corridor
