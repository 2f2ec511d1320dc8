#include "facility/road/plane_prices.hpp"

namespace corridor {
namespace {

/// Small enough to be multiplied by a length.
float as_price(double amount) { return static_cast<float>(std::min(amount, 1e25)); }

} // namespace

PlaneStation plane_at(const Road& road, const BuildingGround& ground, const Pose& pose) {
    constexpr double typical_slope = 8; // metres that a side slope reaches
    const double offset = road.width / 2 + typical_slope;
    const Point left = pose.leftward(ground.grid) * offset;
    PlaneStation station{ground.terrain.at(pose.place)};
    for (std::size_t side = 0; side < 2; ++side) {
        const double rise =
            ground.terrain.at(side == 0 ? pose.place + left : pose.place - left) - station.height;
        station.rise[side] = std::isfinite(rise) ? static_cast<float>(rise / offset) : 0;
    }
    return station;
}

PlanePrices::PlanePrices(const Road& road, double price_of_breach, double earth_value)
    : half_width(as_price(road.width / 2)), pavement(as_price(road.pavement_depth)),
      cut_slope(as_price(road.cut_slope)), fill_slope(as_price(road.fill_slope)),
      lowest(-as_price(road.max_cut - road.pavement_depth)), highest(as_price(road.max_fill)),
      cover(as_price(road.min_cover)),
      cut(as_price(std::max(road.cut_cost - earth_value, road.cut_cost / 10))),
      fill(
          as_price(std::max(road.fill_cost + earth_value / road.fill_factor, road.fill_cost / 10))),
      wall(as_price(road.wall_cost)), bridge(as_price(road.bridge_cost)),
      pier(as_price(road.pier_cost)), tunnel(as_price(road.tunnel_cost)),
      breach(as_price(price_of_breach)),
      ends{0, as_price(road.abutment_cost), as_price(road.portal_cost)} {}

} // namespace corridor
