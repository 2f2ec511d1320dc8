#include "facility/kinds/kinds.hpp"

#include "facility/overhead/overhead.hpp"
#include "facility/pipeline/pipeline.hpp"
#include "facility/road/road.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace corridor {

std::span<const FacilityKind> facility_kinds() {
    static const std::vector<FacilityKind> kinds{road_kind(), overhead_kind(), pipeline_kind()};
    return kinds;
}

const FacilityKind& facility_kind(const std::string& name) {
    std::vector<std::string> names;
    for (const FacilityKind& kind : facility_kinds()) {
        if (names.emplace_back(kind.name) == name) {
            return kind;
        }
    }
    throw UsageError(fmt::format(
        "'{}' is no kind of facility. Write one of {}; a road also serves for a railway or a canal",
        name, fmt::join(names, ", ")));
}

bool needs_facility(const DesignMember& member) {
    constexpr std::array names{"min-tangent", "step", "from-level", "to-level"};
    return std::ranges::count(names, std::string_view(member.name)) > 0;
}

void check_facility(const Design& design) {
    const FacilityKind* kind = design.facility ? &facility_kind(design.facility->kind) : nullptr;
    std::set<std::string> used = design.overlays;
    for (const DesignMember& member : design_members()) {
        if (!member.is_set_in(design)) {
            continue;
        }
        if (kind == nullptr && needs_facility(member)) {
            throw UsageError(fmt::format("--{} applies only with --facility.", member.name));
        }
        used.insert(member.name);
    }
    if (kind == nullptr) {
        return;
    }
    for (const char* name : kind->meaningless) {
        if (used.contains(name)) {
            throw UsageError(fmt::format("--{} has no meaning with the facility {}, whose own "
                                         "table says how it meets the ground. Leave it out.",
                                         name, kind->name));
        }
    }
    for (const FigureRule& rule : kind->figures) {
        const std::optional<double> value = design.facility->find(rule.name);
        if (rule.is_required && !value) {
            throw UsageError(fmt::format("the facility has no {}.", rule.name));
        }
        rule.range.check(rule.name, value);
    }
    if (const auto [name, fault] = kind->fault_in(*design.facility); !name.empty()) {
        throw UsageError(fmt::format("the facility's {}: {}.", name, fault));
    }
}

GivenDesign with_its_resets(GivenDesign given) {
    if (given.design.facility) {
        const std::vector<const char*>& names =
            facility_kind(given.design.facility->kind).meaningless;
        given.reset.insert(names.begin(), names.end());
    }
    return given;
}

std::shared_ptr<const Facility> make_facility(const Design& design, BuildingGround ground) {
    check_facility(design);
    return facility_kind(design.facility.value().kind).make(design, std::move(ground));
}

} // namespace corridor
