#include "io/raster/raster_handles.hpp"

#include "io/gdal/held.hpp"
#include "io/output/neighbour_files.hpp"
#include "io/raster/virtual_raster.hpp"

#include <fmt/core.h>
#include <gdal_priv.h>

namespace corridor {
namespace {

/// A cache too small for the strips in use would have them decoded again for every window.
void make_room_in_cache(GIntBig bytes) {
    static std::mutex mutex;
    const std::scoped_lock lock(mutex);
    if (bytes > GDALGetCacheMax64() / 4) {
        GDALSetCacheMax64(GDALGetCacheMax64() + bytes);
    }
}

} // namespace

RasterHandles::RasterHandles(Dataset first, int band, std::string name)
    : m_name(std::move(name)), m_source(GDALGetDescription(first.get())),
      m_options(CSLDuplicate(GDALDataset::FromHandle(first.get())->GetOpenOptions())),
      m_keeper(keeper_of(m_source)), m_stamp(stamp_of(m_source)), m_band(band),
      m_size{GDALGetRasterXSize(first.get()), GDALGetRasterYSize(first.get())},
      m_type(GDALGetRasterDataType(GDALGetRasterBand(first.get(), band))) {
    GDALGetBlockSize(GDALGetRasterBand(first.get(), band), &m_block.x, &m_block.y);
    // Warped VRTs share their source between handles, and a huge block is worth decoding once.
    constexpr int tallest_window = 1024;
    m_one_reader = is_warped_vrt(first.get()) || m_block.y > tallest_window;
    mark_gaps(first.get(), band);
    m_idle.push_back(std::move(first));
}

Dataset RasterHandles::borrow() const {
    {
        const std::scoped_lock lock(m_mutex);
        if (!m_idle.empty()) {
            Dataset dataset = std::move(m_idle.back());
            m_idle.pop_back();
            return dataset;
        }
    }
    const GdalErrors errors(m_name);
    Dataset dataset(m_keeper ? open_held(m_source, GDAL_OF_RASTER)
                             : GDALOpenEx(m_source.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR,
                                          nullptr, m_options.List(), nullptr));
    if (!dataset || stamp_of(m_source) != m_stamp ||
        Cell{GDALGetRasterXSize(dataset.get()), GDALGetRasterYSize(dataset.get())} != m_size ||
        GDALGetRasterCount(dataset.get()) < m_band ||
        GDALGetRasterDataType(GDALGetRasterBand(dataset.get(), m_band)) != m_type) {
        errors.check(false, "changed while it was being read", "Run the command again.");
    }
    mark_gaps(dataset.get(), m_band);
    return dataset;
}

void RasterHandles::lend(const Window& window,
                         const std::function<void(GDALDatasetH)>& read) const {
    const bool part_of_strips = !m_keeper && m_block.x >= m_size.x && window.width() < m_size.x;
    if (m_one_reader || part_of_strips) {
        const std::scoped_lock lock(m_common_mutex);
        if (!m_common) {
            m_common = borrow();
            constexpr int rows_in_use = 600; // two rows of windows, and their margins
            make_room_in_cache(GIntBig{m_size.x} * std::max(m_block.y, rows_in_use) *
                               GDALGetDataTypeSizeBytes(m_type));
        }
        read(m_common.get());
        return;
    }
    Dataset dataset = borrow();
    read(dataset.get());
    const std::scoped_lock lock(m_mutex);
    m_idle.push_back(std::move(dataset));
}

} // namespace corridor
