#include "io/raster/virtual_raster.hpp"

#include "base/parse.hpp"
#include "io/gdal/dataset.hpp"

#include <fmt/format.h>

#include <limits>
#include <set>

namespace corridor {
namespace {

std::string xml_of(GDALDatasetH dataset) {
    const char* const* xml =
        is_driver(dataset, "VRT") ? GDALGetMetadata(dataset, "xml:VRT") : nullptr;
    return xml != nullptr ? text_or_empty(*xml) : "";
}

bool marks_no_voids(GDALRasterBandH band) {
    int has_nodata = 0;
    GDALGetRasterNoDataValue(band, &has_nodata);
    return has_nodata == 0 && GDALGetMaskFlags(band) == GMF_ALL_VALID;
}

bool is_named_as_vrt(const std::string& path) { return lowercase(path).ends_with(".vrt"); }

/// Names each source by its whole path, and puts the text of each inner mosaic in place of its
/// name, with NaN for its gaps. Returns whether any lacked a value for them.
bool inline_mosaics(CPLXMLNode* parent, const std::string& folder, int depth) {
    constexpr int deepest = 8; // a VRT may name itself
    bool has_changed = false;
    for (CPLXMLNode* node = parent->psChild; node != nullptr; node = node->psNext) {
        if (!is_element(node, "SourceFilename") && !is_element(node, "SourceDataset")) {
            has_changed = inline_mosaics(node, folder, depth) || has_changed;
            continue;
        }
        std::string source = CPLGetXMLValue(node, "", "");
        if (CPLTestBool(CPLGetXMLValue(node, "relativeToVRT", "0"))) {
            source = CPLProjectRelativeFilename(folder.c_str(), source.c_str());
            CPLSetXMLValue(node, "#relativeToVRT", "0");
        }
        const XmlTree inner(
            is_named_as_vrt(source) && depth < deepest ? CPLParseXMLFile(source.c_str()) : nullptr);
        CPLXMLNode* root = inner ? CPLGetXMLNode(inner.get(), "=VRTDataset") : nullptr;
        if (root != nullptr && CPLGetXMLNode(root, "subClass") == nullptr) {
            bool lacks_nodata = inline_mosaics(root, CPLGetPath(source.c_str()), depth + 1);
            for (CPLXMLNode* band = root->psChild; band != nullptr; band = band->psNext) {
                if (is_element(band, "VRTRasterBand") &&
                    CPLGetXMLNode(band, "NoDataValue") == nullptr) {
                    lacks_nodata = CPLSetXMLValue(band, "NoDataValue", "nan") != 0;
                }
            }
            has_changed = has_changed || lacks_nodata;
            source = lacks_nodata ? GdalText(CPLSerializeXMLTree(root)).get() : source;
        }
        set_text(node, source);
    }
    return has_changed;
}

/// The first mosaic behind a VRT whose sources leave a part of it without a value, if there is one.
std::string inner_mosaic_with_gaps(GDALDatasetH dataset) {
    std::string found;
    for_each_source(dataset, [&](GDALDatasetH source, const std::string& path) {
        GDALRasterBandH band = is_driver(source, "VRT") ? GDALGetRasterBand(source, 1) : nullptr;
        if (found.empty() && band != nullptr && marks_no_voids(band) &&
            (GDALGetDataCoverageStatus(band, 0, 0, GDALGetRasterXSize(source),
                                       GDALGetRasterYSize(source), 0, nullptr) &
             GDAL_DATA_COVERAGE_STATUS_EMPTY) != 0) {
            found = path;
        }
    });
    return found;
}

} // namespace

std::vector<std::string> tiles_behind(GDALDatasetH dataset) {
    std::set<std::string> tiles;
    const auto add = [&](GDALDatasetH part, const std::string& /*path*/) {
        const CPLStringList files(is_driver(part, "VRT") ? GDALGetFileList(part) : nullptr);
        for (int index = 0; index < files.size(); ++index) {
            const std::string lower = lowercase(files[index]);
            if (!is_named_as_vrt(lower) && !lower.ends_with(".ovr") && !lower.ends_with(".msk") &&
                VSIIsLocal(files[index])) {
                tiles.insert(files[index]);
            }
        }
    };
    add(dataset, "");
    for_each_source(dataset, add);
    return {tiles.begin(), tiles.end()};
}

bool rescales(GDALDatasetH dataset) {
    bool found = false;
    const auto examine = [&](GDALDatasetH part, const std::string& /*path*/) {
        const std::string xml = xml_of(part);
        for (const char* mark : {"<ScaleRatio", "<Exponent", "<LUT", "<PixelFunctionType"}) {
            found = found || xml.find(mark) != std::string::npos;
        }
    };
    examine(dataset, "");
    for_each_source(dataset, examine);
    return found;
}

bool is_warped_vrt(GDALDatasetH dataset) {
    return xml_of(dataset).find("\"VRTWarpedDataset\"") != std::string::npos;
}

void mark_gaps(GDALDatasetH dataset, int number) {
    GDALRasterBandH band = GDALGetRasterBand(dataset, number);
    if (is_driver(dataset, "VRT") && marks_no_voids(band) && !is_warped_vrt(dataset)) {
        GDALSetDescription(dataset, ""); // or else closing it would rewrite the file
        GDALSetRasterNoDataValue(band, std::numeric_limits<double>::quiet_NaN());
    }
}

void mark_inner_gaps(Dataset& dataset, int band, const Context& context, const std::string& name) {
    const GdalErrors quiet(name);
    const bool is_warped = is_warped_vrt(dataset.get());
    if (is_warped && marks_no_voids(GDALGetRasterBand(dataset.get(), band))) {
        context.warn(fmt::format("{} is warped and has no nodata value, so ground beyond its "
                                 "source reads as 0. Warp it with -dstnodata.",
                                 name));
    }
    const std::string inner = inner_mosaic_with_gaps(dataset.get());
    if (inner.empty()) {
        return;
    }
    bool warps = is_warped;
    for_each_source(dataset.get(), [&](GDALDatasetH source, const std::string& /*path*/) {
        warps = warps || is_warped_vrt(source);
    });
    const std::string path = GDALGetDescription(dataset.get());
    const XmlTree tree(warps ? nullptr : CPLParseXMLFile(path.c_str()));
    CPLXMLNode* root = tree ? CPLGetXMLNode(tree.get(), "=VRTDataset") : nullptr;
    if (root != nullptr && inline_mosaics(root, CPLGetPath(path.c_str()), 0)) {
        if (Dataset marked{GDALOpen(GdalText(CPLSerializeXMLTree(root)).get(), GA_ReadOnly)}) {
            dataset = std::move(marked);
            return;
        }
    }
    context.warn(fmt::format("{} is made of {}, which has gaps and no nodata value, so they read "
                             "as 0. Build that with gdalbuildvrt -vrtnodata.",
                             name, inner));
}

} // namespace corridor
