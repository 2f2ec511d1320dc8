#include "io/vector/kml_layer.hpp"

#include "base/parse.hpp"
#include "io/gdal/archive.hpp"
#include "io/gdal/dataset.hpp"
#include "io/gdal/gdal.hpp"
#include "io/gdal/text.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>

#include <filesystem>
#include <iterator>
#include <set>
#include <sstream>
#include <utility>

namespace corridor {
namespace {

/// The degrees that a line runs if its numbers are taken so many at a time.
double span_in_tuples(const std::vector<double>& numbers, std::size_t size) {
    double span = numbers.size() % size == 0 ? 0 : infinity;
    for (std::size_t at = size; at + 1 < numbers.size(); at += size) {
        span +=
            std::hypot(numbers[at] - numbers[at - size], numbers[at + 1] - numbers[at + 1 - size]);
    }
    return span;
}

/// Coordinates whose pairs are joined by commas, with spaces there instead; libkml would take them
/// for triples. Nothing if they are as they should be.
std::optional<std::string> with_tuples_apart(const std::string& text, const std::string& name) {
    std::size_t commas = 0; // of the tuple in hand
    bool is_joined = false;
    bool follows_comma = true;
    for (std::size_t at = 0, last = 0;
         !is_joined && (at = text.find_first_not_of(" \t\r\n", at)) != std::string::npos;
         last = at++) {
        const bool is_comma = text[at] == ',';
        commas = is_comma ? commas + 1 : !follows_comma && at > last + 1 ? 0 : commas;
        is_joined = !is_comma && commas > 2;
        follows_comma = is_comma;
    }
    if (!is_joined) {
        return std::nullopt;
    }
    std::istringstream words(replace_all(text, ",", " "));
    const std::vector<double> numbers(std::istream_iterator<double>(words), {});
    const double in_pairs = span_in_tuples(numbers, 2);
    const double in_triples = span_in_tuples(numbers, 3);
    constexpr double evident = 3;
    if (!words.eof() ||
        !(evident * std::min(in_pairs, in_triples) < std::max(in_pairs, in_triples))) {
        throw DataError(
            fmt::format("{}: the coordinates '{:.60}' have commas between their points, and may be "
                        "pairs or triples. Put spaces there instead.",
                        name, trimmed(text)));
    }
    std::string apart;
    for (std::size_t at = 0; at < numbers.size(); at += in_pairs < in_triples ? 2 : 3) {
        apart += fmt::format("{},{} ", numbers[at], numbers[at + 1]);
    }
    return apart;
}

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

    std::string text(const std::string& layer) const {
        if (!m_left_out.empty()) {
            m_context.warn(fmt::format("{}: images and other files are left out: {}. Save "
                                       "what they show in a layer of its own.",
                                       m_name, listed("item", m_left_out, 5)));
        }
        std::string fields;
        for (const auto& [name, field] : m_fields) {
            fields += field;
        }
        return fmt::format(
            R"(<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2"><Document><Schema id="all" name="all">{}</Schema><Folder><name>{}</name>{}</Folder></Document></kml>)",
            fields, GdalText(CPLEscapeString(layer.c_str(), -1, CPLES_XML)).get(), m_placemarks);
    }

  private:
    /// Without the nodes after it.
    static std::string text_of_element(CPLXMLNode* node) {
        CPLXMLNode* const next = std::exchange(node->psNext, nullptr);
        const GdalText text(CPLSerializeXMLTree(node));
        node->psNext = next;
        return text_or_empty(text.get());
    }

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

    void tidy(CPLXMLNode* parent) const {
        for (CPLXMLNode* node = parent->psChild; node != nullptr; node = node->psNext) {
            if (is_element(node, "SchemaData")) {
                CPLSetXMLValue(node, "#schemaUrl", "#all");
            } else if (!is_element(node, "coordinates")) {
                tidy(node);
            } else if (const auto apart = with_tuples_apart(CPLGetXMLValue(node, "", ""), m_name)) {
                set_text(node, *apart);
            }
        }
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
            tidy(node);
            m_placemarks += text_of_element(node);
        } else if (is_element(node, "SimpleField")) {
            const std::string name = CPLGetXMLValue(node, "name", "");
            if (std::ranges::count(m_fields, name, &std::pair<std::string, std::string>::first) ==
                0) {
                m_fields.emplace_back(name, text_of_element(node));
            }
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
    std::string m_placemarks;
    std::vector<std::pair<std::string, std::string>> m_fields; // by name, of every schema
    std::vector<std::string> m_left_out;
};

} // namespace

std::optional<std::string> flattened_kml(const Context& context, const std::string& path,
                                         const std::string& wanted, const VectorRequest& request) {
    const GdalErrors left_to_the_driver(path);
    const std::string archive =
        lowercase(path).ends_with(".kmz") ? fmt::format("/vsizip/{{{}}}", path) : "";
    std::string root = path;
    if (!archive.empty()) {
        const std::vector<std::string> members = archive_members(archive);
        const auto first = std::ranges::min_element(members, {}, [](const std::string& member) {
            return std::pair(!lowercase(member).ends_with(".kml"), member != "doc.kml");
        });
        root = first != members.end() ? archive + '/' + *first : "";
    }
    // GDAL calls the top of a file after the file, where it has no name.
    const std::string stem = std::filesystem::path(path).stem();
    std::vector<std::string> folders{wanted.empty() ? request.usual_layer : wanted};
    if (wanted.empty() || lowercase(wanted) == lowercase(stem)) {
        folders.emplace_back();
    }
    for (const std::string& folder : folders) {
        if (KmlFile file(context, archive, display_name(request.path)); file.gather(
                root, folder, request.unwanted_layer == folder ? "" : request.unwanted_layer)) {
            return file.text(folder.empty() ? stem : folder);
        }
    }
    return std::nullopt;
}

} // namespace corridor
