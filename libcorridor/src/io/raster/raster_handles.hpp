#pragma once

#include "io/gdal/gdal.hpp"
#include "plane/cell.hpp"

#include <mutex>

namespace corridor {

/// The open datasets of one raster. A dataset serves one thread at a time.
class RasterHandles {
  public:
    /// `name` is for messages.
    RasterHandles(Dataset first, int band, std::string name);

    /// Calls `read` with a dataset from which to read `window`.
    void lend(const Window& window, const std::function<void(GDALDatasetH)>& read) const;

  private:
    Dataset borrow() const;

    std::string m_name;
    std::string m_source;
    CPLStringList m_options;
    std::shared_ptr<const void> m_keeper; // of cells in memory
    std::string m_stamp;
    int m_band;
    Cell m_size;
    Cell m_block;
    GDALDataType m_type;
    bool m_one_reader = false;

    mutable std::mutex m_mutex;
    mutable std::vector<Dataset> m_idle;
    mutable std::mutex m_common_mutex;
    mutable Dataset m_common; // for reads that share their blocks
};

} // namespace corridor
