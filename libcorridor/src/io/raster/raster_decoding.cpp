#include "io/raster/raster_decoding.hpp"

#include "base/parse.hpp"
#include "grid/simd_rows.hpp"
#include "io/gdal/gdal.hpp"

#include <array>
#include <cmath>
#include <optional>

namespace corridor {
namespace {

std::optional<double> declared_nodata(GDALRasterBandH band) {
    int declared = 0;
    double value = 0;
    switch (GDALGetRasterDataType(band)) {
    case GDT_Int64:
        value = static_cast<double>(GDALGetRasterNoDataValueAsInt64(band, &declared));
        break;
    case GDT_UInt64:
        value = static_cast<double>(GDALGetRasterNoDataValueAsUInt64(band, &declared));
        break;
    default:
        value = GDALGetRasterNoDataValue(band, &declared);
    }
    return declared != 0 ? std::optional(value) : std::nullopt;
}

/// Not by GDALGetMetadataItem, which from 3.7 warns of a question about PIXELTYPE.
std::string structure_item(GDALRasterBandH band, const char* key) {
    return text_or_empty(metadata_of(band, "IMAGE_STRUCTURE").FetchNameValue(key));
}

/// Before 3.11, GDAL presents Float16 as Float32 with 16 bits.
bool stores_half_floats(GDALRasterBandH band) {
    const GDALDataType type = GDALGetRasterDataType(band);
    return GDALDataTypeIsFloating(type) != 0 &&
           (GDALGetDataTypeSizeBytes(type) == 2 || structure_item(band, "NBITS") == "16");
}

/// The half floats on both sides of `value`, since some writers round and others truncate.
std::array<double, 2> half_floats_round(double value) {
    constexpr int fraction_bits = 10;
    constexpr int least_exponent = -14;
    const double step = std::ldexp(1, std::max(std::ilogb(value), least_exponent) - fraction_bits);
    return {std::floor(value / step) * step, std::ceil(value / step) * step};
}

/// Adds every stored number that `value` may stand for.
void add_missing(double value, GDALRasterBandH band, Decoding& decoding) {
    if (!std::isfinite(value)) {
        return;
    }
    const GDALDataType type = GDALGetRasterDataType(band);
    constexpr double largest = std::numeric_limits<float>::max();
    const bool floating = GDALDataTypeIsFloating(type) != 0;
    if (floating && std::abs(std::abs(value) / largest - 1) < 1e-5) {
        // Software prints the ends of Float32's range to 6 or 7 digits, and stores either.
        for (const double spelling : {largest, 3.4028230607370965e38, 3.4028200183756e38}) {
            decoding.missing.push_back(std::copysign(static_cast<float>(spelling), value));
        }
    }
    if (stores_half_floats(band)) {
        for (const double half : half_floats_round(std::clamp(value, -largest, largest))) {
            if (half != value && std::abs(half) <= largest) {
                decoding.missing.push_back(half);
            }
        }
    }
    if (type == GDT_Float32) {
        value = static_cast<float>(std::clamp(value, -largest, largest));
    } else if (!floating && std::abs(value - std::round(value)) > 1e-6) {
        return;
    } else if (!floating) {
        const bool int8 = decoding.signed_bytes ||
                          (GDALGetDataTypeSizeBytes(type) == 1 && GDALDataTypeIsSigned(type) != 0);
        value = std::round(value) - (int8 && value > 127 && value < 256 ? 256 : 0);
    }
    decoding.missing.push_back(value);
}

template <typename Value>
bool decode_rows(const Decoding& decoding, Plane<Value> cells, int width, int height) {
    constexpr Value none = std::numeric_limits<Value>::infinity();
    const bool scaled = decoding.scale != 1 || decoding.offset != 0;
    int negatives = 0;
    for (int y = 0; y < height; ++y) {
        const auto update = [row = cells.row(y), width](auto change) {
            std::transform(row, row + width, row, change);
        };
        if (decoding.signed_bytes) {
            update([](Value value) { return value > 127 ? value - 256 : value; });
        }
        for (const double missing : decoding.missing) {
            update([missing = static_cast<Value>(missing)](Value value) {
                return value == missing ? none : value;
            });
        }
        if (scaled) {
            update([scale = static_cast<Value>(decoding.scale),
                    offset = static_cast<Value>(decoding.offset)](Value value) {
                return value * scale + offset;
            });
        }
        update([&negatives](Value value) {
            value = value > -none ? value : none;
            negatives |= static_cast<int>(value < 0);
            return value;
        });
    }
    return negatives != 0;
}

} // namespace

Decoding decoding_of(GDALRasterBandH band, const std::vector<double>& nodata, double unit) {
    const GDALDataType type = GDALGetRasterDataType(band);
    Decoding decoding;
    decoding.signed_bytes = type == GDT_Byte && structure_item(band, "PIXELTYPE") == "SIGNEDBYTE";
    decoding.scale = GDALGetRasterScale(band, nullptr);
    decoding.offset = GDALGetRasterOffset(band, nullptr);
    if (const auto declared = declared_nodata(band)) {
        add_missing(*declared, band, decoding);
    }
    // Of netCDF's two ways to mark a void, GDAL heeds only _FillValue where there are both.
    const CPLStringList missing(CSLTokenizeString2(
        text_or_empty(GDALGetMetadataItem(band, "missing_value", nullptr)).c_str(), "{,}", 0));
    for (int index = 0; index < missing.size(); ++index) {
        add_missing(to_number(missing[index]).value_or(infinity), band, decoding);
    }
    for (const double value : nodata) {
        add_missing(value, band, decoding);
        if (decoding.scale != 1 || decoding.offset != 0) {
            add_missing(decoding.stored_value(value), band, decoding);
        }
    }
    decoding.scale *= unit;
    decoding.offset *= unit;
    decoding.fits_float = decoding.scale == 1 && decoding.offset == 0 &&
                          (type == GDT_Float32 || GDALGetDataTypeSizeBytes(type) <= 2);
    return decoding;
}

bool decode(const Decoding& decoding, Plane<float> cells, int width, int height) {
    if (decoding.fits_float && !decoding.signed_bytes && decoding.missing.size() <= 1) {
        return mark_missing(
            cells, width, height,
            static_cast<float>(decoding.missing.empty() ? infinity : decoding.missing[0]));
    }
    return decode_rows(decoding, cells, width, height);
}

bool decode(const Decoding& decoding, Plane<double> cells, int width, int height) {
    return decode_rows(decoding, cells, width, height);
}

} // namespace corridor
