#include "io/gdal/misplacement.hpp"

#include "io/gdal/crs.hpp"

namespace corridor {

bool meets_grid(const Box& extent, const std::string& crs, const Grid& grid) {
    const std::string& stated = crs.empty() ? grid.crs() : crs;
    const double period = longitude_period(stated);
    const auto wanted = Reprojection(grid.crs(), stated).apply(grid.map_bounds());
    const std::array<Point, 3> turns{{{0, 0}, {period, 0}, {-period, 0}}};
    return wanted && std::ranges::any_of(turns, [&](Point turn) {
               return wanted->meets({extent.least + turn, extent.greatest + turn});
           });
}

Misplacement diagnose_miss(const Box& extent, const std::string& crs, const Grid& grid) {
    const double period = longitude_period(crs.empty() ? grid.crs() : crs);
    if (meets_grid(extent, crs, grid)) {
        return Misplacement::unknown;
    }
    if (meets_grid({{extent.least.y, extent.least.x}, {extent.greatest.y, extent.greatest.x}}, crs,
                   grid)) {
        return Misplacement::swapped;
    }
    const bool small = std::max({-extent.least.x, extent.greatest.x}) <= 360 &&
                       std::max({-extent.least.y, extent.greatest.y}) <= 180;
    if (period > 0) {
        return small ? Misplacement::unknown : Misplacement::projected;
    }
    return small && !grid.crs().empty() ? Misplacement::degrees : Misplacement::unknown;
}

const char* layer_advice(Misplacement cause) {
    switch (cause) {
    case Misplacement::swapped:
        return "Its axes are probably swapped: longitude or easting goes first.";
    case Misplacement::degrees:
        return "It is probably in degrees: declare its CRS, as with ogr2ogr -a_srs EPSG:4326 or, "
               "for "
               "places, with --points-crs.";
    case Misplacement::projected:
        return "It is probably projected, not in degrees: declare its CRS, as with ogr2ogr -a_srs.";
    default:
        return "Check the layer's CRS.";
    }
}

} // namespace corridor
