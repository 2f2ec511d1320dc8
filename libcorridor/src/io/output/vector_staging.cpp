#include "io/output/vector_staging.hpp"

#include "io/gdal/gdal.hpp"
#include "io/output/checked_write.hpp"

#include <fmt/core.h>

namespace corridor {

VectorStaging::VectorStaging(Output& output, const Driver& driver)
    : m_name(output.name()), m_staged(output.stage(driver.extension)) {
    // SQLite checks every write, and an update starts from a copy on disk.
    // netCDF claims to write to memory, and cannot.
    if (driver.name != "GPKG" && driver.name != "netCDF" &&
        GDALGetMetadataItem(GDALGetDriverByName(driver.name.c_str()), GDAL_DCAP_VIRTUALIO,
                            nullptr) != nullptr) {
        m_memory = fmt::format("/vsimem/corridor-{}", static_cast<const void*>(this));
        VSIMkdir(m_memory.c_str(), 0700);
    }
}

VectorStaging::~VectorStaging() {
    if (!m_memory.empty()) {
        VSIRmdirRecursive(m_memory.c_str());
    }
}

std::string VectorStaging::path() const {
    return m_memory.empty() ? m_staged : m_memory / m_staged.filename();
}

void VectorStaging::stage() const {
    if (m_memory.empty()) {
        check_room_beside(m_staged, m_name);
        return;
    }
    const CPLStringList files(VSIReadDirRecursive(m_memory.c_str()));
    for (int index = 0; index < files.size(); ++index) {
        const std::filesystem::path file = m_staged.parent_path() / files[index];
        std::filesystem::create_directories(file.parent_path());
        if (file.has_filename()) {
            vsi_l_offset size = 0;
            const GByte* bytes =
                VSIGetMemFileBuffer((m_memory / files[index]).c_str(), &size, FALSE);
            write_file(file, {reinterpret_cast<const char*>(bytes), size}, m_name);
        }
    }
}

} // namespace corridor
