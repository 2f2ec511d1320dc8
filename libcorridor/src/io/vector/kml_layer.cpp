#include "io/vector/kml_layer.hpp"

#include "base/parse.hpp"
#include "io/gdal/archive.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/gdal.hpp"
#include "io/gdal/text.hpp"
#include "io/vector/kml_placemark.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <map>
#include <set>

namespace corridor {
namespace {

class KmlFile {
  public:
    /// `archive` is the folder of a KMZ's files, or else empty.
    KmlFile(const Context& context, std::string archive, std::string name)
        : m_context(context), m_archive(std::move(archive)), m_name(std::move(name)) {}

    /// Gathers the placemarks inside the folders called `wanted`, or else all but those inside
    /// `unwanted`. Returns whether there is such a folder.
    bool gather(const std::string& path, const std::string& wanted, const std::string& unwanted) {
        m_wanted = lowercase(wanted);
        m_unwanted = lowercase(unwanted);
        m_is_found = wanted.empty();
        CPLXMLNode* root = parsed(path);
        m_open = {path};
        for (CPLXMLNode* node = root; node != nullptr; node = node->psNext) {
            visit(node, wanted.empty());
        }
        for (const std::string& member : m_archive.empty() || !wanted.empty()
                                             ? std::vector<std::string>()
                                             : archive_members(m_archive)) {
            if (lowercase(member).ends_with(".kml") && !m_open.contains(m_archive + '/' + member)) {
                m_left_out.push_back(member);
            }
        }
        return root != nullptr && m_is_found;
    }

    plan::Layer layer(const std::string& name) const {
        if (!m_left_out.empty()) {
            m_context.warn(fmt::format("{}: images and other files are left out: {}. Save "
                                       "what they show in a layer of its own.",
                                       m_name, listed("item", m_left_out, 5)));
        }
        plan::Layer layer = layer_of_placemarks(m_placemarks, m_fields, m_name);
        layer.name = name;
        return layer;
    }

  private:
    CPLXMLNode* parsed(const std::string& path) {
        XmlTree& tree = m_trees[path];
        if (VSIStatBufL status;
            !tree && VSIStatL(path.c_str(), &status) == 0 && !VSI_ISDIR(status.st_mode)) {
            const Context quiet;
            tree.reset(CPLParseXMLString(
                decode_text(read_bytes(quiet, path, std::numeric_limits<std::size_t>::max()), quiet,
                            m_name)
                    .c_str()));
            CPLStripXMLNamespace(tree.get(), "kml", TRUE);
        }
        return tree.get();
    }

    bool is_inside(const std::string& folder, bool is_parent_inside) {
        const std::string name = lowercase(trimmed(folder));
        const bool is_wanted = !name.empty() && name == m_wanted;
        m_is_found = m_is_found || is_wanted;
        return is_wanted || (is_parent_inside && (name.empty() || name != m_unwanted));
    }

    /// GDAL writes each layer of a KMZ as a file of its own.
    void follow(CPLXMLNode* link, bool is_taken) {
        const std::string address(
            trimmed(CPLGetXMLValue(link, "Link.href", CPLGetXMLValue(link, "Url.href", ""))));
        const std::string path = m_archive + '/' + address;
        CPLXMLNode* root = m_archive.empty() || address.find("..") != std::string::npos ||
                                   address.find(':') != std::string::npos
                               ? nullptr
                               : parsed(path);
        is_taken = is_inside(
            CPLGetXMLValue(link, "name", std::filesystem::path(address).stem().c_str()), is_taken);
        if (root == nullptr && is_taken) {
            m_left_out.push_back(address);
        }
        for (root = m_open.insert(path).second ? root : nullptr; root != nullptr;
             root = root->psNext) {
            visit(root, is_taken);
        }
    }

    void visit(CPLXMLNode* node, bool is_taken) {
        if (is_element(node, "Placemark") && is_taken) {
            m_placemarks.push_back(node);
        } else if (is_element(node, "SimpleField")) {
            m_fields.push_back(node);
        } else if (is_element(node, "NetworkLink")) {
            follow(node, is_taken);
        } else if (is_element(node, "GroundOverlay") && is_taken) {
            m_left_out.emplace_back(CPLGetXMLValue(node, "name", "GroundOverlay"));
        } else if (is_element(node, "Folder") || is_element(node, "Document") ||
                   is_element(node, "kml") || is_element(node, "Schema")) {
            is_taken = is_inside(is_element(node, "Schema") ? "" : CPLGetXMLValue(node, "name", ""),
                                 is_taken);
            for (CPLXMLNode* child = node->psChild; child != nullptr; child = child->psNext) {
                visit(child, is_taken);
            }
        }
    }

    const Context& m_context;
    std::string m_archive;
    std::string m_name;
    std::map<std::string, XmlTree> m_trees;
    std::set<std::string> m_open;
    std::string m_wanted;
    std::string m_unwanted;
    bool m_is_found = false;
    std::vector<CPLXMLNode*> m_placemarks;
    std::vector<CPLXMLNode*> m_fields; // of every schema
    std::vector<std::string> m_left_out;
};

} // namespace

std::optional<plan::Layer> read_kml(const Context& context, const std::string& path,
                                    const std::string& wanted, const VectorRequest& request) {
    const GdalErrors left_to_the_driver(path);
    const std::string archive = inside_kmz(path);
    const std::string root = archive.empty() ? path : main_kml(archive);
    // GDAL calls the top of a file after the file, where it has no name.
    const std::string stem = std::filesystem::path(path).stem();
    std::vector<std::string> folders{wanted.empty() ? request.usual_layer : wanted};
    if (wanted.empty() || lowercase(wanted) == lowercase(stem)) {
        folders.emplace_back();
    }
    for (const std::string& folder : folders) {
        if (KmlFile file(context, archive, display_name(request.path)); file.gather(
                root, folder, request.unwanted_layer == folder ? "" : request.unwanted_layer)) {
            return file.layer(folder.empty() ? stem : folder);
        }
    }
    return std::nullopt;
}

} // namespace corridor
