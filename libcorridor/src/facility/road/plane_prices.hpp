#pragma once

#include "facility/road/figures.hpp"

// A quick price of a road, for searches. On each side the ground is taken as a plane. It is all in
// floats and without branches, so that a loop over levels becomes vector work.
namespace corridor {

/// Stands for infinity, and may be added up.
inline constexpr float barred_total = 1e30F;

/// The ground at a station.
struct PlaneStation {
    double height = 0;
    std::array<float, 2> rise{}; ///< for a metre outward, to the left and right
    float length = 0;            ///< of road that it stands for
    float footprint = 0;         ///< what that pays on earth
    float barred = 0;            ///< metres of it that may not be on earth
    float missing = 0;           ///< metres of it that have no height
    // Above the ground, the road may not be between these.
    float clear_below = 0;
    float clear_above = 0;
};

/// Gives the height and the rises. Where the DEM has no height, that is infinite.
PlaneStation plane_at(const Road& road, const BuildingGround& ground, const Pose& pose);

struct PlanePrices {
    /// A cubic metre of cut is worth `earth_value` to the balance of earth.
    PlanePrices(const Road& road, double price_of_breach, double earth_value = 0);

    /// A metre too deep or too high counts as this share of the station's length that is barred.
    static constexpr float breach_a_metre = 0.2F;

    float half_width, pavement, cut_slope, fill_slope, lowest, highest, cover;
    float cut, fill, wall, bridge, pier, tunnel, breach;
    std::array<float, structure_count> ends;
};

/// What a station costs with the road so many metres above its ground.
class PlanePricer {
  public:
    struct Earthworks {
        float cost = 0;
        float cut = 0; ///< square metres
        float fill = 0;
    };

    [[gnu::always_inline]] PlanePricer(const PlanePrices& prices, const PlaneStation& station)
        : m_prices(prices), m_station(station), m_left(side(station.rise[0])),
          m_right(side(station.rise[1])) {}

    /// For a metre of road.
    [[gnu::always_inline]] Earthworks earthworks(float above) const {
        const Earthworks left = half(m_left, m_prices.pavement - above);
        const Earthworks right = half(m_right, m_prices.pavement - above);
        return {left.cost + right.cost, left.cut + right.cut, left.fill + right.fill};
    }
    [[gnu::always_inline]] float breach(Structure structure, float above) const {
        const float clearance =
            most(least(above - m_station.clear_below, m_station.clear_above - above), 0);
        const float excess = most(most(m_prices.lowest - above, above - m_prices.highest), 0);
        const bool is_earth = structure == Structure::earth;
        return (is_earth ? clearance + excess : clearance) *
                   (m_station.length * PlanePrices::breach_a_metre) +
               (is_earth ? m_station.barred + m_station.missing : m_station.missing);
    }
    [[gnu::always_inline]] float cost(Structure structure, float above) const {
        if (structure == Structure::earth) {
            return earthworks(above).cost * m_station.length + m_station.footprint;
        }
        const float bridge = (m_prices.bridge + m_prices.pier * above) * m_station.length;
        const float tunnel = m_prices.tunnel * m_station.length;
        return structure == Structure::bridge ? (above >= 0 ? bridge : barred_total)
                                              : (above <= -m_prices.cover ? tunnel : barred_total);
    }
    [[gnu::always_inline]] float total(Structure structure, float above) const {
        return cost(structure, above) + m_prices.breach * breach(structure, above);
    }

    [[gnu::always_inline]] static float least(float a, float b) { return a < b ? a : b; }
    [[gnu::always_inline]] static float most(float a, float b) { return a > b ? a : b; }

  private:
    struct Side {
        float edge; ///< the ground at the edge, above that at the centre
        // The area under a slope, over the square of its height at the edge.
        float cut;
        float fill;
    };

    [[gnu::always_inline]] Side side(float rise) const {
        constexpr float least_closing =
            0.02F; // where a slope never meets the plane, it is very dear
        return {rise * m_prices.half_width,
                m_prices.cut_slope / (2 * most(1 - m_prices.cut_slope * rise, least_closing)),
                m_prices.fill_slope / (2 * most(1 + m_prices.fill_slope * rise, least_closing))};
    }

    [[gnu::always_inline]] Earthworks half(const Side& side, float depth) const {
        const float edge = depth + side.edge;
        const float face = most(edge, -edge);
        const float above = most(depth, 0) + most(edge, 0);
        const float cut =
            above * above * (m_prices.half_width / 2) / (most(depth, -depth) + face + 1e-9F);
        const float fill = cut - (depth + edge) * (m_prices.half_width / 2);
        const float area = edge * edge * (edge > 0 ? side.cut : side.fill);
        const float slope = area * (edge > 0 ? m_prices.cut : m_prices.fill);
        const float wall = face * m_prices.wall;
        const float built = slope <= wall ? area : 0;
        return {cut * m_prices.cut + fill * m_prices.fill + least(slope, wall),
                cut + (edge > 0 ? built : 0), fill + (edge > 0 ? 0 : built)};
    }

    PlanePrices m_prices;
    PlaneStation m_station;
    Side m_left;
    Side m_right;
};

} // namespace corridor
