#pragma once

#include "grid/cached_raster.hpp"
#include "route/leg.hpp"
#include "search/model/tile_steps.hpp"

#include <functional>
#include <span>

namespace corridor {

/// Adds a term to the steps of the tile that covers `cells`. It may keep scratch memory, so it
/// serves one thread, and is given the same moves every time.
using StepPricer = std::function<void(const Window& cells, std::span<const TileSteps> steps)>;

/// What a term adds to one step inside a tile, either way.
struct StepCharge {
    std::uint8_t x = 0; ///< of its start, from the tile's corner
    std::uint8_t y = 0;
    std::uint8_t move = 0;
    double amount = 0;

    Cell start() const { return {x, y}; }
};

/// Lists the steps of a tile to which a term adds anything; some may come more than once. It serves
/// one thread, and the list holds until its next call.
using ChargeFinder =
    std::function<std::span<const StepCharge>(const Window& cells, std::span<const Cell> moves)>;

/// A part of the objective besides the integral of the ground. Every search and every price takes
/// it from here, so none can leave it out. A step and a leg between the same cells cost the same.
/// Both are priced in the direction of travel, never below zero, and as infinity where barred.
class ObjectiveTerm {
  public:
    ObjectiveTerm() = default;
    ObjectiveTerm(const ObjectiveTerm&) = delete;
    ObjectiveTerm& operator=(const ObjectiveTerm&) = delete;
    virtual ~ObjectiveTerm() = default;

    /// Whether the way back may cost something else. If not, only half the moves are priced.
    virtual bool is_directed() const = 0;
    /// Whether it can make a route's objective differ from its cost, rather than only bar ways.
    virtual bool charges() const = 0;

    /// The costs per metre that are integrated in place of `ground`.
    virtual CachedRasterPtr repriced(CachedRasterPtr ground) const { return ground; }

    /// What it adds to a straight leg at any angle, which may have no length.
    virtual double leg(const Leg& leg) const = 0;
    /// It refers to this term, which must outlive it.
    virtual StepPricer step_pricer() const = 0;

    /// Set if the term is not directed, and adds to so few steps that they are best listed.
    virtual ChargeFinder charge_finder() const { return nullptr; }
};

using TermPtr = std::shared_ptr<const ObjectiveTerm>;

} // namespace corridor
