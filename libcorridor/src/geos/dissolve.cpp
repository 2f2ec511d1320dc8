#include "geos/dissolve.hpp"

#include "geos/geos.hpp"

namespace corridor {

std::vector<Polygon> dissolved(std::vector<Polygon> polygons) {
    constexpr std::size_t least_in_a_ring = 4;
    for (Polygon& polygon : polygons) {
        for (Line& ring : polygon) {
            while (!ring.empty() &&
                   (ring.size() < least_in_a_ring || ring.back() != ring.front())) {
                ring.push_back(ring.front());
            }
        }
    }
    std::erase_if(polygons, [](const Polygon& rings) { return rings.empty() || rings[0].empty(); });
    // The usual method would make a hole where a ring overlaps itself.
    const geos::Owner<GEOSMakeValidParams, GEOSMakeValidParams_destroy_r> method(
        GEOSMakeValidParams_create_r(geos::context()));
    GEOSMakeValidParams_setMethod_r(geos::context(), method.get(), GEOS_MAKE_VALID_STRUCTURE);
    GEOSMakeValidParams_setKeepCollapsed_r(geos::context(), method.get(), 0);
    const geos::Geometry parts = geos::own(GEOSMakeValidWithParams_r(
        geos::context(), geos::make_geometry({{}, {}, std::move(polygons)}).get(), method.get()));
    return geos::shape_of(geos::own(GEOSUnaryUnion_r(geos::context(), parts.get())).get()).polygons;
}

} // namespace corridor
