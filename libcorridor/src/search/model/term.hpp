#pragma once

#include "grid/cached_raster.hpp"
#include "search/model/tile_steps.hpp"

#include <functional>
#include <span>

namespace corridor {

/// Adds a term to the steps of the tile that covers `cells`. It may keep scratch memory, so it
/// serves one thread, and is given the same moves every time.
using StepPricer = std::function<void(const Window& cells, std::span<const TileSteps> steps)>;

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

    /// What it adds to a straight leg at any angle. `from` may be `to`.
    virtual double leg(Cell from, Cell to) const = 0;
    /// It refers to this term, which must outlive it.
    virtual StepPricer step_pricer() const = 0;
};

using TermPtr = std::shared_ptr<const ObjectiveTerm>;

} // namespace corridor
