#include "files/design_record.hpp"

#include <corridor/grid/error.hpp>

#include <fmt/core.h>

namespace corridor {
namespace {

/// CORRIDOR_MAX_TURN, for max-turn.
std::string record_key(const DesignMember& member) {
    std::string key = "CORRIDOR_";
    for (const char letter : std::string_view(member.name)) {
        key += letter == '-' ? '_' : static_cast<char>(std::toupper(letter));
    }
    return key;
}

} // namespace

Metadata design_record(const Design& design) {
    Metadata metadata;
    for (const DesignMember& member : design_members()) {
        if (member.is_set_in(design)) {
            metadata[record_key(member)] = member.text_in(design);
        }
    }
    return metadata;
}

Design recorded_design(const Metadata& metadata, const std::string& file) {
    Design design;
    for (const DesignMember& member : design_members()) {
        try {
            if (const auto item = metadata.find(record_key(member)); item != metadata.end()) {
                member.parse(item->second, design);
            }
        } catch (const UsageError& error) {
            throw DataError(fmt::format(
                "{}, metadata item {}: {}. Mend or remove it, or find the routes again.", file,
                record_key(member), error.what()));
        }
    }
    return design;
}

} // namespace corridor
