#pragma once

#include "io/table/table.hpp"

namespace corridor {

/// The column from_x, from_y, to_x or to_y, with the other headings that tables of pairs give it,
/// such as start_lon, x1 and DestinationLatitude.
TableColumn end_column(const std::string& name);

/// An optional column id.
TableColumn pair_id_column();

} // namespace corridor
