#pragma once

#include "cost/recipe.hpp"
#include "files/place_finder.hpp"
#include "plan/site.hpp"

namespace corridor {

// Opens the inputs of `plan` from files. The results refer to `context`, which must outlive them.

/// A path is empty if there is no such file.
struct SiteFiles {
    std::string costs{};
    int band = 0;
    std::vector<double> nodata{};
    std::string corridor{};
    std::string dem{};
    std::optional<double> dem_unit{}; ///< metres, instead of what the file says
    std::string crossing_lines{};
    std::string footprint{};
    std::string obstacles{};
    bool is_blind = false; ///< no crossings will be minded, so their lines are not missed

    /// Warns if the raster was made with crossing rules, and these are not their lines. Without
    /// `costs`, the site has the DEM's grid, and nothing costs anything.
    Site open(const Context& context) const;
    /// A second cost raster, on the grid of the first.
    RasterSourcePtr open_other(const Context& context, const std::string& path,
                               const Grid& grid) const;
    /// What the cost raster was made from, as far as it says, with a table of rules.
    Recipe recipe(const Context& context, const std::string& rules) const;
};

struct PlaceSources {
    std::optional<PlaceSource> from{};
    std::optional<PlaceSource> to{};
    std::vector<PlaceSource> via{};
    std::string points_crs{}; ///< WKT
    double snap = 0;
    std::string id_field{};
    std::vector<PlaceSource> pins{};

    PlaceFinder finder(const Context& context, const Objective& objective) const {
        return {context, objective, points_crs, snap, id_field};
    }
    bool has_a_file() const {
        const auto is_file = [](const std::optional<PlaceSource>& place) {
            return place && std::holds_alternative<std::string>(*place);
        };
        return is_file(from) || is_file(to) || std::ranges::any_of(via, is_file);
    }
    /// The start, the via places and the end, as far as they are given.
    std::vector<Place> find(const Context& context, const Objective& objective) const;
    /// In pixel coordinates. A pin that was rounded off a vertex of `routes` is put back on it.
    Line find_pins(const Context& context, const Site& site,
                   std::span<const Route> routes = {}) const;
};

} // namespace corridor
