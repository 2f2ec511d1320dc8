#include "io/gdal/file_length.hpp"

#include "base/parse.hpp"
#include "io/gdal/gdal.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <array>

namespace corridor {
namespace {

/// Reads a file's big-endian numbers in order. Past its end they are 0.
class Header {
  public:
    explicit Header(const std::string& path) : m_file(VSIFOpenL(path.c_str(), "rb")) {}

    std::uint64_t number(int bytes) {
        std::uint64_t value = 0;
        for (unsigned char byte = 0; bytes > 0; --bytes) {
            m_ended = m_ended || VSIFReadL(&byte, 1, 1, m_file.get()) != 1;
            value = value << 8U | byte;
        }
        return m_ended ? 0 : value;
    }

    void skip(std::uint64_t bytes) {
        m_ended = m_ended || VSIFSeekL(m_file.get(), bytes, SEEK_CUR) != 0;
    }

    bool ended() const { return m_ended; }

  private:
    File m_file;
    bool m_ended = !m_file;
};

/// Follows "The NetCDF Classic Format Specification", with its 64-bit variants.
class NetcdfHeader {
  public:
    explicit NetcdfHeader(const std::string& path) : m_header(path) {}

    /// Where the last variable ends. 0 for netCDF-4, whose library notices a short file.
    double length() {
        constexpr std::uint64_t magic = 'C' << 16U | 'D' << 8U | 'F';
        if (m_header.number(3) != magic) {
            return 0;
        }
        const std::uint64_t version = m_header.number(1);
        m_count_bytes = version == 5 ? 8 : 4;
        const std::uint64_t records = count();
        for_each_entry([&] { m_dimensions.push_back(static_cast<double>(count())); });
        skip_attributes();
        double fixed_end = 0;
        double first_record_end = 0;
        double record_bytes = 0;
        for_each_entry([&] {
            const auto [values, has_records] = shape();
            skip_attributes();
            const double bytes = values * static_cast<double>(type_size());
            count();
            const auto start = static_cast<double>(m_header.number(version == 1 ? 4 : 8));
            double& end = has_records ? first_record_end : fixed_end;
            end = std::max(end, start + bytes);
            record_bytes += has_records ? bytes : 0;
        });
        constexpr std::uint64_t streaming = 0xFFFFFFFF;
        return records == 0 || records >= streaming
                   ? fixed_end
                   : first_record_end + static_cast<double>(records - 1) * record_bytes;
    }

  private:
    std::uint64_t count() { return m_header.number(m_count_bytes); }

    void skip_padded(std::uint64_t bytes) { m_header.skip((bytes + 3) / 4 * 4); }

    std::uint64_t type_size() {
        constexpr std::array<std::uint64_t, 12> sizes{0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
        const std::uint64_t type = m_header.number(4);
        return type < sizes.size() ? sizes.at(type) : 0;
    }

    /// A list is a tag, a count, and entries that each start with a name.
    template <typename Read> void for_each_entry(Read read) {
        m_header.skip(4);
        for (std::uint64_t left = count(); left > 0 && !m_header.ended(); --left) {
            skip_padded(count());
            read();
        }
    }

    void skip_attributes() {
        for_each_entry([&] {
            const std::uint64_t size = type_size();
            skip_padded(size * count());
        });
    }

    /// A variable's values in each record, and whether it has records.
    std::pair<double, bool> shape() {
        double values = 1;
        bool has_records = false;
        for (std::uint64_t left = count(); left > 0 && !m_header.ended(); --left) {
            const std::uint64_t id = count();
            const double size = id < m_dimensions.size() ? m_dimensions[id] : 1;
            has_records = has_records || size == 0;
            values *= std::max(size, 1.0);
        }
        return {values, has_records};
    }

    Header m_header;
    int m_count_bytes = 4;
    std::vector<double> m_dimensions;
};

/// SQLite notices missing pages, but not a missing part of one.
double in_whole_pages(const std::string& path, double size) {
    Header header(path);
    constexpr std::uint64_t magic = 0x53514c697465; // "SQLite"
    if (header.number(6) != magic) {
        return 0;
    }
    header.skip(10);
    const auto stated = static_cast<double>(header.number(2));
    const double page = stated > 1 ? stated : 65536;
    return std::ceil(size / page) * page;
}

double bytes_of_cells(GDALDatasetH dataset) {
    const int bands = GDALGetRasterCount(dataset);
    return bands == 0
               ? 0
               : 1.0 * GDALGetRasterXSize(dataset) * GDALGetRasterYSize(dataset) * bands *
                     GDALGetDataTypeSizeBytes(GDALGetRasterDataType(GDALGetRasterBand(dataset, 1)));
}

double envi_length(GDALDatasetH dataset) {
    const auto item = [&](const char* key) {
        return to_number(text_or_empty(GDALGetMetadataItem(dataset, key, "ENVI"))).value_or(0);
    };
    return item("file_compression") != 0 ? 0 : item("header_offset") + bytes_of_cells(dataset);
}

double stated_length(GDALDatasetH dataset, const std::string& path, double size) {
    if (is_driver(dataset, "GPKG") || is_driver(dataset, "SQLite")) {
        return in_whole_pages(path, size);
    }
    if (is_driver(dataset, "netCDF")) {
        return NetcdfHeader(path).length();
    }
    if (is_driver(dataset, "PCRaster")) {
        constexpr double header_bytes = 256;
        return header_bytes + bytes_of_cells(dataset);
    }
    return is_driver(dataset, "ENVI") ? envi_length(dataset) : 0;
}

} // namespace

void check_length(GDALDatasetH dataset, const std::string& path, const std::string& name) {
    VSIStatBufL status;
    if (VSIStatL(path.c_str(), &status) != 0) {
        return;
    }
    const auto size = static_cast<double>(status.st_size);
    if (const double stated = stated_length(dataset, path, size); size < stated) {
        throw DataError(fmt::format("{} is cut short: it has {:.0f} bytes, and should have at "
                                    "least {:.0f}. Copy it, or make it, again.",
                                    name, size, stated));
    }
}

} // namespace corridor
