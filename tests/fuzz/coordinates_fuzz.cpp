#include "fuzz.hpp"

#include "base/parse.hpp"
#include "cost/cost_grid.hpp"

#include <fmt/core.h>

void corridor::fuzz(std::string_view input) {
    if (const auto point = to_point(input)) {
        require(to_point(fmt::format("{},{}", point->x, point->y)) == point);
    }
    const Box extent = parse_extent(input);
    require(extent.least.x < extent.greatest.x && extent.least.y < extent.greatest.y);
}
