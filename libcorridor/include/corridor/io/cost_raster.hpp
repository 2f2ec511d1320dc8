#pragma once

#include <functional>
#include <memory>
#include <string>

namespace corridor {

/// A raster of costs per metre, read as it is needed. Copies share it, and threads may too.
class CostRaster {
  public:
    /// Opens anything that GDAL reads. `corridor`, if given, is a file of polygons or a mask that
    /// routes must stay in. Throws DataError, now or when a faulty cell is first read.
    explicit CostRaster(const std::string& path, const std::string& corridor = "");

    /// Also takes a function, which is given what the tools would print as warnings: those of
    /// reading the raster, and those of each `cheapest_route` and `alternative_routes` on it. It is
    /// called by one thread at a time, and must not itself use this raster.
    CostRaster(const std::string& path, const std::string& corridor,
               std::function<void(const std::string& message)> on_warning);

    /// As WKT; empty if it has none.
    const std::string& crs() const;

    /// For the library's own use.
    struct Contents;
    const Contents& contents() const { return *m_contents; }

  private:
    std::shared_ptr<const Contents> m_contents;
};

} // namespace corridor
