#include "io/raster/raster_handles.hpp"

#include "io/output/neighbour_files.hpp"

#include <fmt/core.h>
#include <gdal_priv.h>

namespace corridor {
namespace {

bool is_warped_vrt(GDALDatasetH dataset) {
    const char* const* xml =
        is_driver(dataset, "VRT") ? GDALGetMetadata(dataset, "xml:VRT") : nullptr;
    return xml != nullptr && text_or_empty(*xml).find("\"VRTWarpedDataset\"") != std::string::npos;
}

bool marks_no_voids(GDALRasterBandH band) {
    int has_nodata = 0;
    GDALGetRasterNoDataValue(band, &has_nodata);
    return has_nodata == 0 && GDALGetMaskFlags(band) == GMF_ALL_VALID;
}

/// Makes the gaps between a mosaic's sources read as NaN, and not as 0, which would be free ground.
void mark_gaps(GDALDatasetH dataset, int number) {
    GDALRasterBandH band = GDALGetRasterBand(dataset, number);
    if (is_driver(dataset, "VRT") && marks_no_voids(band) && !is_warped_vrt(dataset)) {
        GDALSetDescription(dataset, ""); // or else closing it would rewrite the file
        GDALSetRasterNoDataValue(band, std::numeric_limits<double>::quiet_NaN());
    }
}

/// A cache too small for the strips in use would have them decoded again for every window.
void make_room_in_cache(GIntBig bytes) {
    static std::mutex mutex;
    const std::scoped_lock lock(mutex);
    if (bytes > GDALGetCacheMax64() / 4) {
        GDALSetCacheMax64(GDALGetCacheMax64() + bytes);
    }
}

} // namespace

RasterHandles::RasterHandles(const Context& context, Dataset first, int band, std::string name)
    : m_name(std::move(name)), m_source(GDALGetDescription(first.get())),
      m_options(CSLDuplicate(GDALDataset::FromHandle(first.get())->GetOpenOptions())),
      m_stamp(stamp_of(m_source)), m_band(band),
      m_size{GDALGetRasterXSize(first.get()), GDALGetRasterYSize(first.get())},
      m_type(GDALGetRasterDataType(GDALGetRasterBand(first.get(), band))) {
    GDALGetBlockSize(GDALGetRasterBand(first.get(), band), &m_block.x, &m_block.y);
    // Warped VRTs share their source between handles, and a huge block is worth decoding once.
    const bool warped = is_warped_vrt(first.get());
    constexpr int tallest_window = 1024;
    m_one_reader = warped || m_block.y > tallest_window;
    if (warped && marks_no_voids(GDALGetRasterBand(first.get(), band))) {
        context.warn(
            fmt::format("{} is warped and has no nodata value, so ground beyond its source "
                        "reads as 0. Warp it with -dstnodata.",
                        m_name));
    }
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
    Dataset dataset(GDALOpenEx(m_source.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, nullptr,
                               m_options.List(), nullptr));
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
    const bool part_of_strips = m_block.x >= m_size.x && window.width() < m_size.x;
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
