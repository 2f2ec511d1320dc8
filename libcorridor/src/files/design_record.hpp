#pragma once

#include "base/context.hpp"
#include "io/gdal/dataset.hpp"
#include "route/route_set.hpp"

// What a routes file records of how its routes were found. A GeoPackage has it as metadata. Most
// formats and programs drop that, so each route also has it as text in its fields.

namespace corridor {

/// How routes were priced.
Metadata pricing_metadata(const Pricing& pricing);

/// The rows of `design_members` that are not at their default.
Metadata design_record(const Design& design);
/// Throws DataError, naming `file`, for an item that cannot be read.
Design recorded_design(const Metadata& metadata, const std::string& file);

/// All that is recorded of a set besides its routes.
Metadata record_of(const RouteSet& set);
/// Gives a set that has its grid and name the rest. Throws DataError for a damaged item.
void apply_record(const Metadata& record, RouteSet& set);

/// The fields that hold a record, in order. Text goes on in the next where a Shapefile would cut
/// it.
inline constexpr std::array record_fields{"design",   "design_2", "design_3", "design_4",
                                          "design_5", "design_6", "design_7", "design_8"};

/// A text for as many of those fields as it needs: none, if all is at its default.
std::vector<std::string> record_as_texts(const Metadata& record);
/// From those texts, joined. Nothing if they are someone else's. Warns if they were cut short.
std::optional<Metadata> record_from_text(std::string_view text, const std::string& file,
                                         const Context& context);

} // namespace corridor
