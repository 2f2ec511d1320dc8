#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

// One look for the map, the report and the QGIS styles.

namespace corridor {

/// 0xRRGGBB
using Colour = std::uint32_t;

/// Okabe and Ito's colours, then two of Paul Tol's: all tell apart under colour blindness.
inline constexpr std::array<Colour, 8> route_colours{0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7,
                                                     0xE69F00, 0x56B4E9, 0x332288, 0x882255};
inline constexpr Colour further_route_colour = 0x4D5B6B;
inline constexpr Colour corridor_colour = 0x5E4B8B;
inline constexpr Colour structure_colour = 0x1F2933;
inline constexpr Colour wire_colour = 0xF0E442;
inline constexpr Colour earthworks_colour = 0xA6761D;
inline constexpr Colour impassable_colour = 0x8C929C;

/// From cheap to costly; muted, so that routes stand out.
inline constexpr std::array<Colour, 5> cost_colours{0xFDFCF4, 0xEEE6C4, 0xD8C495, 0xB79B73,
                                                    0x8A6A52};

constexpr Colour route_colour(std::size_t index) {
    return index < route_colours.size() ? route_colours.at(index) : further_route_colour;
}

/// "#0072b2"
std::string css_colour(Colour colour);

/// Spreads the usual costs of a raster over `cost_colours`.
class CostScale {
  public:
    /// Fits a sample of passable cells, and ignores its outliers.
    explicit CostScale(std::vector<double> sample);

    /// The mean place of some costs, from 0 for the first colour to 1 for the last.
    double position(std::span<const double> costs) const;
    double cost_at(double position) const;

  private:
    double m_low = 0;
    double m_high = 1;
    double m_log_range = 0; // 0 on a linear scale
};

} // namespace corridor
