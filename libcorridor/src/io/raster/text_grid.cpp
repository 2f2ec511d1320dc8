#include "io/raster/text_grid.hpp"

#include "base/parse.hpp"
#include "io/gdal/text.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace corridor {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

std::string_view without_sign(std::string_view word) {
    return word.substr(word.starts_with('-') || word.starts_with('+') ? 1 : 0);
}

/// As C libraries print it, Microsoft's included.
bool spells_nan(std::string_view lower) {
    return without_sign(lower) == "nan" || without_sign(lower).starts_with("nan(") ||
           lower.starts_with("1.#qnan") || lower.starts_with("-1.#qnan") ||
           lower.starts_with("1.#snan") || lower.starts_with("-1.#ind");
}

bool is_usual_void(std::string_view lower) {
    constexpr std::array words{"*", "na", "n/a", "#n/a", "null", "none", "inf", "infinity"};
    const std::string_view word = without_sign(lower);
    return spells_nan(lower) || word.starts_with("1.#") ||
           std::find(words.begin(), words.end(), word) != words.end();
}

/// With a decimal comma, a comma after it, or Fortran's exponent.
std::optional<double> unusual_number(std::string lower) {
    if (lower.ends_with(',')) {
        lower.pop_back();
    }
    return to_number(replace_all(replace_all(std::move(lower), ",", "."), "d", "e"));
}

class Words {
  public:
    explicit Words(const std::string& path) : m_file(VSIFOpenL(path.c_str(), "rb")) {}

    /// Empty at the end of the file.
    const std::string& next() {
        constexpr std::size_t longest = 500;
        m_word.clear();
        m_starts_line = m_separator == '\n' || m_separator == '\r';
        while (m_at < m_size || refill()) {
            const char letter = m_chunk[m_at++];
            if (static_cast<unsigned char>(letter) > ' ') {
                m_word.append(m_word.size() < longest ? 1 : 0, letter);
            } else if (m_word.empty()) {
                m_starts_line = m_starts_line || letter == '\n' || letter == '\r';
            } else {
                m_separator = letter;
                break;
            }
        }
        return m_word;
    }

    const std::string& current() const { return m_word; }
    bool starts_line() const { return m_starts_line; }

  private:
    bool refill() {
        m_at = 0;
        m_size = m_file ? VSIFReadL(m_chunk.data(), 1, m_chunk.size(), m_file.get()) : 0;
        return m_size > 0;
    }

    File m_file;
    std::vector<char> m_chunk = std::vector<char>(1U << 16U);
    std::size_t m_at = 0;
    std::size_t m_size = 0;
    std::string m_word;
    char m_separator = '\n';
    bool m_starts_line = true;
};

class TextGrid {
  public:
    TextGrid(GDALDatasetH dataset, std::string name)
        : m_name(std::move(name)), m_words(GDALGetDescription(dataset)),
          m_columns(GDALGetRasterXSize(dataset)), m_rows(GDALGetRasterYSize(dataset)),
          m_floats(GDALDataTypeIsFloating(GDALGetRasterDataType(GDALGetRasterBand(dataset, 1))) !=
                   0) {
        read_header();
    }

    /// Calls visit(row, values). Voids that are written as words come as NaN.
    template <typename Visit> void for_each_row(Visit visit) {
        std::vector<double> values(static_cast<std::size_t>(m_columns));
        for (int y = 0; y < m_rows; ++y) {
            for (int x = 0; x < m_columns; ++x, m_words.next()) {
                values[x] = value_at(x, y);
            }
            visit(y, values);
        }
        if (!m_words.current().empty()) {
            throw DataError(fmt::format("{} has more values than the {} x {} that its header "
                                        "states. Correct ncols and nrows, or make it again.",
                                        m_name, m_columns, m_rows));
        }
    }

    std::optional<double> nodata() const { return unusual_number(lowercase(m_nodata)); }
    const std::optional<std::string>& misread() const { return m_misread; }

  private:
    bool is_void(const std::string& lower) const {
        return is_usual_void(lower) || (lower == lowercase(m_nodata) && !nodata());
    }

    /// Which spellings GDAL takes for NaN depends on its version and on letter case. It reads
    /// the others as numbers, mostly as 0.
    bool gdal_knows(const std::string& word) const {
        return m_floats &&
               (std::isnan(CPLAtofM(word.c_str())) || (word == "null" && m_nodata == "null"));
    }

    void read_header() {
        std::string key = lowercase(m_words.next());
        while (!key.empty() && key[0] >= 'a' && key[0] <= 'z' && !is_void(key)) {
            std::string line = key;
            for (key = lowercase(m_words.next()); !key.empty() && !m_words.starts_line();
                 key = lowercase(m_words.next())) {
                line += ' ' + m_words.current();
            }
            const std::string value = line.substr(line.find_last_of(" :") + 1);
            if (line.starts_with("nodata") || line.starts_with("null:")) {
                m_nodata = value;
            } else if (line.starts_with("multiplier") && to_number(value) != 1.0) {
                throw DataError(fmt::format(
                    "{} has a multiplier, which is not applied. Export it without one.", m_name));
            }
        }
        if (!m_nodata.empty() &&
            (nodata() ? CPLAtofM(m_nodata.c_str()) != *nodata() : !gdal_knows(m_nodata))) {
            m_misread = m_nodata;
        }
        // GDAL takes a first row that starts with any other letter for a part of the header.
        if (is_void(key) && key[0] >= 'a' && key != "null") {
            m_misread = m_words.current();
        }
    }

    double value_at(int x, int y) {
        const std::string& word = m_words.current();
        if (const auto number = to_number(word)) {
            if (!m_floats && std::abs(*number + 0.5) > 0x1p31) {
                m_misread = word;
            }
            return *number;
        }
        if (word.empty()) {
            throw DataError(fmt::format("{} is cut short in row {} of {}. Copy it, or make it, "
                                        "again; its values must be separated by spaces.",
                                        m_name, y + 1, m_rows));
        }
        const std::string lower = lowercase(word);
        if (is_void(lower)) {
            if (!gdal_knows(word)) {
                m_misread = word;
            }
            return no_value;
        }
        if (const auto number = unusual_number(lower)) {
            if (CPLAtofM(word.c_str()) != *number) {
                m_misread = word;
            }
            return *number;
        }
        throw DataError(fmt::format("{}: '{:.40}', at column {}, row {}, is not a number. Correct "
                                    "it, or name it as NODATA_value in the header.",
                                    m_name, word, x, y));
    }

    std::string m_name;
    Words m_words;
    int m_columns;
    int m_rows;
    bool m_floats;
    std::string m_nodata;
    std::optional<std::string> m_misread;
};

} // namespace

TextGridCopy::TextGridCopy()
    : m_path(fmt::format("/vsimem/corridor-{}.tif", static_cast<const void*>(this))) {}

// Delegating makes the destructor run if this throws.
TextGridCopy::TextGridCopy(GDALDatasetH grid, const std::string& name) : TextGridCopy() {
    constexpr const char* remedy = "Write its voids as a number, and name that as NODATA_value.";
    const GdalErrors errors(name);
    GDALRasterBandH source = GDALGetRasterBand(grid, 1);
    const int columns = GDALGetRasterXSize(grid);
    Dataset copy(
        GDALCreate(GDALGetDriverByName("GTiff"), m_path.c_str(), columns, GDALGetRasterYSize(grid),
                   1, GDALGetRasterDataType(source) == GDT_Float32 ? GDT_Float32 : GDT_Float64,
                   string_list({"COMPRESS=ZSTD", "ZSTD_LEVEL=1", "BIGTIFF=IF_SAFER"}).List()));
    errors.check(copy != nullptr, "cannot be held in memory", remedy);
    GDALRasterBandH band = GDALGetRasterBand(copy.get(), 1);
    GDALSetRasterScale(band, GDALGetRasterScale(source, nullptr));
    GDALSetRasterOffset(band, GDALGetRasterOffset(source, nullptr));
    GDALSetRasterUnitType(band, GDALGetRasterUnitType(source));
    TextGrid text(grid, name);
    if (const auto missing = text.nodata()) {
        GDALSetRasterNoDataValue(band, *missing);
    }
    text.for_each_row([&](int y, std::vector<double>& values) {
        errors.check(GDALRasterIO(band, GF_Write, 0, y, columns, 1, values.data(), columns, 1,
                                  GDT_Float64, 0, 0) == CE_None,
                     "cannot be held in memory", remedy);
    });
    copy.reset();
    errors.check(true, "cannot be held in memory", remedy);
}

TextGridCopy::~TextGridCopy() { VSIUnlink(m_path.c_str()); }

Dataset TextGridCopy::open() const { return Dataset(GDALOpen(m_path.c_str(), GA_ReadOnly)); }

std::optional<std::string> misread_word(GDALDatasetH dataset, const std::string& name) {
    if (!is_driver(dataset, "AAIGrid") && !is_driver(dataset, "GRASSASCIIGrid")) {
        return std::nullopt;
    }
    TextGrid text(dataset, name);
    text.for_each_row([](int, const std::vector<double>&) {});
    return text.misread();
}

} // namespace corridor
