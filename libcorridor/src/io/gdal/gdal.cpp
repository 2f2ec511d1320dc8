#include "io/gdal/gdal.hpp"

#include "base/memory.hpp"
#include "base/secrets.hpp"
#include "io/gdal/dataset.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

#include <array>
#include <mutex>
#include <utility>

namespace corridor {
namespace {

void configure_unless_set(const char* key, const char* value) {
    if (CPLGetConfigOption(key, nullptr) == nullptr) {
        CPLSetConfigOption(key, value);
    }
}

void require_proj_database() {
    const GdalErrors errors("PROJ");
    constexpr int wgs84 = 4326;
    errors.check(OSRImportFromEPSG(SpatialReference(OSRNewSpatialReference(nullptr)).get(),
                                   wgs84) == OGRERR_NONE,
                 "cannot read proj.db, without which the units of a CRS are unknown",
                 "Point PROJ_DATA and PROJ_LIB at the folder that has it, or unset them.");
}

} // namespace

GdalErrors::GdalErrors(std::string subject, const Context* context)
    : m_subject(std::move(subject)), m_context(context) {
    CPLPushErrorHandlerEx(collect, this);
    CPLSetCurrentErrorHandlerCatchDebug(FALSE);
}

GdalErrors::~GdalErrors() { CPLPopErrorHandler(); }

void GdalErrors::collect(CPLErr level, CPLErrorNum /*number*/, const char* message) {
    auto& self = *static_cast<GdalErrors*>(CPLGetErrorHandlerUserData());
    if (level >= CE_Failure && self.m_failure.empty()) {
        self.m_failure = message;
    } else if (level >= CE_Failure) {
        // Only a later message tells which file of a mosaic is at fault.
        const std::string_view later = message;
        const std::string file(later.substr(0, later.find(", band ")));
        if (file.size() < later.size() && file != self.m_subject &&
            self.m_failure.find(file) == std::string::npos) {
            self.m_failure.insert(0, file + ": ");
        }
    } else if (level == CE_Warning && self.m_context != nullptr) {
        self.m_context->warn(fmt::format("{}: {}", self.m_subject, message));
    }
}

void GdalErrors::check(bool succeeded, std::string_view problem, std::string_view remedy) const {
    if (succeeded && m_failure.empty()) {
        return;
    }
    const std::string reason =
        without_secrets(m_failure.substr(0, m_failure.find_last_not_of(". \n") + 1));
    throw DataError(fmt::format("{}: {}{}. {}", m_subject, problem,
                                reason.empty() ? "" : " (" + reason + ")", remedy));
}

void set_text(CPLXMLNode* element, const std::string& text) {
    for (CPLXMLNode* child = element->psChild; child != nullptr; child = child->psNext) {
        if (child->eType == CXT_Text) {
            const GdalText old(std::exchange(child->pszValue, CPLStrdup(text.c_str())));
            return;
        }
    }
}

MemoryFolder::MemoryFolder()
    : m_path(fmt::format("/vsimem/corridor-{}", static_cast<const void*>(this))) {
    VSIMkdir(m_path.c_str(), 0700);
}

std::string MemoryFolder::write(const std::string& name, std::string_view bytes) const {
    std::string path = m_path + '/' + name;
    if (const File file(VSIFOpenL(path.c_str(), "wb"));
        !file || VSIFWriteL(bytes.data(), 1, bytes.size(), file.get()) != bytes.size()) {
        throw std::bad_alloc();
    }
    return path;
}

CPLStringList string_list(const std::vector<std::string>& items) {
    CPLStringList list;
    for (const std::string& item : items) {
        list.AddString(item.c_str());
    }
    return list;
}

CPLStringList metadata_of(GDALMajorObjectH object, const char* domain) {
    return CPLStringList(CSLDuplicate(GDALGetMetadata(object, domain)));
}

void start_gdal() {
    static std::once_flag started;
    std::call_once(started, [] {
        const bool is_shared = GDALGetDriverCount() > 0; // with a host, such as QGIS
        // Opening PROJ's database, which all threads then share, takes as long as the drivers do.
        parallel_for(2, std::min(available_threads(), 2), [](std::size_t task) {
            const GdalErrors quiet("GDAL");
            if (task == 0) {
                OSRSetProjCS(SpatialReference(OSRNewSpatialReference(nullptr)).get(), "");
            } else {
                GDALAllRegister();
            }
        });
        // Otherwise GDAL leaves a file of its own beside each large .gz input.
        CPLSetConfigOption("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO");
        // Raw formats, such as .bil, notice a file that is cut short only if read line by line.
        configure_unless_set("GDAL_ONE_BIG_READ", "NO");
        // From 3.9 GDAL replaces SQLite's LIKE by one that matches more.
        configure_unless_set("OGR_SQLITE_USE_CUSTOM_LIKE", "NO");
        // Checking a VRT of layers against its schema crashes in libxml2 if another thread is
        // opening or closing a GeoPackage.
        configure_unless_set("GDAL_XML_VALIDATION", "NO");
        if (!is_shared && CPLGetConfigOption("GDAL_CACHEMAX", nullptr) == nullptr) {
            // Cached rasters keep their own blocks, so GDAL's cache would mostly hold second
            // copies.
            constexpr std::size_t enough = std::size_t{256} << 20U;
            GDALSetCacheMax64(static_cast<GIntBig>(std::min(memory_limit() / 16, enough)));
        } else {
            // GDAL sets up its cache when first asked, which two readers must not do at once.
            const GdalErrors quiet("GDAL_CACHEMAX");
            GDALGetCacheMax64();
        }
    });
}

GdalSetting::GdalSetting(std::string key, const std::string& value) : m_key(std::move(key)) {
    if (const char* earlier = CPLGetConfigOption(m_key.c_str(), nullptr)) {
        m_earlier = earlier;
    }
    CPLSetConfigOption(m_key.c_str(), value.c_str());
}

GdalSetting::~GdalSetting() {
    CPLSetConfigOption(m_key.c_str(), m_earlier ? m_earlier->c_str() : nullptr);
}

SpatialReference spatial_reference(const std::string& wkt) {
    if (wkt.empty()) {
        return nullptr;
    }
    const GdalErrors quiet("the coordinate system");
    SpatialReference crs(OSRNewSpatialReference(wkt.c_str()));
    if (!crs) {
        quiet.check(false, "cannot be read", "Assign a standard one with gdal_edit.py -a_srs.");
    }
    OSRSetAxisMappingStrategy(crs.get(), OAMS_TRADITIONAL_GIS_ORDER);
    return crs;
}

std::string wkt_of(OGRSpatialReferenceH crs) {
    if (crs == nullptr) {
        return {};
    }
    // GeoPackage has to name some CRS, and says "none" with these.
    const std::string name = text_or_empty(OSRGetName(crs));
    if (STARTS_WITH_CI(name.c_str(), "Undefined geographic SRS") ||
        STARTS_WITH_CI(name.c_str(), "Undefined Cartesian SRS") ||
        EQUAL(name.c_str(), "Undefined SRS")) {
        return {};
    }
    if (OSRIsLocal(crs) != 0) {
        require_proj_database(); // without it, GDAL gives a file's EPSG code as a local CRS
    }
    const std::array<const char*, 2> options{"FORMAT=WKT2_2019", nullptr};
    char* wkt = nullptr;
    OSRExportToWktEx(crs, &wkt, options.data());
    return text_or_empty(GdalText(wkt).get());
}

} // namespace corridor
