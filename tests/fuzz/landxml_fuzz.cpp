#include "fuzz.hpp"

#include "io/cad/landxml_reader.hpp"

#include <cmath>

void corridor::fuzz(std::string_view input) {
    const std::string path = "/vsimem/alignments.xml";
    store(path, input);
    for (const CadRoutes::Entry& route : read_landxml(Context(), path, "").routes) {
        require(route.line.size() > 1 &&
                (route.levels.empty() || route.levels.size() == route.line.size()));
        for (const Point vertex : route.line) {
            require(std::isfinite(vertex.x) && std::isfinite(vertex.y));
        }
    }
}
