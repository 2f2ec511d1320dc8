#pragma once

#include <algorithm>
#include <cstdint>

namespace corridor {

/// A word in which bits `first` to `end - 1` are set, as far as they lie in it.
inline std::uint64_t bit_range(int first, int end) {
    constexpr int width = 64;
    constexpr std::uint64_t all = ~std::uint64_t{0};
    first = std::max(first, 0);
    end = std::min(end, width);
    return first < end ? all << first & all >> (width - end) : 0;
}

} // namespace corridor
