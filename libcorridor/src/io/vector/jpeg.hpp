#pragma once

#include "io/vector/colours.hpp"

namespace corridor {

/// A JPEG file of row-major `pixels`, as a data: URL. `quality` is from 10 to 100.
std::string jpeg_data_url(const std::vector<Colour>& pixels, int width, int quality);

} // namespace corridor
