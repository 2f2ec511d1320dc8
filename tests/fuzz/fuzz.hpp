#pragma once

#include <corridor/grid/error.hpp>

#include <cstdint>
#include <cstdlib>
#include <string>

namespace corridor {

/// Each target defines this. It may refuse its input with an Error, and must do nothing worse.
void fuzz(std::string_view input);

/// Makes or replaces a file in GDAL's memory.
void store(const std::string& path, std::string_view bytes);

inline void require(bool holds) {
    if (!holds) {
        std::abort();
    }
}

} // namespace corridor
