#pragma once

#include "io/cad/centre_line.hpp"

namespace corridor {

/// The routes that a LandXML file or one of our drawings holds.
struct CadRoutes {
    struct Entry {
        Line line;                    ///< in map coordinates
        std::vector<double> levels{}; ///< metres
        Properties properties{};      ///< as a routes layer has them; the first of a name counts
    };

    std::string crs{};                       ///< empty if it names none
    std::optional<double> metres_per_unit{}; ///< of its coordinates, whatever the CRS's unit is
    std::vector<Entry> routes{};
};

/// The fields of a routes layer that hold its exact geometry.
inline constexpr const char* curves_field = "curves";
inline constexpr const char* profile_field = "profile";
inline constexpr const char* first_station_field = "first_station_m";

inline constexpr double metres_a_foot = 0.3048;
inline constexpr double metres_a_survey_foot = 1200.0 / 3937;

/// A metre or one of those two, exactly, if a unit of so many metres is one.
std::optional<double> foot_or_metre(double metres);

/// The WKT of an EPSG code, a PROJ string or WKT; empty if it is none of those. A file may not have
/// a CRS looked for anywhere else.
std::string crs_stated_as(std::string_view text);

} // namespace corridor
