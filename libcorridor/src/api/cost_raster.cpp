#include "api/cost_raster_contents.hpp"
#include "files/corridor_file.hpp"
#include "files/place.hpp"

namespace corridor {

CostRaster::CostRaster(const std::string& path, const std::string& corridor) {
    const auto contents = std::make_shared<Contents>();
    contents->surface = open_surface(contents->context, {path, Quantity::cost}, corridor);
    m_contents = contents;
}

const std::string& CostRaster::crs() const { return m_contents->surface->grid().crs(); }

std::vector<Region> CostRaster::Contents::ends(Point from, Point to) const {
    const PlaceFinder places(context, *surface, "", 0);
    return {Region(places.find(from, "the start")), Region(places.find(to, "the end"))};
}

} // namespace corridor
