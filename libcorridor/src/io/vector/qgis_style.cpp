#include "io/vector/qgis_style.hpp"

#include "io/vector/colours.hpp"

#include <fmt/core.h>

#include <mutex>

namespace corridor {
namespace {

/// QGIS drops comments when it saves a style, so a file with this one is not the user's own.
constexpr std::string_view mark = "<!-- Written by Corridor, and replaced with its data. -->";

std::string document(const std::string& body) {
    return fmt::format("<!DOCTYPE qgis>\n{}\n<qgis version=\"3.22.0\" "
                       "styleCategories=\"Symbology\">\n{}</qgis>\n",
                       mark, body);
}

std::string rgba(Colour colour, int opacity = 255) {
    return fmt::format("{},{},{},{}", colour >> 16U, (colour >> 8U) & 255U, colour & 255U, opacity);
}

std::string symbol_layer(const char* kind, int pass,
                         const std::vector<std::pair<const char*, std::string>>& properties) {
    std::string text =
        fmt::format(R"(<layer class="{}" pass="{}"><Option type="Map">)", kind, pass);
    for (const auto& [name, value] : properties) {
        text += fmt::format(R"(<Option name="{}" type="QString" value="{}"/>)", name, value);
    }
    return text + "</Option></layer>";
}

std::string stroke(const std::string& colour, const char* millimetres, int pass) {
    return symbol_layer("SimpleLine", pass,
                        {{"line_color", colour},
                         {"line_width", millimetres},
                         {"capstyle", "round"},
                         {"joinstyle", "round"}});
}

std::string fill(Colour colour, int opacity, const char* outline, const char* millimetres) {
    return symbol_layer("SimpleFill", 0,
                        {{"color", rgba(colour, opacity)},
                         {"outline_color", rgba(colour)},
                         {"outline_style", outline},
                         {"outline_width", millimetres}});
}

std::string symbol(const char* type, std::size_t name, const std::string& layers) {
    return fmt::format("<symbol type=\"{}\" name=\"{}\" alpha=\"1\">{}</symbol>\n", type, name,
                       layers);
}

std::string single_symbol(const char* type, const std::string& layers) {
    return fmt::format("<renderer-v2 type=\"singleSymbol\"><symbols>\n{}</symbols></renderer-v2>\n",
                       symbol(type, 0, layers));
}

/// Each route has its colour, on a white casing, and the cheapest lies on top.
std::string routes_renderer(std::size_t count) {
    const std::size_t named = std::min(count, route_colours.size());
    std::string categories;
    std::string symbols;
    for (std::size_t index = 0; index < named; ++index) {
        categories += fmt::format(
            "<category value=\"{0}\" label=\"Route {0}\" symbol=\"{1}\" render=\"true\"/>\n",
            index + 1, index);
        symbols +=
            symbol("line", index,
                   stroke(rgba(0xFFFFFF), "1.3", 1) + stroke(rgba(route_colour(index)), "0.8",
                                                             static_cast<int>(named - index) + 1));
    }
    // The empty value takes every other route, and any that the user adds.
    categories += fmt::format(
        "<category value=\"\" label=\"Other routes\" symbol=\"{}\" render=\"true\"/>\n", named);
    symbols += symbol("line", named, stroke(rgba(further_route_colour), "0.35", 0));
    return fmt::format(
        "<renderer-v2 type=\"categorizedSymbol\" attr=\"route_id\" symbollevels=\"1\">\n"
        "<categories>\n{}</categories>\n<symbols>\n{}</symbols>\n</renderer-v2>\n",
        categories, symbols);
}

std::string ramp_style(const CostScale& scale) {
    std::string items;
    for (std::size_t stop = 0; stop < cost_colours.size(); ++stop) {
        items +=
            fmt::format("<item value=\"{0}\" label=\"{0:.4g}\" color=\"{1}\" alpha=\"255\"/>\n",
                        scale.cost_at(static_cast<double>(stop) / (cost_colours.size() - 1)),
                        css_colour(cost_colours.at(stop)));
    }
    return document(fmt::format(
        "<pipe><rasterrenderer type=\"singlebandpseudocolor\" band=\"1\" opacity=\"1\" "
        "nodataColor=\"{3}\" classificationMin=\"{0}\" classificationMax=\"{1}\"><rastershader>\n"
        "<colorrampshader colorRampType=\"INTERPOLATED\" clip=\"0\" minimumValue=\"{0}\" "
        "maximumValue=\"{1}\" labelPrecision=\"2\">\n{2}</colorrampshader>\n"
        "</rastershader></rasterrenderer></pipe>\n",
        scale.cost_at(0), scale.cost_at(1), items, rgba(impassable_colour)));
}

/// Passes a field through, and keeps the passable cells of an even lattice.
class Sampler : public RasterSource {
  public:
    explicit Sampler(const RasterSource& source)
        : RasterSource(source.grid()), m_source(source),
          m_step{grid().columns() / 256 + 1, grid().rows() / 256 + 1} {}

    void read(const Window& window, Plane<double> out) const override {
        m_source.read(window, out);
        const auto first = [](int from, int step) { return (from + step - 1) / step * step; };
        const std::scoped_lock lock(m_mutex);
        for (int y = first(window.top, m_step.y); y < window.bottom; y += m_step.y) {
            for (int x = first(window.left, m_step.x); x < window.right; x += m_step.x) {
                if (const double cost = out[Cell{x, y} - window.origin()]; cost < infinity) {
                    m_sample.push_back(cost);
                }
            }
        }
    }
    Cell block_size() const override { return m_source.block_size(); }
    const std::vector<double>& sample() const { return m_sample; }

  private:
    const RasterSource& m_source;
    Cell m_step;
    mutable std::mutex m_mutex;
    mutable std::vector<double> m_sample;
};

} // namespace

std::string layer_style(const Layer& layer) {
    if (layer.geometry == Layer::Geometry::point) {
        return document(single_symbol(
            "marker", symbol_layer("SimpleMarker", 0,
                                   {{"name", "circle"},
                                    {"size", layer.name == "stations" ? "0.9" : "1.8"},
                                    {"color", rgba(0xFFFFFF)},
                                    {"outline_color", rgba(0x1F2933)},
                                    {"outline_width", "0.3"}})));
    }
    if (layer.geometry == Layer::Geometry::polygons) {
        return document(single_symbol("fill", layer.name == "earthworks"
                                                  ? fill(earthworks_colour, 90, "solid", "0.15")
                                                  : fill(corridor_colour, 16, "dash", "0.4")));
    }
    if (layer.name == "structures") { // wider than a route, so that it shows from under one
        return document(single_symbol("line", stroke(rgba(structure_colour, 170), "2.2", 0)));
    }
    return document(layer.name == "routes"
                        ? routes_renderer(layer.count)
                        : single_symbol("line", stroke(rgba(further_route_colour, 60), "0.2", 0)));
}

void write_with_ramp(Output& output, const RasterSource& costs,
                     const std::function<void(const RasterSource&)>& write) {
    const Sampler sampler(costs);
    write(sampler);
    output.write_beside("qml", ramp_style(CostScale(sampler.sample())), mark);
}

} // namespace corridor
