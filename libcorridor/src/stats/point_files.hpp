#pragma once

#include "io/vector/vector_writer.hpp"
#include "stats/study.hpp"

namespace corridor {

// These layers of points refer to the study.
Layer crossings_layer(const Study& study);
Layer affected_layer(const Study& study);
Layer profile_layer(const Study& study);
/// The bends of all the routes, as the searches write them.
Layer bend_layer(const Study& study);

/// Stages CSV, with the columns x and y, for a stream or a name that ends in .csv, and otherwise
/// the layer.
void write_points(Output& output, const std::string& crs, const Layer& layer);

} // namespace corridor
