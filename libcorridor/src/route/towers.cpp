#include "route/towers.hpp"

#include "base/parse.hpp"
#include "route/chainage.hpp"
#include "route/curve.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <sstream>

namespace corridor {
namespace {

/// With %XX in place of whatever parts the words and figures of a record.
std::string name_as_word(const std::string& name) {
    std::string word;
    for (const char letter : name) {
        const auto code = static_cast<unsigned char>(letter);
        word += code <= ' ' || letter == '%' || letter == ':' || letter == '/'
                    ? fmt::format("%{:02X}", code)
                    : std::string(1, letter);
    }
    return word;
}

std::string name_in_word(std::string_view word) {
    std::string name;
    for (std::size_t at = 0; at < word.size(); ++at) {
        unsigned code = static_cast<unsigned char>(word[at]);
        if (word[at] == '%' && at + 2 < word.size()) {
            std::from_chars(&word[at + 1], &word[at + 2] + 1, code, 16);
            at += 2;
        }
        name += static_cast<char>(code);
    }
    return name;
}

double bearing_across(const Line& line, const Grid& grid) {
    return grid.bearing_of(line.back() - line.front(), index_of(line.front().y));
}

/// Finds the towers at a place without looking at them all.
class TowersByColumn {
  public:
    TowersByColumn(std::span<const Tower> towers, const Grid& grid) : m_grid(grid) {
        for (const Tower& tower : towers) {
            m_towers.emplace(tower.place.x, &tower);
        }
    }

    /// Null if there is none.
    const Tower* at(Point place) const {
        const double reach = m_grid.scale(index_of(place.y)).reach(tower_tolerance).x;
        for (auto one = m_towers.lower_bound(place.x - reach);
             one != m_towers.end() && one->first <= place.x + reach; ++one) {
            if (m_grid.distance(one->second->place, place) <= tower_tolerance) {
                return one->second;
            }
        }
        return nullptr;
    }

  private:
    const Grid& m_grid;
    std::multimap<double, const Tower*> m_towers;
};

} // namespace

double chainage_of(const Tower& tower, const Chainage& chainage, const Grid& grid) {
    const double nearest = chainage.nearest(tower.place);
    return std::abs(nearest - tower.chainage) > 2 * tower_tolerance &&
                   grid.distance(chainage.at(tower.chainage), tower.place) <= tower_tolerance
               ? tower.chainage
               : nearest;
}

std::string text_of(const TowerType& type) {
    return fmt::format("{}/{}/{}/{}/{}/{}", name_as_word(type.name), name_of(type.kind),
                       type.height, type.max_angle, type.max_span, type.cost);
}

TowerType parse_tower_type(std::string_view text) {
    std::istringstream parts{std::string(text)};
    const auto next = [&parts] {
        std::string part;
        std::getline(parts, part, '/');
        return part;
    };
    TowerType type{name_in_word(next())};
    const auto* kind = std::ranges::find(tower_kind_names, next());
    if (kind == tower_kind_names.end()) {
        throw UsageError(fmt::format("'{}' is no tower", text));
    }
    type.kind = static_cast<TowerKind>(kind - tower_kind_names.begin());
    for (double* figure : {&type.height, &type.max_angle, &type.max_span, &type.cost}) {
        *figure = parse_non_negative(next());
    }
    return type;
}

std::string text_of(std::span<const Tower> towers, const Line& line, const Grid& grid) {
    const Chainage chainage(line, grid);
    std::string text = fmt::format("{:.0f}", bearing_across(line, grid));
    for (const Tower& tower : towers) {
        text += fmt::format(" {}:{}", std::round(1000 * chainage_of(tower, chainage, grid)) / 1000,
                            name_as_word(tower.name));
    }
    return text + " end";
}

std::vector<Tower> parse_towers(const std::string& text, const Line& line, const Grid& grid) {
    constexpr double most_drift = 0.01; // by which lengths differ in another CRS
    std::istringstream words(text);
    double bearing = 0;
    words >> bearing;
    std::vector<Tower> towers;
    std::vector<double> chainages;
    std::string word;
    while (words >> word && word != "end") {
        const std::size_t colon = word.find(':');
        const std::optional<double> metres = to_number(word.substr(0, colon));
        if (!metres || colon == std::string::npos) {
            return {};
        }
        chainages.push_back(*metres);
        towers.push_back({{}, name_in_word(word.substr(colon + 1))});
    }
    if (word != "end" || towers.size() < 2 || line.size() < 2) {
        return {};
    }
    const Chainage chainage(line, grid);
    const double stretch = chainage.length() / chainages.back();
    const bool is_reversed =
        std::abs(std::remainder(bearing - bearing_across(line, grid), 360)) > 90;
    for (std::size_t at = 0; at < towers.size() && std::abs(stretch - 1) < most_drift; ++at) {
        const double metres = stretch * chainages[at];
        towers[at].chainage = is_reversed ? chainage.length() - metres : metres;
        towers[at].place = chainage.at(towers[at].chainage);
    }
    return std::abs(stretch - 1) < most_drift && are_at_every_bend(towers, line, grid)
               ? towers
               : std::vector<Tower>();
}

const Tower* tower_off(const Line& line, std::span<const Tower> towers, const Grid& grid) {
    const Chainage chainage(line, grid);
    const auto found = std::ranges::find_if(towers, [&](const Tower& tower) {
        return chainage.distance_to(tower.place) > tower_tolerance;
    });
    return found != towers.end() ? &*found : nullptr;
}

bool are_at_every_bend(std::span<const Tower> towers, const Line& line, const Grid& grid) {
    const TowersByColumn found(towers, grid);
    return std::ranges::all_of(
        corners_of(line, 0, line.size() - 1, tower_tolerance, grid),
        [&](std::size_t corner) { return found.at(line[corner]) != nullptr; });
}

std::int64_t towers_moved(std::span<const Tower> old, std::span<const Tower> towers,
                          const Grid& grid) {
    const TowersByColumn found(towers, grid);
    return std::ranges::count_if(old, [&](const Tower& tower) {
        const Tower* now = found.at(tower.place);
        return now == nullptr || now->name != tower.name;
    });
}

} // namespace corridor
