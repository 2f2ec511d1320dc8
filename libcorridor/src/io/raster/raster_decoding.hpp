#pragma once

#include "grid/raster_source.hpp"

#include <gdal.h>

namespace corridor {

/// How a band's stored numbers become values.
struct Decoding {
    bool signed_bytes = false;
    std::vector<double> missing; ///< stored numbers
    double scale = 1;
    double offset = 0;
    bool fits_float = false;

    double stored_value(double value) const { return (value - offset) / scale; }
};

/// `nodata` adds to the band's own. Values are multiplied by `unit`.
Decoding decoding_of(GDALRasterBandH band, const std::vector<double>& nodata, double unit);

/// Decodes in place; missing values become infinite. Returns whether any value is negative.
bool decode(const Decoding& decoding, Plane<float> cells, int width, int height);
bool decode(const Decoding& decoding, Plane<double> cells, int width, int height);

} // namespace corridor
