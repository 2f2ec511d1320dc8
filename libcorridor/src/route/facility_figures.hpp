#pragma once

#include "route/towers.hpp"

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace corridor {

/// What is to be built along a route, as its table gives it. corridor-facility(5) defines each
/// figure.
struct FacilityFigures {
    std::string kind{};
    std::map<std::string, double, std::less<>> values{};
    std::vector<TowerType> towers{};

    friend bool operator==(const FacilityFigures&, const FacilityFigures&) = default;

    std::optional<double> find(std::string_view name) const {
        const auto found = values.find(name);
        return found != values.end() ? std::optional(found->second) : std::nullopt;
    }

    // The parts of a pipeline.
    bool has_flow() const { return values.contains("flow"); }
    bool has_drills() const {
        return values.contains("drill_cost") || values.contains("drill_setup");
    }
};

/// "road width:8 max_grade:7", for a file's record.
std::string text_of(const FacilityFigures& figures);
/// Throws UsageError.
FacilityFigures parse_facility(std::string_view text);

} // namespace corridor
