#pragma once

#include "io/output/driver.hpp"

namespace corridor {

/// Where a vector driver writes an output. Those for GeoJSON, KML, CSV and others do not notice a
/// full disk, so they write to memory, and their files are staged from there.
class VectorStaging {
  public:
    VectorStaging(Output& output, const Driver& driver);
    VectorStaging(const VectorStaging&) = delete;
    VectorStaging& operator=(const VectorStaging&) = delete;
    ~VectorStaging();

    std::string path() const;

    /// Call it once the dataset is closed.
    void stage() const;

  private:
    std::string m_name;
    std::filesystem::path m_staged;
    std::filesystem::path m_memory; // a folder; empty if the driver writes to disk
};

} // namespace corridor
