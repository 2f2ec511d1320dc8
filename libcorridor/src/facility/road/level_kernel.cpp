#include "facility/road/level_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "facility/road/level_kernel.cpp"
#include <hwy/foreach_target.h> // compiles this file once for each instruction set

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace corridor::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, level_batch> floats;
constexpr int float_lanes = static_cast<int>(hn::MaxLanes(floats));
using Floats = hn::Vec<decltype(floats)>;
using LevelBatch = std::array<float, level_batch>;

HWY_INLINE Floats least_nearby(const float* middle, int reach) {
    Floats least = hn::LoadU(floats, middle);
    for (int away = 1; away <= reach; ++away) {
        least = hn::Min(
            least, hn::Min(hn::LoadU(floats, middle - away), hn::LoadU(floats, middle + away)));
    }
    return least;
}

/// The compiler makes vector work of this loop.
HWY_INLINE void price_batch(const PlanePricer& pricer, LevelColumn column, int first,
                            std::array<LevelBatch, structure_count>& prices) {
#pragma GCC unroll 1
    for (int lane = 0; lane < level_batch; ++lane) {
        const float above = column.lowest + column.spacing * static_cast<float>(first + lane);
        const auto at = static_cast<std::size_t>(lane);
        prices[0][at] = pricer.total(Structure::earth, above);
        prices[1][at] = pricer.total(Structure::bridge, above);
        prices[2][at] = pricer.total(Structure::tunnel, above);
    }
}

float advance(const PlanePrices& prices, const PlaneStation& station, LevelColumn column,
              const float* before, int reach, std::ptrdiff_t stride, float* totals) {
    const PlanePricer pricer(prices, station);
    const Floats abutment = hn::Set(floats, prices.ends[1]);
    const Floats portal = hn::Set(floats, prices.ends[2]);
    Floats least = hn::Set(floats, barred_total);
    HWY_ALIGN_MAX std::array<LevelBatch, structure_count> own; // NOLINT(*-member-init)
    for (int first = 0; first < column.count; first += level_batch) {
        price_batch(pricer, column, first, own);
        for (int lane = 0; lane < level_batch; lane += float_lanes) {
            const int at = first + lane;
            const Floats bridge = least_nearby(before + stride + at, reach);
            const Floats tunnel = least_nearby(before + 2 * stride + at, reach);
            const Floats open = hn::Min(least_nearby(before + at, reach),
                                        hn::Min(bridge + abutment, tunnel + portal));
            const Floats on_earth = open + hn::Load(floats, own[0].data() + lane);
            const Floats on_bridge =
                hn::Min(bridge, open + abutment) + hn::Load(floats, own[1].data() + lane);
            const Floats in_tunnel =
                hn::Min(tunnel, open + portal) + hn::Load(floats, own[2].data() + lane);
            hn::StoreU(on_earth, floats, totals + at);
            hn::StoreU(on_bridge, floats, totals + stride + at);
            hn::StoreU(in_tunnel, floats, totals + 2 * stride + at);
            least = hn::Min(hn::Min(least, on_earth), hn::Min(on_bridge, in_tunnel));
        }
    }
    return hn::GetLane(hn::MinOfLanes(floats, least));
}

void add_prices(const PlanePrices& prices, const PlaneStation& station, LevelColumn column,
                float* totals) {
    constexpr float usual_bridge = 150; // metres
    constexpr float usual_tunnel = 600;
    const PlanePricer pricer(prices, station);
    const Floats abutments = hn::Set(floats, 2 * prices.ends[1] * station.length / usual_bridge);
    const Floats portals = hn::Set(floats, 2 * prices.ends[2] * station.length / usual_tunnel);
    HWY_ALIGN_MAX std::array<LevelBatch, structure_count> own; // NOLINT(*-member-init)
    for (int first = 0; first < column.count; first += level_batch) {
        price_batch(pricer, column, first, own);
        for (int lane = 0; lane < level_batch; lane += float_lanes) {
            const Floats least = hn::Min(hn::Load(floats, own[0].data() + lane),
                                         hn::Min(hn::Load(floats, own[1].data() + lane) + abutments,
                                                 hn::Load(floats, own[2].data() + lane) + portals));
            hn::StoreU(hn::LoadU(floats, totals + first + lane) + least, floats,
                       totals + first + lane);
        }
    }
}

void lower(const float* before, int reach, float extra, int count, float* totals) {
    for (int at = 0; at < count; at += float_lanes) {
        hn::StoreU(hn::Min(hn::LoadU(floats, totals + at),
                           least_nearby(before + at, reach) + hn::Set(floats, extra)),
                   floats, totals + at);
    }
}

float take(const float* offers, const float* onward, float margin, int count, float* totals) {
    const Floats none = hn::Set(floats, barred_total);
    Floats least = none;
    for (int at = 0; at < count; at += float_lanes) {
        const Floats offer = hn::LoadU(floats, offers + at);
        const Floats total = hn::LoadU(floats, totals + at);
        const auto is_better = offer + hn::Set(floats, margin) < total;
        hn::StoreU(hn::IfThenElse(is_better, offer, total), floats, totals + at);
        least =
            hn::Min(least, hn::IfThenElse(is_better, offer + hn::LoadU(floats, onward + at), none));
    }
    return hn::GetLane(hn::MinOfLanes(floats, least));
}

} // namespace corridor::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace corridor {

HWY_EXPORT(advance);
HWY_EXPORT(add_prices);
HWY_EXPORT(lower);
HWY_EXPORT(take);

float advance_levels(const PlanePrices& prices, const PlaneStation& station, LevelColumn column,
                     const float* before, int reach, std::ptrdiff_t stride, float* totals) {
    return HWY_DYNAMIC_DISPATCH(advance)(prices, station, column, before, reach, stride, totals);
}

void add_level_prices(const PlanePrices& prices, const PlaneStation& station, LevelColumn column,
                      float* totals) {
    HWY_DYNAMIC_DISPATCH(add_prices)(prices, station, column, totals);
}

void lower_to_nearby(const float* before, int reach, float extra, int count, float* totals) {
    HWY_DYNAMIC_DISPATCH(lower)(before, reach, extra, count, totals);
}

float take_offers(const float* offers, const float* onward, float margin, int count,
                  float* totals) {
    return HWY_DYNAMIC_DISPATCH(take)(offers, onward, margin, count, totals);
}

} // namespace corridor
#endif
