#pragma once

#include "io/cad/dxf.hpp"

namespace corridor {

/// A drawing in the DXF of AutoCAD 2000. GDAL's writer has no arcs.
class DxfWriter {
  public:
    /// Where an entity goes. Colours are AutoCAD's indices.
    struct Pen {
        std::string layer;
        int layer_colour = 7;
        std::optional<int> colour{};
    };

    /// One of `dxf_units`, or none.
    explicit DxfWriter(std::optional<double> metres_per_unit)
        : m_metres_per_unit(metres_per_unit) {}

    /// The straights and arcs of a route as one polyline. Returns the names of the properties that
    /// it has no room for.
    std::vector<std::string> add_plan(const Pen& pen, const CentreLine& centre);
    /// In three dimensions if it has `heights`.
    void add_line(const Pen& pen, const Line& line, const std::vector<double>& heights = {},
                  const Properties& properties = {});
    void add_point(const Pen& pen, Point place, double height);
    /// It reads along `way`, and starts at `place`.
    void add_text(const Pen& pen, const std::string& text, Point place, Point way, double size);

    std::string text() const;

  private:
    /// Returns its handle.
    int begin(const char* kind, const Pen& pen, const char* subclass,
              std::optional<int> owner = {});
    void add_place(Point place, std::optional<double> height = {});

    std::optional<double> m_metres_per_unit;
    std::map<std::string, int> m_layers{{"0", 7}}; // with their colours
    std::string m_entities;
    int m_count = 0; // of entities
    Box m_extent;
};

} // namespace corridor
