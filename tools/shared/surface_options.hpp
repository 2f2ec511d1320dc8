#pragma once

#include "io/raster/raster_reader.hpp"
#include "route/price.hpp"
#include "shared/command_line.hpp"

namespace corridor::tools {

/// The cost raster and how a route on it is priced.
struct SurfaceOptions {
    RasterRequest raster{.path = "", .quantity = Quantity::cost};
    std::string corridor;
    Pricing pricing;

    /// Everything but the raster's path, which each tool takes in its own way.
    void declare(CommandLine& line);

    /// The raster, limited to the corridor if there is one.
    CachedRasterPtr open(const Context& context) const;
};

struct DemOptions {
    RasterRequest raster{.path = "", .quantity = Quantity::height};

    void declare(CommandLine& line, const std::string& help);

    /// Heights in metres on `grid`, or null without --dem.
    CachedRasterPtr open(const Context& context, const Grid& grid) const;
};

} // namespace corridor::tools
