#pragma once

#include "grid/cached_raster.hpp"
#include "route/leg.hpp"
#include "route/price.hpp"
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

/// Adds the charges that are listed.
StepPricer step_pricer_of(ChargeFinder find);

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
    /// Whether a glance shows that it bars the leg between the centres of two cells. Set only if
    /// that is far quicker than `leg`, and often so.
    virtual std::function<bool(Cell from, Cell to)> quick_refusal() const { return nullptr; }
    /// It refers to this term, which must outlive it.
    virtual StepPricer step_pricer() const = 0;

    /// Set if the term is not directed, and adds to so few steps that they are best listed.
    virtual ChargeFinder charge_finder() const { return nullptr; }
};

using TermPtr = std::shared_ptr<const ObjectiveTerm>;

/// Which steps a route may take, and what each costs.
struct StepModel {
    RasterSourcePtr costs;
    int neighbours = 8;
    Pricing pricing{};

    /// Every step is 1 long, and a diagonal very slightly more, so that on costs of 1 the cheapest
    /// route is the shortest of those with fewest steps. For 4 and 8 neighbours.
    bool counts_steps = false;

    std::vector<TermPtr> terms{};

    const Grid& grid() const { return costs->grid(); }

    /// Whether the terms, if there are any, leave most steps as they are.
    bool has_only_sparse_terms() const {
        return std::all_of(terms.begin(), terms.end(),
                           [](const TermPtr& term) { return term->charge_finder() != nullptr; });
    }

    /// Whether some step costs more one way than the other.
    bool is_directed() const {
        return pricing.step_cost == StepCost::cell ||
               std::any_of(terms.begin(), terms.end(),
                           [](const TermPtr& term) { return term->is_directed(); });
    }
};

} // namespace corridor
