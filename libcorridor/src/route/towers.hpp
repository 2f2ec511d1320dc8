#pragma once

#include "grid/grid.hpp"

#include <span>
#include <string>
#include <vector>

namespace corridor {

enum class TowerKind { suspension, tension, terminal };

inline constexpr std::array tower_kind_names{"suspension", "tension", "terminal"};
inline const char* name_of(TowerKind kind) {
    return tower_kind_names.at(static_cast<std::size_t>(kind));
}

/// One row of a table of towers, in metres and degrees.
struct TowerType {
    std::string name;
    TowerKind kind = TowerKind::suspension;
    double height = 0; ///< of the lowest wire's attachment
    double max_angle = 0;
    double max_span = 0;
    double cost = 0;

    friend bool operator==(const TowerType&, const TowerType&) = default;

    /// It holds its wires against uplift, and ends a section.
    bool is_anchor() const { return kind != TowerKind::suspension; }
};

inline constexpr std::size_t most_tower_types = 250;

/// "S15/suspension/15/0/450/40000", as one word.
std::string text_of(const TowerType& type);
/// Throws UsageError.
TowerType parse_tower_type(std::string_view text);

/// A tower of a route.
struct Tower {
    Point place;         ///< in pixel coordinates
    std::string name;    ///< of its type
    double chainage = 0; ///< as last known
};

class Chainage;
/// That which it last had, if it still stands there, since a line may pass one place twice.
double chainage_of(const Tower& tower, const Chainage& chainage, const Grid& grid);

/// A tower that is within so many metres of a line stands on it.
inline constexpr double tower_tolerance = 0.5;
/// Nearer than so many metres, two could not be told apart.
inline constexpr double closest_towers = 3 * tower_tolerance;

/// "124 0:T21 350:S15 700:T15 end": the bearing from the line's start to its end, which shows if it
/// has been reversed since, and then each tower's chainage and name.
std::string text_of(std::span<const Tower> towers, const Line& line, const Grid& grid);
/// None unless the text is whole, and gives the line a tower at each end and each bend.
std::vector<Tower> parse_towers(const std::string& text, const Line& line, const Grid& grid);

/// The first that is not on the line, or null.
const Tower* tower_off(const Line& line, std::span<const Tower> towers, const Grid& grid);
/// Whether each end and each bend of a line has one.
bool are_at_every_bend(std::span<const Tower> towers, const Line& line, const Grid& grid);
/// How many of the old towers are gone, or have another place or type.
std::int64_t towers_moved(std::span<const Tower> old, std::span<const Tower> towers,
                          const Grid& grid);

} // namespace corridor
