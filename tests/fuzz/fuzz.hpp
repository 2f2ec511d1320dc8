#pragma once

#include <corridor/grid/error.hpp>

#include <cstdint>
#include <cstdlib>
#include <string_view>

namespace corridor {

/// Each target defines this. It may refuse its input with an Error, and must do nothing worse.
void fuzz(std::string_view input);

inline void require(bool holds) {
    if (!holds) {
        std::abort();
    }
}

} // namespace corridor
