#pragma once

#include <cstddef>

namespace corridor {

/// One of `count` equal shares of a batch, numbered from 1.
struct Shard {
    std::size_t number = 1;
    std::size_t count = 1;

    bool takes(std::size_t item) const { return item % count == number - 1; }
};

} // namespace corridor
