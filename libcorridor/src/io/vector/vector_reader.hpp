#pragma once

#include "base/context.hpp"
#include "grid/grid.hpp"
#include "io/gdal/crs.hpp"
#include "io/gdal/feature.hpp"

namespace corridor {

class GdalErrors;

struct VectorRequest {
    std::string path;                  ///< may end in "|layername=NAME", as QGIS writes it
    std::string layer{};               ///< empty for the only one
    std::string usual_layer{};         ///< taken, if there, when no layer is named
    std::string where{};               ///< an OGR filter
    std::vector<std::string> fields{}; ///< `Feature::values`; null where the layer lacks one
    bool straight_legs = false;   ///< lines are routes, straight between vertices in the grid's CRS
    std::string unwanted_layer{}; ///< not taken unless it is named, or the only one
    bool wants_areas = false;     ///< the closed polylines of a CAD drawing may stand for them
    bool wants_heights = false;   ///< of lines, from `next`
};

/// The one place that reads map layers. Features without a geometry are skipped. Longitudes may
/// run on past 180 degrees, so that every edge is straight in the coordinates that it has.
class VectorReader {
  public:
    VectorReader(const Context& context, const VectorRequest& request);
    VectorReader(const VectorReader&) = delete;
    VectorReader& operator=(const VectorReader&) = delete;
    ~VectorReader();

    /// The file as messages call it.
    const std::string& name() const;
    std::string layer_name() const;
    const std::string& crs() const;
    std::vector<std::string> field_names() const;
    /// In any letter case.
    bool has_field(const std::string& name) const { return index_of_field(name) >= 0; }

    /// Gives a layer without a CRS this one, unless its coordinates lie on the grid only as they
    /// are.
    /// Call it before reading.
    void assume_crs(const std::string& assumed, const Grid& grid);

    /// Has a file that states a unit but no CRS read in the unit of this one, and not in metres.
    /// The calls that take a grid do so too. Returns what its coordinates are multiplied by.
    double suit_unit_to(const std::string& wanted) const;

    /// The ids of all the features, those without a geometry too. Reading then starts again.
    std::vector<std::int64_t> ids();

    /// Reading starts again, and is no longer held to the neighbourhood of a grid.
    void rewind();

    /// The next feature, in the layer's own coordinates.
    std::optional<Feature> next();

    /// Visits the features that may come within `margin` metres of the grid, in its pixel
    /// coordinates. Parts far from the grid may be cut away, and edges that bend under
    /// reprojection gain vertices. If there are none, warns of the likely cause.
    void for_each_near(const Grid& grid, double margin,
                       const std::function<void(Feature&&)>& visit);

    /// Converts coordinates to the grid's CRS. Warns if the layer has none.
    Reprojection reprojection_to(const Grid& grid) const;

    /// What the filter leaves out or picks only because of case, accents or nulls, as sentences
    /// without their subject. `other_filters` are those of other rules on this layer.
    std::vector<std::string> near_misses(const std::string& other_filters) &&;

  private:
    struct State;

    int index_of_field(const std::string& name) const;
    void set_filter(const std::string& where, const GdalErrors& errors);
    void check_crs_against(const Grid& grid) const;

    std::unique_ptr<State> m_state;
};

} // namespace corridor
