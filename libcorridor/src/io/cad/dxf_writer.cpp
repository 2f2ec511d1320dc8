#include "io/cad/dxf_writer.hpp"

#include <fmt/format.h>

namespace corridor {
namespace {

/// The handles of what every drawing has. Those of its entities come next, and then its tables'.
enum FixedHandle : int {
    root_dictionary = 1,
    group_dictionary,
    plot_style_dictionary,
    normal_plot_style,
    model_space,
    paper_space,
    first_entity
};

template <typename Plain> std::string tag(int code, const Plain& value) {
    return fmt::format("{:>3}\n{}\n", code, value);
}

std::string handle_tag(int code, int handle) { return tag(code, fmt::format("{:X}", handle)); }

std::string place_tags(int code, Point place) {
    return tag(code, place.x) + tag(code + 10, place.y);
}

std::string section(const char* name, const std::string& body) {
    return tag(0, "SECTION") + tag(2, name) + body + tag(0, "ENDSEC");
}

/// With each byte that could mean anything to a reader as %XX.
std::string percent_coded(std::string_view text) {
    std::string coded;
    for (const unsigned char letter : text) {
        const bool is_plain =
            letter > ' ' && letter <= '~' &&
            std::string_view("%;=^\\{}").find(static_cast<char>(letter)) == std::string_view::npos;
        coded +=
            is_plain ? std::string(1, static_cast<char>(letter)) : fmt::format("%{:02X}", letter);
    }
    return coded;
}

/// Drops the longest of the properties until they fit, and notes their names.
std::string extended_data(Properties properties, std::vector<std::string>& left_out) {
    constexpr std::size_t longest_string = 250; // the limit is 255 bytes
    constexpr std::size_t most_in_all = 7500;   // AutoCAD has 16 kB, and may take two for a letter
    while (!properties.empty()) {
        std::string all;
        for (const auto& [name, value] : properties) {
            all += fmt::format("{}={};", percent_coded(name), percent_coded(value));
        }
        if (all.size() <= most_in_all) {
            std::string tags = tag(1001, dxf_application);
            for (std::size_t at = 0; at < all.size(); at += longest_string) {
                tags += tag(1000, all.substr(at, longest_string));
            }
            return tags;
        }
        const auto longest = std::ranges::max_element(
            properties, {}, [](const auto& property) { return property.second.size(); });
        left_out.push_back(longest->first);
        properties.erase(longest);
    }
    return "";
}

/// The tables and blocks that a drawing must have.
class DxfTables {
  public:
    DxfTables(const std::map<std::string, int>& layers, const Box& extent, int next_handle)
        : m_next(next_handle) {
        constexpr double margin = 1.2;
        const Point size = extent.greatest - extent.least;
        add("VPORT", "Viewport",
            {{"*Active", place_tags(10, {0, 0}) + place_tags(11, {1, 1}) +
                             place_tags(12, extent.least + size * 0.5) + place_tags(16, {0, 0}) +
                             tag(36, 1) + tag(40, norm(size) > 0 ? margin * norm(size) : 1) +
                             tag(41, 1)}});
        const std::string solid = tag(3, "") + tag(72, 65) + tag(73, 0) + tag(40, 0);
        add("LTYPE", "Linetype", {{"ByBlock", solid}, {"ByLayer", solid}, {"Continuous", solid}});
        Properties records;
        for (const auto& [name, colour] : layers) {
            records.emplace_back(name, tag(62, colour) + tag(6, "Continuous") + tag(370, -3) +
                                           handle_tag(390, normal_plot_style));
        }
        add("LAYER", "Layer", records);
        add("STYLE", "TextStyle",
            {{"Standard", tag(40, 0) + tag(41, 1) + tag(50, 0) + tag(71, 0) + tag(42, 2.5) +
                              tag(3, "txt") + tag(4, "")}});
        add("VIEW", "View", {});
        add("UCS", "UCS", {});
        add("APPID", "RegApp", {{"ACAD", ""}, {dxf_application, ""}});
        add("DIMSTYLE", "DimStyle", {{"Standard", ""}});
        add("BLOCK_RECORD", "Block", {{"*Model_Space", ""}, {"*Paper_Space", ""}});
        add_block("*Model_Space", model_space);
        add_block("*Paper_Space", paper_space);
    }

    std::string text() const { return section("TABLES", m_tables) + section("BLOCKS", m_blocks); }
    int next_handle() const { return m_next; }

  private:
    /// Each record is a name, and the tags that follow its flags.
    void add(const std::string& kind, const char* subclass, const Properties& records) {
        const int table = m_next++;
        const bool is_dimstyle = kind == "DIMSTYLE";
        m_tables += tag(0, "TABLE") + tag(2, kind) + handle_tag(5, table) + tag(330, 0) +
                    tag(100, "AcDbSymbolTable") + tag(70, records.size()) +
                    (is_dimstyle ? tag(100, "AcDbDimStyleTable") : "");
        for (const auto& [name, rest] : records) {
            const int handle = name == "*Model_Space"   ? model_space
                               : name == "*Paper_Space" ? paper_space
                                                        : m_next++;
            m_tables += tag(0, kind) + handle_tag(is_dimstyle ? 105 : 5, handle) +
                        handle_tag(330, table) + tag(100, "AcDbSymbolTableRecord") +
                        tag(100, fmt::format("AcDb{}TableRecord", subclass)) + tag(2, name) +
                        (kind == "BLOCK_RECORD" ? "" : tag(70, 0)) + rest;
        }
        m_tables += tag(0, "ENDTAB");
    }

    void add_block(const char* name, int owner) {
        const auto start = [&](const char* kind, const char* subclass) {
            return tag(0, kind) + handle_tag(5, m_next++) + handle_tag(330, owner) +
                   tag(100, "AcDbEntity") + (owner == paper_space ? tag(67, 1) : "") + tag(8, "0") +
                   tag(100, subclass);
        };
        m_blocks += start("BLOCK", "AcDbBlockBegin") + tag(2, name) + tag(70, 0) +
                    place_tags(10, {0, 0}) + tag(30, 0) + tag(3, name) + tag(1, "");
        m_blocks += start("ENDBLK", "AcDbBlockEnd");
    }

    int m_next;
    std::string m_tables;
    std::string m_blocks;
};

std::string objects() {
    const auto start = [](const char* kind, int handle, int owner) {
        return tag(0, kind) + handle_tag(5, handle) + handle_tag(330, owner);
    };
    const std::string dictionary = tag(100, "AcDbDictionary") + tag(281, 1);
    return start("DICTIONARY", root_dictionary, 0) + dictionary + tag(3, "ACAD_GROUP") +
           handle_tag(350, group_dictionary) + tag(3, "ACAD_PLOTSTYLENAME") +
           handle_tag(350, plot_style_dictionary) +
           start("DICTIONARY", group_dictionary, root_dictionary) + dictionary +
           start("ACDBDICTIONARYWDFLT", plot_style_dictionary, root_dictionary) + dictionary +
           tag(3, "Normal") + handle_tag(350, normal_plot_style) +
           tag(100, "AcDbDictionaryWithDefault") + handle_tag(340, normal_plot_style) +
           start("ACDBPLACEHOLDER", normal_plot_style, plot_style_dictionary);
}

std::string classes() {
    const auto one = [](const char* kind, const char* subclass) {
        return tag(0, "CLASS") + tag(1, kind) + tag(2, subclass) + tag(3, "ObjectDBX Classes") +
               tag(90, 0) + tag(280, 0) + tag(281, 0);
    };
    return one("ACDBDICTIONARYWDFLT", "AcDbDictionaryWithDefault") +
           one("ACDBPLACEHOLDER", "AcDbPlaceHolder");
}

} // namespace

int DxfWriter::begin(const char* kind, const Pen& pen, const char* subclass,
                     std::optional<int> owner) {
    const int handle = first_entity + m_count++;
    m_layers.emplace(pen.layer, pen.layer_colour);
    m_entities += tag(0, kind) + handle_tag(5, handle) +
                  handle_tag(330, owner.value_or(model_space)) + tag(100, "AcDbEntity") +
                  tag(8, pen.layer) + (pen.colour ? tag(62, *pen.colour) : "") +
                  (subclass != nullptr ? tag(100, subclass) : "");
    return handle;
}

void DxfWriter::add_place(Point place, std::optional<double> height) {
    m_extent.include(place);
    m_entities += place_tags(10, place) + (height ? tag(30, *height) : "");
}

std::vector<std::string> DxfWriter::add_plan(const Pen& pen, const CentreLine& centre) {
    begin("LWPOLYLINE", pen, "AcDbPolyline");
    m_entities += tag(90, centre.elements.size() + 1) + tag(70, 0);
    std::string chords;
    for (const PlanElement& element : centre.elements) {
        add_place(element.start);
        if (element.is_arc()) {
            m_entities += tag(42, std::tan(element.turn() / 4));
            chords += fmt::format("{},", element.chords);
            m_extent.include(element.at(element.length / 2));
        }
    }
    add_place(centre.elements.back().end);
    Properties properties = centre.properties;
    if (!chords.empty()) {
        properties.emplace_back(dxf_chords_item, chords);
    }
    std::vector<std::string> left_out;
    m_entities += extended_data(std::move(properties), left_out);
    return left_out;
}

void DxfWriter::add_line(const Pen& pen, const Line& line, const std::vector<double>& heights,
                         const Properties& properties) {
    std::vector<std::string> left_out;
    if (heights.empty()) {
        begin("LWPOLYLINE", pen, "AcDbPolyline");
        m_entities += tag(90, line.size()) + tag(70, 0);
        for (const Point place : line) {
            add_place(place);
        }
        m_entities += extended_data(properties, left_out);
        return;
    }
    constexpr int is_3d_polyline = 8;
    constexpr int is_3d_vertex = 32;
    const int polyline = begin("POLYLINE", pen, "AcDb3dPolyline");
    m_entities += tag(66, 1) + place_tags(10, {0, 0}) + tag(30, 0) + tag(70, is_3d_polyline) +
                  extended_data(properties, left_out);
    for (std::size_t at = 0; at < line.size(); ++at) {
        begin("VERTEX", pen, "AcDbVertex", polyline);
        m_entities += tag(100, "AcDb3dPolylineVertex");
        add_place(line[at], heights.at(at));
        m_entities += tag(70, is_3d_vertex);
    }
    begin("SEQEND", pen, nullptr, polyline);
}

void DxfWriter::add_point(const Pen& pen, Point place, double height) {
    begin("POINT", pen, "AcDbPoint");
    add_place(place, height);
}

void DxfWriter::add_text(const Pen& pen, const std::string& text, Point place, Point way,
                         double size) {
    // Only ASCII is the same in every code page, and these signs would start a command.
    std::string plain = text;
    std::ranges::replace_if(
        plain,
        [](char letter) {
            return letter < ' ' || letter > '~' || letter == '%' || letter == '^' || letter == '\\';
        },
        '?');
    begin("TEXT", pen, "AcDbText");
    add_place(place, 0);
    m_entities += tag(40, size) + tag(1, plain) +
                  tag(50, std::atan2(way.y, way.x) / radians_a_degree) + tag(100, "AcDbText");
}

std::string DxfWriter::text() const {
    const Box extent = m_extent.empty() ? Box{{0, 0}, {1, 1}} : m_extent;
    const DxfTables tables(m_layers, extent, first_entity + m_count);
    const auto* unit = std::ranges::find(dxf_units, m_metres_per_unit.value_or(0),
                                         &std::pair<int, double>::second);
    const std::string header =
        tag(9, "$ACADVER") + tag(1, "AC1015") + tag(9, "$DWGCODEPAGE") + tag(3, "ANSI_1252") +
        tag(9, "$EXTMIN") + place_tags(10, extent.least) + tag(30, 0) + tag(9, "$EXTMAX") +
        place_tags(10, extent.greatest) + tag(30, 0) + tag(9, "$HANDSEED") +
        handle_tag(5, tables.next_handle()) + tag(9, "$MEASUREMENT") +
        tag(70, m_metres_per_unit.value_or(1) == 1 ? 1 : 0) + tag(9, "$INSUNITS") +
        tag(70, unit != dxf_units.end() ? unit->first : 0);
    return section("HEADER", header) + section("CLASSES", classes()) + tables.text() +
           section("ENTITIES", m_entities) + section("OBJECTS", objects()) + tag(0, "EOF");
}

} // namespace corridor
