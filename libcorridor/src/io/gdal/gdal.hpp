#pragma once

#include "base/context.hpp"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include <cpl_minixml.h>
#include <memory>
#include <string>
#include <type_traits>

// Owners for GDAL's handles, and its errors as exceptions. Only files in io include this.

namespace corridor {

template <auto release> struct Release {
    template <typename Handle> void operator()(Handle handle) const { release(handle); }
};

template <typename Handle, auto release>
using Owner = std::unique_ptr<std::remove_pointer_t<Handle>, Release<release>>;

using Dataset = Owner<GDALDatasetH, GDALClose>;
using OgrFeature = Owner<OGRFeatureH, OGR_F_Destroy>;
using OgrGeometry = Owner<OGRGeometryH, OGR_G_DestroyGeometry>;
using SpatialReference = Owner<OGRSpatialReferenceH, OSRRelease>;
using File = Owner<VSILFILE*, VSIFCloseL>;
using GdalText = Owner<char*, VSIFree>;
using XmlTree = Owner<CPLXMLNode*, CPLDestroyXMLNode>;

/// While it lives, collects what GDAL reports on this thread instead of letting it print.
class GdalErrors {
  public:
    /// Warnings go to `context`, if there is one, as coming from `subject`.
    explicit GdalErrors(std::string subject, const Context* context = nullptr);
    GdalErrors(const GdalErrors&) = delete;
    GdalErrors& operator=(const GdalErrors&) = delete;
    ~GdalErrors();

    const std::string& first_failure() const { return m_failure; }
    void forget() { m_failure.clear(); }

    /// Throws "subject: problem (GDAL's reason). remedy" unless `succeeded` and nothing failed.
    void check(bool succeeded, std::string_view problem, std::string_view remedy) const;

  private:
    static void collect(CPLErr level, CPLErrorNum number, const char* message);

    std::string m_subject;
    const Context* m_context;
    std::string m_failure;
};

/// A folder in GDAL's memory, which is removed with its files.
class MemoryFolder {
  public:
    MemoryFolder();
    MemoryFolder(const MemoryFolder&) = delete;
    MemoryFolder& operator=(const MemoryFolder&) = delete;
    ~MemoryFolder() { VSIRmdirRecursive(m_path.c_str()); }

    const std::string& path() const { return m_path; }
    /// Returns the file's path.
    std::string write(const std::string& name, std::string_view bytes) const;

  private:
    std::string m_path;
};

inline std::string text_or_empty(const char* text) { return text != nullptr ? text : ""; }

inline bool is_driver(GDALDatasetH dataset, const char* name) {
    return EQUAL(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), name);
}

inline bool is_element(const CPLXMLNode* node, std::string_view name) {
    return node->eType == CXT_Element && node->pszValue == name;
}

/// Replaces the text of an element that has some.
void set_text(CPLXMLNode* element, const std::string& text);

CPLStringList string_list(const std::vector<std::string>& items);

/// A copy of the items of a dataset, band or layer.
CPLStringList metadata_of(GDALMajorObjectH object, const char* domain = nullptr);

/// Registers GDAL's drivers, once.
void start_gdal();

/// `kinds` is GDAL_OF_RASTER, GDAL_OF_VECTOR or both. "-" is standard input, and an archive is
/// looked into. Notes the dataset's files as inputs, and refuses one that is cut short or is in a
/// newer Corridor format.
Dataset open_dataset(const Context& context, const std::string& path, unsigned kinds);

/// Offers the file to `driver` alone, since others would take a damaged workbook for their own.
Dataset open_workbook(const Context& context, const std::string& path, const char* driver);

/// Visits the local datasets that a VRT is made of, at any depth, with their paths. GeoTIFFs are
/// left out: a mosaic may have thousands, and they hide no fault from GDAL.
void for_each_source(GDALDatasetH dataset,
                     const std::function<void(GDALDatasetH, const std::string&)>& visit);

/// Empty for an empty `wkt`. Axes are in x, y order.
SpatialReference spatial_reference(const std::string& wkt);

/// Empty for no CRS.
std::string wkt_of(OGRSpatialReferenceH crs);

} // namespace corridor
