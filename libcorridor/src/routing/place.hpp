#pragma once

#include "route/route.hpp"
#include "search/model/objective.hpp"

#include <cstdint>

namespace corridor {

/// Where a route may start, pass or end.
struct Place {
    struct Part {
        std::int64_t id = 0; ///< the feature's, or 1 for a point
        Region under{};      ///< the passable cells that it touches
        std::vector<Shape>
            stranded{}; ///< each point, or all its lines and areas, if they touch none

        std::optional<PlaceId> name{}; ///< from a field, or a raster's value that is not whole
        Line points{};                 ///< those that lie on passable ground, in pixel coordinates

        std::vector<Line> lines{};     ///< its lines and outlines, likewise
        Region barred{};               ///< the other cells that it touches
        bool may_have_patches = false; ///< it is a raster's value, or a feature of several parts

        // What `snap_places` makes of it.
        Region cells{};
        std::size_t unplaced = 0; ///< how many of `stranded` have no open cell near
        double moved = 0;         ///< metres, at most
        Cell moved_to{};

        PlaceId known_as() const { return name.value_or(id); }
    };

    std::vector<Part> parts{};
    Region cells{};
    std::string name{}; ///< of its file, for messages
    bool is_file = false;
    bool is_mask = false; ///< a raster of one value
    bool has_id_field = false;
    std::string without_id_field{}; ///< says so, if a layer lacks the one that was asked for

    /// Those of all its parts.
    Line points() const {
        Line all;
        for (const Part& part : parts) {
            all.insert(all.end(), part.points.begin(), part.points.end());
        }
        return all;
    }
};

/// An objective for routes that end on a place, and so do not cross its lines there.
Objective joining(const Objective& objective, const std::vector<Line>& lines, const Region& cells);
Objective joining(const Objective& objective, const Place& place);
/// For routes that end as this one does.
Objective joining(const Objective& objective, const Route& route);

/// The patches of a part that do not touch and have an open cell, with the ids ID.1, ID.2 and so
/// on; or else the part itself.
std::vector<Place::Part> patches_of(const Place::Part& part);

/// With each patch of a mask as a part of its own, numbered from 1; if `of_every_part`, each patch
/// of any other place too.
Place in_patches(Place place, bool of_every_part, const Context& context);

std::vector<Region> cells_of(std::span<const Place> places);

std::vector<Via> vias_in(std::span<const Region> places);

/// Where either end is a file, notes which of its features each route starts and ends in.
void mark_ends(std::vector<Route>& routes, const Place& from, const Place& to);

/// Moves what is stranded to the nearest passable cells within `distance` metres.
void snap_to_nearest(Place& place, const CachedRaster& surface, double distance);

/// Snaps places in the order of travel, and prefers the cells from which a route can go on
/// to the others; or, for one place, beyond that distance.
void snap_places(std::span<Place> places, const Objective& objective, double distance);

} // namespace corridor
